"""Uplinks in, weather out."""

from __future__ import annotations

import threading

from .. import fisb, pdu
from ..formats import weather
from ..formats._compact import to_json
from ..message import Message
from ..outputs._pace import Pace
from ..outputs._timeline import Timeline
from ..outputs._weather import Weather
from ._adjustable import AdjustableBlock, adjustable


class fisb_decoder(AdjustableBlock[Message]):
    """Decodes the FIS-B products in uplinks, and publishes a PDU for each. ADS-B is ignored.

    The bytes of a PDU are one line of JSON or a product's text, with a line feed. Its dictionary has
    ``product`` (such as ``metar``), ``product_id`` if there is one, and the uplink's ``rx_time``.

    Both arguments have setters.

    Args:
        format: ``json`` or ``text``.
        repeats: publish every frame as it comes. Otherwise only what is new is published, and a
            notice's shapes come with its text.

    Attributes:
        store: what is current, as a `fisb.Store` that any thread may read. If the input is live,
            its weather ages while the flowgraph runs, through silence and through steps of the clock.
    """

    def __init__(self, format: str = "json", repeats: bool = False) -> None:
        self._every_frame: fisb.Decoder | None = None
        self._configure(format, repeats)
        super().__init__("fisb_decoder", pdu.to_message, publishes=True)
        self._timeline = Timeline(Pace())
        self._weather = Weather(self._timeline)
        self.store = self._weather.store
        self._stopped = threading.Event()

    @adjustable
    def _configure(self, format: str, repeats: bool) -> None:
        if format not in ("json", "text"):
            raise ValueError(f"format is 'json' or 'text', not {format!r}")
        self._every_frame = (self._every_frame or fisb.Decoder()) if repeats else None
        self._format = format

    def start(self) -> bool:
        self._stopped = threading.Event()
        threading.Thread(target=self._keep_ageing, args=(self._stopped,), daemon=True).start()
        return super().start()

    def finish(self) -> None:
        self._stopped.set()

    def handle(self, batch: list[Message]) -> None:
        for part in self._timeline.follow(batch):
            for message in part:
                self._publish(message, self._weather.feed(message))

    def statistics(self) -> dict[str, int]:
        """Frames by outcome, and ``malformed`` PDUs."""
        return self.store.counts | {"malformed": self.malformed}

    def _keep_ageing(self, stopped: threading.Event) -> None:
        while not stopped.wait(1.0):
            self._guarded(self._weather.advance)

    def _publish(self, message: Message, news: list[fisb.Product]) -> None:
        for product in self._every_frame.decode(message) if self._every_frame else news:
            meta = {
                "product": product.kind,
                "product_id": getattr(product, "product_id", None),
                "rx_time": message.time_ns,
            }
            self.publish(pdu.pack(meta, f"{self._render(product)}\n".encode()))

    def _render(self, product: fisb.Product) -> str:
        if self._format == "text":
            return weather.product_text(product, self.store.now)
        return to_json(weather.product_json(product, self.store.now))
