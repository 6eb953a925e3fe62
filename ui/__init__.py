"""The window and the command line. Every figure that they display comes ready from the layers below."""
