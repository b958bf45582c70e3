"""Uplinks in, weather out."""

from __future__ import annotations

from .. import fisb, pdu
from ..formats import weather
from ..formats._compact import to_json
from ..message import Message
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
        store: what is current, as a `fisb.Store` that any thread may read.
    """

    def __init__(self, format: str = "json", repeats: bool = False) -> None:
        self._every_frame: fisb.Decoder | None = None
        self._configure(format, repeats)
        super().__init__("fisb_decoder", pdu.to_message, publishes=True)
        self.store = fisb.Store()

    @adjustable
    def _configure(self, format: str, repeats: bool) -> None:
        if format not in ("json", "text"):
            raise ValueError(f"format is 'json' or 'text', not {format!r}")
        self._every_frame = (self._every_frame or fisb.Decoder()) if repeats else None
        self._format = format

    def handle(self, batch: list[Message]) -> None:
        for message in batch:
            news = self.store.feed(message)
            for product in self._every_frame.decode(message) if self._every_frame else news:
                meta = {
                    "product": product.kind,
                    "product_id": getattr(product, "product_id", None),
                    "rx_time": message.time_ns,
                }
                self.publish(pdu.pack(meta, f"{self._render(product)}\n".encode()))

    def statistics(self) -> dict[str, int]:
        """Frames by outcome, and ``malformed`` PDUs."""
        return self.store.counts | {"malformed": self.malformed}

    def _render(self, product: fisb.Product) -> str:
        if self._format == "text":
            return weather.product_text(product, self.store.now)
        return to_json(weather.product_json(product, self.store.now))
