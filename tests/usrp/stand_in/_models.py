"""The three models. The N210 and the X310 have an SBX or a UBX in each slot."""

from typing import NamedTuple


class Model(NamedTuple):
    name: str
    type: str
    channels: int
    master_clock_hz: float
    ratios: tuple
    """Of the master clock to a sample rate."""
    gains: dict
    """The lowest, the highest and the step, in each direction."""
    antennas: dict
    time_sources: tuple
    gpio: dict
    """How many pins each bank has."""
    queue: int
    """Timed commands that may wait before the next blocks its caller."""
    packet: int
    """Samples in one."""
    delays: dict
    """In each direction, the ticks that the FPGA takes at a ratio."""
    output_dbm: float
    """At full scale and the highest gain. UHD's source has none of the last three, so they are assumed."""
    input_dbm: float
    """What gives full scale at the lowest gain."""
    quiet_gain_db: float
    """Below this the noise figure rises from 5 dB."""


_CORE_RATIOS = (*range(1, 129), *range(130, 257, 2), *range(260, 513, 4))  # rx_dsp_core_*.cpp
_BOARD_ANTENNAS = {"rx": ["TX/RX", "RX2", "CAL"], "tx": ["TX/RX", "CAL"]}
_AD9361_TICKS = 63 / 2 + 7 / 4 + 3 / 8 + 2 / 16  # its FIR and three half-bands, ad9361_device.cpp


def _half_bands(ratio, *taps):
    """The ticks of a CIC of four stages, and of as many of these filters as the ratio allows."""
    used = max(count for count in range(len(taps) + 1) if ratio % 2**count == 0)
    cic = ratio >> used
    return 2 * (cic - 1) + sum((length - 1) / 2 * (cic << stage) for stage, length in enumerate(taps[:used]))


def _simulated(ticks, more=0):
    """As Icarus Verilog measured them in ddc_chain.v and duc_chain.v. Another ratio needs measuring."""
    return lambda ratio: ticks[ratio] + more


MODELS = {
    "B210": Model(
        name="B210",
        type="b200",
        channels=2,
        master_clock_hz=16e6,
        ratios=_CORE_RATIOS,
        gains={"rx": (0, 76, 1), "tx": (0, 89.75, 0.25)},
        antennas={"rx": ["TX/RX", "RX2"], "tx": ["TX/RX"]},
        time_sources=("none", "internal", "external", "gpsdo"),
        gpio={"FP0": 8, "RXA": 0, "TXA": 0},
        queue=2,  # b200_radio_ctrl_core.cpp awaits an answer once three are unanswered
        packet=2040,
        delays={
            "rx": _simulated({1: 39, 2: 83, 4: 149, 5: 66, 8: 224, 10: 202, 16: 376}, _AD9361_TICKS),
            "tx": _simulated({1: 35, 2: 68, 4: 130, 5: 61, 8: 218, 10: 196, 16: 386}, _AD9361_TICKS),
        },
        output_dbm=10,
        input_dbm=5,
        quiet_gain_db=45,
    ),
    "N210": Model(
        name="N210r4",
        type="usrp2",
        channels=1,
        master_clock_hz=100e6,
        ratios=_CORE_RATIOS[3:],  # what gigabit Ethernet carries
        gains={"rx": (0, 38, 0.5), "tx": (0, 31.5, 0.5)},
        antennas=_BOARD_ANTENNAS,
        time_sources=("none", "external", "_external_", "mimo", "gpsdo"),
        gpio={"RXA": 16, "TXA": 16},
        queue=62,  # usrp2_fifo_ctrl.cpp
        packet=363,
        delays={
            "rx": _simulated(
                {5: 69, 10: 159, 12: 178, 13: 133, 20: 266, 24: 310, 25: 229, 40: 486, 48: 574, 50: 639}
            ),
            "tx": _simulated(
                {5: 60, 10: 100, 12: 190, 13: 116, 20: 280, 24: 331, 25: 200, 40: 515, 48: 613, 50: 350}
            ),
        },
        output_dbm=20,
        input_dbm=0,
        quiet_gain_db=20,
    ),
    "X310": Model(
        name="X310",
        type="x300",
        channels=2,
        master_clock_hz=200e6,
        ratios=tuple(sorted({cic << used for cic in range(1, 256) for used in range(3)})),
        gains={"rx": (0, 31.5, 0.5), "tx": (0, 31.5, 0.5)},
        antennas=_BOARD_ANTENNAS,
        time_sources=("internal", "external", "gpsdo"),
        gpio={"FP0A": 12, "RXA": 16, "TXA": 16, "FP0B": 0, "RXB": 16, "TXB": 16},
        queue=80,  # 512 words in noc_shell_radio.v
        packet=364,
        delays={
            "rx": lambda ratio: _half_bands(ratio, 47, 47, 63),  # ddc.v
            "tx": lambda ratio: _half_bands(ratio, 47, 47, 47),  # duc.v
        },
        output_dbm=20,
        input_dbm=0,
        quiet_gain_db=20,
    ),
}
