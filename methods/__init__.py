"""A sub-package for each method, beside the frame and the curves that they are built on."""
