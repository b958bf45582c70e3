"""What users may depend on is listed in public_surface.txt, so that no change to it goes unseen.

The list is found by looking at the running code. A line may be added, but not removed or changed. A
``call`` line is kept by any signature that takes all the calls that it took; ``=`` marks a default.
After an addition, extend the list with

    ./run python3 tests/structure/test_public_surface.py

With ``--print`` that only prints the surface of the build that it runs against, such as an earlier release.
"""

import contextlib
import dataclasses
import dis
import enum
import functools
import inspect
import io
import itertools
import os
import pty
import random
import re
import socketserver
import sys
import tempfile
import threading
import typing
import urllib.error
import urllib.request
from collections import defaultdict
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path
from unittest import mock

import numpy as np
import pmt
import pytest
import yaml
from gnuradio import blocks, gr, uat
from gnuradio.uat import Message, fisb, pdu, transmit, uplink
from gnuradio.uat.cli._rx import options
from gnuradio.uat.cli._rx.messages import open_messages
from gnuradio.uat.formats import raw
from gnuradio.uat.outputs import Hub
from gnuradio.uat.outputs._address import Address
from gnuradio.uat.recordings import DEFAULT_RATE
from gnuradio.uat.transmit._inputs import INPUTS
from gnuradio.uat.web._output import WebOutput
from prometheus_client.parser import text_string_to_metric_families

ROOT = Path(uat.__file__).resolve().parents[2]
PINNED = Path(__file__).with_name("public_surface.txt")
# Behind the blocks and the commands.
INTERNAL = {"airborne", "bench", "blocks", "cli", "feeds", "outputs", "position", "web"}
SUBCOMMANDS = {"conformance": [["transmitter"], ["receiver"]]}
BLOCKS = [name for name in uat.__all__ if name.islower()]
PROTOCOLS = {"__bool__", "__call__", "__enter__", "__getitem__", "__iter__", "__len__"}
BLOCK_WORKINGS = re.compile(  # for the scheduler, and between a block and its base classes
    r"call .*\.(start|stop|work|handle|finish|publish|drop|take|advance|observe|due_ns|build|send_second)\("
    r"|attribute .* (hub|builder|modulator|clock|start_ns|now_ns|second|time_marks)$"
)
PATIENCE_S = 60


# Names and signatures


def public_modules():
    for path in sorted((ROOT / "python" / "uat").rglob("*.py")):
        parts = [
            part for part in path.relative_to(ROOT / "python").with_suffix("").parts if part != "__init__"
        ]
        if not any(part.startswith("_") or part in INTERNAL for part in parts):
            yield import_module(".".join(["gnuradio", *parts]))


def names():
    for module in public_modules():
        for name in module.__all__:
            path, value = f"{module.__name__}.{name}", getattr(module, name)
            yield f"name {path}"
            if typing.get_origin(value) is typing.Literal:
                yield from (f"value {path} {each}" for each in typing.get_args(value))
            elif inspect.isclass(value) and not typing.get_origin(value):
                lines = class_surface(path, value)
                yield from itertools.filterfalse(BLOCK_WORKINGS.match, lines) if name in BLOCKS else lines
            elif inspect.isroutine(value):
                yield from calls(path, value)


def class_surface(path, cls):
    if issubclass(cls, enum.Enum):
        yield from (f"value {path} {name}={each.value}" for name, each in cls.__members__.items())
    elif hasattr(cls, "_fields"):
        yield from calls(path, cls.__new__)
        yield f"tuple {path} {len(cls._fields)}"  # a program that unpacks it breaks if it grows
    ours = [base for base in cls.__mro__ if base.__module__.startswith(uat.__name__)]
    if any("__init__" in vars(base) for base in ours) and not issubclass(cls, enum.Enum):
        yield from calls(path, cls.__init__)
    for name in {name for base in ours for name in members(base)}:
        if (name.startswith("_") and name not in PROTOCOLS) or name in getattr(cls, "__members__", ()):
            continue
        member = inspect.getattr_static(cls, name, None)
        if type(member).__name__ in ("function", "instancemethod", "classmethod", "staticmethod"):
            yield from calls(f"{path}.{name}", getattr(member, "__func__", member))
        else:
            yield f"attribute {path} {name}"


def members(cls):
    """What a class defines, its fields, and what its methods assign."""
    yield from vars(cls)
    if dataclasses.is_dataclass(cls):
        yield from (field.name for field in dataclasses.fields(cls))
    for method in filter(inspect.isfunction, vars(cls).values()):
        for before, step in itertools.pairwise(dis.get_instructions(method)):
            if step.opname == "STORE_ATTR" and "self" in str(before.argval):
                yield step.argval


