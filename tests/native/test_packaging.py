"""./run, the installed layout, and the service's start script."""

import os
import subprocess
import sys
import tomllib

import pytest


def test_run_leaves_the_standard_streams_and_the_status_to_the_command(root, tmp_path):
    code = "import sys; from gnuradio import uat; print(sys.stdin.read(), end=''); sys.exit(3)"
    result = subprocess.run(
        [root / "run", "python3", "-c", code],
        input="mine",
        capture_output=True,
        text=True,
        cwd=tmp_path,
        env={"PATH": os.defpath},
    )
    assert (result.stdout, result.returncode) == ("mine", 3)


def test_pip_and_apt_name_the_same_dependencies(root):
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    debian_names = {"numpy<2": "numpy", "pillow": "pil", "pyserial": "serial"}
    wanted = {f"python3-{debian_names.get(name, name)}" for name in project["dependencies"]}
    listed = {
        name for name in (root / "packaging/apt-run.txt").read_text().split() if name.startswith("python3-")
    }
    assert listed - {"python3-dev"} == wanted


def test_an_installed_copy_sends_and_receives_by_itself(root, tmp_path):
    subprocess.run(
        ["cmake", "--install", root / "build", "--component", "Unspecified"],  # spares the real manifest
        env=os.environ | {"DESTDIR": str(tmp_path)},
        check=True,
        capture_output=True,
    )
    (package,) = tmp_path.glob("**/gnuradio/uat/_phy.pyi")
    (commands,) = {path.parent for path in tmp_path.glob("**/bin/uat_*.py")}
    environment = {"HOME": str(tmp_path), "PYTHONPATH": str(package.parents[2])}
    line = "-00a1b2c335c28f51eb860b59119021204800;"

    def run(command, *arguments, input):
        command = [sys.executable, commands / command, "--format", "CU8", *arguments]
        return subprocess.check_output(command, input=input, env=environment, cwd=tmp_path, timeout=120)

    samples = run("uat_tx.py", "--replay", "-", "--stdout", input=f"{line}\n".encode())
    assert run("uat_rx.py", "--stdin", "--raw-stdout", input=samples).decode().startswith(line)
    assert len(list(tmp_path.glob("**/grc/blocks/uat_*.yml"))) == len(list(root.glob("grc/*.yml")))


def test_another_interpreter_is_told_in_one_line_what_to_do(root):
    for command in (root / "apps").glob("*.py"):
        result = subprocess.run([sys.executable, "-IS", command], capture_output=True, text=True)
        assert result.returncode != 0
        assert result.stderr.count("\n") == 1
        assert "/usr/bin/python3" in result.stderr


OPTIONS = 'ENABLED=yes\nRECEIVER_OPTIONS="--raw-file log"\nNET_OPTIONS="--raw-stdout"\n'


@pytest.mark.parametrize(
    ("options", "status", "lines"),
    [
        (OPTIONS, 0, 1),
        ("\ufeff" + OPTIONS.replace("\n", "\r\n"), 0, 1),
        (OPTIONS.replace("yes", "no"), 0, 0),
        (OPTIONS + 'DECODER_OPTIONS="--unknown"\n', 64, 0),
        (OPTIONS + 'DECODER_OPTIONS="\n', 64, 0),
    ],
    ids=["plain", "windows", "disabled", "unknown option", "open quote"],
)
def test_the_service_follows_its_options_file(root, tmp_path, options, status, lines):
    (tmp_path / "log").write_text("-00a1b2c335c28f51eb860b59119021204800;\n")
    (tmp_path / "options").write_bytes(options.encode())
    command = [root / "packaging/debian/start-service", "options"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stdout.count("\n")) == (status, lines)
    assert lines or result.stderr
