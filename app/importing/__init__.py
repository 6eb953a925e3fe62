"""Readings from a file, evaluated and stored."""
