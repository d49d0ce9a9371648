"""Streams, from transmit through what demodulators do to them to receive."""

import numpy as np
import pytest

import pictures
from air.captures import slipped, stored, symbols_of, through

pytest_plugins = ["air.fixtures"]


@pytest.fixture(scope="module")
def sent(station, encoded):
    return symbols_of(station.transmit(encoded()))


def test_every_format_holds_the_same_symbols(station, encoded, jscc, sent):
    assert len(sent) == jscc("info", "--json", encoded()).json["air_bits"]
    for kind, dtype, zero, one in [("unpacked", "u1", 0, 1), ("int8", "i1", -127, 127),
                                   ("float32", "<f4", -1, 1)]:
        written = np.frombuffer(station.transmit(encoded(), "--format", kind), dtype)
        assert np.array_equal(written, np.where(sent > 0, one, zero))


@pytest.mark.parametrize("kind", ["int8", "float32"])
@pytest.mark.parametrize("channel", ["erasure:0.1", "erasure:0.2", "erasure:0.35", "erasure:0.5"])
def test_erased_symbols_cost_only_themselves(station, encoded, channel, kind):
    sent = symbols_of(station.transmit(encoded("--channel", channel, "--worst", "same")))
    heard = through(sent, channel, np.random.default_rng(1))
    assert station.receive(stored(heard, kind))["complete"]


def test_a_flat_picture_is_whitened(station):
    flat = station.encode(pictures.save("flat.pgm", np.zeros((8, 8), np.uint8)))
    bits = station.transmit(flat)
    changes = np.flatnonzero(np.diff(symbols_of(bits)))
    assert abs(symbols_of(bits).mean()) < 0.1 and np.diff(changes).max() < 24
    assert station.receive(bits)["complete"]


@pytest.mark.parametrize("kind", ["bits", "lsb", "unpacked", "int8", "float32"])
def test_type_order_offset_and_polarity_are_found(station, encoded, sent, random, kind):
    heard = np.concatenate([random.normal(size=1003), -sent, random.normal(size=3000)])
    found = station.receive(stored(heard, kind))
    assert found["format"] == kind.replace("lsb", "bits")
    assert found["share"] > 0.995 and (found["slips"], found["flips"], found["gaps"]) == (0, 0, 0)
    assert station.pixels(found["file"]) == station.pixels(encoded())


def test_flags_beside_unpacked_bits_and_bytes_before_floats_do_no_harm(station, sent, random):
    flagged = (sent > 0) + 2 * (random.random(len(sent)) < 0.01)
    assert station.receive(flagged.astype(np.uint8).tobytes())["complete"]
    assert station.receive(b"abc" + stored(1e-7 * sent, "float32"))["complete"]


@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize("swapped", [False, True])
def test_any_qpsk_lock_will_do(station, sent, turns, swapped):
    pairs = (sent[0::2] + 1j * sent[1::2]) * 1j**turns
    axes = [pairs.imag, pairs.real] if swapped else [pairs.real, pairs.imag]
    assert station.receive(stored(np.stack(axes, 1).ravel(), "int8"))["share"] > 0.995


def test_slips_flips_and_gaps_are_counted(station, sent, random):
    heard = sent.copy()
    heard[20000:] *= -1
    heard[40000:44000] = 0
    found = station.receive(stored(slipped(heard, [10000, 30000, 60000], random), "int8"))
    assert (found["slips"], found["flips"]) == (3, 1) and found["gaps"] >= 1


@pytest.mark.parametrize("channel, kind, value, tolerance", [
    ("bsc:0.04", "bits", 0.04, 0.006), ("awgn:1", "float32", 1, 0.4)])
def test_the_channel_is_estimated(station, sent, random, channel, kind, value, tolerance):
    estimate = station.receive(stored(through(sent, channel, random), kind))["channel_estimate"]
    assert estimate.split(":")[0] == channel.split(":")[0]
    assert float(estimate.split(":")[1]) == pytest.approx(value, abs=tolerance)


@pytest.mark.parametrize("seed", range(4))
def test_scraps_too_short_for_a_lead_are_pooled(station, encoded, seed):
    """Each holds one frame of 96-bit cells, with 95 bits of the lead. The marks run on over every
    cut, so that only the pooled lead shows all of them."""
    sent = symbols_of(station.transmit(encoded()))
    heard = through(sent, "bsc:0.05", np.random.default_rng(seed))
    scraps = [heard[start:start + 127 * 96 + 40] for start in range(0, 70000, 127 * 96)]
    assert station.receive_all(stored(scraps[0], "bits")) == []
    found = station.receive(stored(np.concatenate(scraps[::-1]), "bits"))
    assert found["share"] == pytest.approx(6 * 127 * 96 / len(sent), abs=0.02)


