"""Setters and getters, for the parameters that may change while a flowgraph runs."""

from __future__ import annotations

import functools
import inspect
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar, cast

from ._base import PduBlock

T = TypeVar("T")
Method = TypeVar("Method", bound=Callable[..., None])
Class = TypeVar("Class", bound=type)


class Adjustable:
    """A block with `adjustable` methods. They may be called before any ``__init__``."""

    @functools.cached_property
    def _lock(self) -> threading.RLock:
        """Held while a parameter changes."""
        return threading.RLock()

    @functools.cached_property
    def _parameters(self) -> dict[str, Any]:
        return {}


class AdjustableBlock(Adjustable, PduBlock[T]):
    """A block whose parameters change between batches, never during one."""

    def _guarded(self, method: Callable[..., None], *arguments: object) -> None:
        with self._lock:
            super()._guarded(method, *arguments)


def adjustable(apply: Method) -> Method:
    """Give a block ``NAME()`` and ``set_NAME(value)`` for each argument of this method.

    The constructor calls the method first. Each setter calls it again, with one new value and the others as
    they were. It must raise before it changes anything, and the old value then stays.
    """
    return cast(Method, _Group(apply))


def delegates(part: str, *names: str) -> Callable[[Class], Class]:
    """Give a hierarchical block these getters and setters of the block in its attribute `part`."""

    def decorate(owner: Class) -> Class:
        for name in names:
            _add_accessors(
                owner,
                name,
                lambda block, name: getattr(getattr(block, part), name)(),
                lambda block, name, value: getattr(getattr(block, part), f"set_{name}")(value),
            )
        return owner

    return decorate


class _Group:
    """Stands in for an `adjustable` method until its class exists."""

    def __init__(self, apply: Callable[..., None]) -> None:
        self._apply = apply
        _, *self._names = inspect.signature(apply).parameters

    def __set_name__(self, owner: type, attribute: str) -> None:
        def construct(block: Adjustable, *values: object) -> None:
            self._change(block, dict(zip(self._names, values, strict=True)))

        setattr(owner, attribute, construct)
        for name in self._names:
            _add_accessors(
                owner,
                name,
                lambda block, name: _snapshot(block._parameters[name]),
                lambda block, name, value: self._change(block, {name: value}),
            )

    def _change(self, block: Adjustable, changes: Mapping[str, object]) -> None:
        changes = {name: _snapshot(value) for name, value in changes.items()}
        with block._lock:
            values = {**block._parameters, **changes}
            self._apply(block, *(values[name] for name in self._names))
            block._parameters.update(changes)


def _add_accessors(
    owner: type, name: str, read: Callable[[Any, str], Any], write: Callable[[Any, str, Any], None]
) -> None:
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    signature = inspect.Signature([inspect.Parameter(each, kind) for each in ("self", name)])

    def getter(self: object) -> Any:
        return read(self, name)

    def setter(self: object, *arguments: object, **keywords: object) -> None:
        write(self, name, signature.bind(self, *arguments, **keywords).arguments[name])

    getter.__doc__ = f"``{name}``, as it was last given."
    setter.__doc__ = f"Change ``{name}``, from any thread. After a ValueError it is as it was."
    vars(setter)["__signature__"] = signature
    for method, method_name in ((getter, name), (setter, f"set_{name}")):
        method.__name__, method.__qualname__ = method_name, f"{owner.__qualname__}.{method_name}"
        setattr(owner, method_name, method)


def _snapshot(value: object) -> object:
    """A value that can be read again, and that the caller's later changes to theirs do not reach."""
    if isinstance(value, Mapping):
        return dict(value)
    return list(value) if isinstance(value, list | set | Iterator) else value