def calls(path, function):
    """A line for each overload."""
    for parameters in python_parameters(function) or native_parameters(function):
        is_bound = parameters[:1] in (["self"], ["cls"])
        yield f"call {path}({', '.join(parameters[is_bound:])})"


def python_parameters(function):
    if not inspect.isfunction(inspect.unwrap(function)):
        return None
    bare = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else ...)
        for each in inspect.signature(function).parameters.values()
        if not each.name.startswith("_")
    ]
    return [re.findall(r"[^(), ]+", str(inspect.Signature(bare)).replace("=Ellipsis", "="))]


def native_parameters(function):
    """pybind11 gives signatures only as text."""
    overloads = re.findall(r"^(?:\d+\. )?\w+\((self: .*)\) -> ", function.__doc__, re.MULTILINE)
    assert overloads, f"{function} has no signature"
    entries = (re.split(r", (?=\w+: |\*)", overload) for overload in overloads)
    return [[entry.partition(":")[0] + "=" * (" = " in entry) for entry in each] for each in entries]


class Call(typing.NamedTuple):
    """What a ``call`` line allows."""

    positional: list
    named: set
    required: set
    variadic: set

    @classmethod
    def parse(cls, line):
        words = re.findall(r"[^(), ]+", line.partition("(")[2])
        leading = itertools.takewhile(lambda word: word[0] != "*", words)
        plain = [word for word in words if word[0] not in "*/"]
        return cls(
            [word.rstrip("=") for word in leading if word != "/"],
            {word.rstrip("=") for word in words[words.index("/") if "/" in words else 0 :] if word in plain},
            {word for word in plain if not word.endswith("=")},
            {word.count("*") for word in words if word[0] == "*" and word != "*"},
        )

    def keeps(self, old):
        return (
            self.positional[: len(old.positional)] == old.positional
            and self.named >= old.named
            and self.required <= old.required
            and self.variadic >= old.variadic
        )


def block_arguments():
    for name in BLOCKS:
        constructor = getattr(uat, name).__init__
        for parameters in python_parameters(constructor) or native_parameters(constructor):
            keywords = filter(None, (each.strip("*=/") for each in parameters[1:]))
            yield from (f"argument {name} {keyword}" for keyword in keywords)


# Companion and the commands


@functools.cache
def definitions():
    return [yaml.load(path.read_text(), yaml.CSafeLoader) for path in (ROOT / "grc").glob("*.yml")]


def companion_ids():
    for block in definitions():
        yield f"companion {block['id']}"
        for section in ("parameters", "inputs", "outputs"):
            ids = (entry["id"] for entry in block.get(section, []) if "id" in entry)
            yield from (f"companion {block['id']} {section[:-1]} {each}" for each in ids)


def flags():
    for path in (ROOT / "apps").glob("uat_*.py"):
        name = path.stem.removeprefix("uat_")
        for words in SUBCOMMANDS.get(name, [[]]):
            with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
                import_module(f"gnuradio.uat.cli.{name}").main([*words, "--help"])
            for entry in re.findall(r"^  (-\S+(?: \S+)*)", text.getvalue(), re.MULTILINE):
                for flag in re.findall(r"(?:^|, )(--?[\w-]+)", entry):
                    yield " ".join(["flag", path.name, *words, flag])


# PDUs, tags and statistics, from blocks at work

NOON = datetime(2026, 6, 1, 12, tzinfo=UTC)
SCENARIO = """
version = 1
start = 2026-06-01T12:00:00Z
duration_s = 8
receiver = [{ name = "here", latitude = 39.0, longitude = -98.0, altitude_ft = 1500 }]
station = [
    { name = "north", latitude = 39.55, longitude = -98.05 },
    { name = "southeast", latitude = 38.70, longitude = -97.35 },
    { name = "southwest", latitude = 38.65, longitude = -98.60 },
]
aircraft = [{ address = "F00001", latitude = 39.2, longitude = -98.3, altitude_ft = 5500, speed_kt = 120 }]
"""
SITE = {"latitude": 39.0, "longitude": -98.0, "altitude_ft": 1500}
BASIC = bytes.fromhex("00a66ef135445d525a0c0519119021204800")
PMT_TYPES = ("bool", "symbol", "integer", "uint64", "real", "tuple")
RANDOM_FRAMES = 2000


