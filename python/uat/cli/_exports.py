"""The files that ``uat_decode.py`` writes for a GIS.

Each export is shown what is current, once or again and again. It writes a thing when that has gone, or at
the end, so that it has the thing whole, and holds no more than a store does.
"""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import IO, get_args

from .. import fisb
from ..formats import weather
from ..formats._compact import to_json
from ..web import _airports
from ._command import BAD_USAGE, CommandError

_OPENING = '{"type":"FeatureCollection","features":['


class GeoJsonFile:
    """An earlier file of that name is replaced only by a whole one. ``-`` is standard output."""

    contents = "features"

    def __init__(self, path: Path, cleanup: contextlib.ExitStack) -> None:
        self.path, self.count = path, 0
        self._held: dict[object, fisb.Report] = {}
        self._places = _airports.places()
        self._draft: Path | None = None
        self._file = sys.stdout if path == Path("-") else self._open(cleanup)

    def update(self, now: datetime | None, reports: list[fisb.Report], images: list[fisb.Image]) -> None:
        current = dict(_by_shape(reports))
        gone = [report for key, report in self._held.items() if key not in current]
        self._held = current
        self._write(replace(r, expires=now) if now and r.heard <= now < r.expires else r for r in gone)

    def finish(self) -> None:
        self._write(self._held.values())
        with _naming(self.path):
            self._file.write("\n]}\n" if self.count else _OPENING + "]}\n")
            self._file.flush()
            if self._draft:
                self._draft.replace(self._draft.with_suffix(""))

    def _open(self, cleanup: contextlib.ExitStack) -> IO[str]:
        if self.path.is_file():
            with self.path.open("r+b") as earlier:
                # ``--geojson log.978``, with the export's name forgotten, would destroy the log.
                if earlier.read(64).lstrip()[:1] not in b"{":
                    raise CommandError(f"--geojson would overwrite {self.path}, which is not JSON", BAD_USAGE)
        if self.path.is_file() or not self.path.exists():  # and not a pipe or a device
            self._draft = Path(f"{os.path.realpath(self.path)}.new")
        with _naming(self.path):
            file = (self._draft or self.path).open("w")
        cleanup.callback(self._close)
        return file

    def _close(self) -> None:
        with contextlib.suppress(OSError):  # which `finish` has reported
            self._file.close()
        if self._draft:
            self._draft.unlink(missing_ok=True)

    def _write(self, reports: Iterable[fisb.Report]) -> None:
        with _naming(self.path):
            for feature in weather.geojson(reports, self._places)["features"]:
                self._file.write((",\n" if self.count else _OPENING + "\n") + to_json(feature))
                self.count += 1


@contextlib.contextmanager
def _naming(path: Path) -> Iterator[None]:
    """A full disk's error does not say which file met it."""
    try:
        yield
    except OSError as error:
        error.filename = path
        raise


def _by_shape(reports: list[fisb.Report]) -> Iterator[tuple[object, fisb.Report]]:
    """A notice becomes a report for each of its shapes, since they come and go separately."""
    for report in reports:
        product = report.product
        if not isinstance(product, fisb.Notice):
            yield (report.id, product.text), report
            continue
        for shape, times in zip(product.shapes, report.shape_periods, strict=True):
            part = replace(report, product=replace(product, shapes=(shape,)), shape_periods=(times,))
            yield (report.id, product.text, shape), part


class PngDirectory:
    """With `names_times`, each image has its time in its name."""

    contents = "images"

    def __init__(self, path: Path, names_times: bool) -> None:
        self.path, self.count = path, 0
        self._names_times = names_times
        self._held: dict[object, fisb.Image] = {}
        path.mkdir(parents=True, exist_ok=True)
        (path / "legends").mkdir(exist_ok=True)

    def update(self, now: datetime | None, reports: list[fisb.Report], images: list[fisb.Image]) -> None:
        current: dict[object, fisb.Image] = {(i.id, i.time.time()): i for i in images}  # its date may change
        gone = [image for key, image in self._held.items() if key not in current]
        self._held = current
        self._write(gone)

    def finish(self) -> None:
        self._write(self._held.values())

    def _write(self, images: Iterable[fisb.Image]) -> None:
        for image in images:
            time = image.time.strftime("_%Y%m%dT%H%MZ" if fisb.is_dated(image.time) else "_%d%H%MZ")
            for field in get_args(fisb.IcingField)[: None if image.kind == "icing" else 1]:
                name = image.id + f"_{field}" * (field != "severity") + time * self._names_times + ".png"
                with _naming(self.path / name):
                    weather.write_png(image, self.path / name, field)
                    weather.write_legend(image, self.path / "legends" / name, field)
            self.count += 1
