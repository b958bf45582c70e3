"""docs/requirements.md names only files and tests that exist."""

import re

import pytest
from gnuradio.uat.bench._receiver import RECEIVER_ROWS
from gnuradio.uat.bench._transceiver import TRANSCEIVER_PROCEDURES

LINK = re.compile(r"\[(`[^`]+`|[^\]]+)\]\(([^)#]+)\)")


@pytest.fixture(scope="module")
def page(root):
    return (root / "docs" / "requirements.md").read_text()


def is_there(text, path):
    if not path.is_file():
        return False
    if test := re.fullmatch(r"`(\w+)(?:\[(.+)\])?`", text):
        cases = (None, *RECEIVER_ROWS, *TRANSCEIVER_PROCEDURES)
        return f"\ndef {test[1]}(" in path.read_text() and test[2] in cases
    if text.startswith('"'):  # how a C++ test's name begins
        return f"TEST_CASE({text[:-1]}" in path.read_text()
    return path.suffix == ".md" or path.as_posix().endswith(text)


def test_every_file_and_test_that_is_named_exists(root, page):
    assert [link for link in LINK.findall(page) if not is_there(link[0], root / "docs" / link[1])] == []


def test_every_requirement_that_is_met_has_code_and_a_test(page):
    met = page.partition("## Not met")[0].partition("\n## ")[2]
    rows = [line.split(" | ") for line in met.splitlines() if re.match(r"\| (Annex|Doc|MOPS) ", line)]
    assert len(rows) > 50
    for _, _, code, tests in rows:
        assert re.search(r"\]\(\.\./(lib|python)/", code) and "](../tests/" in tests


@pytest.mark.parametrize("text", ["`test_nothing`", "`test_our_receiver_passes[colour]`", '"no such case"'])
def test_a_wrong_name_is_noticed(root, text):
    assert not is_there(text, root / "tests" / "bench" / "test_receiver_bench.py")
