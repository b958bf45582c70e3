"""A satellite receiver's sentences."""

import pytest
from tests.sentences import nmea


@pytest.fixture
def track(tmp_path):
    """``track(seconds)`` is a file of NMEA from 48 N, 11 E, going north by 0.03 minutes of arc a second."""

    def write(seconds):
        bodies = []
        for second in range(seconds):
            clock, where = (
                f"12{second // 60:02}{second % 60:02}.00",
                f"48{0.03 * second:07.4f},N,01100.0000,E",
            )
            bodies += (
                f"GPRMC,{clock},A,{where},108.0,0.0,140326,,,A",
                f"GPGGA,{clock},{where},1,09,1.0,900.0,M,14.4,M,,",
            )
        (tmp_path / "track.nmea").write_text(nmea(*bodies))
        return tmp_path / "track.nmea"

    return write
