"""A real receiver, gr-uat's or a command, which is given the samples of each antenna in turn."""

from __future__ import annotations

import re
import shlex
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..bench._devices import Command, OwnReceiver
from ..bench._receiver import check_connection
from ..bench._standard import Samples
from ..bench._stimulus import Stimulus
from ..bench._trial import Setup
from ..recordings import DEFAULT_RATE
from ..simulation import Arrival
from ._payloads import payloads
from ._population import Flags, Population, dice
from ._propagation import Air
from ._rendering import SiteChannel, arrivals_of
from ._scenario import Airspace, Site


class SampleReceiver:
    """gr-uat's receiver or, with a `command`, a program that prints raw lines.

    In the command, ``{}`` stands for a recording of a few seconds, ``{rate}`` for its sample rate and
    ``{format}`` for its format. Without ``{}``, the recording is its standard input.
    """

    def __init__(
        self, command: str | None = None, sample_format: str = "CF32H", sample_rate: float = DEFAULT_RATE
    ) -> None:
        self._device = OwnReceiver(sample_format) if command is None else Command(command, sample_format)
        self._sample_rate = sample_rate
        program = "gr-uat" if command is None else Path(shlex.split(command)[0]).name
        self.name = re.sub(r"[^\w.-]", "", program).lstrip("-")  # for a spreadsheet and a plot's legend
        self.description = (
            f"{command or 'its own receiver'}, on {sample_format} at {sample_rate / 1e6:.7g} MS/s"
        )

    def check(self) -> None:
        """Raises `SettingsError` if it cannot be run, or does not receive even strong messages."""
        check_connection(Setup(self._device, self._sample_rate))

    def receive(
        self, airspace: Airspace, population: Population, site: Site, seconds: Sequence[Air]
    ) -> list[Flags]:
        since, received = seconds[0].second, []
        contents = [payloads(airspace, population, air) for air in seconds]
        for port in range(len(seconds[0].level_dbm)):
            arrivals = [
                arrival
                for air, sent in zip(seconds, contents, strict=True)
                for arrival in arrivals_of(population, air, sent, port, since)
            ]
            recording = _Recording(
                self._sample_rate,
                site.noise_figure_db,
                seed=int(dice(airspace, f"noise at {site.name}", since, port).integers(1 << 32)),
                duration_s=len(seconds),
                airspace=airspace,
                site=site,
                first_second=since,
                arrivals=arrivals,
            )
            heard = (message.payload for message in self._device.receive(recording).messages)
            received.append(match([arrival.payload for arrival in arrivals], heard))
        return np.split(
            np.array(received), np.cumsum([len(air.row) for air in seconds[:-1]], dtype=int), axis=1
        )


@dataclass(kw_only=True)
class _Recording(Stimulus):
    airspace: Airspace
    site: Site
    first_second: int
    arrivals: list[Arrival]

    def render(self, full_scale_dbm: float) -> Iterator[Samples]:
        channel = SiteChannel(
            self.sample_rate,
            full_scale_dbm,
            self.noise_figure_db,
            seed=self.seed,
            airspace=self.airspace,
            site=self.site,
            first_second=self.first_second,
        )
        return channel.render(self.arrivals, self.duration_s)


def match(sent: Sequence[bytes], heard: Iterable[bytes]) -> Flags:
    """Which messages were heard, with no need of a receiver's times.

    Whatever stands still sends the same bytes again, so a payload is credited to that sending of it which
    is nearest to the message heard before.
    """
    unclaimed = defaultdict(list)
    for index, payload in enumerate(sent):
        unclaimed[payload].append(index)
    received, latest = np.zeros(len(sent), bool), 0
    for payload in heard:
        if candidates := unclaimed.get(payload):
            latest = candidates.pop(int(np.abs(np.subtract(candidates, latest)).argmin()))
            received[latest] = True
    return received
