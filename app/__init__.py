"""The laboratory's services, from starting a run to printing its certificate. The window and the commands call them."""
