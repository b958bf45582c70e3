"""Recordings of samples: their formats, and how to read and write them."""

from .._errors import SettingsError, SourceError
from ._open import open_recording
from ._recording import Recording
from ._samples import CHANNEL_HZ, DEFAULT_RATE, FORMATS, decode_samples, encode_samples
from ._sigmf_writer import SigmfWriter

__all__ = [
    "CHANNEL_HZ",
    "DEFAULT_RATE",
    "FORMATS",
    "Recording",
    "SettingsError",
    "SigmfWriter",
    "SourceError",
    "decode_samples",
    "encode_samples",
    "open_recording",
]
