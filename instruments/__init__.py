"""Instrument roles and what fills them: VISA drivers, the technician, the simulated bench."""
