"""The commands, snippets and links in the manual.

A page's ``sh`` and ``python`` blocks run in order, in a scratch directory that looks like the checkout. A
block that cannot run here has ``<!-- not run: REASON -->`` on the line before it. A comment after a call of
``print`` is what that must print.
"""

import contextlib
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import textwrap
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("examples/*.md")])
FENCE = re.compile(r"^(?: *<!-- not run: (\S.*?) -->\n+)? *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"(?:^|[\s/])uat_(\w+)\.py((?: .*)?)$", re.MULTILINE)
NEVER_RUN = re.compile(
    r"\./test\b|\b(sudo|apt|apt-get|pip|git clone|systemctl)\s"
    r"|--(sdr|uhd|osmosdr|stratuxv3|on-cable|raw-connect|gdl90)\b"
)


class Block(NamedTuple):
    excuse: str
    language: str
    text: str


def blocks(page):
    return [
        Block(excuse, kind, textwrap.dedent(text)) for excuse, kind, text in FENCE.findall(page.read_text())
    ]


def runnable(page):
    return [block for block in blocks(page) if block.language in ("sh", "python") and not block.excuse]


def prose(page):
    return FENCE.sub("", page.read_text())


def each(pages):
    return pytest.mark.parametrize("page", list(pages), ids=lambda page: str(page.relative_to(ROOT)))


@pytest.fixture
def checkout(tmp_path):
    """What a command might write into is copied, and the rest is linked."""
    directory = tmp_path / "checkout"
    for name in ("benchmarks", "docs", "examples"):
        shutil.copytree(ROOT / name, directory / name)
    for name in ("apps", "grc", "packaging"):
        (directory / name).symlink_to(ROOT / name)
    shim = shlex.join([sys.executable, str(Path(__file__).with_name("run_shim.py")), str(ROOT / "run")])
    (directory / "run").write_text(f'#!/bin/sh\nexec {shim} "$@"\n')
    (directory / "run").chmod(0o755)
    yield directory
    shutil.rmtree(directory)


def run(block, directory):
    """Returns the block's output, and leaves none of its processes behind."""
    shell = ["bash", "-e"]
    if "--web" not in block.text:  # whose interruption breaks the pipe that feeds it
        shell += ["-o", "pipefail"]
    command = [*(shell if block.language == "sh" else [sys.executable]), "-c", block.text]
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=directory, start_new_session=True, **streams) as process:
        try:
            output, errors = (data.decode(errors="replace") for data in process.communicate(timeout=300))
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode == 0 and "Traceback" not in errors, f"{block.text}\n{errors}"
    assert "no messages in" not in errors, f"{block.text}\n{errors}"
    return output


@each(filter(runnable, PAGES))
def test_commands_and_snippets_run(page, checkout):
    for block in runnable(page):
        assert not NEVER_RUN.search(block.text), f"this needs <!-- not run: REASON -->:\n{block.text}"
        if "grcc" in block.text:
            pytest.importorskip("gnuradio.grc")
        output = run(block, checkout)
        if block.language == "python":
            for promised in re.findall(r"^(?:print\(| +print\().*\)  # (.*)$", block.text, re.MULTILINE):
                assert promised in output.splitlines()


def parse(name, arguments):
    """Raises the command's own error for a bad command line."""
    module = import_module(f"gnuradio.uat.cli.{name}")
    with contextlib.suppress(SystemExit):  # --help
        if name in ("rx", "transceiver"):
            import_module(f"gnuradio.uat.cli._{name}.options").parse(arguments)
        else:
            module._parser().parse_args(arguments)


def arguments_of(text):
    """The words up to the end of a shell command."""
    lexer = shlex.shlex(text, posix=True, punctuation_chars=True)
    lexer.whitespace_split = True
    words = list(lexer)
    return words[: next((i for i, word in enumerate(words) if word[0] in "|&;<>)"), len(words))]


@each(page for page in PAGES if any(block.excuse for block in blocks(page)))
def test_what_cannot_run_is_at_least_well_formed(page):
    for block in (block for block in blocks(page) if block.excuse):
        if block.language == "python":
            compile(block.text, page.name, "exec")
            continue
        subprocess.run(["bash", "-n", "-c", block.text], check=True)
        for line in re.split(r"[\n|]", block.text.replace("\\\n", " ")):
            if command := COMMAND.search(line):
                parse(command[1], arguments_of(command[2]))
            for path in re.findall(r"(?<![\w/])(?:benchmarks|examples|packaging|tests)/[\w./-]+", line):
                assert (ROOT / path).exists()
                if path.startswith("benchmarks/"):
                    for option in re.findall(r" (--[\w-]+)", line):
                        assert option in (ROOT / path).read_text(), line


@each(PAGES)
def test_no_command_hides_in_another_kind_of_block(page):
    for block in blocks(page):
        if block.language not in ("sh", "python"):
            assert not re.search(r"^(\$ )?(\./run|\./test|sudo|uat_\w+\.py)( |$)", block.text, re.MULTILINE)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each(PAGES)
def test_relative_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r'(?:\]\(|src=")(?!\w+:)([^)"\s]+)', prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []
