"""What an aircraft or a ground station sends and when.

Nothing here has a clock or needs a flowgraph, so it all runs as fast as it is asked to. The names of
`uat.simulation` can be imported from here too.
"""

from importlib import import_module
from typing import Any

from ._channel_plan import ChannelAssignment, assign_data_channels
from ._frame_builder import FrameBuilder
from ._installation import Installation
from ._scheduler import Scheduler
from ._station import GroundStation
from ._timing import Transmission

__all__ = [
    "Arrival",
    "Channel",
    "ChannelAssignment",
    "FrameBuilder",
    "GroundStation",
    "Installation",
    "Scenario",
    "ScenarioError",
    "Scheduler",
    "Transmission",
    "arrivals",
    "assign_data_channels",
    "front_end",
    "load_scenario",
    "parse_scenario",
    "render",
]


def __getattr__(name: str) -> Any:
    """The simulation is built on this package, so it is loaded only when asked for."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("..simulation", __name__), name)
