"""Driving a run: the open bench, the runner and its journal."""
