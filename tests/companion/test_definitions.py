"""The blocks' definitions for GNU Radio Companion."""

import ast
import re
import runpy
from pathlib import Path
from unittest import mock

import pmt
import pytest
import yaml
from gnuradio import gr, uat
from gnuradio.grc.core.generator import Generator
from gnuradio.grc.core.platform import Platform

ROOT = Path(__file__).resolve().parents[2]
DEFINITIONS = {
    path.name.removeprefix("uat_").removesuffix(".block.yml"): yaml.safe_load(path.read_text())
    for path in sorted((ROOT / "grc").glob("*.block.yml"))
}
FREE_PORT = {"raw_server": {"port": "0"}, "json_server": {"port": "0"}}
ANY_VALUE_SERVES = {"altitude_ft", "station_altitude_ft", "length_tag", "path", "host", "device"}
ARGUMENT_OF = {"inputs": "state"}  # where Companion reserves the argument's own name
OUT_OF_ANY_RANGE = object()
FLAGS = {"repeats", "use_radio", "present_time"}  # for which any value is true or false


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


def setters(name):
    """The parameters that a block has setters for, besides those that all GNU Radio's blocks have."""
    stock = {*dir(gr.block), *dir(gr.basic_block), *dir(gr.hier_block2)}
    return {each[4:] for each in set(dir(getattr(uat, name))) - stock if each.startswith("set_")}


def generated(block, variables):
    """An instance of the script that Companion writes for the block's sheet, with these variables added."""
    sheet = block.parent_flowgraph
    for key, value in {"id": "sheet", "generate_options": "no_gui"}.items():
        sheet.options_block.params[key].set_value(value)
    for key, value in variables.items():
        variable = sheet.new_block("variable")
        variable.params["id"].set_value(key)
        variable.params["value"].set_value(value)
    sheet.rewrite()
    sheet.validate()
    Generator(sheet, ".").write()
    return runpy.run_path("sheet.py")["sheet"]()


@pytest.fixture
def wired(platform):
    """`wired(name)` is a script in which a variable gives each parameter that has a setter."""
    made = []

    def wire(name):
        block, _ = placed(platform, name, **FREE_PORT.get(name, {}))
        keys = [key for key in block.params if ARGUMENT_OF.get(key, key) in setters(name)]
        variables = {f"my_{ARGUMENT_OF.get(key, key)}": block.params[key].to_code() for key in keys}
        for key, variable in zip(keys, variables, strict=True):
            assert not block.params[key].is_enum(), f"{key} cannot name a variable"
            block.params[key].set_value(variable)
        made.append(generated(block, variables))
        return made[-1]

    yield wire
    for script in made:
        if hasattr(script.tested, "hub"):
            script.tested.hub.close()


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


@pytest.mark.parametrize("name", sorted(DEFINITIONS.keys() - {"usrp"}))  # which tests/usrp makes
def test_a_definition_makes_a_block_with_the_ports_that_it_shows(platform, name):
    for values in choices(name):
        block, complaints = placed(platform, name, **FREE_PORT.get(name, {}), **values)
        assert complaints == []
        namespace = {}
        exec(block.templates.render("imports"), namespace)
        made = eval(block.templates.render("make"), namespace)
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


@pytest.mark.parametrize("name", DEFINITIONS)
def test_callbacks_setters_and_getters_go_together(name):
    callbacks = DEFINITIONS[name]["templates"].get("callbacks", [])
    called = [each for callback in callbacks for each in re.findall(r"\bset_(\w+)", callback)]
    assert sorted(called) == sorted(setters(name)) and len(called) == len(callbacks)
    assert [each for each in called if not callable(getattr(getattr(uat, name), each, None))] == []


@pytest.mark.parametrize("name", filter(setters, DEFINITIONS))
def test_a_variable_reaches_its_setter_and_no_other(wired, name, monkeypatch, caplog):
    script = wired(name)
    for parameter in setters(name):
        value, change = getattr(script, f"my_{parameter}"), getattr(script, f"set_my_{parameter}")
        caplog.clear()
        change(value)
        assert (getattr(script.tested, parameter)(), caplog.messages) == (value, [])
        with monkeypatch.context() as patch:
            patch.setattr(script, "tested", spy := mock.Mock())
            change(value)
        assert spy.mock_calls == [getattr(mock.call, f"set_{parameter}")(value)]


@pytest.mark.parametrize("name", filter(setters, DEFINITIONS))
def test_a_refused_value_is_logged_and_does_not_end_the_script(wired, name, caplog):
    """PyQt aborts the process if a slider's callback raises."""
    script = wired(name)
    for parameter in setters(name) - FLAGS:
        before = getattr(script.tested, parameter)()
        getattr(script, f"set_my_{parameter}")(OUT_OF_ANY_RANGE)
        assert getattr(script.tested, parameter)() == before
        assert f"set_{parameter} changed nothing" in caplog.messages[-1]


@pytest.mark.parametrize(
    ("name", "key", "expression", "expected"),
    [
        ("frame_builder", "inputs", "dict(nic=nic)", {"nic": 0}),
        ("transmitter", "inputs", "dict(nic=nic, **{'sil': 3})", {"nic": 0, "sil": 3}),
        ("ground_station", "products", "[] * dict(nic=nic)['nic']", []),
    ],
)
def test_a_variable_may_have_the_name_of_a_keyword(platform, name, key, expression, expected):
    script = generated(placed(platform, name, **{key: expression})[0], {"nic": "8"})
    script.set_nic(0)
    assert getattr(script.tested, ARGUMENT_OF.get(key, key))() == expected


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("aircraft_json_sink", {"latitude": "37"}),
        ("cpfsk_mod", {"amplitude": "2"}),
        ("fisb_decoder", {"format": "xml"}),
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
        ("range_validator", {"clock": "gps"}),
        ("raw_server", {"heartbeat_s": "-1"}),
        ("raw_sink", {"producers": "0"}),
        ("receiver", {"antennas": "3"}),
        ("receiver", {"sample_rate": "1e6"}),
        ("sync_detector", {"channel_offset_hz": "1e6"}),
        ("table_sink", {"receiver": "my receiver"}),
        ("transceiver", {"address": "N12345"}),
        ("transmitter", {"address": "N12345"}),
        ("transmitter", {"call_sign": "TOOLONG123"}),
        ("uplink_clock", {"longitude": "237"}),
    ],
)
def test_companion_marks_a_bad_parameter(platform, name, values):
    assert placed(platform, name, **values)[1]
