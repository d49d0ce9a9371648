"""What real links do to symbols and bytes. Each case is drawn afresh from a few seeds."""

import numpy as np
import pytest

from air.captures import (ax25_header, bursts, kiss_frame, packets_of, pieces, slipped,
                          stored, survivors, symbols_of, through, with_bit_errors)

pytest_plugins = ["air.fixtures"]
LOSSY = ("--packet-size", 200, "--channel", "erasure:0.2")
NOISY = ("--packet-size", 200)
FORMS = {"stream": (), "packets": NOISY}


@pytest.fixture(name="random", params=[1, 2])
def _random(request):
    return np.random.default_rng([request.param, *request.node.name.encode()])


@pytest.fixture(params=FORMS)
def form(request, station, encoded):
    """The bytes of a transmission that is planned for bsc:0.05, and its pixels."""
    path = encoded(*FORMS[request.param])
    return station.transmit(path), station.pixels(path)


@pytest.fixture(scope="module")
def packets(station, encoded):
    return packets_of(station.transmit(encoded(*LOSSY)), 200)


def pixels_from(station, capture):
    return station.pixels(station.receive(capture)["file"])


def with_phase(symbols, random):
    noise = random.normal(0, 0.4, len(symbols))
    return ((symbols + 1j * noise) * np.exp(1j * random.uniform(0, 7))).view(float)


SAMPLES = {
    "bits": lambda x, r: stored(x, "bits"),
    "lsb": lambda x, r: stored(x, "lsb"),
    "digits": lambda x, r: (48 + (x > 0)).astype("u1"),
    "int8": lambda x, r: np.clip(r.uniform(8, 70) * x + r.uniform(-15, 15), -127, 127).astype("i1"),
    "uint8": lambda x, r: np.clip(r.uniform(20, 60) * x + 128, 0, 255).astype("u1"),
    "int16": lambda x, r: (r.uniform(100, 6000) * (x + r.uniform(-2, 2))).astype("<i2"),
    "float32": lambda x, r: (10**r.uniform(-9, 9) * (x + r.uniform(-30, 30))).astype("<f4"),
    "drifting": lambda x, r: (x + 2 * np.sin(np.arange(len(x)) / 2e4)).astype("<f4"),
    "big-endian": lambda x, r: x.astype(">f4"),
    "float64": lambda x, r: (x + r.uniform(-1, 1)).astype("<f8"),
    "complex": lambda x, r: with_phase(x, r).astype("<f4"),
    "complex int16": lambda x, r: (3000 * with_phase(x, r)).astype("<i2"),
    "qpsk": lambda x, r: stored(((x[::2] + 1j * x[1::2]) * 1j).view(float), "int8"),
    "nrzi": lambda x, r: np.packbits(np.cumsum(x < 0) % 2),
}


@pytest.mark.parametrize("kind", SAMPLES)
def test_any_sample_type_offset_and_polarity(station, form, random, kind):
    sent, pixels = form
    lead = 2 * random.integers(500) + (kind != "qpsk")
    symbols = np.concatenate([random.choice([-1, 1], lead), symbols_of(sent), np.ones(8)])
    heard = through(random.choice([-1, 1]) * symbols, "awgn:4.5", random)
    assert pixels_from(station, random.bytes(random.integers(8) * (kind != "qpsk"))
                       + bytes(SAMPLES[kind](heard, random))) == pixels


@pytest.mark.parametrize("size, rate", [(64, 0.08), (255, 0.12), (255, 0.17), (1000, 0.08)])
def test_packets_have_the_errors_that_they_were_planned_for(station, encoded, random, size, rate):
    sent = station.transmit(encoded("--packet-size", size, "--channel", f"bsc:{rate}"))
    gap = random.choice([0, 5])
    heard = b"".join(b"\x55" * gap + packet for packet in packets_of(sent, size))
    found = station.receive(with_bit_errors(heard, rate - 0.01, random))
    assert found["share"] > 0.97 and found["complete"]
    assert found["channel_estimate"].startswith("bsc:")


