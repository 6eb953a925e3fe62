"""Errors whose text is written for the user and shown without a traceback."""


class UserError(Exception):
    """Something went wrong that the user can understand and act on. The command line exits with 1."""

    terminal_hint = ""  # names options or commands, so only the command line adds it


class InputError(UserError):
    """A file, a setting or a request is at fault. The command line exits with 2."""
