"""Failures that are the world's and not the program's. A command reports each in one line."""


class SourceError(Exception):
    """A recording or a radio failed. The text says which, and why."""


class SettingsError(SourceError):
    """A source cannot be used as asked."""


class OutputError(Exception):
    """An output cannot go on. The text says which, and why."""


def one_line(error: Exception) -> str:
    """What a driver says, which may run over several lines."""
    return " ".join(str(error).split())


def explain_import(error: ImportError) -> str:
    """One line on what to do about a module that would not load."""
    while isinstance(error.__cause__, ImportError):
        error = error.__cause__
    cause = str(error).strip().partition("\n")[0]
    return (
        f"{cause}. gr-uat needs its dependencies, and the Python and numpy that GNU Radio came with: "
        "use /usr/bin/python3, an environment made by '/usr/bin/python3 -m venv --system-site-packages', "
        "or the conda environment that holds GNU Radio."
    )