@pytest.mark.parametrize("size", [1000, 2000])
@pytest.mark.parametrize("legible", [[1], [0, 3]])
def test_long_packets_are_found_with_few_legible_numbers(station, encoded, random, size, legible):
    sent = symbols_of(station.transmit(encoded("--packet-size", size))).reshape(-1, 8 * size)
    for number, packet in enumerate(sent):
        packet[24 + random.choice(56, 3, replace=False)] *= -1
        packet[12 + random.integers(6)] *= 1 if number in legible else -1
    found = station.receive(stored(sent.ravel(), "bits"))
    assert found["complete"] and found["packets"] == len(sent)


def test_kiss_that_adds_as_many_bytes_as_were_stripped_is_still_kiss(station, encoded):
    """Read as plain bytes, the packets without an escape follow each other at their own size."""
    for number in range(8):
        sent = packets_of(station.transmit(encoded(*LOSSY), "--id", number), 200)
        found = station.receive(b"".join(kiss_frame(packet[:-3]) for packet in sent))
        assert (found["format"], found["packets"], found["complete"]) == ("kiss", len(sent), True)


@pytest.mark.parametrize("front, back", [(1, 0), (2, 0), (3, 2), (4, 0), (0, 3)])
@pytest.mark.parametrize("frame", [bytes, kiss_frame])
def test_bytes_stripped_from_either_end(station, packets, random, frame, front, back):
    heard = [packet[front:200 - back] for packet in packets[random.integers(4):]]
    found = station.receive(b"".join(map(frame, heard)))
    assert found["complete"] and found["packets"] == len(heard)


