"""A whole airborne unit: one clock, antennas and monitors around a transmitter and its receivers.

Nothing here has a clock or needs a flowgraph. The interface is the block ``transceiver`` and the command
``uat_transceiver.py``; nothing here is public.
"""

__all__: list[str] = []
