"""``/metrics``, for Prometheus."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping

from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from ..outputs import Health
from ..outputs._interference import Interference
from . import _weather
from ._scene import Scene

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"

_NOT_COUNTERS = ("carriers", "work_limit", "leftover_bytes")
"""Of a receiver's statistics, those that tell its present state."""


def render(scene: Scene) -> bytes:
    registry = CollectorRegistry()
    registry.register(_SceneCollector(scene))
    return generate_latest(registry)


class _SceneCollector(Collector):
    def __init__(self, scene: Scene) -> None:
        self._scene = scene

    def collect(self) -> Iterator[Metric]:
        scene = self._scene
        yield GaugeMetricFamily("uat_input_running", "0 once the input has ended.", not scene.ended)
        yield from _receiver(scene.health)
        if scene.health.interference:
            yield from _interference(scene.health.interference)
        yield from _traffic(scene)
        yield from _fisb(scene)


def _receiver(health: Health) -> Iterator[Metric]:
    totals = dict(health.totals)
    kinds = {kind: totals.pop(f"{kind}s", 0) for kind in ("downlink", "uplink")}
    yield _labelled(CounterMetricFamily, "uat_messages", "Messages received.", "kind", kinds)
    for name, value in totals.items():
        family = GaugeMetricFamily if name in _NOT_COUNTERS else CounterMetricFamily
        yield family(f"uat_{name}", f"The receiver's {name.replace('_', ' ')}.", value)
    for name, meaning, figure in (
        ("uat_noise_dbfs", "The noise floor.", health.noise_dbfs),
        ("uat_clipped_ratio", "The share of recent samples at full scale.", health.clipped_fraction),
        ("uat_crystal_error_ppm", "How fast the radio's crystal runs.", health.ppm_error),
    ):
        if figure is not None:
            yield GaugeMetricFamily(name, meaning, figure)


def _interference(interference: Interference) -> Iterator[Metric]:
    yield GaugeMetricFamily(
        "uat_interference_loss_db", "What interference costs, roughly.", interference.loss_db
    )
    yield GaugeMetricFamily("uat_pulse_ratio", "The share of time under pulses.", interference.pulse_share)
    yield GaugeMetricFamily(
        "uat_excised_ratio", "The share of the channel filtered out.", interference.excised_share
    )
    spectrum = GaugeMetricFamily(
        "uat_spectrum_dbfs",
        "The spectrum between bursts, as heard and as left.",
        labels=["stage", "offset_khz"],
    )
    for band in interference.spectrum:
        offset_khz = f"{band.offset_hz / 1e3:.0f}"
        spectrum.add_metric(["heard", offset_khz], band.heard_dbfs)
        spectrum.add_metric(["left", offset_khz], band.left_dbfs)
    yield spectrum


def _traffic(scene: Scene) -> Iterator[Metric]:
    sources = Counter(adsb=0, adsr=0, tisb=0)
    checks = Counter(confirmed=0, suspect=0, unchecked=0)
    with scene.lock:
        contacts = scene.picture.contacts()
        sources.update(contact.source for contact in contacts)
        checks.update(contact.target.range_check for contact in contacts)
        stations = len(scene.table.stations)
    yield _labelled(GaugeMetricFamily, "uat_aircraft", "Targets being tracked.", "source", sources)
    yield _labelled(GaugeMetricFamily, "uat_range_checks", "Targets by range validation.", "verdict", checks)
    yield GaugeMetricFamily("uat_stations", "Ground stations being heard.", stations)


def _fisb(scene: Scene) -> Iterator[Metric]:
    summary, frames = _weather.summary(scene.weather), scene.weather.counts
    ages = {image["id"]: image["age_s"] for image in summary["images"] if image["age_s"] is not None}
    yield _labelled(CounterMetricFamily, "uat_fisb_frames", "Information frames.", "outcome", frames)
    yield _labelled(GaugeMetricFamily, "uat_fisb_reports", "Current reports.", "kind", summary["reports"])
    yield _labelled(GaugeMetricFamily, "uat_fisb_image_age_seconds", "Each image's age.", "image", ages)


def _labelled(
    family: type[CounterMetricFamily | GaugeMetricFamily],
    name: str,
    meaning: str,
    label: str,
    values: Mapping[str, float],
) -> Metric:
    metric = family(name, meaning, labels=[label])
    for key, value in sorted(values.items()):
        metric.add_metric([key], value)
    return metric