@pytest.mark.parametrize("change", [-1, 1, -3, 20])
@pytest.mark.parametrize("frame", [bytes, kiss_frame])
def test_bytes_lost_or_added_within_packets(station, packets, random, frame, change):
    """Half the packets slip, which is more than the plan could lose."""
    heard = list(packets)
    for index in random.choice(len(heard) - 1, len(heard) // 2, replace=False):
        at = random.integers(10, 196)
        heard[index] = (heard[index][:at] + random.bytes(max(change, 0))
                        + heard[index][at - min(change, 0):])
    assert station.receive(b"".join(map(frame, heard)))["complete"]


@pytest.mark.parametrize("frame", [bytes, kiss_frame, lambda data: data.hex().encode() + b"\n"])
@pytest.mark.parametrize("trailer", [0, 2])
def test_regrouped_into_other_frames(station, form, random, frame, trailer):
    sent, pixels = form
    size, header = random.integers(50, 190), b"\x01\x60" + random.bytes(random.integers(12))
    frames = [header + number.to_bytes(2, "big") + piece + random.bytes(trailer)
              for number, piece in enumerate(pieces(sent, size))]
    assert pixels_from(station, b"".join(map(frame, frames))) == pixels


def test_regrouped_among_other_frames_and_with_a_loss(station, form, random):
    sent, pixels = form
    frames = [ax25_header("CQ", "DL0ABC") + piece for piece in pieces(sent, 180)]
    del frames[random.integers(len(frames))]
    capture = b"".join(kiss_frame(each) + kiss_frame(random.bytes(40)) * (random.random() < 0.3)
                       for each in frames)
    assert pixels_from(station, capture) == pixels


def test_telemetry_in_between(station, form, random):
    sent, pixels = form
    cuts = np.cumsum(random.integers(400, 900, 30))
    parts = [sent[start:end] for start, end in zip([0, *cuts], cuts) if start < len(sent)]
    capture = b"".join(part + b"$$N0CALL,%s*\n" % (b"7," * random.integers(40)) for part in parts)
    assert pixels_from(station, capture) == pixels


@pytest.mark.parametrize("damage", ["slips", "flips", "bytes", "everything"])
def test_frequent_slips_and_flips(station, form, random, damage):
    sent, pixels = form
    if damage == "bytes":
        sent = np.delete(np.frombuffer(sent, "u1"), random.integers(len(sent), size=25)).tobytes()
    heard = through(symbols_of(sent), "awgn:6", random)
    count = {"everything": 10}.get(damage, 25)
    for at in random.integers(len(heard), size=count * (damage in ["flips", "everything"])):
        heard[at:] *= -1
    if damage in ["slips", "everything"]:
        heard = slipped(heard, random.choice(len(heard), count, replace=False), random)
    assert pixels_from(station, stored(heard, "bits" if damage == "bytes" else "int8")) == pixels


@pytest.mark.parametrize("change", ["slip", "flip", "line"])
def test_a_stream_that_changes_every_two_dozen_cells(station, encoded, random, change):
    parts = pieces(station.transmit(encoded()), random.integers(270, 320))
    heard = {"slip": lambda number, part: symbols_of(part)[1:],
             "flip": lambda number, part: symbols_of(part) * (-1)**number,
             "line": lambda number, part: symbols_of(part + b"$" * random.integers(5, 50))}[change]
    capture = stored(np.concatenate([heard(*each) for each in enumerate(parts)]), "bits")
    assert pixels_from(station, capture) == station.pixels(encoded())


@pytest.mark.parametrize("kind", ["bits", "int8"])
def test_a_stream_that_flips_every_dozen_cells(station, encoded, random, kind):
    heard = through(symbols_of(station.transmit(encoded())), "awgn:6", random)
    heard *= (-1)**((np.arange(len(heard)) + random.integers(1200)) // 1200)
    assert pixels_from(station, stored(heard, kind)) == station.pixels(encoded())


@pytest.mark.parametrize("inserted", [600, 1500])
def test_long_telemetry_between_short_parts_of_a_stream(station, encoded, random, inserted):
    capture = b"".join(part + random.bytes(random.integers(inserted - 100, inserted + 100))
                       for part in pieces(station.transmit(encoded()), 1000))
    found = station.receive(with_bit_errors(capture, 0.01, random))
    assert found["complete"] and found["share"] > 0.97


@pytest.mark.parametrize("frame", [bytes, kiss_frame])
def test_packets_that_lose_a_byte_in_a_hundred(station, encoded, random, frame):
    """Only one packet in seven is whole."""
    heard = [np.frombuffer(packet, "u1")[random.random(200) >= 0.01].tobytes()
             for packet in packets_of(station.transmit(encoded(*NOISY)), 200)]
    assert pixels_from(station, b"".join(map(frame, heard))) == station.pixels(encoded(*NOISY))


def test_regrouped_with_bit_errors(station, form, random):
    sent, pixels = form
    frames = [b"head" + random.bytes(2) + with_bit_errors(piece, 0.01, random)
              for piece in pieces(sent, 122)]
    assert pixels_from(station, b"".join(map(kiss_frame, frames))) == pixels


@pytest.mark.parametrize("length", [20, 60, 300])
def test_loud_bursts_cost_their_share(station, form, random, length):
    """The plan needs a capacity of 0.71, and this link has about 0.78."""
    sent, pixels = form
    heard = through(symbols_of(sent), "awgn:2.5", random)
    hit = bursts(len(heard), length, 0.1, random)
    heard[hit] += random.normal(0, 5, hit.sum())
    assert pixels_from(station, stored(heard, "float32")) == pixels


@pytest.mark.parametrize("length", [40, 150])
def test_bursts_of_wrong_bits_cost_their_share(station, form, random, length):
    """Spread evenly, so many errors would leave a capacity of 0.63."""
    sent, pixels = form
    heard = symbols_of(sent)
    hit = bursts(len(heard), length, 0.14, random)
    heard[hit] = random.choice([-1, 1], hit.sum())
    found = station.receive(stored(heard, "bits"))
    assert station.pixels(found["file"]) == pixels and found["channel_estimate"].startswith("bsc:")


def test_a_link_of_hard_bits_is_never_called_awgn(station, encoded, random):
    sent = packets_of(station.transmit(encoded(*NOISY)), 200)
    heard = [packet[:10] + with_bit_errors(packet[10:], random.choice([0, 0.02]), random)
             for packet in sent]
    kind, value = station.receive(b"".join(heard))["channel_estimate"].split(":")
    assert kind == "bsc" and float(value) == pytest.approx(0.01, abs=0.004)


def test_packets_with_high_numbers_are_found(station, encoded, random):
    sent = station.transmit(encoded(), "--packet-size", 32, "--resume", 5, "--extra", 2)
    heard = survivors(packets_of(sent, 32), 0.1, random)
    capture = b"".join(kiss_frame(ax25_header("CQ", "DL0ABC") + packet) for packet in heard)
    assert station.receive(capture)["packets"] == len(heard)
