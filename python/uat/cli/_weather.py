"""The weather options of ``uat_decode.py``."""

from __future__ import annotations

import argparse
import json
import signal
import sys
import textwrap
from datetime import date
from pathlib import Path
from typing import Any, get_args

from .. import fisb
from ..adsb import Downlink
from ..formats import weather
from ..message import Message
from ..uplink import Uplink
from ._command import BAD_USAGE, CommandError, log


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
        "--geojson", type=_path, metavar="FILE", help="write the current shapes; - prints them"
    )
    group.add_argument("--png", type=_path, metavar="DIR", help="write the current images, georeferenced")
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
        self._geojson_is_printed = args.geojson == Path("-")
        alone = args.weather or args.current
        if alone and args.csv:
            raise CommandError("--weather and --current print text or --json, not --csv", BAD_USAGE)
        if self._geojson_is_printed and (alone or args.json or args.csv):
            raise CommandError("--geojson - needs standard output to itself", BAD_USAGE)
        self._keeps_store = bool(alone or args.geojson or args.png)
        self.shows_messages = not self._keeps_store or (not alone and (args.json or args.csv))
        self._decoder, self._store = fisb.Decoder(args.date), fisb.Store(args.date)

    def __enter__(self) -> Weather:
        """Find out now, and not after an hour of input, whether the exports can be written."""
        if self._args.png:
            self._args.png.mkdir(parents=True, exist_ok=True)
            (self._args.png / "legends").mkdir(exist_ok=True)
        if (path := self._args.geojson) and not self._geojson_is_printed:
            _check_not_a_log(path)
            path.open("a").close()
        self._on_sigterm = signal.getsignal(signal.SIGTERM)
        if self._keeps_store:
            signal.signal(signal.SIGTERM, signal.default_int_handler)
        return self

    def __exit__(self, *exception: object) -> None:
        if self._keeps_store:
            signal.signal(signal.SIGTERM, self._on_sigterm)
        if self._args.geojson:
            self._write_geojson(self._args.geojson)
        if self._args.png:
            self._write_images(self._args.png)
        if self._args.current:
            store = self._store
            sys.stdout.write(
                _line(weather.store_json(store)) if self._args.json else weather.store_text(store)
            )

    def feed(self, message: Message, decoded: Downlink | Uplink) -> None:
        if not self._keeps_store:
            return
        news = self._store.feed(message, decoded if isinstance(decoded, Uplink) else None)
        for product in news if self._args.weather else ():
            if self._args.json:
                sys.stdout.write(_line(weather.product_json(product, self._store.now)))
            else:
                sys.stdout.write(weather.product_text(product, self._store.now) + "\n")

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

    def _write_geojson(self, path: Path) -> None:
        collection = weather.geojson(self._store.reports())
        if self._geojson_is_printed:
            sys.stdout.write(_line(collection))
        else:
            path.write_text(_line(collection))
        self._report(path, len(collection["features"]), "shapes")

    def _write_images(self, directory: Path) -> None:
        images = self._store.images()
        for image in images:
            fields = get_args(fisb.IcingField)
            for field in fields if image.kind == "icing" else fields[:1]:
                name = f"{image.id}.png" if field == "severity" else f"{image.id}_{field}.png"
                weather.write_png(image, directory / name, field)
                weather.write_legend(image, directory / "legends" / name, field)
        self._report(directory, len(images), "images")

    def _report(self, path: Path, count: int, what: str) -> None:
        if count:
            log.info("%s: current %s: %d", path, what, count)
        else:
            log.warning("%s: no current %s were received, which does not mean fair weather", path, what)


def _check_not_a_log(path: Path) -> None:
    """``--geojson log.978``, with the file's name forgotten, would destroy the log."""
    if path.is_file() and path.stat().st_size:
        with path.open("rb") as file:
            if not file.read(64).lstrip().startswith(b"{"):
                raise CommandError(f"--geojson would overwrite {path}, which is not JSON", BAD_USAGE)


def _line(value: dict[str, Any]) -> str:
    return json.dumps(value, separators=(",", ":")) + "\n"
