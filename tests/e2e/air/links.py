"""What real links do to symbols and bytes, and what a receiver still has to make of them.

A link is a function of a station and a seeded generator. It makes a capture, has it received, and
asserts what must come out. test_air_links.py tries each of LINKS with a few seeds, and
`tests/bench/run acquisition` counts how often these and EDGE_LINKS hold over many.
"""

import itertools
from functools import partial

import numpy as np

from air.captures import (ax25_header, bursts, kiss_frame, packets_of, pieces, rough_pass, slipped,
                          stored, survivors, symbols_of, through, with_bit_errors)

LINKS = {}
# These are so poor that release 2 loses some of their seeds, so they show a change either way.
EDGE_LINKS = {}

LOSSY = ("--packet-size", 200, "--channel", "erasure:0.2")
NOISY = ("--packet-size", 200)
# So much of this is header that a short part tells its picture.
ROBUST = ("--worst", "bsc:0.3")
# Both are planned for bsc:0.05.
FORMS = {"stream": (), "packets": NOISY}
FRAMES = {"plain": bytes, "kiss": kiss_frame, "hex": lambda data: data.hex().encode() + b"\n"}


def link(*choices, table=LINKS):
    """Enters a function as name/argument/..., once for each combination of the choices.

    A choice is a list of values for one argument, or of tuples for several.
    """
    def enter(function):
        for combination in itertools.product(*choices):
            arguments = [value for chosen in combination
                         for value in (chosen if isinstance(chosen, tuple) else [chosen])]
            name = "/".join(map(str, [function.__name__, *arguments]))
            table[name] = lambda station, random, rest=arguments: function(station, random, *rest)
        return function
    return enter


edge_link = partial(link, table=EDGE_LINKS)


def transmission(station, plan=()):
    return station.transmit(station.scene(*plan))


def assert_whole(station, capture, plan=()):
    """One picture comes out, with the pixels that were sent. Gives what is reported of it."""
    found = station.receive(capture)
    assert station.pixels(found["file"]) == station.pixels(station.scene(*plan))
    return found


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
    "complex-int16": lambda x, r: (3000 * with_phase(x, r)).astype("<i2"),
    "qpsk": lambda x, r: stored(((x[::2] + 1j * x[1::2]) * 1j).view(float), "int8"),
    "nrzi": lambda x, r: np.packbits(np.cumsum(x < 0) % 2),
}


# Streams and packets alike

@link(SAMPLES, FORMS)
def any_sample_type_offset_and_polarity(station, random, kind, form):
    lead = 2 * random.integers(500) + (kind != "qpsk")
    sent = symbols_of(transmission(station, FORMS[form]))
    symbols = np.concatenate([random.choice([-1, 1], lead), sent, np.ones(8)])
    heard = through(random.choice([-1, 1]) * symbols, "awgn:4.5", random)
    stray_bytes = random.bytes(random.integers(8) * (kind != "qpsk"))
    assert_whole(station, stray_bytes + bytes(SAMPLES[kind](heard, random)), FORMS[form])


@link(FRAMES, [0, 2], FORMS)
def regrouped_into_other_frames(station, random, frame, trailer, form):
    size, header = random.integers(50, 190), b"\x01\x60" + random.bytes(random.integers(12))
    frames = [header + number.to_bytes(2, "big") + piece + random.bytes(trailer)
              for number, piece in enumerate(pieces(transmission(station, FORMS[form]), size))]
    assert_whole(station, b"".join(map(FRAMES[frame], frames)), FORMS[form])


@link(FORMS)
def regrouped_among_other_frames_with_a_loss(station, random, form):
    frames = [ax25_header("CQ", "DL0ABC") + piece
              for piece in pieces(transmission(station, FORMS[form]), 180)]
    del frames[random.integers(len(frames))]
    capture = b"".join(kiss_frame(each) + kiss_frame(random.bytes(40)) * (random.random() < 0.3)
                       for each in frames)
    assert_whole(station, capture, FORMS[form])


@link(FORMS)
def regrouped_with_bit_errors(station, random, form):
    frames = [b"head" + random.bytes(2) + with_bit_errors(piece, 0.01, random)
              for piece in pieces(transmission(station, FORMS[form]), 122)]
    assert_whole(station, b"".join(map(kiss_frame, frames)), FORMS[form])


