"""NMEA as a satellite receiver sends it."""

import functools
import operator


def nmea(*bodies):
    """Sentences with their checksums, from what goes between ``$`` and ``*``."""
    return "".join(f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n" for body in bodies)
