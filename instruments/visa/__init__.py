"""Real instruments through VISA. `models` and `traffic` load without pyvisa; `connections` and `probe` need it."""
