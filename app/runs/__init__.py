"""Stored runs: reading, finding and saving them, and showing them as tables."""
