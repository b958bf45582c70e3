"""The folders of lib/phy follow the signal, and their includes point one way."""

import re
from pathlib import Path

import pytest

PHY = Path(__file__).resolve().parents[2] / "lib" / "phy"
LAYERS = [  # each may include only from those after it
    {"."},
    {"cancellation", "deep"},
    {"demodulation"},
    {"search"},
    {"interference", "model"},
    {"front_end", "timing", "transmit", "fec"},
    {"dsp"},
    {"kernels"},
    {"link"},
]
DEPTH = {folder: depth for depth, layer in enumerate(LAYERS) for folder in layer}


def sources(folder):
    return sorted([*(PHY / folder).glob("*.h"), *(PHY / folder).glob("*.cc")])


def included_folders(path):
    for name in re.findall(r'^#include "(.+)"', path.read_text(), re.MULTILINE):
        header = PHY.parent / name if name.startswith("phy/") else path.parent / name
        yield str(header.resolve(strict=True).parent.relative_to(PHY))


def test_every_folder_has_its_layer():
    assert {str(path.parent.relative_to(PHY)) for path in PHY.rglob("*.h")} == set(DEPTH)


@pytest.mark.parametrize("folder", sorted(DEPTH))
def test_includes_point_down(folder):
    assert sources(folder)
    upward = [
        f"{path.relative_to(PHY)} includes from {other}"
        for path in sources(folder)
        for other in included_folders(path)
        if other != folder and DEPTH[other] <= DEPTH[folder]
    ]
    assert upward == []
