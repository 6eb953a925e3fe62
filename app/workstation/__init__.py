"""This computer's own things: preferences, files, the log, the manual and the software's identity."""
