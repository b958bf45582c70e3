"""Feeds arbitrary uplinks to the FIS-B store and all its formats. Any exception is a fault.

    build/venv/bin/pip install atheris
    ./run build/venv/bin/python tests/fuzz/fuzz_fisb.py -max_total_time=60 -max_len=2048 CORPUS_DIRECTORY

An input is uplink payloads, one after another. Real ones make a good start for the corpus.
"""

import json
import sys

import atheris

with atheris.instrument_imports(include=["gnuradio"]):
    from gnuradio.uat import fisb
    from gnuradio.uat.formats import weather


def feed(data):
    store = fisb.Store()
    for start in range(0, len(data), 432):
        for product in store.feed(data[start : start + 432].ljust(432, b"\0")):
            weather.product_text(product, store.now)
            json.dumps(weather.product_json(product, store.now), allow_nan=False)
    weather.store_text(store)
    json.dumps([weather.store_json(store), weather.geojson(store.reports())], allow_nan=False)
    for image in store.images():
        image.raster()


if __name__ == "__main__":
    atheris.Setup(sys.argv, feed)
    atheris.Fuzz()
