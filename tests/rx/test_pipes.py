"""Standard input and output, signals and full disks, with the command as a real process."""

import json
import os
import pty
import resource
import signal
import socket
import subprocess
import time

import pytest
import sigmf
from gnuradio.uat.formats import raw

PIPED = ("--stdin", "--format", "CU8")


def payloads(text):
    return [raw.parse_line(line).payload for line in text.splitlines()]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_messages_leave_while_the_pipe_is_idle_and_a_signal_ends_it(start_rx, scene, number):
    began = time.time()
    child = start_rx(*PIPED, "--raw-stdout")
    child.stdin.write(scene.bytes())
    messages = [raw.parse_line(child.line(child.stdout)) for _ in scene.payloads]
    assert [message.payload for message in messages] == scene.payloads
    assert all(began - 1 < message.time_ns / 1e9 <= time.time() for message in messages)
    child.send_signal(number)
    assert child.end() == (1, f"uat_rx.py: stopped by {number.name}\n")


def test_a_reader_that_starts_late_loses_nothing_of_a_piped_file(scene, command_line, tmp_path):
    (tmp_path / "long").write_bytes(scene.bytes() * 100)
    with (
        subprocess.Popen(["cat", tmp_path / "long"], stdout=subprocess.PIPE) as cat,
        subprocess.Popen(
            command_line("uat_rx.py", *PIPED, "--raw-stdout"),
            stdin=cat.stdout,
            stdout=subprocess.PIPE,
            text=True,
        ) as child,
    ):
        cat.wait(120)  # by when the output is four times what a pipe holds
        assert payloads(child.stdout.read()) == scene.payloads * 100
    assert child.returncode == 0


def test_a_stalled_reader_holds_up_neither_a_port_nor_a_signal(start_rx, scene):
    child = start_rx(*PIPED, "--raw-stdout", "--raw-port", "127.0.0.1:0")
    with socket.create_connection(("127.0.0.1", child.port()), 60) as client, client.makefile() as lines:
        assert lines.readline().startswith("!fecfix=1;")
        data = scene.bytes()
        for _ in range(30):  # more than the pipe holds
            child.stdin.write(data)
            assert payloads("".join(lines.readline() for _ in scene.payloads)) == scene.payloads
    child.terminate()
    status, log = child.end()
    assert status == 1
    assert "standard output is not being read" in log


def test_a_closed_pipe_ends_the_run(start_rx, scene):
    child = start_rx(*PIPED, "--raw-stdout")
    child.stdout.close()
    child.stdin.write(scene.bytes())
    assert child.end() == (1, "uat_rx.py: standard output was closed by its reader\n")


def test_a_service_with_no_home_and_closed_descriptors(run_command, scene, capture, tmp_path):
    arguments = ("--file", capture, "--format", "CU8", "--raw-stdout")
    options = {
        "env": os.environ | {"HOME": str(tmp_path / "none")},
        "preexec_fn": lambda: [*map(os.close, (0, 2))],
    }
    assert payloads(run_command("uat_rx.py", *arguments, **options).stdout) == scene.payloads


def test_a_home_that_may_not_be_entered(command_line, scene, tmp_path):
    (tmp_path / "home").mkdir(0)
    powerless = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.geteuid() == 0 else []
    command = [*powerless, *command_line("uat_rx.py", *PIPED, "--live", "--raw-stdout")]
    environment = os.environ | {"HOME": str(tmp_path / "home")}
    printed = subprocess.check_output(command, input=scene.bytes(), env=environment, timeout=60)
    assert payloads(printed.decode()) == scene.payloads


def limit_files_to(size):
    """To the program this is a disk that fills up."""
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def test_a_full_disk_leaves_whole_lines(command_line, scene, tmp_path):
    lines = "".join(f"+{scene.payloads[2].hex()};\n" for _ in range(10))
    with (tmp_path / "out").open("wb") as file:
        result = subprocess.run(
            command_line("uat_rx.py", "--raw-file", "-", "--raw-stdout"),
            input=lines,
            text=True,
            stdout=file,
            stderr=subprocess.PIPE,
            preexec_fn=limit_files_to(3000),
            timeout=60,
        )
    assert (result.returncode, result.stderr) == (
        1,
        "uat_rx.py: cannot write standard output: File too large\n",
    )
    assert (tmp_path / "out").read_text() == lines[: 3 * 867]


def test_a_full_disk_leaves_a_whole_recording(run_command, scene, tmp_path):
    limit = limit_files_to(20_000_001)  # GNU Radio's own buffers are files too
    arguments = (*PIPED, "--record", tmp_path / "r")
    result = run_command("uat_rx.py", *arguments, input=scene.bytes() * 60, status=1, preexec_fn=limit)
    assert "r.sigmf-data: File too large" in result.stderr
    assert (tmp_path / "r.sigmf-data").stat().st_size % 2 == 0
    assert json.loads((tmp_path / "r.sigmf-meta").read_text())["annotations"]
    sigmf.sigmffile.fromfile(tmp_path / "r").validate()


def on_terminal(command):
    ours, theirs = pty.openpty()
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=os.environ | {"TERM": "xterm"}):
        os.close(theirs)
        with open(ours, "rb", buffering=0) as terminal, pytest.raises(OSError):  # which is how it ends
            shown = b""
            while True:
                shown += terminal.read(1 << 16)
    return shown.decode()


def test_a_terminal_gets_the_table(command_line, scene, capture):
    last = on_terminal(command_line("uat_rx.py", "--file", capture, "--format", "CU8")).split("\x1b[H")[-1]
    for text in ("9 messages in all", "noise -", "ppm", "Ground station", scene.payloads[0][1:4].hex()):
        assert text in last


def test_a_long_file_shows_progress(command_line, scene, capture, tmp_path):
    capture.write_bytes(scene.bytes() * 25)
    arguments = ("--file", capture, "--format", "CU8", "--file-throttle", "--json-dir", tmp_path)
    assert "%, " in on_terminal(command_line("uat_rx.py", *arguments))
    assert json.loads((tmp_path / "aircraft.json").read_text())["now"] == pytest.approx(time.time(), abs=60)


def test_ports_open_before_the_first_sample_and_a_signal_ends_the_wait(start_rx):
    child = start_rx("--stdin", "--raw-port", "127.0.0.1:0")
    assert child.port()
    child.terminate()
    assert child.end() == (1, "uat_rx.py: stopped by SIGTERM\n")


def test_standard_input_needs_no_flag(run_command, scene):
    result = run_command("uat_rx.py", "--stdin", "--raw-stdout", input=scene.bytes("CS8", rate=2.4e6) * 9)
    assert payloads(result.stdout) == scene.payloads * 9
    assert "standard input: taken as CS8 (from its samples), 2.4 MS/s (from its samples)" in result.stderr


def test_a_live_pipe_at_the_wrong_rate_is_told_so_while_it_runs(start_rx, scene):
    child = start_rx(*PIPED, "--raw-stdout")
    child.stdin.write(scene.bytes(rate=2.4e6))
    assert child.line(child.stderr).endswith("so far; it has messages with --sample-rate 2400000\n")
