"""The physical layer without a flowgraph. A bad length or setting raises ValueError."""

from typing import Any, Literal, TypeAlias

import numpy as np
import numpy.typing as npt

from .message import Message

_Buffer: TypeAlias = bytes | bytearray | memoryview | npt.NDArray[Any]

BIT_RATE: float
SYNC_BITS: int
ADSB_SYNC_WORD: int
MIN_SAMPLE_RATE: float
MAX_SAMPLE_RATE: float

def encode(payload: _Buffer) -> bytes:
    """Add parity to 18, 34 or 432 bytes. An uplink comes out block after block."""

def decode(frame: _Buffer) -> Message | None:
    """Apply the reception rule to 30, 48 or 552 de-interleaved bytes."""

def interleave(frame: _Buffer) -> bytes:
    """From block order to the order on the air. ADS-B frames pass unchanged."""

def deinterleave(frame: _Buffer) -> bytes: ...
def add_burst(
    samples: npt.NDArray[np.complex64],
    frame: _Buffer,
    sample_rate: float,
    position: float,
    amplitude: float = 1.0,
    phase: float = 0.0,
    carrier_offset_hz: float = 0.0,
    index: float = 0.6,
    *,
    bit_rate_error_ppm: float = 0.0,
    ramp_bits: float = 4.0,
    pulse: Literal["raised_cosine", "gaussian", "rectangular"] = "raised_cosine",
    rolloff: float = 0.5,
    sync: Literal["adsb", "uplink"] | None = None,
) -> None:
    """Add to ``samples`` as much of one burst as falls within them.

    ``frame`` is ``interleave(encode(payload))`` or, if ``sync`` is named, up to 552 bytes of anything.
    ``position`` is the centre of the first sync bit, in samples. Power is full from one bit before that
    to one bit after the last bit's centre, with a ramp outside each. For a Gaussian, ``rolloff`` is BT.
    """

class Receiver:
    """The ``receiver`` block's engine. Times count from the first sample."""

    def __init__(
        self,
        sample_rate: float = 2083334,
        format: str = "CF32H",
        channel_offset_hz: float = 0.0,
        antennas: int = 1,
        deep: bool = False,
    ) -> None: ...
    def push(self, *samples: _Buffer) -> list[Message]:
        """Take whole samples, one contiguous buffer for each antenna. The last few ms are held back."""

    def finish(self) -> list[Message]:
        """End the stream, and give what was held back."""

    def set_work_limit(self, share: float) -> None:
        """For an input that cannot wait: the share of the usual work that may be done."""

    def statistics(self) -> dict[str, float]: ...

class LoadGovernor:
    """Chooses a live receiver's work limit."""

    def update(self, signal_s: float, spent_s: float) -> float:
        """So much signal took so long. Gives the limit."""
