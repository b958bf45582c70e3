"""The blocks' definitions for GNU Radio Companion, and the example flowgraphs."""

import json
import os
import re
import subprocess
import sys
import threading
from pathlib import Path

import pytest
import yaml
from gnuradio import gr, uat
from gnuradio.grc.core.platform import Platform

ROOT = Path(__file__).resolve().parents[2]
DEFINITIONS = sorted(path.name.removesuffix(".block.yml") for path in (ROOT / "grc").glob("*.block.yml"))
EXAMPLES = sorted((ROOT / "examples").glob("*.grc"))


@pytest.fixture(scope="module")
def platform():
    platform = Platform(version=gr.version(), version_parts=gr.version().split(".")[:3], prefs=gr.prefs())
    platform.build_library([f"{gr.prefix()}/share/gnuradio/grc/blocks", str(ROOT / "grc")])
    return platform


def placed(platform, key, **values):
    """The block on an empty sheet, and what Companion would complain of apart from its loose ports."""
    sheet = platform.make_flow_graph()
    sheet.import_data(platform.parse_flow_graph(""))
    block = sheet.new_block(key)
    for name, value in {"id": "tested", **values}.items():
        block.params[name].set_value(value)
    sheet.rewrite()
    sheet.validate()
    return block, [text for _, text in block.iter_error_messages() if "not connected" not in text]


def test_every_block_has_a_definition():
    assert sorted(f"uat_{name}" for name in uat.__all__ if name.islower()) == DEFINITIONS


@pytest.mark.parametrize("key", DEFINITIONS)
def test_a_definition_is_documented_and_has_valid_defaults(platform, key):
    definition = yaml.safe_load((ROOT / "grc" / f"{key}.block.yml").read_text())
    assert (definition["id"], definition["category"]) == (key, "[UAT]")
    assert len(definition["documentation"]) > 80
    assert f"`{key.removeprefix('uat_')}" in (ROOT / "docs" / "blocks.md").read_text()
    assert placed(platform, key)[1] == []


@pytest.mark.parametrize("name", ["receiver", "sync_detector", "cpfsk_mod", "iq_source"])
def test_a_definition_s_ports_are_those_of_the_block_it_makes(platform, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "uat.cf32").write_bytes(bytes(8))
    for values in [{}] if name == "cpfsk_mod" else [{"format": f} for f in ("CU8", "CS8", "CS16H", "CF32H")]:
        block, _ = placed(platform, f"uat_{name}", **values)
        made = eval(block.templates.render("make"))
        for ports, signature in [
            (block.sinks, made.input_signature()),
            (block.sources, made.output_signature()),
        ]:
            sizes = [port.item_size for port in ports if port.domain == "stream"]
            assert sizes == [signature.sizeof_stream_item(i) for i in range(signature.max_streams())]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("receiver", {"sample_rate": "1e6"}),
        ("receiver", {"antennas": "3"}),
        ("cpfsk_mod", {"amplitude": "2"}),
    ],
)
def test_companion_marks_a_bad_parameter(platform, name, values):
    assert placed(platform, f"uat_{name}", **values)[1]


def compiled(example, directory):
    result = subprocess.run(["grcc", "-o", directory, example], capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stdout + result.stderr
    return directory / f"{example.stem}.py"


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_compiles_and_does_not_transmit(example, tmp_path):
    assert not re.search(r"(uhd\.usrp_|osmosdr\.|soapy\.)sink", compiled(example, tmp_path).read_text())


def test_the_usrp_loopback_compiles_with_its_sink_enabled(tmp_path):
    text = (ROOT / "examples" / "usrp_loopback.grc").read_text()
    (tmp_path / "usrp_loopback.grc").write_text(text.replace("state: disabled", "state: enabled"))
    assert "uhd.usrp_sink" in compiled(tmp_path / "usrp_loopback.grc", tmp_path).read_text()


def test_the_simulated_loopback_decodes_its_aircraft(tmp_path):
    script = compiled(ROOT / "examples" / "simulated_loopback.grc", tmp_path)
    output = subprocess.check_output([sys.executable, script], text=True, timeout=120)
    messages = [json.loads(line) for line in output.splitlines()]
    assert [message["address"] for message in messages] == ["f00001"] * 4
    assert "TEST1" in output


def test_the_receive_chain_decodes_its_aircraft(tmp_path):
    script = compiled(ROOT / "examples" / "receive_chain.grc", tmp_path)
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen", "XDG_CONFIG_HOME": str(tmp_path)}
    with subprocess.Popen(
        [sys.executable, script], stdout=subprocess.PIPE, text=True, env=environment
    ) as process:
        watchdog = threading.Timer(120, process.kill)
        watchdog.start()
        lines = [process.stdout.readline() for _ in range(3)]
        watchdog.cancel()
        process.kill()
    assert [line[:9] for line in lines] == ["-08a1b2c3"] * 3