@link(FORMS)
def telemetry_in_between(station, random, form):
    sent = transmission(station, FORMS[form])
    cuts = np.cumsum(random.integers(400, 900, 30))
    parts = [sent[start:end] for start, end in zip([0, *cuts], cuts) if start < len(sent)]
    capture = b"".join(part + b"$$N0CALL,%s*\n" % (b"7," * random.integers(40)) for part in parts)
    assert_whole(station, capture, FORMS[form])


@link(["slips", "flips", "bytes", "everything"], FORMS)
def frequent_slips_and_flips(station, random, damage, form):
    sent = transmission(station, FORMS[form])
    if damage == "bytes":
        sent = np.delete(np.frombuffer(sent, "u1"), random.integers(len(sent), size=25)).tobytes()
    heard = through(symbols_of(sent), "awgn:6", random)
    count = {"everything": 10}.get(damage, 25)
    for at in random.integers(len(heard), size=count * (damage in ["flips", "everything"])):
        heard[at:] *= -1
    if damage in ["slips", "everything"]:
        heard = slipped(heard, random.choice(len(heard), count, replace=False), random)
    assert_whole(station, stored(heard, "bits" if damage == "bytes" else "int8"), FORMS[form])


@link([20, 60, 300], FORMS)
def loud_bursts(station, random, length, form):
    """They cost only their share. The plan needs a capacity of 0.71, and this link has 0.78."""
    heard = through(symbols_of(transmission(station, FORMS[form])), "awgn:2.5", random)
    hit = bursts(len(heard), length, 0.1, random)
    heard[hit] += random.normal(0, 5, hit.sum())
    assert_whole(station, stored(heard, "float32"), FORMS[form])


@link([40, 150], FORMS)
def bursts_of_wrong_bits(station, random, length, form):
    """They cost only their share. Spread evenly, so many errors would leave a capacity of 0.63.
    That is past the plan, and the tighter codes of format 3 bear it only 19 times in 20."""
    plan = (*FORMS[form], "--format-version", 2)
    heard = symbols_of(transmission(station, plan))
    hit = bursts(len(heard), length, 0.14, random)
    heard[hit] = random.choice([-1, 1], hit.sum())
    found = assert_whole(station, stored(heard, "bits"), plan)
    assert found["channel_estimate"].startswith("bsc:")


# Streams

@link(["slip", "flip"])
@edge_link(["line"])
def stream_that_changes_every_two_dozen_cells(station, random, change):
    parts = pieces(transmission(station), random.integers(270, 320))
    heard = {"slip": lambda number, part: symbols_of(part)[1:],
             "flip": lambda number, part: symbols_of(part) * (-1)**number,
             "line": lambda number, part: symbols_of(part + b"$" * random.integers(5, 50))}[change]
    symbols = np.concatenate([heard(*each) for each in enumerate(parts)])
    assert_whole(station, stored(symbols, "bits"))


