"""Ground uplink payloads: the header and the information frames (Doc 9861, Part I, 2.2).

What the frames contain is the business of ``fisb``.
"""

from __future__ import annotations

from types import SimpleNamespace
from typing import NamedTuple

from .._bits import Layout, flag, latitude, longitude, number
from ..message import PAYLOAD_BYTES

__all__ = ["APPLICATION_DATA_BYTES", "InformationFrame", "Uplink", "decode", "encode"]

_HEADER_BYTES = 8
_HEADER = Layout(
    _HEADER_BYTES,
    latitude_deg=latitude("1.1-3.7"),
    longitude_deg=longitude("3.8-6.7"),
    position_valid=flag("6.8"),
    utc_coupled=flag("7.1"),
    application_data_valid=flag("7.3"),
    slot_id=number("7.4-7.8"),
    tisb_site_id=number("8.1-8.4"),
)

_FRAME_HEADER_BYTES = 2
_FRAME_HEADER = Layout(
    _FRAME_HEADER_BYTES,
    length=number("1.1-2.1"),
    frame_type=number("2.5-2.8"),
)

APPLICATION_DATA_BYTES = PAYLOAD_BYTES["uplink"] - _HEADER_BYTES
"""The room for frames in one uplink."""


class InformationFrame(NamedTuple):
    frame_type: int
    """0 is FIS-B, 1 developmental, 14 a current report list and 15 TIS-B/ADS-R service status."""
    data: bytes

    @property
    def size_bytes(self) -> int:
        """The room that the frame takes, with its header."""
        return _FRAME_HEADER_BYTES + len(self.data)


class Uplink(NamedTuple):
    """One message from a ground station."""

    latitude_deg: float = 0.0
    longitude_deg: float = 0.0
    position_valid: bool = True
    """Real stations clear this although their position is right, so the position is always given."""
    utc_coupled: bool = True
    application_data_valid: bool = True
    slot_id: int = 0
    """From 0 to 31: one less than the number of the time slot."""
    tisb_site_id: int = 0
    """The station's TIS-B and ADS-R messages carry the same number. 0 means that it sends none."""
    frames: tuple[InformationFrame, ...] = ()
    remainder: bytes = b""
    """Application data that is not valid or is no whole frame, less the zero fill. Normally empty."""


def decode(payload: bytes) -> Uplink:
    """The values in a payload of 432 bytes. Only another length raises ValueError."""
    if len(payload) != PAYLOAD_BYTES["uplink"]:
        raise ValueError(f"an uplink payload has {PAYLOAD_BYTES['uplink']} bytes, not {len(payload)}")
    header = _HEADER.read(int.from_bytes(payload[:_HEADER_BYTES], "big"))
    rest = bytes(payload[_HEADER_BYTES:])
    frames = []
    while header["application_data_valid"] and (frame := _first_frame(rest)):
        frames.append(frame)
        rest = rest[frame.size_bytes :]
    return Uplink(**header, frames=tuple(frames), remainder=rest.rstrip(b"\0"))


def encode(uplink: Uplink) -> bytes:
    """The payload of 432 bytes. Raises ValueError if the frames do not fit or a field has no code."""
    size = sum(frame.size_bytes for frame in uplink.frames) + len(uplink.remainder)
    if size > APPLICATION_DATA_BYTES:
        raise ValueError(f"the frames take {size} bytes, but an uplink has room for {APPLICATION_DATA_BYTES}")
    header = _HEADER.write(uplink).to_bytes(_HEADER_BYTES, "big")
    data = b"".join(map(_encode_frame, uplink.frames)) + uplink.remainder
    return header + data.ljust(APPLICATION_DATA_BYTES, b"\0")


def _first_frame(data: bytes) -> InformationFrame | None:
    """None at the zero fill, or if the frame would run past the end."""
    header = _FRAME_HEADER.read(int.from_bytes(data[:_FRAME_HEADER_BYTES], "big"))
    end = _FRAME_HEADER_BYTES + header["length"]
    if end > len(data) or not any(header.values()):
        return None
    return InformationFrame(header["frame_type"], data[_FRAME_HEADER_BYTES:end])


def _encode_frame(frame: InformationFrame) -> bytes:
    word = _FRAME_HEADER.write(SimpleNamespace(length=len(frame.data), frame_type=frame.frame_type))
    if not word:
        raise ValueError("an empty frame of type 0 would be read as the end of the frames")
    return word.to_bytes(_FRAME_HEADER_BYTES, "big") + frame.data
