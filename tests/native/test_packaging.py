"""./run, the lists of packages, the installed layout, the container, and the service's start script."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from gnuradio import uat
from gnuradio.uat.cli._rx import options as rx_options


def test_run_leaves_the_standard_streams_and_the_status_to_the_command(root, tmp_path):
    code = "import sys; from gnuradio import uat; print(sys.stdin.read(), end=''); sys.exit(3)"
    result = subprocess.run(
        [root / "run", "python3", "-c", code],
        input="mine",
        capture_output=True,
        text=True,
        cwd=tmp_path,
        env={"PATH": os.defpath, "CONDA_PREFIX": os.environ.get("CONDA_PREFIX", "")},
    )
    assert (result.stdout, result.returncode) == ("mine", 3)


def run_in_a_new_checkout(root, directory, **environment):
    """Runs ./run on a system that has only the shell's usual helpers."""
    for name in ("packaging", "tools"):
        (directory / name).symlink_to(root / name)
    (directory / "bin").mkdir()
    for helper in ("cat", "dirname", "flock", "mkdir", "readlink", "sed"):
        (directory / "bin" / helper).symlink_to(shutil.which(helper))
    run = shutil.copy(root / "run", directory)
    return subprocess.run(
        [run], capture_output=True, text=True, env={"PATH": directory / "bin"} | environment
    )


def test_without_apt_run_names_the_conda_route(root, tmp_path):
    result = run_in_a_new_checkout(root, tmp_path)
    assert (result.returncode, result.stdout) == (1, "")
    assert "no apt" in result.stderr
    assert Path(re.search(r"conda create .* --file (.*)", result.stderr)[1]).is_file()


def test_run_names_what_a_conda_environment_lacks(root, tmp_path):
    prefix = tmp_path / "radioconda"
    for folder in ("conda-meta", "include/gnuradio"):
        (prefix / folder).mkdir(parents=True)
    for name in (names_in(root, "conda-run.txt") - {"cmake", "pybind11"}) | {"pybind11-abi"}:
        (prefix / "conda-meta" / f"{name}-4.0-0.json").touch()
    result = run_in_a_new_checkout(root, tmp_path, CONDA_PREFIX=prefix)
    assert result.returncode == 1
    assert result.stderr.endswith("conda install -c conda-forge 'cmake>=3.25' 'pybind11'\n")


def test_a_pybind11_unlike_gnu_radios_stops_the_build(root, tmp_path):
    another_release = "-DCMAKE_CXX_FLAGS=-DPYBIND11_INTERNALS_VERSION=99"
    command = ["cmake", "-S", root, "-B", tmp_path, "-G", "Ninja", another_release]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode != 0
    assert "does not match GNU Radio's" in result.stderr
    assert "__pybind11_internals_v99" in result.stderr


def names_in(root, package_list):
    return set(re.findall(r"^[\w.+-]+", (root / "packaging" / package_list).read_text(), re.MULTILINE))


def test_pip_apt_and_conda_name_the_same_dependencies(root):
    pip = tomllib.loads((root / "pyproject.toml").read_text())["project"]["dependencies"]

    debian_names = {"pillow": "pil", "pyserial": "serial"}
    apt = {name for name in names_in(root, "apt-run.txt") if name.startswith("python3-")}
    assert apt - {"python3-dev"} == {f"python3-{debian_names.get(name, name)}" for name in pip}

    conda_names = {"matplotlib": "matplotlib-base", "prometheus-client": "prometheus_client"}
    conda = {"python"} | {conda_names.get(name, name) for name in pip}
    assert names_in(root, "conda-run.txt") >= conda
    recipe = yaml.safe_load((root / "packaging/recipe.yaml").read_text())
    assert set(recipe["requirements"]["run"]) == conda
    assert recipe["package"]["version"] == uat.__version__


def test_the_container_is_given_options_that_exist(root):
    compose = yaml.safe_load((root / "compose.yaml").read_text())["services"]["gr-uat"]
    dockerfile = (root / "Dockerfile").read_text().replace("\\\n", "")
    default = json.loads(re.search(r"^CMD (.*)", dockerfile, re.MULTILINE)[1])
    assert compose["command"].split() == default
    rx_options.parse(default)
    served = set(re.findall(r"(?:-port |--web \S+:)(\d+)", compose["command"]))
    assert {port.split(":")[1] for port in compose["ports"]} == served


def test_an_installed_copy_sends_and_receives_by_itself(root, tmp_path):
    build = Path(uat.__file__).parents[3]
    subprocess.run(
        ["cmake", "--install", build, "--component", "Unspecified"],  # spares the real manifest
        env=os.environ | {"DESTDIR": str(tmp_path)},
        check=True,
        capture_output=True,
    )
    (package,) = tmp_path.glob("**/gnuradio/uat/_phy.pyi")
    (commands,) = {path.parent for path in tmp_path.glob("**/bin/uat_*.py")}
    environment = {"HOME": str(tmp_path), "PYTHONPATH": str(package.parents[2])}
    line = "-00a1b2c335c28f51eb860b59119021204800;"

    def run(command, *arguments, input):
        command = [commands / command, "--format", "CU8", *arguments]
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
