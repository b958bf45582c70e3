import random

import pytest
from gnuradio.uat import uplink
from gnuradio.uat.uplink import InformationFrame, Uplink

HEADER = uplink.encode(Uplink())[:8]


def padded(data):
    return data.ljust(432, b"\0")


def test_the_header_vectors(vectors):
    rows = [row for row in vectors("uplink_header")["vectors"] if row["kind"] == "header"]
    assert rows
    for row in rows:
        payload = padded(bytes.fromhex(row["bytes"]))
        decoded = uplink.decode(payload)
        assert decoded[:2] == pytest.approx((row["latitude_deg"], row["longitude_deg"]), abs=1e-6)
        names = ("position_valid", "utc_coupled", "application_data_valid", "slot_id_field", "tisb_site_id")
        assert decoded[2:7] == tuple(row[name] for name in names)
        assert uplink.encode(decoded) == payload


def test_the_frame_header_vectors(vectors):
    rows = [row for row in vectors("uplink_header")["vectors"] if row["kind"] == "frame_header"]
    assert rows
    for row in rows:
        frame = InformationFrame(row["frame_type"], b"\xa5" * row["length"])
        payload = padded(HEADER + bytes.fromhex(row["bytes"]) + frame.data)
        assert uplink.decode(payload) == Uplink(frames=(frame,))
        assert uplink.encode(Uplink(frames=(frame,))) == payload


def test_every_real_uplink_is_whole_frames_and_encodes_to_its_own_bytes(real_payloads):
    payloads = [payload for payload in real_payloads if len(payload) == 432]
    decoded = [uplink.decode(payload) for payload in payloads]
    assert [uplink.encode(each) for each in decoded] == payloads
    assert sum(not each.frames for each in decoded) == 6246
    assert not any(each.remainder for each in decoded)


def test_any_bytes_decode_and_their_values_survive_encoding():
    generator = random.Random(1)
    for _ in range(500):
        decoded = uplink.decode(padded(generator.randbytes(generator.choice([10, 100, 432]))))
        assert uplink.decode(uplink.encode(decoded)) == decoded


def test_a_frame_that_overruns_costs_only_itself():
    decoded = uplink.decode(padded(HEADER + b"\x00\x8f!" + b"\x00\x0e" + b"\xff\x80rest"))
    assert decoded.frames == ((15, b"!"), (14, b""))
    assert decoded.remainder == b"\xff\x80rest"


def test_data_that_is_not_valid_is_not_taken_for_frames():
    sent = Uplink(application_data_valid=False, frames=(InformationFrame(0, b"!"),))
    assert uplink.decode(uplink.encode(sent)) == sent._replace(frames=(), remainder=b"\x00\x80!")


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"frames": (InformationFrame(0, bytes(423)),)}, "room for 424"),
        ({"frames": (InformationFrame(0, b""),)}, "empty frame"),
        ({"slot_id": 32}, "slot_id"),
    ],
)
def test_what_does_not_fit_is_named(fields, named):
    with pytest.raises(ValueError, match=named):
        uplink.encode(Uplink(**fields))
