"""Fuzzes the scenario reader. A scenario is refused with a ScenarioError, or it plays without an exception.

build/venv/bin/pip install atheris
./run build/venv/bin/python tests/fuzz/fuzz_scenario.py text|values -max_total_time=60
"""

import dataclasses
import sys

import atheris

with atheris.instrument_imports(include=["gnuradio", "tomllib"]):
    from gnuradio.uat import simulation
    from gnuradio.uat.simulation import _scenario_file as schema

PLACE = {"latitude": "40", "longitude": "-80"}
MOVER = [*schema._MOTION, *schema._SIGNAL]
TABLES = {
    "": ({"version": "1", "duration_s": "2"}, [*schema.TOP, "start"]),
    "[[receiver]]": (PLACE, [*schema._RECEIVER, *schema._MOTION]),
    "[[station]]": (PLACE | {"name": "'a'"}, [*schema._STATION, *schema._SIGNAL, *schema._PLACE, "text"]),
    "[[station.tfr]]": (PLACE, [*PLACE, "text", "radius_nm", "floor_ft", "ceiling_ft", "start", "end"]),
    "[[aircraft]]": (
        PLACE | {"address": "'F00001'", "speed_kt": "100"},
        [*schema.SETTINGS, *schema._CHANGEABLE, *schema._RELAY, *MOVER],
    ),
    "[[aircraft.event]]": ({"at_s": "1"}, [*schema._CHANGEABLE]),
    "[[fleet]]": (PLACE | {"count": "1"}, [*schema._FLEET, *PLACE]),
}
NUMBERS = "0 1 -1 0.5 11 90 -90 180 -180 200 360 1208 5000 -5000 50000 65472 101000 -1000 1e6 -1e8 1e-320 nan"
WORDS = """true false '' 'a' 'B2' 'tisb_track' '7700' 'downed' '\u00e9' "\\u0000" [] [32] {} 12:00:00"""
TIMES = "1971-01-01T00:00:00Z 2199-12-31T23:59:59.9-23:59"
VALUES = [*f"{NUMBERS} {WORDS} {TIMES}".split(), "['TAF X 999999Z']", "[{latitude=90,longitude=0}]"]


def play(document):
    try:
        scenario = simulation.parse_scenario(document)
    except simulation.ScenarioError:
        return
    brief = dataclasses.replace(
        scenario, duration_s=min(scenario.duration_s, 2), aircraft=scenario.aircraft[:3]
    )
    arrivals = [dataclasses.replace(each, time_ns=0) for each in simulation.arrivals(brief)]
    next(simulation.front_end(brief).render(arrivals, 0.0001))


def fuzz_values(data):
    """Well-formed TOML with the right keys and awkward values, which bytes alone would seldom reach."""
    tables = {heading: dict(required) for heading, (required, _) in TABLES.items()}
    for table, key, value in zip(data[0:24:3], data[1::3], data[2::3], strict=False):
        heading = list(TABLES)[table % len(TABLES)]
        keys = TABLES[heading][1]
        tables[heading][keys[key % len(keys)]] = VALUES[value % len(VALUES)]
    lines = (
        [heading, *(f"{key} = {value}" for key, value in table.items())] for heading, table in tables.items()
    )
    play("\n".join(line for table in lines for line in table))


if __name__ == "__main__":
    target = {"text": play, "values": fuzz_values}[sys.argv.pop(1)]
    atheris.Setup(sys.argv, target)
    atheris.Fuzz()
