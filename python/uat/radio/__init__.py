"""Drivers for radios. They serve the commands, and each is loaded on demand.

The names here are those of `uat.recordings`, for programs that import them from this package.
"""

from ..recordings import (
    CHANNEL_HZ,
    DEFAULT_RATE,
    FORMATS,
    Recording,
    SettingsError,
    SigmfWriter,
    SourceError,
    decode_samples,
    encode_samples,
    open_recording,
)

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
