"""The air between transmitters and a receiver: scenarios, propagation, noise and samples.

Nothing here has a clock or needs a flowgraph, so it all runs as fast as it is asked to.
"""

from ._channel import Arrival, Channel
from ._play import arrivals, front_end, render
from ._scenario import Scenario
from ._scenario_file import load_scenario, parse_scenario
from ._toml import ScenarioError

__all__ = [
    "Arrival",
    "Channel",
    "Scenario",
    "ScenarioError",
    "arrivals",
    "front_end",
    "load_scenario",
    "parse_scenario",
    "render",
]
