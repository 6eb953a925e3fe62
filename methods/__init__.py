"""The standards, one sub-package each, and the metrology they share."""
