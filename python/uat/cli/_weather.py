"""The weather options of ``uat_decode.py``."""

from __future__ import annotations

import argparse
import contextlib
import sys
import textwrap
from datetime import date, datetime
from pathlib import Path
from typing import Any

from .. import fisb
from ..adsb import Downlink
from ..formats import weather
from ..formats._compact import json_line
from ..message import Message
from ..uplink import Uplink
from ._command import BAD_USAGE, CommandError, log
from ._exports import GeoJsonFile, PngDirectory


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "weather",
        "FIS-B products are shown with the uplinks that carry them. These options show them by themselves. "
        "What is current is judged by the messages' own time, at the end of the input.",
    )
    form = group.add_mutually_exclusive_group()
    form.add_argument("--weather", action="store_true", help="print each product once, as it arrives")
    form.add_argument("--current", action="store_true", help="print what is current, and how complete it is")
    group.add_argument(
        "--geojson",
        type=_path,
        metavar="FILE",
        help="write the current shapes, METARs and TAFs; - prints them",
    )
    group.add_argument("--png", type=_path, metavar="DIR", help="write the current images, georeferenced")
    group.add_argument(
        "--history", action="store_true", help="also export what expired or was replaced along the way"
    )
    group.add_argument(
        "--date", type=_date, metavar="YYYY-MM-DD", help="the UTC day of a log that does not reveal its own"
    )


def _path(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("the name is empty")
    return Path(text)


def _date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date such as 2015-01-24") from None
    if not 2000 <= day.year < 2100:
        raise argparse.ArgumentTypeError(f"{text} is not from 2000 to 2099")
    return day


class Weather:
    """Follows the messages. On leaving its ``with`` block, even by Ctrl-C, it writes what is current."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._args = args
        alone, is_exported = args.weather or args.current, args.geojson or args.png
        if alone and args.csv:
            raise CommandError("--weather and --current print text or --json, not --csv", BAD_USAGE)
        if args.geojson == Path("-") and (alone or args.json or args.csv):
            raise CommandError("--geojson - needs standard output to itself", BAD_USAGE)
        if args.history and not is_exported:
            raise CommandError("--history needs --geojson or --png; --weather prints all products", BAD_USAGE)
        self._keeps_store = bool(alone or is_exported)
        self.shows_messages = not self._keeps_store or (not alone and (args.json or args.csv))
        self._decoder = fisb.Decoder(args.date)
        self._store = fisb.Store(args.date, self._export if args.history else None)
        self._exports: list[GeoJsonFile | PngDirectory] = []

    def __enter__(self) -> Weather:
        """Find out now, and not after an hour of input, whether the exports can be written."""
        with contextlib.ExitStack() as cleanup:
            if self._args.geojson:
                self._exports.append(GeoJsonFile(self._args.geojson, cleanup))
            if self._args.png:
                self._exports.append(PngDirectory(self._args.png, self._args.history))
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        store = self._store
        with self._cleanup:
            self._export(store.now, store.reports(), store.images())
            for export in self._exports:
                export.finish()
                self._report(export)
        if self._exports and store.now and not fisb.is_dated(store.now):
            log.warning("the log does not reveal its date, so the exports have no times: give --date")
        if self._args.current:
            sys.stdout.write(
                json_line(weather.store_json(store)) if self._args.json else weather.store_text(store)
            )

    def feed(self, message: Message, decoded: Downlink | Uplink) -> None:
        if not self._keeps_store:
            return
        news = self._store.feed(message, decoded if isinstance(decoded, Uplink) else None)
        for product in news if self._args.weather else ():
            if self._args.json:
                sys.stdout.write(json_line(weather.product_json(product, self._store.now)))
            else:
                sys.stdout.write(weather.product_text(product, self._store.now) + "\n")

    def abandon_exports(self) -> None:
        """Leave earlier files as they are."""
        self._exports.clear()

    def json(self, message: Message, decoded: Downlink | Uplink) -> dict[str, Any]:
        """What to add to a message's JSON."""
        if not isinstance(decoded, Uplink):
            return {}
        products = self._decoder.decode(message, decoded)
        return {"products": [weather.product_json(product, self._decoder.now) for product in products]}

    def text(self, message: Message, decoded: Downlink | Uplink) -> str:
        """What to add to a message's text."""
        if not isinstance(decoded, Uplink) or not (products := self._decoder.decode(message, decoded)):
            return ""
        texts = (weather.product_text(product, self._decoder.now) + "\n" for product in products)
        return "  Products\n" + textwrap.indent("".join(texts), "    ")

    def _export(self, now: datetime | None, reports: list[fisb.Report], images: list[fisb.Image]) -> None:
        for export in self._exports:
            export.update(now, reports, images)

    def _report(self, export: GeoJsonFile | PngDirectory) -> None:
        which = export.contents
        if not self._args.history:
            which += " current at the end of the input (--history adds earlier ones)"
        caution = "" if export.count else ", which does not mean fair weather"
        log.info("%s: %s: %d%s", export.path, which, export.count, caution)
