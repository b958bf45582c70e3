"""The blocks' definitions for GNU Radio Companion."""

import ast
from pathlib import Path

import pmt
import pytest
import yaml
from gnuradio import gr, uat
from gnuradio.grc.core.platform import Platform

ROOT = Path(__file__).resolve().parents[2]
DEFINITIONS = {
    path.name.removeprefix("uat_").removesuffix(".block.yml"): yaml.safe_load(path.read_text())
    for path in sorted((ROOT / "grc").glob("*.block.yml"))
}
FREE_PORT = {"raw_server": {"port": "0"}, "json_server": {"port": "0"}}
ANY_VALUE_SERVES = {"altitude_ft", "station_altitude_ft", "length_tag", "path", "host"}


@pytest.fixture(scope="module")
def platform():
    platform = Platform(version=gr.version(), version_parts=gr.version().split(".")[:3], prefs=gr.prefs())
    platform.build_library([f"{gr.prefix()}/share/gnuradio/grc/blocks", str(ROOT / "grc")])
    return platform


@pytest.fixture(autouse=True)
def _scratch_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "uat.cf32").write_bytes(bytes(16))


def placed(platform, name, **values):
    """The block on an empty sheet, and what Companion would complain of apart from its loose ports."""
    sheet = platform.make_flow_graph()
    sheet.import_data(platform.parse_flow_graph(""))
    block = sheet.new_block(f"uat_{name}")
    for key, value in {"id": "tested", **values}.items():
        block.params[key].set_value(value)
    sheet.rewrite()
    sheet.validate()
    return block, [text for _, text in block.iter_error_messages() if "not connected" not in text]


def choices(name):
    """Yield the defaults, and then each entry of each menu."""
    yield {}
    for parameter in DEFINITIONS[name].get("parameters", []):
        yield from ({parameter["id"]: option} for option in parameter.get("options", []))


def message_ports(made, direction):
    ports = getattr(made, f"message_ports_{direction}")()
    return {str(pmt.vector_ref(ports, index)) for index in range(pmt.length(ports))}


def test_every_block_has_a_definition():
    assert {name for name in uat.__all__ if name.islower()} == set(DEFINITIONS)


@pytest.mark.parametrize("name", DEFINITIONS)
def test_a_definition_is_in_the_one_category_and_documented(name):
    definition = DEFINITIONS[name]
    assert (definition["id"], definition["category"]) == (f"uat_{name}", "[UAT]")
    assert definition["label"].startswith("UAT ")
    assert len(definition["documentation"]) > 80
    assert f"`{name}" in (ROOT / "docs" / "blocks.md").read_text()


@pytest.mark.parametrize("name", DEFINITIONS)
def test_each_parameter_has_a_default_is_checked_and_is_used(name):
    definition = DEFINITIONS[name]
    conditions = [ast.parse(text.strip("${ }")) for text in definition.get("asserts", [])]
    checked = {node.id for tree in conditions for node in ast.walk(tree) if isinstance(node, ast.Name)}
    for parameter in definition.get("parameters", []):
        key = parameter["id"]
        assert "default" in parameter, key
        assert "options" in parameter or key in checked | ANY_VALUE_SERVES, key
        assert "${" + key + "}" in definition["templates"]["make"]


@pytest.mark.parametrize("name", DEFINITIONS)
def test_a_definition_makes_a_block_with_the_ports_that_it_shows(platform, name):
    for values in choices(name):
        block, complaints = placed(platform, name, **FREE_PORT.get(name, {}), **values)
        assert complaints == []
        namespace = {}
        exec(block.templates.render("imports"), namespace)
        made = namespace["tested"] = eval(block.templates.render("make"), namespace)
        for callback in block.templates.render("callbacks"):
            eval(f"tested.{callback}", namespace)
        for direction, ports, signature in [
            ("in", block.active_sinks, made.to_basic_block().input_signature()),
            ("out", block.active_sources, made.to_basic_block().output_signature()),
        ]:
            sizes = [port.item_size for port in ports if port.domain == "stream"]
            assert sizes == [signature.sizeof_stream_item(i) for i in range(signature.max_streams())]
            if not isinstance(made, gr.hier_block2):  # which does not list its message ports
                shown = {port.key for port in ports if port.domain == "message"}
                assert shown <= message_ports(made.to_basic_block(), direction)
        if name in FREE_PORT:
            made.stop()


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("aircraft_json_sink", {"latitude": "37"}),
        ("cpfsk_mod", {"amplitude": "2"}),
        ("frame_builder", {"squawk": "1280"}),
        ("gdl90_sink", {"address": ""}),
        ("ground_station", {"channels": "[1, 33]"}),
        ("ground_station", {"reports": "'METAR KSFO'"}),
        ("ground_station", {"clients": "'F00001'"}),
        ("iq_source", {"offset": "-1"}),
        ("json_server", {"port": "65536"}),
        ("mso_scheduler", {"channels": "[]"}),
        ("navigator", {"max_error_m": "0"}),
        ("range_validator", {"latitude": "91"}),
        ("raw_server", {"heartbeat_s": "-1"}),
        ("raw_sink", {"producers": "0"}),
        ("receiver", {"antennas": "3"}),
        ("receiver", {"sample_rate": "1e6"}),
        ("sync_detector", {"channel_offset_hz": "1e6"}),
        ("table_sink", {"receiver": "my receiver"}),
        ("transmitter", {"address": "N12345"}),
        ("transmitter", {"call_sign": "TOOLONG123"}),
        ("uplink_clock", {"longitude": "237"}),
    ],
)
def test_companion_marks_a_bad_parameter(platform, name, values):
    assert placed(platform, name, **values)[1]
