"""No picture is lost or mixed with another, whatever the labels, the ids and the order."""

import itertools
from pathlib import Path

import numpy as np
import pytest

import pictures
from air import flights
from air.captures import packets_of, stored, survivors, symbols_of, through, with_bit_errors

pytest_plugins = ["air.fixtures"]
ONE_LABEL = ("--order", "progressive", "--id", 7)


@pytest.fixture(scope="module")
def identities(station):
    return flights.encode_frames(station, 200)


@pytest.fixture(scope="module")
def sent(station, identities):
    return {path: flights.send_packets(station, path, *ONE_LABEL) for path in identities}


def distance(sent, pair):
    first, second = (int.from_bytes(sent[path][0][3:10], "big") for path in pair)
    return bin(first ^ second).count("1")


@pytest.fixture(scope="module")
def twins(sent):
    """Two pictures with the same label."""
    return next(pair for pair in itertools.combinations(sent, 2) if distance(sent, pair) == 0)


@pytest.fixture(scope="module")
def neighbours(sent):
    """Two whose labels differ in as few bits as a poor link gets wrong."""
    pair = min((pair for pair in itertools.combinations(sent, 2) if distance(sent, pair)),
               key=lambda pair: distance(sent, pair))
    assert distance(sent, pair) <= 10
    return pair


ORDERS = {"one after another": lambda a, b, random: a + b,
          "the last first": lambda a, b, random: (a + b)[::-1],
          "in turns": lambda a, b, random: flights.side_by_side([a, b]),
          "shuffled": lambda a, b, random: survivors(a + b, 0, random),
          "each without a packet": lambda a, b, random: a[:5] + a[6:] + b[:3] + b[4:]}


@pytest.mark.parametrize("log", ["plain", "hex"])
@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("labels", ["twins", "neighbours"])
def test_two_pictures_stay_apart(station, identities, sent, random, request, labels, order, log):
    pair = request.getfixturevalue(labels)
    packets = ORDERS[order](*(sent[path] for path in pair), random)
    found = station.receive_all(flights.LOGS[log](packets))
    assert {each["identity"] for each in found} == {identities[path] for path in pair}
    assert [(each["packets"], each["damaged_packets"]) for each in found] == 2 * [
        (len(packets) // 2, 0)]
    assert len(packets) < 16 or all(each["complete"] for each in found)


@pytest.mark.parametrize("labels", ["twins", "neighbours"])
def test_two_pictures_stay_apart_despite_bit_errors(station, identities, sent, random, request,
                                                    labels):
    pair = request.getfixturevalue(labels)
    capture = with_bit_errors(b"".join(sent[pair[0]] + sent[pair[1]]), 0.005, random)
    assert flights.complete_identities(station, capture) == {identities[path] for path in pair}


def test_streams_with_one_label_stay_apart(station, identities, random):
    streams = {path: station.transmit(path, "--format", "bits", *ONE_LABEL) for path in identities}
    heard = through(symbols_of(b"".join(streams.values())), "awgn:6", random)
    assert flights.complete_identities(station, stored(heard, "int8")) == set(identities.values())


def test_a_known_picture_takes_no_packets_of_its_twin(station, jscc, sent, twins):
    first, second = (sent[path] for path in twins)
    before = jscc("receive", "--json", "-o", "out", "-", stdin=b"".join(first)).json
    failed = jscc("receive", "-o", "out", "-", stdin=b"".join(second[-3:]), status=1)
    assert "it is kept" in failed.stderr
    after = jscc("receive", "--json", "-o", "out", "-", stdin=b"".join(second[:-3])).json
    assert after["complete"] and after["identity"] != before["identity"]


@pytest.mark.parametrize("log, shuffles", [("hex", False), ("kiss", True), ("plain", True)])
def test_a_whole_flight_from_three_senders(station, identities, sent, log, shuffles):
    packets = flights.side_by_side(list(sent.values()))
    if shuffles:
        packets = survivors(packets, 0, np.random.default_rng(2))
    assert flights.complete_identities(station, flights.LOGS[log](packets)) == set(
        identities.values())


@pytest.mark.parametrize("stripped", [2, 4])
def test_a_flight_on_a_link_that_strips_each_packet(station, identities, sent, stripped):
    paths = list(sent)[:40]
    log = flights.LOGS["hex"]([packet[stripped:] for path in paths for packet in sent[path]])
    assert flights.complete_identities(station, log) == {identities[path] for path in paths}


def test_repeated_packets_of_nearly_equal_pictures_pass_for_no_other_flow(station, jscc, convert):
    """Repeats make the bytes look like soft symbols. Among the signs of these very pictures, a
    place that reads like a packet then recurs in nearly each."""
    convert("rose:", "-colorspace", "gray", "-depth", 8, "gray:scene")
    scene = np.fromfile("scene", "u1").reshape(46, 70).astype(int)
    packets = []
    for seed in range(40):
        noise = np.random.default_rng(seed).integers(-6, 7, scene.shape)
        pictures.save(Path("frame.pgm"), (scene + noise).clip(0, 255).astype("u1"))
        jscc("encode", "--effort", "light", "--size", 1024, "--packet-size", 256, "--channel",
             "erasure:0.2", "frame.pgm", "frame.jscc")
        packets += packets_of(jscc("transmit", *ONE_LABEL, "frame.jscc", "-").stdout, 256)
    capture = b"".join(2 * packet for packet in packets)
    assert len(flights.complete_identities(station, capture)) == 40


@pytest.mark.parametrize("log", ["plain", "hex"])
def test_noise_that_comes_again_leaves_no_scrap(jscc, random, log):
    """Now and then noise passes for a packet, and its copy is no second witness."""
    frames = packets_of(random.bytes(500_000), 250)
    failed = jscc("receive", "-o", "out", "-", stdin=flights.LOGS[log](2 * frames), status=1)
    assert "no picture found" in failed.stderr
    assert not list(Path("out").glob("*.scrap"))
