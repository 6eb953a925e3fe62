"""The two faces: the window and the command line. They show and ask; they compute nothing."""
