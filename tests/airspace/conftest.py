import pytest
from gnuradio.uat.airspace import load_airspace


@pytest.fixture
def scenario(tmp_path):
    """Saves tables under the keys that every scenario has, on lines 1 to 3, and gives the file."""

    def save(text):
        path = tmp_path / "mine.toml"
        path.write_text(f"version = 1\nlatitude = 40\nlongitude = -80\n{text}")
        return path

    return save


@pytest.fixture
def airspace(scenario):
    return lambda text: load_airspace(scenario(text))
