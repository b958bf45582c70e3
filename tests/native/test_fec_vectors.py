"""Error correction against the standards' own tables (DO-282B 2.4.3.1.3, 2.4.8.3; Doc 9861 Appendix F)."""

import pytest
from gnuradio.uat import _phy


@pytest.mark.parametrize(("name", "count"), [("rs_parity", 90), ("example_messages", 2)])
def test_parity(vectors, name, count):
    rows = vectors(name)["vectors"]
    assert len(rows) == count
    for row in rows:
        assert _phy.encode(bytes.fromhex(row["payload"])) == bytes.fromhex(row["payload"] + row["parity"])
