"""Why a recording gave no messages, where its samples show the cause."""

from __future__ import annotations

import numpy as np

from ._bursts import COARSE, decoded, frames_of, loud_places
from ._contents import Finding, Settings
from ._encodings import Encoding, Stored
from ._plausibility import plausible_encodings

_QUIET_RMS, _GLANCE = 0.2, 4096
_LEVELS_BYTES = 1 << 20
_FULL_RMS, _CLIPPED_SHARE = 0.4, 0.05
_NEAR_FULL, _NEAR_FULL_SHARE = 0.9, 0.005


def other_way(data: Stored, used: Finding, channels: int) -> Finding | None:
    """A way to read the samples that gives messages, if the way `used` is not the best."""
    encoding = used.settings.encoding
    assert encoding
    samples = decoded(frames_of(data, encoding, channels)[:: COARSE.stride], encoding)
    if len(samples) < COARSE.averaged:
        return None
    # In the wrong format, samples either fill the whole range or still show their bursts.
    if samples[:_GLANCE].std() < _QUIET_RMS and not loud_places(samples, COARSE):
        return None
    from ._search import Search  # only now, for a quick end

    found = Search(Settings(), used.settings, channels, used.swapped).within(data, COARSE)
    return None if found == used else found


def advice(found: Finding, used: Finding) -> str:
    """The flags that turn one way into the other."""
    (encoding, rate, centre_hz), old = found.settings, used.settings
    assert encoding and centre_hz
    swap = "--swap-iq (I and Q are swapped)" if found.swapped else "no --swap-iq"
    changes = {
        f"--format {encoding.name}": encoding != old.encoding,
        f"--sample-rate {rate:.0f}": rate != old.sample_rate,
        f"--centre-frequency {centre_hz / 1e6:.9g}M": centre_hz != old.centre_hz,
        swap: found.swapped != used.swapped,
    }
    return "it has messages with " + " and ".join(flag for flag, differs in changes.items() if differs)


def diagnose_levels(data: Stored, used: Settings, channels: int) -> str | None:
    """Advice from the range of the samples alone. Noise read in the wrong format fills all of it."""
    encoding = used.encoding
    assert encoding
    frames = frames_of(data, encoding, channels)
    if len(frames) < COARSE.stride * COARSE.averaged:
        return "it is too short to hold a message"
    samples = decoded(frames[: _LEVELS_BYTES // encoding.size : COARSE.stride], encoding)
    if np.all(samples == samples[0]) and np.all(frames[:: COARSE.stride] == frames[0]):
        return "it is silent: its samples do not vary"
    parts = samples.view(np.float32)
    if parts.std() > _FULL_RMS:
        likely, are_samples = plausible_encodings(data[:_LEVELS_BYTES])
        if are_samples and encoding not in likely and _is_unclipped(data[:_LEVELS_BYTES], likely[0]):
            return f"its samples look more like --format {likely[0].name}"
    clipped = np.mean((np.abs(parts) > 0.99) & (np.abs(parts) <= 1))
    if clipped > _CLIPPED_SHARE:
        return f"{clipped:.0%} of it is clipped: lower the gain, or check --format"
    if encoding.kind != "f" and parts.std() * 2 ** (encoding.bits - 1) < 1:
        return "it is almost silent: raise the gain, and check the antenna"
    return None


def _is_unclipped(data: Stored, encoding: Encoding) -> bool:
    """Unsigned samples that clip look much like signed ones that are small, but for those in between."""
    parts = decoded(frames_of(data, encoding, 1)[:: COARSE.stride], encoding).view(np.float32)
    return bool(np.mean(np.abs(parts) > _NEAR_FULL) < _NEAR_FULL_SHARE)
