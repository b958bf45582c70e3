"""UAT, the 978 MHz link for ADS-B and FIS-B, in GNU Radio.

Blocks load on first use, so the packages that only decode and encode work without GNU Radio's runtime.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

from . import _errors
from .message import Message

__version__ = "1.2.0"

# Each block, and the module that defines it.
_BLOCKS: dict[str, str] = {
    "aircraft_json_sink": ".blocks.sinks",
    "cpfsk_demod": "._native",
    "cpfsk_mod": "._native",
    "fisb_decoder": ".blocks.fisb_decoder",
    "frame_builder": ".blocks.frame_builder",
    "gdl90_sink": ".blocks.sinks",
    "ground_station": ".blocks.ground_station",
    "iq_source": "._native",
    "json_server": ".blocks.sinks",
    "json_sink": ".blocks.sinks",
    "mso_scheduler": ".blocks.mso_scheduler",
    "navigator": ".blocks.locate",
    "range_validator": ".blocks.locate",
    "raw_client": ".blocks.sources",
    "raw_server": ".blocks.sinks",
    "raw_sink": ".blocks.sinks",
    "raw_source": ".blocks.sources",
    "receiver": "._native",
    "rs_decoder": "._native",
    "rs_encoder": "._native",
    "sync_detector": "._native",
    "table_sink": ".blocks.sinks",
    "transceiver": ".blocks.transceiver",
    "transmitter": ".blocks.transmitter",
    "uplink_clock": ".blocks.locate",
    "uplink_deinterleaver": "._native",
    "uplink_interleaver": "._native",
    "usrp": ".blocks.usrp",
}

__all__ = ["Message", *_BLOCKS]


def __getattr__(name: str) -> Any:
    if name not in _BLOCKS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    try:
        module = import_module(_BLOCKS[name], __name__)
    except ImportError as error:
        raise ImportError(_errors.explain_import(error)) from error
    block = globals()[name] = getattr(module, name)
    return block


def __dir__() -> list[str]:
    return sorted({*globals(), *_BLOCKS})
