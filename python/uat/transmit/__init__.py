"""What an aircraft or a ground station sends and when, and how it reaches a receiver.

Nothing here has a clock or needs a flowgraph, so it all runs as fast as it is asked to.
"""

from .._grid import mso_time_ns
from ._channel import Arrival, Channel
from ._channel_plan import ChannelAssignment, assign_data_channels
from ._equipment import EQUIPMENT_CLASSES, EquipmentClass
from ._frame_builder import FrameBuilder
from ._installation import Installation
from ._replay import Replay
from ._scenario import Scenario
from ._scenario_file import load_scenario, parse_scenario
from ._scheduler import Scheduler
from ._simulation import arrivals, front_end, render
from ._station import GroundStation
from ._timing import MsoGenerator, Transmission, slot_mso, slot_of_channel
from ._toml import ScenarioError

__all__ = [
    "EQUIPMENT_CLASSES",
    "Arrival",
    "Channel",
    "ChannelAssignment",
    "EquipmentClass",
    "FrameBuilder",
    "GroundStation",
    "Installation",
    "MsoGenerator",
    "Replay",
    "Scenario",
    "ScenarioError",
    "Scheduler",
    "Transmission",
    "arrivals",
    "assign_data_channels",
    "front_end",
    "load_scenario",
    "mso_time_ns",
    "parse_scenario",
    "render",
    "slot_mso",
    "slot_of_channel",
]
