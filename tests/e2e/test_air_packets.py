"""Packets, from transmit through the files that stations keep them in to receive."""

import numpy as np
import pytest

import pictures
from air.captures import ax25_header, kiss_frame, packets_of, pieces, survivors

pytest_plugins = ["air.fixtures"]
PLAN = ("--packet-size", 256, "--channel", "erasure:0.2")


@pytest.fixture(scope="module")
def sent(station, encoded):
    return packets_of(station.transmit(encoded(*PLAN)), 256)


def only_capture(jscc, found):
    (capture,) = jscc("info", "--json", found["file"]).json["captures"]
    return capture


def test_every_format_holds_the_same_packets(station, encoded, jscc, sent):
    path = encoded(*PLAN)
    assert 8 * 256 * len(sent) == jscc("info", "--json", path).json["air_bits"]
    assert station.transmit(path, "--format", "kiss") == b"".join(map(kiss_frame, sent))
    lines = station.transmit(path, "--format", "hex").decode().splitlines()
    assert list(map(bytes.fromhex, lines)) == sent
    header = bytes.fromhex("86a240404040e0 9c60868298 9877 03f0")
    assert station.transmit(path, "--callsign", "n0call-11") == b"".join(header + p for p in sent)


@pytest.mark.parametrize("order", ["spread", "progressive"])
def test_any_range_of_packets_can_be_sent_alone(station, encoded, order):
    path = encoded(*PLAN)
    whole = packets_of(station.transmit(path, "--order", order, "--extra", 1), 256)
    for first, last in (0, 0), (3, 17), (30, 50), (70, 77):
        part = station.transmit(path, "--order", order, "--packets", f"{first}..{last}")
        assert packets_of(part, 256) == whole[first:last + 1]
    assert station.transmit(path, "--order", order, "--packets", 5) == whole[5]


@pytest.mark.parametrize("options", [["5..4"], ["..4"], ["0..262144"], ["1..2", "--extra", 1],
                                     ["1..2", "--format", "bits"]])
def test_a_range_that_cannot_be_sent_is_refused(jscc, encoded, options):
    done = jscc("transmit", "--packets", *options, encoded(*PLAN), "-", status=2)
    assert "--packets" in done.stderr and not done.stdout


@pytest.mark.parametrize("size", [32, 33, 218, 4096])
@pytest.mark.parametrize("kind", ["packets", "kiss", "hex"])
def test_format_and_size_are_found(station, encoded, size, kind):
    found = station.receive(station.transmit(encoded(), "--format", kind, "--packet-size", size))
    assert (found["format"], found["packet_size"], found["share"]) == (kind, size, 1)
    assert found["complete"] and found["damaged_packets"] == 0


def test_half_the_packets_give_a_picture_and_two_say_why_not(station, jscc, sent, random):
    found = station.receive(b"".join(survivors(sent, 0.5, random)))
    assert not found["complete"] and found["share"] == pytest.approx(0.5, abs=0.02)
    failed = jscc("receive", "-o", "out", "-", stdin=b"".join(sent[3:5]), status=1)
    assert "too little of the picture" in failed.stderr


def test_one_packet_can_be_a_picture(station, photo, random):
    packet = station.transmit(station.encode(photo, "--size", 4096, "--packet-size", 4096))
    assert len(packet) == 4096
    assert station.receive(random.bytes(999) + packet + random.bytes(999))["complete"]


def test_stations_with_a_packet_each_combine(station, sent):
    assert station.receive(*map(kiss_frame, sent[3:]))["complete"]


def test_kiss_with_timestamps_ports_headers_and_foreign_frames(station, jscc, sent, random):
    capture = b"the end of a frame"
    for number, packet in enumerate(sent):
        header = ax25_header("CQ", "DL0ABC", *["WIDE1"] * (number % 3))
        capture += kiss_frame((1700000000000 + 0xC0DB * number).to_bytes(8, "big"), 9)
        capture += kiss_frame(header + packet + b"\r\n", 0x10)
        capture += kiss_frame(header + random.bytes(random.choice([20, 258])))
    found = station.receive(capture)
    assert found["complete"] and (found["packets"], found["damaged_packets"]) == (len(sent), 0)
    notes = only_capture(jscc, found)
    assert (notes["time"], notes["note"]) == ("2023-11-14T22:13:20Z", "sent by DL0ABC")


def test_a_packet_is_placed_despite_errors_in_its_number(station, sent, random):
    heard = survivors(sent, 0, random)
    heard[::3] = [bytes([p[0] ^ 0x11, p[1] ^ 4, p[2], p[3] ^ 1]) + p[4:] for p in heard[::3]]
    found = station.receive(b"".join(heard))
    assert found["complete"] and found["share"] == 1


def test_ruined_and_cut_packets_count_as_lost(station, sent, random):
    heard = list(sent)
    heard[5:20:5] = [packet[:10] + random.bytes(246) for packet in heard[5:20:5]]
    heard[30] = heard[30][:100]
    found = station.receive(b"".join(heard))
    assert found["complete"] and found["damaged_packets"] == 4


def test_pictures_with_one_id_do_not_mix(station, random):
    files = [station.encode(pictures.save(f"{seed}.ppm", pictures.natural(32, 32, seed=seed)),
                            "--size", 640, "--packet-size", 64) for seed in range(12)]
    packets = [packet for path in files
               for packet in packets_of(station.transmit(path, "--id", 255), 64)]
    found = station.receive_all(b"".join(map(kiss_frame, survivors(packets, 0, random))))
    assert {each["id"] for each in found} == {255}
    assert sorted(station.pixels(each["file"]) for each in found) == sorted(
        map(station.pixels, files))


def test_options_narrow_the_search(station, encoded, sent):
    both = b"".join(sent) + station.transmit(encoded(), "--packet-size", 100)
    assert station.receive(both, options=("--packet-size", 100))["packet_size"] == 100
    assert station.receive_all(both, options=("--format", "int8")) == []


def test_a_stream_that_another_reading_imagines_takes_no_packets(station, photo):
    """Read as 8-bit samples, the framing of small packets now and then passes for weak marks."""
    packets = packets_of(station.transmit(station.encode(
        photo, "--psnr", 42, "--channel", "erasure:0.2", "--packet-size", 64)), 64)
    losses = [[16, 40, 70, 71, 91], [24, 38, 48, 57, 89]]
    losses += [np.random.default_rng(seed).choice(len(packets), 5, False) for seed in range(40)]
    for lost in losses:
        kept = [packet for number, packet in enumerate(packets) if number not in lost]
        assert station.receive(b"".join(kept))["packets"] == len(kept)


def in_frames(data):
    return b"".join(kiss_frame(b"head" + number.to_bytes(2, "big") + piece)
                    for number, piece in enumerate(pieces(data, 96)))


@pytest.mark.parametrize("is_first", [True, False])
def test_packets_that_a_link_has_cut_up_may_lie_anywhere(station, sent, random, is_first):
    parts = [in_frames(b"".join(sent)), in_frames(random.bytes(60000))]
    found = station.receive(b"".join(parts if is_first else parts[::-1]))
    assert (found["packets"], found["damaged_packets"]) == (len(sent), 0)


def test_packets_with_high_numbers_may_lie_anywhere(station, encoded, random):
    top_up = station.transmit(encoded(), "--packet-size", 32, "--packets", "3000..3399")
    assert station.receive(top_up + random.bytes(60000))["packets"] == 400
