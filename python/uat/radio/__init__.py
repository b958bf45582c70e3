"""Where samples come from and go to: radios and recordings. A driver is imported when a radio is opened."""

from .._errors import SettingsError, SourceError
from ._drivers import open_radio
from ._open import open_recording
from ._recording import Recording
from ._samples import CHANNEL_HZ, DEFAULT_RATE, FORMATS, decode_samples, encode_samples, format_name
from ._sigmf_writer import SigmfWriter
from ._tuning import Radio, RadioSettings

__all__ = [
    "CHANNEL_HZ",
    "DEFAULT_RATE",
    "FORMATS",
    "Radio",
    "RadioSettings",
    "Recording",
    "SettingsError",
    "SigmfWriter",
    "SourceError",
    "decode_samples",
    "encode_samples",
    "format_name",
    "open_radio",
    "open_recording",
]