def test_scraps_too_short_for_the_search_are_found_beside_a_cut(station, sent):
    heard = np.concatenate([sent[:5500], sent[7001:60000], sent[61003:66500], sent[70000:75500]])
    found = station.receive(stored(heard, "int8"))
    assert found["gaps"] == 3 and found["share"] == pytest.approx(len(heard) / len(sent), abs=0.02)


def test_a_stream_that_fits_on_past_a_cut_by_chance_yields_to_the_real_one(station, sent):
    start = 69 * 96
    heard = np.concatenate([sent[:start], sent[start + 6504:]])
    framing = (start + 96 * np.arange(21)[:, None] + [0, 47]).ravel()
    heard[framing] = sent[framing]
    heard[framing[::7]] *= -1
    share = station.receive(stored(heard, "int8"))["share"]
    assert share * len(sent) == pytest.approx(len(heard), abs=500)


def test_a_clock_is_read_from_its_soft_values(station, sent, random):
    """Four in ten of its signs are wrong, but none of the loud ones."""
    heard = through(sent, "awgn:-5", random)
    cells = np.arange(len(sent) // 96)
    clock = 96 * cells[cells % 127 % 4 == 0] + 47
    heard[clock] = sent[clock] * np.resize([2, -0.3, 2, -0.3, 0.3], len(clock))
    assert station.receive(stored(heard, "int8"), stored(sent[:30000], "bits"))["captures"] == 2


def test_two_weak_stations_decode_together(station, encoded, jscc, random):
    sent = symbols_of(station.transmit(encoded("--channel", "awgn:0")))
    heard = [stored(through(sent, "awgn:-2", random), "int8"),
             stored(-40 * through(sent, "awgn:-2", random), "float32")]
    alone = [station.receive(capture) for capture in heard]
    assert not any(found["complete"] for found in alone)
    assert station.receive(*heard)["complete"]
    merged = jscc("merge", "--json", "-o", "both.jscc", *[found["file"] for found in alone]).json
    assert merged["complete"] and merged["captures"] == 2


def test_stations_that_cannot_read_the_header_alone_do_so_together(station, sent, random):
    heard = [stored(through(sent, "awgn:-7.5", random), "int8") for _ in range(4)]
    assert station.receive_all(heard[0]) == []
    assert station.receive(*heard)["captures"] == 4


def test_progressive_order_makes_the_most_of_an_early_end(station, encoded):
    spread, progressive = [station.transmit(encoded(), "--order", order)
                           for order in ["spread", "progressive"]]
    assert len(spread) == len(progressive) and station.receive(progressive)["complete"]
    half = len(spread) // 2
    assert (station.receive(progressive[:half])["layers_ok"]
            > station.receive(spread[:half])["layers_ok"])


def test_pictures_without_any_margin_lose_no_bit_to_their_neighbours(station):
    files = [station.encode(pictures.save(f"{seed}.ppm", pictures.natural(32, 32, seed=seed)),
                            "--size", 400, "--channel", "clean", "--worst", "same")
             for seed in range(12)]
    found = station.receive_all(b"".join(map(station.transmit, files)))
    assert [each["complete"] for each in found] == 12 * [True]


def test_marks_that_also_read_as_those_of_floats_hide_no_picture(station):
    """Cells of eight bits put a mark into the top bit of every byte."""
    files = [station.encode(pictures.save(f"{seed}.ppm", pictures.natural(64, 48, seed=seed)),
                            "--size", 768) for seed in range(40)]
    assert len(station.receive_all(b"".join(map(station.transmit, files)))) == len(files)


def test_pictures_end_to_end_come_apart(station, random):
    """Every other one is a whole number of frames long, so that its marks run on into the next."""
    files = [station.encode(pictures.save(f"{seed}.ppm", pictures.natural(32, 32, seed=seed)),
                            "--size", 500) for seed in range(12)]
    sent = symbols_of(b"".join(station.transmit(path, "--id", 7, "--extra", 1)[:635 + number % 2]
                               for number, path in enumerate(files)))
    found = station.receive_all(stored(through(sent, "awgn:5", random), "int8"))
    assert [station.pixels(each["file"]) for each in found] == list(map(station.pixels, files))


@pytest.mark.parametrize("seed", range(24))
def test_a_cut_in_the_first_frame_costs_at_most_what_lies_before_it(station, sent, seed):
    """By the marks alone, such a cut looks like an insertion, and the scrap has no clock."""
    random = np.random.default_rng(seed)
    start, length = random.integers(3000, 11000), random.integers(100, 12000)
    heard = through(np.concatenate([sent[:start], sent[start + length:]]), "bsc:0.02", random)
    share = station.receive(stored(heard, "int8"))["share"]
    assert len(heard) - start - 1000 <= share * len(sent) <= len(heard) + 1000


def test_a_stream_that_keeps_flipping_may_lie_anywhere(station, sent, random):
    heard = sent * (-1)**(np.arange(len(sent)) // 1200)
    assert station.receive(stored(heard, "bits") + random.bytes(400000))["complete"]
