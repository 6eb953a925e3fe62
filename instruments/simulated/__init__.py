"""The simulated bench: physics on a virtual clock. Procedures reach it only through the roles."""
