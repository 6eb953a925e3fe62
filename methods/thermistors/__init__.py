"""What the three thermistor standards share: the rig, the null search and the lot."""
