"""A B210, an N210 or an X310 in place of gr-uhd's two blocks, which cannot be made without a radio.

It follows the source of UHD 4.3, of its FPGAs and of gr-uhd 3.10.5, and knows nothing of the code that it
tests. Each call is checked against the signature in the real bindings. It runs in real time.
"""

import contextlib
import os
import pickle
from functools import partial
from pathlib import Path
from unittest import mock

from ._air import Beacon, Record
from ._device import Usrp
from ._time import hurried, true_ns

__all__ = ["Beacon", "Record", "Usrp", "environment", "hurried", "plugged_in", "true_ns"]


@contextlib.contextmanager
def plugged_in(*usrps):
    """Meanwhile these are all the radios that ``gnuradio.uhd`` finds. Yields the first."""
    from gnuradio import uhd

    from ._sink import Sink
    from ._source import Source

    for usrp in usrps:
        usrp.neighbours = usrps
    blocks = {"usrp_source": partial(Source, usrps), "usrp_sink": partial(Sink, usrps)}
    with mock.patch.multiple(uhd, find=lambda _: [uhd.device_addr_t(u.address) for u in usrps], **blocks):
        yield usrps[0] if usrps else None


def environment(record_path, *radios, paced=None):
    """For a subprocess. Each radio is a dictionary of `Usrp`'s arguments, and the first keeps the record.

    `paced` names a module that is to be `hurried`, with time paced by the samples.
    """
    site = Path(__file__).with_name("site")
    return os.environ | {
        "PYTHONPATH": os.pathsep.join([str(site), os.environ.get("PYTHONPATH", "")]),
        "USRP_STAND_IN": pickle.dumps((record_path, radios, paced)).hex(),
    }