@functools.cache
def heard():
    """Ground stations and an aircraft with exact times, then weather, then frames with every fault."""
    scenario = transmit.parse_scenario(SCENARIO)
    times = ((each.payload, round(each.time_ns)) for each in transmit.arrivals(scenario))
    messages = [Message(payload, scenario.start_ns + ns, "radio", 10.0, ns) for payload, ns in times]
    products = fisb.make_text("METAR KSLN 011153Z 18005KT 10SM CLR 20/10 A3001", NOON)
    products += fisb.make_nexrad([[40]], NOON, north=39.1, south=39, west=-98.1, east=-98)
    products += fisb.make_tfr(1, "LONG " * 200, 39, -98, 3, start=NOON, end=NOON.replace(hour=13))
    frames = [frame for product in products for frame in fisb.encode(product)]
    draw = random.Random(1)
    for frame in draw.choices(frames, k=RANDOM_FRAMES):
        damaged = bytearray(frame.data[: draw.randrange(1, 40)])
        damaged[draw.randrange(len(damaged))] = draw.randrange(256)
        frames.append(uplink.InformationFrame(draw.choice([0, 0, 0, 1, 14, 15]), bytes(damaged)))
    payloads = (uplink.encode(uplink.Uplink(39.55, -98.05, frames=(frame,))) for frame in frames)
    return messages, [Message(payload, messages[-1].time_ns, "log") for payload in payloads]


class WatchedKeys(dict):
    """Notes which keys are asked for."""

    def __init__(self, keys, asked):
        super().__init__(keys)
        self._asked = asked

    def __contains__(self, key):
        self._asked.add(key)
        return super().__contains__(key)

    def get(self, key, default=None):
        return self[key] if key in self else default  # noqa: SIM401

    def pop(self, key, *default):
        self._asked.add(key)
        return super().pop(key, *default)


class Bench:
    """Runs blocks one at a time, and keeps the lines that they show."""

    def __init__(self):
        self.lines, self.outputs = set(), {}
        for block in definitions():
            ports = (port["id"] for port in block.get("outputs", []) if port.get("domain") == "message")
            self.outputs[block["id"].removeprefix("uat_")] = list(ports)

    def run(self, block, pdus=(), *, port="pdus", samples=None, sink=None):
        """Gives what the block published on ``pdus``."""
        name, graph = type(block).__name__, gr.top_block()
        stores = {output: blocks.message_debug() for output in self.outputs[name]}
        for output, store in stores.items():
            graph.msg_connect(block, output, store, "store")
        if sink:
            graph.connect(block, sink)
        for index, stream in enumerate(samples or ()):
            graph.connect(blocks.vector_source_c(stream), (block, index))
        first = getattr(block, "builder", block).to_basic_block()
        for each in pdus:
            first._post(pmt.intern(port), each)
        if pdus:
            first._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
        graph.run()
        sent = {
            key: list(map(store.get_message, range(store.num_messages()))) for key, store in stores.items()
        }
        for output, messages in sent.items():
            self.note_keys(f"{name} output {output}", messages)
        self.note_statistics(block)
        return sent.get("pdus")

    def run_watched(self, make, keys, payload, *, port="pdus", **connections):
        """As `run` on one PDU, noting too which of its keys the block looks for."""
        asked, unpack = set(), pdu.unpack

        def watched(message):
            meta, data = unpack(message)
            return WatchedKeys(meta, asked) if meta == keys else meta, data

        with mock.patch.object(pdu, "unpack", watched):
            block = make()
            sent = self.run(block, [pdu.pack(keys, payload)], port=port, **connections)
        self.lines |= {f"pdu {type(block).__name__} input {port} {key}" for key in asked}
        return sent

    def note_keys(self, where, messages):
        for message in messages:
            items = pmt.dict_items(pmt.car(message))
            for item in (pmt.nth(index, items) for index in range(pmt.length(items))):
                kind = next(kind for kind in PMT_TYPES if getattr(pmt, f"is_{kind}")(pmt.cdr(item)))
                self.lines.add(f"pdu {where} {pmt.car(item)} {kind}")

    def note_statistics(self, block):
        for method in ("statistics", "noise_spectrum"):
            if hasattr(type(block), method):
                self.lines |= {f"{method} {type(block).__name__} {key}" for key in getattr(block, method)()}


