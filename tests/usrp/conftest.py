"""conda has gr-uhd in a package of its own, and without it these tests are skipped."""

import pytest


def pytest_pycollect_makemodule():
    pytest.importorskip("gnuradio.uhd")