@link(["bits", "int8"])
def stream_that_flips_every_dozen_cells(station, random, kind):
    heard = through(symbols_of(transmission(station)), "awgn:6", random)
    heard *= (-1)**((np.arange(len(heard)) + random.integers(1200)) // 1200)
    assert_whole(station, stored(heard, kind))


@link([600, 1500])
def long_telemetry_between_short_parts_of_a_stream(station, random, inserted):
    capture = b"".join(part + random.bytes(random.integers(inserted - 100, inserted + 100))
                       for part in pieces(transmission(station), 1000))
    found = station.receive(with_bit_errors(capture, 0.01, random))
    assert found["complete"] and found["share"] > 0.97


@link([("float32", "awgn:4", "noise"), ("int8", "awgn:4", "cut"), ("bits", "bsc:0.002", "noise")])
def stream_on_a_rough_pass(station, random, kind, channel, dropout):
    heard = through(symbols_of(transmission(station)), channel, random)
    found = station.receive(stored(rough_pass(heard, random, cut_out=dropout == "cut"), kind))
    assert found["complete"] and 0.87 < found["share"] < 0.93


@link()
def stream_whose_qpsk_lock_changes(station, random):
    sent = symbols_of(transmission(station))
    pairs = sent[0::2] + 1j * sent[1::2]
    pairs[len(pairs) // 2:] *= 1j
    found = station.receive(stored(through(pairs.view(float), "awgn:4", random), "int8"))
    assert found["complete"] and found["share"] > 0.97


@link(["loud", "stuck", "nan", "huge"])
def stream_with_a_dropout(station, random, filling):
    """Taken at face value, so many wrong symbols would be the end of the picture."""
    heard = through(symbols_of(transmission(station)), "awgn:8", random)
    heard[30000:46000] = {"loud": random.normal(0, 30, 16000), "stuck": 5, "nan": np.nan,
                          "huge": random.choice([np.inf, -3e38, 3e38, 1e-44], 16000)}[filling]
    found = station.receive(stored(heard, "float32"))
    assert found["complete"] and 0.77 < found["share"] < 0.82


@link()
def stream_whose_level_and_noise_change(station, random):
    sent = symbols_of(transmission(station))
    half = len(sent) // 2
    heard = np.concatenate([0.01 * through(sent[:half], "awgn:7", random),
                            300 * through(sent[half:], "awgn:-1.5", random)])
    heard[random.integers(len(heard), size=300)] = np.nan
    assert station.receive(stored(heard, "float32"))["complete"]


@link()
def stream_that_fades(station, random):
    sent = symbols_of(transmission(station))
    gain = 1.1 + np.sin(np.arange(len(sent)) / 1500)
    assert station.receive(stored(through(gain * sent, "awgn:6", random), "float32"))["complete"]


@link(["bsc:0.14", "bsc:0.3"])
def stream_in_its_worst_channel(station, random, channel):
    plan = {"bsc:0.14": (), "bsc:0.3": ROBUST}[channel]
    assert station.receive(with_bit_errors(transmission(station, plan), float(channel[4:]),
                                           random))["share"] > 0.9


# Packets

@link([(64, 0.08), (255, 0.12), (255, 0.17), (1000, 0.08)])
def packets_with_the_errors_that_they_were_planned_for(station, random, size, rate):
    sent = transmission(station, ("--packet-size", size, "--channel", f"bsc:{rate}"))
    gap = random.choice([0, 5])
    heard = b"".join(b"\x55" * gap + packet for packet in packets_of(sent, size))
    found = station.receive(with_bit_errors(heard, rate - 0.01, random))
    assert found["share"] > 0.97 and found["complete"]
    assert found["channel_estimate"].startswith("bsc:")


@link(["plain", "kiss"], [0.003, 0.04, 0.08])
def packets_with_bit_errors(station, random, frame, rate):
    """The plan is for bsc:0.05. Past that the finest layers go, and half of the layers stay."""
    least_share, least_of_layers = {0.003: (1, 1), 0.04: (0.97, 1), 0.08: (0.85, 0.5)}[rate]
    sent = packets_of(transmission(station, ("--packet-size", 128)), 128)
    heard = [FRAMES[frame](with_bit_errors(packet, rate, random)) for packet in sent]
    found = station.receive(b"".join(heard))
    assert found["share"] >= least_share and found["damaged_packets"] > 0.8 * found["packets"]
    assert found["layers_ok"] >= least_of_layers * found["layers_total"]


@link([1000, 2000], ["one", "two"])
def long_packets_with_few_legible_numbers(station, random, size, count):
    legible = {"one": [1], "two": [0, 3]}[count]
    sent = symbols_of(transmission(station, ("--packet-size", size))).reshape(-1, 8 * size)
    for number, packet in enumerate(sent):
        packet[24 + random.choice(56, 3, replace=False)] *= -1
        packet[12 + random.integers(6)] *= 1 if number in legible else -1
    found = station.receive(stored(sent.ravel(), "bits"))
    assert found["complete"] and found["packets"] == len(sent)


@link()
def kiss_that_adds_as_many_bytes_as_were_stripped(station, random):
    """Read as plain bytes, the packets without an escape follow each other at their own size."""
    sent = packets_of(station.transmit(station.scene(*LOSSY), "--id", random.integers(256)), 200)
    found = station.receive(b"".join(kiss_frame(packet[:-3]) for packet in sent))
    assert (found["format"], found["packets"], found["complete"]) == ("kiss", len(sent), True)


@link(["plain", "kiss"], [(1, 0), (2, 0), (3, 2), (4, 0), (0, 3)])
def packets_stripped_at_either_end(station, random, frame, front, back):
    sent = packets_of(transmission(station, LOSSY), 200)
    heard = [packet[front:200 - back] for packet in sent[random.integers(4):]]
    found = station.receive(b"".join(map(FRAMES[frame], heard)))
    assert found["complete"] and found["packets"] == len(heard)


@link(["plain", "kiss"], [-1, 1, -3, 20])
def packets_with_bytes_lost_or_added(station, random, frame, change):
    """Half the packets slip, which is more than the plan could lose."""
    heard = packets_of(transmission(station, LOSSY), 200)
    for index in random.choice(len(heard) - 1, len(heard) // 2, replace=False):
        at = random.integers(10, 196)
        heard[index] = (heard[index][:at] + random.bytes(max(change, 0))
                        + heard[index][at - min(change, 0):])
    assert station.receive(b"".join(map(FRAMES[frame], heard)))["complete"]


@edge_link(["plain"], [0.013])
@link(["plain", "kiss"], [0.01])
def packets_that_lose_a_share_of_their_bytes(station, random, frame, share):
    """At one byte in a hundred, only one packet in seven is whole."""
    heard = [np.frombuffer(packet, "u1")[random.random(200) >= share].tobytes()
             for packet in packets_of(transmission(station, NOISY), 200)]
    assert_whole(station, b"".join(map(FRAMES[frame], heard)), NOISY)


@link()
def packets_of_hard_bits_are_never_called_awgn(station, random):
    heard = [packet[:10] + with_bit_errors(packet[10:], random.choice([0, 0.02]), random)
             for packet in packets_of(transmission(station, NOISY), 200)]
    kind, value = station.receive(b"".join(heard))["channel_estimate"].split(":")
    assert kind == "bsc" and abs(float(value) - 0.01) <= 0.004


@link()
def packets_with_high_numbers(station, random):
    sent = station.transmit(station.scene(), "--packet-size", 32, "--resume", 5, "--extra", 2)
    heard = survivors(packets_of(sent, 32), 0.1, random)
    capture = b"".join(kiss_frame(ax25_header("CQ", "DL0ABC") + packet) for packet in heard)
    assert station.receive(capture)["packets"] == len(heard)


@link()
def packets_in_any_order_with_losses_and_duplicates(station, random):
    plan = ("--packet-size", 256, "--channel", "erasure:0.2")
    heard = survivors(packets_of(transmission(station, plan), 256), 0.18, random)
    capture = random.bytes(77) + b"".join(heard + heard[:9]) + random.bytes(500)
    assert assert_whole(station, capture, plan)["packets"] == len(heard)


# At the edge. Most of these ask only that the picture is found, with most of what arrived.

@edge_link([("bits", "bsc:0.02", 14000), ("bits", "bsc:0.1", 18000), ("int8", "awgn:0", 14000)])
def short_part_of_a_stream(station, random, kind, channel, length):
    sent = symbols_of(transmission(station, ROBUST))
    start = random.integers(len(sent) - length)
    heard = through(sent[start:start + length], channel, random)
    assert station.receive(stored(heard, kind))["share"] > 0.8 * length / len(sent)


@edge_link([("stream", "bits", "bsc:0.173"), ("stream", "float32", "awgn:-5.1"),
            ("packets", "bits", "bsc:0.173"), ("packets", "float32", "awgn:-5")])
def far_worse_than_planned(station, random, form, kind, channel):
    heard = through(symbols_of(transmission(station, FORMS[form])), channel, random)
    assert station.receive(stored(heard, kind))["share"] > 0.5


@edge_link([130])
def stream_with_very_many_slips(station, random, count):
    heard = through(symbols_of(transmission(station)), "bsc:0.02", random)
    heard = slipped(heard, random.choice(len(heard), count, replace=False), random)
    assert_whole(station, stored(heard, "bits"))


@edge_link([(8, 0.02), (10, 0.08)])
def few_packets_with_bit_errors(station, random, count, rate):
    heard = survivors(packets_of(transmission(station, NOISY + ROBUST), 200), 0, random)[:count]
    found = station.receive(with_bit_errors(b"".join(heard), rate, random))
    assert found["packets"] > 0.8 * count


@edge_link([("stream", 0.18), ("packets", 0.13)])
def short_transmission_amid_noise(station, random, form, rate):
    plan = ("--size", 1000, *FORMS[form])
    heard = with_bit_errors(transmission(station, plan), rate, random)
    assert station.receive(random.bytes(2000) + heard + random.bytes(2000))["share"] > 0.75
