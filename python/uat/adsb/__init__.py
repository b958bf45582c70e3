"""ADS-B, TIS-B and ADS-R payloads as typed values, in UAT versions 1 and 2.

>>> message = decode(bytes.fromhex("00a66ef135445d525a0c0519119021204800"))
>>> hex(message.address), message.pressure_altitude_ft
('0xa66ef1', 1000)
"""

from ._codec import decode, encode
from ._values import (
    AirGround,
    AltitudeType,
    AutopilotModes,
    DirectionType,
    Downlink,
    Emergency,
    ModeStatus,
    MoreThan,
    Qualifier,
    Size,
    StateVector,
    TargetMode,
    TargetSource,
    TargetState,
    TargetStateV1,
    TrajectoryChange,
    VerticalRateSource,
)

__all__ = [
    "AirGround",
    "AltitudeType",
    "AutopilotModes",
    "DirectionType",
    "Downlink",
    "Emergency",
    "ModeStatus",
    "MoreThan",
    "Qualifier",
    "Size",
    "StateVector",
    "TargetMode",
    "TargetSource",
    "TargetState",
    "TargetStateV1",
    "TrajectoryChange",
    "VerticalRateSource",
    "decode",
    "encode",
]
