"""What differs from one USRP to another, and UHD does not tell. From the source of UHD 4.3 and its FPGAs."""

from __future__ import annotations

from typing import Any, NamedTuple

_AD9361_FASTEST_HZ = 61.44e6
"""The master clock of a B2xx with one channel. Two channels share it."""
_AD9361_TICKS = 34
"""The delay of that chip's own filters, in either direction."""

# A chain of filters delays by so many samples, and so many ticks of the master clock. There is a pair for
# each number of half-band filters in use, from none up. The B2xx's and N2xx's are from simulating their
# Verilog. The X3x0's are from the lengths of its filters.
_Chain = tuple[tuple[float, float], ...]
_CHAINS: dict[str, tuple[_Chain, _Chain]] = {
    "B2": (
        ((6.75, 32 + _AD9361_TICKS), (15, 52 + _AD9361_TICKS), (19, 72 + _AD9361_TICKS)),
        ((7, 26 + _AD9361_TICKS), (15.5, 41 + _AD9361_TICKS), (21, 50 + _AD9361_TICKS)),
    ),
    "N2": (((8, 29), (12, 39), (11, 46)), ((7, 25), (6.25, 38), (11.75, 49))),
    "X3": (((1, 0), (11.75, 0), (17, 0), (24, 0)), ((2, 0), (12.5, 0), (17.75, 0), (20.4, 0))),
}


class Delays(NamedTuple):
    """From the connector to a sample's time stamp, and from a sample's time to the connector."""

    receive_ns: int
    transmit_ns: int


def has_agc(usrp: Any) -> bool:
    """Asked for one that it lacks, an N210 only warns, and an X310 throws."""
    return _family(usrp) in ("B2", "E3")


def pairs_its_channels(usrp: Any) -> bool:
    """Whether it can send and receive at once only with as many channels each way."""
    return _family(usrp) == "B2"


def front_panel_pins(usrp: Any) -> int:
    """How many its GPIO connector has. UHD takes any of 32, and ignores those that lead nowhere."""
    return {"B2": 8, "X3": 12}.get(_family(usrp), 32)


def fix_master_clock(usrp: Any, channels: int) -> None:
    """A B2xx chooses it again as each stream starts, and the time, which is a count of ticks, jumps."""
    if _family(usrp) == "B2":
        clock_hz = usrp.get_clock_rate(0)
        usrp.set_clock_rate(clock_hz if clock_hz * channels <= _AD9361_FASTEST_HZ else clock_hz / 2, 0)


def estimate_delays(usrp: Any) -> Delays:
    """At its present rate. They are zero for a model that is not known here."""
    if not (chains := _CHAINS.get(_family(usrp))):
        return Delays(0, 0)
    clock_hz = usrp.get_clock_rate(0)
    ratio = round(clock_hz / usrp.get_samp_rate())
    half_bands = max(count for count in range(len(chains[0])) if ratio % 2**count == 0)
    in_use = (chain[half_bands] for chain in chains)
    return Delays(*(round((samples * ratio + ticks) / clock_hz * 1e9) for samples, ticks in in_use))


def _family(usrp: Any) -> str:
    return str(usrp.get_usrp_info(0)["mboard_id"][:2])
