"""What an aircraft or a ground station sends and when, and how it reaches a receiver.

Nothing here has a clock or needs a flowgraph, so it all runs as fast as it is asked to.
"""

from ._channel import Arrival, Channel
from ._channel_plan import ChannelAssignment, assign_data_channels
from ._frame_builder import FrameBuilder
from ._installation import Installation
from ._scenario import Scenario
from ._scenario_file import load_scenario, parse_scenario
from ._scheduler import Scheduler
from ._simulation import arrivals, front_end, render
from ._station import GroundStation
from ._timing import Transmission
from ._toml import ScenarioError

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
