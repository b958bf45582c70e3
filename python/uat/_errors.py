"""Failures that are the world's and not the program's. A command reports each in one line."""


class SourceError(Exception):
    """A recording or a radio failed. The text says which, and why."""


class SettingsError(SourceError):
    """A source cannot be used as asked."""


class OutputError(Exception):
    """An output cannot go on. The text says which, and why."""
