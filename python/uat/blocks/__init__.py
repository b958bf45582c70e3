"""Blocks written in Python. Use them from the top of the package, as in ``uat.raw_sink``."""

from ._callback import try_set

__all__ = ["try_set"]
