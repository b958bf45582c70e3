"""How the scripts that Companion generates call a setter."""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import TypeVar

_log = logging.getLogger(__name__)
T = TypeVar("T")


def try_set(setter: Callable[[T], None], value: T) -> None:
    """Call a block's setter. If it refuses the value, log why and carry on.

    PyQt aborts the process when an exception leaves a widget's slot, so a slider that reaches beyond a
    parameter's range would otherwise end the flowgraph.
    """
    try:
        setter(value)
    except Exception as reason:
        _log.warning("%s changed nothing: %s", setter.__name__, reason)
