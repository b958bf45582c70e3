"""Feeds arbitrary lines to the readers of NMEA, gpsd and 1090 MHz traffic, and builds GDL 90 from the result.

    build/venv/bin/pip install atheris
    ./run build/venv/bin/python tests/fuzz/fuzz_cockpit.py -max_total_time=60 -max_len=1024 CORPUS_DIRECTORY

A reader may raise ValueError; any other exception is a fault. Sentences are given their checksums.
"""

import contextlib
import functools
import operator
import sys

import atheris

with atheris.instrument_imports(include=["gnuradio"]):
    from gnuradio.uat.formats import _cockpit, _mode_s
    from gnuradio.uat.position import GpsdReader, NmeaReader
    from gnuradio.uat.traffic import Table
    from gnuradio.uat.traffic._alert import AlertZone
    from gnuradio.uat.traffic._ownship import Ownship
    from gnuradio.uat.traffic._picture import Picture


def read(reader, line):
    with contextlib.suppress(ValueError):
        return list(reader(line))
    return []


def feed(data):
    nmea, gpsd, picture = NmeaReader(), GpsdReader(), Picture(Table(), Ownship())
    picture.ownship.addresses = (0xABC123,)
    for second, line in enumerate(data.decode("latin-1").splitlines()):
        now_ns, body = second * 10**9, line.lstrip("$").partition("*")[0]
        sentence = f"${body}*{functools.reduce(operator.xor, map(ord, body), 0):02X}"
        for fix in read(nmea.read, sentence) + read(gpsd.read, line):
            picture.ownship.move(fix, now_ns)
        for report in read(_mode_s.read, line):
            picture.observe(picture.mode_s.merge(report, now_ns))
        picture.ownship.place(now_ns)
        list(_cockpit.frames(picture, now_ns, AlertZone()))


if __name__ == "__main__":
    atheris.Setup(sys.argv, feed)
    atheris.Fuzz()
