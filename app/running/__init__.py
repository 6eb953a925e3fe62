"""Driving a run: the rig, the runner and its journal."""
