"""What particular modems and link layers put between the sender's bits and a capture."""

import numpy as np
import pytest

from air.captures import packets_of, pieces, slipped, stored, symbols_of, through

pytest_plugins = ["air.fixtures"]
LIGHT = ("--effort", "light", "--channel", "erasure:0.2")


def ratios_of_faded_qam(symbols, random, depth, variance, steady_for):
    """Exact log-likelihood ratios of Gray-coded QAM, with `depth` bits on each axis, under
    Rayleigh fading."""
    steps, weights = np.arange(2**depth), 2**np.arange(depth)[::-1]
    levels = np.empty(len(steps))
    levels[steps ^ steps >> 1] = (steps - steps.mean()) / steps.std() / np.sqrt(2)
    sent = levels[(symbols > 0).reshape(-1, depth) @ weights]
    fading = random.rayleigh(0.5**0.5, len(sent)).repeat(steady_for)[:len(sent)]
    heard = fading * sent + random.normal(0, variance**0.5, len(sent))
    fits = -(heard - fading * levels[:, None])**2 / (2 * variance)
    return np.stack([np.logaddexp.reduce(fits[steps & weight != 0])
                     - np.logaddexp.reduce(fits[steps & weight == 0])
                     for weight in weights], 1).ravel()


@pytest.mark.parametrize("qam", [(2, 0.05, 2), (2, 0.05, 100), (4, 0.005, 2)])
@pytest.mark.parametrize("form", [(), ("--packet-size", 200)])
def test_exact_ratios_with_long_tails_are_used_at_their_worth(station, encoded, random, form, qam):
    """Their signs alone are too little for this plan."""
    sent = symbols_of(station.transmit(encoded("--channel", "awgn:-1", *form)))
    ratios = ratios_of_faded_qam(sent, random, *qam)
    assert station.receive(stored(ratios, "float32"))["complete"]
    assert not station.receive(stored(ratios, "bits"))["complete"]


@pytest.mark.parametrize("kind, slips, noise", [("float32", 0, 0), ("int8", 2, 0),
                                                ("unpacked", 0, 0),
                                                ("bits", 0, 0), ("bits", 0, 400000)])
def test_the_serial_framing_of_wenet(station, encoded, random, kind, slips, noise):
    sent = packets_of(station.transmit(encoded(*LIGHT, "--packet-size", 256)), 256)
    frames = b"".join(b"\x55" * 16 + b"\xab\xcd\xef\x01" + packet + random.bytes(67)
                      for packet in sent)
    bits = np.unpackbits(np.frombuffer(frames, "u1")[:, None], axis=1, bitorder="little")
    symbols = 1 - 2.0 * np.pad(bits, ((0, 0), (1, 1)), constant_values=((0, 0), (0, 1))).ravel()
    heard = slipped(through(symbols, "awgn:9", random),
                    random.integers(len(symbols), size=slips), random)
    found = station.receive(stored(np.concatenate([heard, random.normal(size=noise)]), kind))
    assert found["complete"] and found["packets"] >= len(sent) - slips


@pytest.mark.parametrize("size, room, parity", [
    (512, 215, 32), (1024, 438, 64), (2048, 215, 32), (400, 200, 32)])
def test_long_packets_in_frames_that_end_in_check_bytes(station, encoded, random, size, room,
                                                        parity):
    sent = station.transmit(encoded(*LIGHT, "--packet-size", size))
    frames = [b"\x1a\xcf\xfc\x1d\x40\x05" + number.to_bytes(3, "big") + bytes(3)
              + piece.ljust(room, b"\x55") + random.bytes(parity)
              for number, piece in enumerate(pieces(sent, room))]
    found = station.receive(b"".join(frames))
    assert found["complete"] and found["damaged_packets"] == 0


@pytest.mark.parametrize("form", [(), ("--packet-size", 200)])
@pytest.mark.parametrize("differential", [False, True])
def test_the_scrambler_of_g3ruh(station, encoded, form, differential):
    bits = list(np.unpackbits(np.frombuffer(station.transmit(encoded(*LIGHT, *form)), "u1")))
    bits = [0] * 17 + bits
    for at in range(17, len(bits)):
        bits[at] ^= bits[at - 12] ^ bits[at - 17]
    heard = np.cumsum(bits) % 2 if differential else np.array(bits)
    assert station.receive(heard.astype("u1").tobytes())["complete"]


def test_big_endian_floats_keep_their_sizes(station, encoded, random):
    heard = through(symbols_of(station.transmit(encoded())), "awgn:1", random)
    little, big = (station.receive(heard.astype(order).tobytes()) for order in ["<f4", ">f4"])
    assert big["channel_estimate"] == little["channel_estimate"]


@pytest.mark.parametrize("kind", ["unpacked", "int8", "int16", "float32", "float64"])
def test_a_short_clean_stream_is_found_in_every_format(station, encoded, kind):
    found = station.receive(station.transmit(encoded(*LIGHT, "--size", 1000), "--format", kind))
    assert (found["share"], found["complete"]) == (1, True)


def test_captures_of_several_formats_may_be_joined(station, encoded):
    plans = [(*LIGHT, "--size", size) for size in (2000, 2500, 3000)]
    capture = b"".join(station.transmit(encoded(*plan), "--format", kind)
                       for plan, kind in zip(plans, ["float32", "kiss", "int8"]))
    assert [each["complete"] for each in station.receive_all(capture)] == 3 * [True]
