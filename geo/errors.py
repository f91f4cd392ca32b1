"""The errors of reading and writing users' data."""


class InputError(ValueError):
    """A file or value cannot be used as given. The message names the file, the row and the cure."""


class Stopped(Exception):
    """The user stopped the work. Raised by a progress callback, and passed on after cleaning up."""
