"""What is asked of a radio, what it then delivers, and the choices in between."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from .._errors import SettingsError
from ..recordings._samples import CHANNEL_HZ, DEFAULT_RATE, HIGHEST_RATE, LOWEST_RATE

if TYPE_CHECKING:
    from ._usrp_clock import UsrpClock

Driver = Literal["uhd", "osmosdr", "soapy"]

LO_OFFSET_HZ = 1.5e6
"""Far enough to put a radio's DC spike and mirror image outside the channel."""

LONGEST_DELAY_US = 1000
"""That can be given for a radio's own."""

CHUNK_S = 0.008
"""How much signal to take from a driver at a time. Less costs CPU, and more delays messages."""
BUFFER_S = 0.1
"""How long the receiver may be held up before the driver's own buffers begin to fill."""


@dataclass(frozen=True)
class RadioSettings:
    """Which radio to receive with, and how. Whatever is None is chosen to suit the device."""

    driver: Driver
    device: str = ""
    sample_rate: float | None = None
    format: str | None = None
    gain_db: float | None = None
    auto_gain: bool = False
    stage_gains_db: Mapping[str, float] = field(default_factory=dict)
    ppm: float = 0.0
    antenna: str | None = None
    antennas: int = 1
    clock_source: str | None = None
    time_source: str | None = None
    device_settings: str = ""
    stream_settings: str = ""
    adaptive_gain: bool = False
    """Asks for `Radio.gain_control`."""
    delay_us: float | None = None
    """Of a USRP, from its connector to its time stamps."""


class GainControl(NamedTuple):
    """The gains that a radio has, and how to change to one while it runs."""

    gains_db: Sequence[float]
    set: Callable[[float], object]


@dataclass(frozen=True)
class Radio:
    """A source block that has been set up, and what comes out of it."""

    block: Any
    format: str
    sample_rate: float
    centre_hz: float
    gain_db: float | None
    """As it was opened. None if the radio sets its own, or has none to set."""
    antennas: int = 1
    eight_bit: bool = False
    clock: UsrpClock | None = None
    """If it has one, its ``rx_time`` tags hold Unix time."""
    is_file: bool = False
    """Whether it is really a recording, and so may end."""
    live: bool = True
    gathers: bool = False
    """Whether its samples come in pieces so long that nothing is gained by gathering its messages."""
    remarks: tuple[str, ...] = ()
    gain_control: GainControl | None = None
    """If it was asked for, and the radio has a gain to control."""
    choice: str | None = None
    """Which of the dongles it is, in words."""

    @property
    def channel_offset_hz(self) -> float:
        """Where 978 MHz lies in the samples."""
        return CHANNEL_HZ - self.centre_hz


def follows_pulse(time_source: str | None) -> bool:
    """Whether a USRP takes its time from a pulse, and not from the computer."""
    return time_source not in (None, "internal", "none")


def keeps_utc(time_source: str | None, clock_source: str | None) -> bool:
    """Whether it then holds that time. On its own oscillator it drifts by microseconds each second."""
    oscillator = clock_source or ("gpsdo" if time_source == "gpsdo" else "internal")
    return follows_pulse(time_source) and oscillator != "internal"


def pairs(text: str) -> dict[str, str]:
    """The keys and values in a driver's ``key=value,key`` notation."""
    split = (item.partition("=") for item in text.split(","))
    return {key.strip(): value.strip() for key, _, value in split if key.strip()}


def choose_rate(ranges: Iterable[tuple[float, float]]) -> float:
    """Of the rates that a device has, the lowest with two samples a bit, or failing that the nearest."""
    ranges = list(ranges) or [(DEFAULT_RATE, DEFAULT_RATE)]
    nearest = [min(max(DEFAULT_RATE, low), high) for low, high in ranges]
    usable = [rate for rate in nearest if LOWEST_RATE <= rate <= HIGHEST_RATE]
    if not usable:
        offered = ", ".join(f"{rate / 1e6:g}" for rate in nearest[:10])
        raise SettingsError(f"the radio has no rate from 2 to 20 MS/s, only {offered}")
    return min(usable, key=lambda rate: (rate < DEFAULT_RATE - 1, abs(rate - DEFAULT_RATE)))


def rate_in(meta_range: Any) -> float:
    """`choose_rate` for the ranges of UHD and osmosdr, which Python can probe but not list."""
    try:
        nearest = {meta_range.clip(DEFAULT_RATE * 1.1**step, True) for step in range(25)}
    except RuntimeError:  # how they say that the range is empty
        nearest = set()
    return choose_rate((rate, rate) for rate in sorted(nearest) if rate)


def gain_control(
    lowest_db: float, highest_db: float, nearest: Callable[[float], float], set: Callable[[float], object]
) -> GainControl | None:
    """For a range of gains that can be probed but not listed. `nearest` gives a gain that the radio has."""
    probes = (highest_db - step / 2 for step in range(int(2 * (highest_db - lowest_db)) + 1))
    gains_db = sorted({round(nearest(gain_db), 1) for gain_db in probes})
    return GainControl(gains_db, set) if len(gains_db) > 1 else None


def choose_centre(sample_rate: float) -> float:
    """Below the channel if the rate leaves room for that, and otherwise on it."""
    return CHANNEL_HZ - (min(sample_rate / 4, LO_OFFSET_HZ) if sample_rate >= 4e6 else 0)


def check_choice(what: str, choice: str, choices: Iterable[str]) -> str:
    """Return `choice` if the device lists it, or lists nothing."""
    choices = list(choices)
    if choices and choice not in choices:
        raise SettingsError(f"the radio has no {what} {choice!r}, only {', '.join(choices)}")
    return choice
