"""Real instruments through VISA. `models` and `traffic` load without pyvisa; `rack` and `probe` need it."""
