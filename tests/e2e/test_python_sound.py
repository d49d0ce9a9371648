"""Sound, the residual's symbols and the calls that guess nothing, in the Python package."""

from datetime import datetime, timezone

import numpy as np
import pytest

import pictures

pytest_plugins = ["binding_fixtures"]

PHOTO = pictures.natural(128, 96)
RATE = 8000


@pytest.fixture(scope="module")
def sent(package):
    return package.encode(PHOTO, seconds=10)


def quality(package, source):
    return package.compare(PHOTO, package.decode(source)).psnr


def test_sound_is_that_of_the_wav(package, sent):
    sound = package.transmit_sound(sent, RATE)
    recording = package.transmit(sent, format="wav", sample_rate=RATE)
    assert len(sound) == pytest.approx(sent.info.seconds * RATE, abs=1)
    assert np.abs(np.frombuffer(recording[44:], "<i2") - 32767 * sound).max() <= 0.51
    assert package.decode(recording).report.complete
    with pytest.raises(OSError, match="is silent"):
        package.decode(recording[:44] + bytes(RATE))


def test_sound_arrives_whole_or_in_pieces(package, sent):
    noisy = package.channel_sound(package.transmit_sound(sent, RATE), RATE, "voice:8") / 4
    (whole,) = package.receive_sound(noisy, RATE)
    receiver = package.Receiver()
    for piece in np.array_split((32767 * noisy).astype(np.int16), 7):
        assert receiver.push_sound(piece, RATE) == []
    (arrival,) = receiver.finish()
    assert arrival.snr == pytest.approx(8, abs=1) and abs(arrival.tuning_error) < 1
    assert whole.info.captures[0].snr == pytest.approx(arrival.snr, abs=0.1)
    assert quality(package, arrival.file) == pytest.approx(quality(package, whole), abs=0.05)
    faded = package.channel(sent, "voice:8", fading="poor")
    assert quality(package, faded) < quality(package, whole) - 0.5


def test_symbols_cross_a_channel_of_ones_own(package, sent):
    rows, random = package.symbols(sent), np.random.default_rng(1)
    assert np.mean(np.concatenate(rows) ** 2) == pytest.approx(1, abs=0.05)
    qualities = []
    for variance in (0.5, 0.02):
        noisy = [row + random.normal(0, variance**0.5, row.size) for row in rows]
        heard = package.from_symbols(sent, noisy, variance)
        each = package.from_symbols(sent, noisy, [np.full(row.size, variance) for row in rows])
        assert bytes(each) == bytes(heard)
        qualities.append(quality(package, heard))
    assert qualities[1] > qualities[0] + 3


def test_frames_and_ratios_skip_the_guessing(package):
    file = package.encode(PHOTO, size=2000)
    receiver, time = package.Receiver(), datetime(2026, 3, 4, 5, 6, 7, tzinfo=timezone.utc)
    for packet in package.packets(file):
        receiver.push_frame(packet, time=time, station="Hill Top")
    (capture,) = receiver.finish()[0].file.info.captures
    assert (capture.station, capture.time[:19], capture.snr) == (
        "Hill Top", "2026-03-04T05:06:07", None)
    receiver.push_llrs(4 * np.frombuffer(package.transmit(file, format="float32"), "<f4"))
    assert package.decode(receiver.finish()[0].file).report.complete


@pytest.mark.parametrize("call, message", [
    (lambda j, f: j.receive_sound(np.zeros((100, 2)), RATE), "give one"),
    (lambda j, f: j.receive_sound(np.zeros(100), 4000), "from 8000"),
    (lambda j, f: j.channel_sound(np.zeros(100), RATE, "bsc:0.1"), "must be voice:DB"),
    (lambda j, f: j.channel(f, "voice:3", fading="awful"), "good, moderate or poor"),
    (lambda j, f: j.from_symbols(f, j.symbols(f), [[1.0] for _ in j.symbols(f)]), "for each"),
    (lambda j, f: j.Receiver().push_frame(b"x", station="x" * 48), "47 bytes")])
def test_a_wrong_argument_is_explained(package, sent, call, message):
    with pytest.raises(ValueError, match=message):
        call(package, sent)


def test_fit_is_a_setting(package):
    padded = np.pad(PHOTO, ((0, 0), (0, 5), (0, 0)))[:, :128]
    small = package.decode(package.encode(padded, fit="32x100", quality=100)).samples
    assert pictures.psnr(small, PHOTO.reshape(24, 4, 32, 4, 3).mean((1, 3))) > 35
