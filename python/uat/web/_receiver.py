"""The API's documents about the receiver itself."""

from __future__ import annotations

from dataclasses import asdict

from .. import __version__
from ..geodesy import Place
from ..position import Fix
from ._history import Second
from ._scene import Scene
from ._tiles import Tiles
from ._traffic import Json, rounded, sighting
from ._weather import clock

_SLOT_SECONDS = 16
_MOST_SAMPLES = 120


def status(scene: Scene, tiles: Tiles) -> Json:
    site, fix = scene.site, scene.fix
    return {
        "version": __version__,
        "input": "ended" if scene.ended else "running",
        **clock(scene),
        "receiver": site and _receiver(site, fix),
        "tiles": {"url": tiles.url, "credit": tiles.credit},
    }


def _receiver(site: Place, fix: Fix | None) -> Json:
    return {
        "latitude_deg": site.latitude,
        "longitude_deg": site.longitude,
        "error_m": fix and rounded(fix.horizontal_error_m),
        "source": "given" if fix is None else "uplinks" if fix.is_coarse else "gnss",
    }


def health(scene: Scene) -> Json:
    with scene.lock:
        seconds = scene.activity.before(scene.table.now_ns)
        slots = [sorted(second.slots) for second in seconds[-_SLOT_SECONDS:]]
        levels = list(scene.levels.samples.values())
    return asdict(scene.health) | {
        "history": _history(seconds),
        "uplink_slots": slots,
        "levels": [
            {
                "kind": kind,
                "range_nm": sighting(site, latitude, longitude, altitude_ft)["range_nm"],
                "level_dbfs": round(level_dbfs, 1),
            }
            for kind, site, latitude, longitude, altitude_ft, level_dbfs in levels
        ],
    }


def _history(seconds: list[Second]) -> list[Json]:
    """Means over as few seconds as keep the list short, the oldest first."""
    step = max(1, -(-len(seconds) // _MOST_SAMPLES))
    samples = []
    for end in range(len(seconds), step - 1, -step):
        group = seconds[end - step : end]
        noise = next((second.noise_dbfs for second in group if second.noise_dbfs is not None), None)
        samples.append(
            {
                "age_s": len(seconds) - end,
                "downlinks_per_s": round(sum(second.downlinks for second in group) / step, 2),
                "uplinks_per_s": round(sum(second.uplinks for second in group) / step, 2),
                "noise_dbfs": rounded(noise, 1),
            }
        )
    return samples[::-1]
