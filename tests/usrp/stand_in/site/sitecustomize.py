"""Plugs the stand-in into any Python that has this directory on its path, when that imports gnuradio.uhd."""

import contextlib
import importlib.util
import os
import pickle
import sys
from pathlib import Path

_plugs = contextlib.ExitStack()


def _plug_in():
    sys.path.append(str(Path(__file__).resolve().parents[4]))
    from tests.usrp.stand_in import Usrp, hurried, plugged_in

    record_path, radios, paced = pickle.loads(bytes.fromhex(os.environ["USRP_STAND_IN"]))
    if paced:
        _plugs.enter_context(hurried(importlib.import_module(paced), is_paced=True))
    usrps = [Usrp(**options) for options in radios]
    if record_path:
        usrps[0].record.path = record_path
    _plugs.enter_context(plugged_in(*usrps))


class _Finder:
    def find_spec(self, name, path, target=None):
        if name != "gnuradio.uhd":
            return None
        sys.meta_path.remove(self)
        spec = importlib.util.find_spec(name)
        load = spec.loader.exec_module
        spec.loader.exec_module = lambda module: (load(module), _plug_in())
        return spec


sys.meta_path.insert(0, _Finder())
