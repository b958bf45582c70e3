"""Where received messages go: streams, servers, files and tablets, all fed by one `Hub`.

The interface is ``uat_rx.py`` and the sink blocks; nothing here is public.
"""

from .._errors import OutputError
from ._gdl90 import Gdl90Output
from ._health import Health
from ._hub import Hub
from ._protocol import Batch, Output, Tick

__all__ = ["Batch", "Gdl90Output", "Health", "Hub", "Output", "OutputError", "Tick"]