def run_transmit_blocks(bench):
    """Gives the samples of one burst, after enough silence for a receiver to measure the noise."""
    builder = functools.partial(uat.frame_builder, clock="messages")
    bench.run_watched(builder, {"latitude": 39.0, "longitude": -98.0}, b"", port="state")
    bench.lines |= {f"pdu frame_builder input state {key}" for key in INPUTS}
    without_utc = builder(state={"utc_coupled": False})
    late_uplink = pdu.pack({"rx_time": 7_000_000}, uplink.encode(uplink.Uplink(utc_coupled=True)))
    bench.run(without_utc, [late_uplink], port="uplinks")
    bench.run(without_utc, [pdu.pack({}, b"")], port="state")
    bench.run(uat.transmitter(clock="free", duration_s=1), sink=blocks.null_sink(gr.sizeof_gr_complex))
    station = functools.partial(uat.ground_station, clock="messages")
    bench.run_watched(station, {"probe": True}, b"", sink=blocks.null_sink(gr.sizeof_gr_complex))
    scheduler = functools.partial(uat.mso_scheduler, clock="messages")
    bench.run_watched(scheduler, {"second": 0, "mso": 800, "offset_ns": 1, "antenna": "top"}, BASIC)

    frames = bench.run(uat.rs_encoder(), [pdu.pack({"tx_time": 50_000_000}, BASIC)])
    frames = bench.run(uat.uplink_interleaver(), frames)
    bench.run(uat.cpfsk_mod(mode="bursts"), frames, sink=(bursts := blocks.vector_sink_c()))
    bench.lines |= {f"tag cpfsk_mod {tag.key}" for tag in bursts.tags()}
    bench.run(uat.cpfsk_mod(), frames, sink=(stream := blocks.vector_sink_c()))
    noise = np.random.default_rng(1).normal(0, 0.01, 2 * len(stream.data())).view(complex)
    return (noise + stream.data()).tolist()


def run_receive_blocks(bench, samples):
    """Gives the receiver, and what it heard."""
    bursts = bench.run(uat.sync_detector(), samples=[samples])
    frames = bench.run(uat.uplink_deinterleaver(), bench.run(uat.cpfsk_demod(), bursts))
    bench.run(uat.rs_decoder(), frames)
    second = samples * (round(1.1 * DEFAULT_RATE) // len(samples))
    bench.run(uat.transceiver(), samples=[second], sink=blocks.null_sink(gr.sizeof_gr_complex))
    receiver = uat.receiver(antennas=2)
    return receiver, list(map(pdu.to_message, bench.run(receiver, samples=[samples, samples])))


def run_message_blocks(bench, directory):
    traffic, weather = ([pdu.from_message(message) for message in each] for each in heard())
    bench.run(uat.uplink_clock(**SITE), traffic)
    bench.run(uat.range_validator(**SITE), traffic)
    bench.run(uat.navigator(SITE["altitude_ft"]), traffic)
    bench.run(uat.fisb_decoder(), weather)
    full = Message(BASIC, 10**18, "radio", 1.0, 0, -6.0, 20.0, 0.0, 1, 0, 1)
    assert None not in full, "give the new field a value"
    line = raw.format_line(full).replace("\n", "deep=1;\n").encode()
    bench.note_keys("from_message", map(pdu.from_message, [full, raw.parse_line(line.decode())]))

    (directory / "log").write_bytes(line)
    bench.note_statistics(uat.iq_source(str(directory / "log")))
    if "raw_source" in BLOCKS:
        bench.run(uat.raw_source(directory / "log"))
        with socketserver.TCPServer(("127.0.0.1", 0), lambda peer, *_: peer.sendall(line)) as server:
            threading.Thread(target=server.handle_request, daemon=True).start()
            client = uat.raw_client(f"127.0.0.1:{server.server_address[1]}", 0)
            client.on_error = lambda closed: None
            bench.run(client)


# The web server


def source_statistics(directory):
    """Of ``uat_rx.py``'s sources of messages, which reach the metrics as a receiver's do."""
    ours, theirs = pty.openpty()
    with open(ours), open(theirs):
        sources = ["--raw-file", str(directory / "log")], ["--stratuxv3", os.ttyname(theirs)]
        return {k: v for each in sources for k, v in open_messages(options.parse(each)).statistics().items()}


def fetch(url):
    try:
        response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=PATIENCE_S)
    except urllib.error.HTTPError as refusal:
        response = refusal
    with response:
        return response.read().decode()


