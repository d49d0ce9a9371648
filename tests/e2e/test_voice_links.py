"""Pictures through voice radios that go wrong, with nothing handed to the receiver.

These take 10 seconds of sound. `tests/bench/run voice` measures the default plan.
"""

from pathlib import Path

import numpy as np
import pytest

import pictures
import voice_links as links
from voice_links import RATE

PHOTO = pictures.natural(160, 120)


def make_sound(jscc, folder, pixels, *options):
    path = pictures.save(folder / "sent.ppm", pixels)
    jscc("transmit", "--seconds", 10, "--sample-rate", RATE, *options, path, folder / "sent.wav")
    return links.load(folder / "sent.wav")


def hear(jscc, sound, folder=Path()):
    """The PSNR and the report."""
    recording = links.save(folder / "heard.wav", sound)
    report = jscc("decode", "--json", recording, folder / "heard.ppm").json
    return pictures.psnr(PHOTO, pictures.load(folder / "heard.ppm")), report


@pytest.fixture(scope="module")
def sent(jscc, tmp_path_factory):
    return make_sound(jscc, tmp_path_factory.mktemp("sent"), PHOTO)


@pytest.fixture(scope="module")
def undisturbed(jscc, sent, tmp_path_factory):
    return hear(jscc, links.ssb(sent, 15), tmp_path_factory.mktemp("heard"))[0]


def test_the_picture_is_complete_at_its_plan_and_improves_above(jscc, sent, undisturbed):
    quality, report = hear(jscc, links.ssb(sent, 0))
    assert report["complete"] and report["snr"] == pytest.approx(0, abs=1)
    assert undisturbed > quality + 3


@pytest.mark.parametrize("snr, most", [(-1, 1), (-2.5, 5)])
def test_the_picture_falls_gently_below_its_plan(jscc, sent, snr, most):
    planned, _ = hear(jscc, links.ssb(sent, 0))
    for seed in range(4):
        assert hear(jscc, links.ssb(sent, snr, seed=seed))[0] > planned - most


@pytest.mark.parametrize("name", links.FAULTS)
def test_a_fault_costs_little(jscc, sent, undisturbed, name):
    fault, most = links.FAULTS[name]
    assert hear(jscc, fault(sent, 1))[0] >= undisturbed - most


@pytest.mark.parametrize("hertz, clock", [(250, 0), (-250, 0), (40, 0.004), (0, -0.004)])
def test_tuning_and_clock_are_found(jscc, sent, hertz, clock):
    sound = links.mistuned(links.with_clock(np.pad(sent, (0, RATE)), clock), hertz)
    _, report = hear(jscc, links.ssb(sound, 15))
    assert report["complete"] and report["tuning_error"] == pytest.approx(hertz, abs=8)


@pytest.mark.parametrize("start", [0, 0.4, 0.75])
def test_any_quarter_gives_a_picture(jscc, sent, start):
    part = links.ssb(sent, 15)[int(start * len(sent)):][:len(sent) // 4]
    assert hear(jscc, part)[0] > pictures.psnr(PHOTO, np.full_like(PHOTO, 128)) + 3


def test_two_weak_receptions_add_up_in_separate_runs(jscc, sent):
    for seed in (2, 3):
        recording = links.save("weak.wav", links.ssb(sent, -2.3, seed))
        report = jscc("receive", "--json", "-o", "pictures", recording).json
        assert report["complete"] == (seed == 3)
    jscc("decode", report["file"], "both.ppm")
    one = hear(jscc, links.ssb(sent, 0))[0]
    assert pictures.psnr(PHOTO, pictures.load("both.ppm")) >= one - 0.3


def test_pictures_in_a_row_all_come_out(jscc, sent):
    second, third = (make_sound(jscc, Path(), pictures.natural(width, 32)) for width in (40, 48))
    sound = np.concatenate([sent, second, links.speech(3) * sent.std(), third])
    recording = links.save("all.wav", links.ssb(sound, 10))
    found = jscc("receive", "--json", "-o", "pictures", recording).json_lines
    assert sorted((each["width"], each["complete"]) for each in found) == [
        (40, True), (48, True), (160, True)]
    assert "several pictures" in jscc("decode", recording, "one.png", status=1).stderr


def test_noise_speech_and_analog_sstv_leave_nothing(jscc):
    sound = np.concatenate([np.zeros(10 * RATE), links.speech(20), links.analog_sstv(PHOTO)])
    recording = links.save("band.wav", links.ssb(sound, 15))
    assert "neither silent nor clipped" in jscc("receive", "-o", "out", recording, status=1).stderr
    assert list(Path("out").iterdir()) == []


def test_the_sound_keeps_to_its_time_peaks_and_band(sent):
    assert 9.9 * RATE < len(sent) <= 10 * RATE
    assert links.peak_to_mean(sent) <= 5.5
    outside, at_3_khz = links.spectrum_figures(sent)
    assert outside <= 0.01 and at_3_khz <= -40
