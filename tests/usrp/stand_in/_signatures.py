"""Holds each call to the signatures that pybind11 wrote into the real bindings' docstrings."""

import ast
import functools
import inspect
import numbers
import re

import pmt
from gnuradio.uhd import uhd_python

_PLAIN = {
    "int": numbers.Integral,
    "float": numbers.Real,
    "str": str,
    "bool": bool,
    "pmt_base": (pmt.pmt_base, tuple),
}
_PARAMETER = re.compile(r", (\w+): ([\w.]+)(?: = ('.*?'|\(\)|[\w.]+))?")


def _overloads(method):
    for text in re.findall(r"\(self: [\w.]+(.*)\) ->", method.__doc__):
        yield inspect.Signature(
            inspect.Parameter(
                name,
                inspect.Parameter.POSITIONAL_OR_KEYWORD,
                annotation=_type(kind.rpartition(".")[2]),
                default=ast.literal_eval(default) if default else inspect.Parameter.empty,
            )
            for name, kind, default in _PARAMETER.findall(text)
        )


def _type(name):
    kind = _PLAIN.get(name) or getattr(uhd_python, name)
    return kind.__base__ if name == "tune_request_t" else kind  # which gr-uhd wraps


def bound(real, arguments, keywords):
    """The arguments by name, with the real defaults. Raises TypeError as the real method would."""
    for signature in _overloads(real):
        try:
            call = signature.bind(*arguments, **keywords)
        except TypeError:
            continue
        call.apply_defaults()
        if all(
            isinstance(value, signature.parameters[name].annotation) for name, value in call.arguments.items()
        ):
            return call.arguments
    raise TypeError(f"gr-uhd has no {real.__name__}{arguments}{keywords or ''}:\n{real.__doc__}")


def like(real_class):
    """Decorates a class whose get_, set_, clear_ and issue_ methods are those of `real_class`."""

    def checked(method, real):
        return functools.wraps(method)(lambda self, *a, **k: method(self, **bound(real, a, k)))

    def decorate(cls):
        for name, method in list(vars(cls).items()):
            if name.startswith(("get_", "set_", "clear_", "issue_")):
                setattr(cls, name, checked(method, getattr(real_class, name)))
        return cls

    return decorate
