"""A whole airspace at one receiver, as in Doc 9861 Part II, Appendices A and B. See docs/airspace.md.

Use `dataclasses.replace` to give an `Airspace` another ``duration_s``, ``seed`` or choice of ``sites``.
"""

from ._real_receiver import SampleReceiver
from ._run import Result, simulate
from ._scenario import Airspace
from ._scenario_file import load_airspace

__all__ = ["Airspace", "Result", "SampleReceiver", "load_airspace", "simulate"]