def web(receiver, messages, statistics):
    with contextlib.closing(Hub(live=False)) as hub:
        hub.outputs.append(output := WebOutput(hub, Address("127.0.0.1", 0)))
        statistics = statistics | receiver.statistics()
        spectrum = {"spectrum": receiver.noise_spectrum()} if hasattr(receiver, "noise_spectrum") else {}
        hub.tick(dict.fromkeys(statistics, 0))
        hub.write([*messages, *itertools.chain(*heard())])
        hub.tick(statistics, **spectrum)

        for route in output._app.router.routes():
            path = route.resource.canonical
            if not path.startswith("/static/"):  # the page's own files
                yield f"route {route.method} {path}"
                answer = fetch(output.url + re.sub("[{}]", "", path[1:]) + "?unknown=")
                refusal = re.search("the parameters are (.*), not", answer)
                yield from (f"query {path} {name}" for name in (refusal[1].split(", ") if refusal else ()))
        for family in text_string_to_metric_families(fetch(f"{output.url}metrics")):
            assert family.samples, f"nothing here gives {family.name} a value"
            for sample in family.samples:
                yield f"metric {sample.name} {family.type}"
                yield from (f"metric {sample.name} label {label}" for label in sample.labels)


# The list


@functools.cache
def surface():
    bench = Bench()
    receiver, messages = run_receive_blocks(bench, run_transmit_blocks(bench))
    with tempfile.TemporaryDirectory() as directory:
        run_message_blocks(bench, Path(directory))
        served = list(web(receiver, messages, source_statistics(Path(directory))))
    return {*names(), *block_arguments(), *companion_ids(), *flags(), *bench.lines, *served}


def broken(pinned, present):
    """The pinned lines that no longer hold."""
    signatures = defaultdict(list)
    for line in present:
        if line.startswith("call "):
            signatures[line.partition("(")[0]].append(Call.parse(line))
    return sorted(
        line
        for line in pinned - present
        if not any(now.keeps(Call.parse(line)) for now in signatures[line.partition("(")[0]])
    )


def extend(path, present):
    """Add to the list, unless something in it no longer holds."""
    pinned = set(path.read_text().splitlines())
    if gone := broken(pinned, present):
        sys.exit("\n".join([f"{path.name} is left as it was, since users may depend on these:", *gone]))
    path.write_text("".join(f"{line}\n" for line in sorted(pinned | present)))


def test_the_public_surface_is_as_pinned():
    pinned = set(PINNED.read_text().splitlines())
    assert broken(pinned, surface()) == [], "users may depend on these, which are gone"
    assert sorted(surface() - pinned) == [], f"make these private, or pin them as {Path(__file__).name} says"


def test_every_message_output_and_every_blocks_statistics_were_seen():
    wanted = [f"pdu {name} output {port} " for name, ports in Bench().outputs.items() for port in ports]
    wanted += [f"statistics {name} " for name in BLOCKS if hasattr(getattr(uat, name), "statistics")]
    wanted = [start for start in wanted if " usrp " not in start]  # it needs a radio: see tests/usrp
    unseen = [start for start in wanted if not any(line.startswith(start) for line in surface())]
    assert unseen == [], f"run these on the bench in {Path(__file__).name}"


@pytest.mark.parametrize(
    ("now", "holds"),
    [
        (lambda a, b=1, *, c=1, **more: None, True),
        (lambda a=0, b=1, d=1, *, c=1, e=1, **more: None, True),
        (lambda a, b=1, c=1, **more: None, True),
        (lambda a, d=1, b=1, *, c=1, **more: None, False),
        (lambda a, b, *, c=1, **more: None, False),
        (lambda a, b=1, *, c=1, d, **more: None, False),
        (lambda a, *, b=1, c=1, **more: None, False),
        (lambda a, /, b=1, *, c=1, **more: None, False),
        (lambda z, b=1, *, c=1, **more: None, False),
        (lambda a, b=1, **more: None, False),
        (lambda a, b=1, *, c=1: None, False),
    ],
)
def test_a_signature_may_only_grow(now, holds):
    assert (broken({"call f(a, b=, *, c=, **more)"}, set(calls("f", now))) == []) == holds


def test_rewriting_never_drops_a_line(tmp_path):
    path = tmp_path / "list"
    path.write_text("call f(a)\nname f\n")
    extend(path, {"call f(a, b=)", "name f"})
    with pytest.raises(SystemExit, match="name f"):
        extend(path, {"call f(a, b=)", "name g"})
    assert path.read_text() == "call f(a)\ncall f(a, b=)\nname f\n"


if __name__ == "__main__":
    if sys.argv[1:] == ["--print"]:
        print(*sorted(surface()), sep="\n")
    else:
        extend(PINNED, surface())
