"""Imports point one way, and the lower layers need neither GNU Radio's runtime nor a clock."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest
from gnuradio import uat

PACKAGE = Path(__file__).resolve().parents[2] / "python" / "uat"
LAYERS = [  # each may import only from those after it
    {"cli"},
    {"airspace"},
    {"bench"},
    {"blocks", "web"},
    {"feeds"},
    {"outputs"},
    {"radio", "pdu"},
    {"_native", "_flowgraph", "recordings"},
    {"formats"},
    {"airborne"},
    {"simulation"},
    {"traffic", "locate", "transmit"},
    {"adsb", "fisb", "position"},
    {"uplink"},
    {"__init__"},
    {"message", "geodesy", "_bits", "_errors", "_grid", "_json", "_phy"},
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}
PLAIN = sorted(part for part in DEPTH if DEPTH[part] >= DEPTH["formats"])
RUNTIME = ("gnuradio", "pmt", "osmosdr")


def sources(part):
    return sorted([*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")])


def imports(path):
    """Yield the dotted name of everything that a file imports, inside functions too."""
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def part_of(name):
    """Which part of the package a dotted name is from, if any."""
    top, part, *_ = [*name.removeprefix("gnuradio.").split("."), ""]
    if top != "uat":
        return None
    if part in uat._BLOCKS:
        return uat._BLOCKS[part].split(".")[1]
    return part if part in DEPTH else "__init__"


def test_every_part_has_its_layer():
    files = (path.relative_to(PACKAGE).parts[0] for path in PACKAGE.rglob("*.py*") if path.suffix != ".pyc")
    assert {name.partition(".")[0] for name in files} == set(DEPTH)


@pytest.mark.parametrize("part", sorted(DEPTH))
def test_imports_point_down(part):
    upward = [
        f"{path.relative_to(PACKAGE)} imports {name}"
        for path in sources(part)
        for name in imports(path)
        if (other := part_of(name)) not in (None, part) and DEPTH[other] <= DEPTH[part]
    ]
    assert upward == []


@pytest.mark.parametrize("part", PLAIN)
def test_a_plain_layer_has_no_runtime_and_no_clock(part):
    for path in sources(part):
        assert not {name.partition(".")[0] for name in imports(path)} & {*RUNTIME, "time"}, path
        assert not any(f"{call}(" in path.read_text() for call in (".now", ".utcnow", ".today")), path


def test_importing_the_plain_layers_loads_no_runtime():
    files = [path.relative_to(PACKAGE).with_suffix("") for part in PLAIN for path in sources(part)]
    modules = [".".join(["gnuradio.uat", *path.parts]).removesuffix(".__init__") for path in files]
    script = f"import sys, gnuradio.uat._phy, {', '.join(modules)}; print(*sys.modules)"
    script += "; print(open('/proc/self/maps').read())"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True, timeout=120)
    assert "gnuradio.uat.formats.raw" in loaded.split()
    assert not {"gnuradio.gr", "pmt", "gnuradio.uat._native"} & set(loaded.split())
    assert "libgnuradio-runtime" not in loaded


def test_the_signal_processing_knows_nothing_of_gnu_radio():
    files = [path for path in (PACKAGE.parents[1] / "lib" / "phy").rglob("*") if path.suffix in (".h", ".cc")]
    includes = {
        line for path in files for line in path.read_text().splitlines() if line.startswith("#include")
    }
    assert includes
    assert not [line for line in includes if any(name in line for name in ("gnuradio/", "pmt/", "blocks/"))]
