"""What users may depend on is listed in public_surface.txt, so that no change to it goes unseen.

A line may be added, but not removed or changed. After an addition, rewrite the list with

    ./run python3 tests/structure/test_public_surface.py
"""

import contextlib
import inspect
import io
import re
from importlib import import_module
from pathlib import Path

import yaml
from gnuradio import uat

ROOT = Path(__file__).resolve().parents[2]
PINNED = Path(__file__).with_name("public_surface.txt")
INTERNAL = {"bench", "blocks", "cli", "feeds", "outputs", "web"}  # behind the blocks and the commands
SUBCOMMANDS = {"conformance": [["transmitter"], ["receiver"]]}


def public_modules():
    for path in sorted((ROOT / "python" / "uat").rglob("*.py")):
        parts = [
            part for part in path.relative_to(ROOT / "python").with_suffix("").parts if part != "__init__"
        ]
        if not any(part.startswith("_") or part in INTERNAL for part in parts):
            yield import_module(".".join(["gnuradio", *parts]))


def names():
    for module in public_modules():
        yield from (f"name {module.__name__}.{name}" for name in module.__all__)


def block_arguments():
    for name in filter(str.islower, uat.__all__):
        constructor = getattr(uat, name).__init__
        if inspect.isfunction(constructor):
            keywords = list(inspect.signature(constructor).parameters)
        else:  # pybind11 gives the signature only as text
            keywords = re.findall(r"[( ](\w+): ", constructor.__doc__)
        yield from (f"argument {name} {keyword}" for keyword in keywords if keyword != "self")


def companion_ids():
    for path in (ROOT / "grc").glob("*.yml"):
        block = yaml.safe_load(path.read_text())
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


def surface():
    return {*names(), *block_arguments(), *companion_ids(), *flags()}


def test_every_exported_name_exists():
    for module in public_modules():
        assert [name for name in module.__all__ if not hasattr(module, name)] == [], module.__name__


def test_the_public_surface_is_as_pinned():
    pinned, present = set(PINNED.read_text().splitlines()), surface()
    assert sorted(pinned - present) == [], "users may depend on these, which are gone"
    assert sorted(present - pinned) == [], f"make these private, or pin them as {Path(__file__).name} says"


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in sorted(surface())))
