"""What the three thermistor standards share: the set-up, the null search and the lot."""
