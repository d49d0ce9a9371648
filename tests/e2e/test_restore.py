"""The restoring filter: when it runs, and that it helps and never invents."""

from pathlib import Path

import numpy as np
import pytest

import pictures


def decoded(jscc, name, *options, kind="ppm"):
    report = jscc("decode", "--json", *options, name, f"out.{kind}").json
    return report, Path(f"out.{kind}").read_bytes()


def quality(jscc, original, name, restore):
    jscc("decode", "--restore", restore, name, "out.pnm")
    return jscc("compare", "--json", original, "out.pnm").json["psnr"]


@pytest.mark.parametrize("encoding, by_default, on_request", [
    ("--rate 1", True, True),
    ("--rate 1 --no-verify", True, True),
    ("--rate 2 --effort light", True, True),
    ("--rate 1 --format-version 1", False, True),
    ("--lossless", False, False),
    ("--step 20 --profile fresia-caire", False, False)])
def test_which_complete_pictures_are_restored(jscc, photo, encoding, by_default, on_request):
    jscc("encode", *encoding.split(), photo, "a.jscc")
    report, plain = decoded(jscc, "a.jscc", "--restore", "off")
    assert report["complete"] and not report["restored"]
    for options, restored in (([], by_default), (["--restore", "on"], on_request)):
        report, pixels = decoded(jscc, "a.jscc", *options)
        assert report["restored"] == restored == (pixels != plain)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("channel", ["clean", "bsc:0.08", "bsc:0.12"])
def test_it_gains_on_whole_and_on_degraded_pictures(jscc, version, channel):
    pictures.save("in.ppm", pictures.natural(250, 170, seed=7))
    jscc("encode", "--rate", 0.8, "--format-version", version, "in.ppm", "a.jscc")
    jscc("channel", "--channel", channel, "a.jscc", "b.jscc")
    assert decoded(jscc, "b.jscc")[0]["restored"] == (version == 2 or channel != "clean")
    assert quality(jscc, "in.ppm", "b.jscc", "on") > quality(jscc, "in.ppm", "b.jscc", "off") + 0.2


@pytest.mark.parametrize("depth, step", [(8, 1), (8, 60), (16, 3), (16, 9000)])
def test_a_complete_picture_is_never_worse_for_it(jscc, depth, step):
    noise = np.random.default_rng(depth).integers(0, 2**depth, (48, 64)).astype(f"u{depth // 8}")
    pictures.save("in.pgm", noise)
    jscc("encode", "--step", step, "in.pgm", "a.jscc")
    on, off = (quality(jscc, "in.pgm", "a.jscc", restore) for restore in ("on", "off"))
    assert decoded(jscc, "a.jscc", kind="pgm")[0]["restored"] == (on > off)
    assert (b'unfiltered="true"' in Path("a.jscc").read_bytes()) == (on <= off)


def test_the_target_psnr_counts_the_filter(jscc, photo):
    jscc("encode", "--psnr", 33, photo, "a.jscc")
    assert quality(jscc, photo, "a.jscc", "off") < 33 <= quality(jscc, photo, "a.jscc", "on") < 33.1


def test_a_flat_area_stays_flat(jscc):
    samples = np.full((128, 256), 90, np.uint8)
    samples[:, :48] = pictures.natural(48, 128, 1)
    jscc("encode", "--step", 6, pictures.save("in.pgm", samples), "a.jscc")
    areas = []
    for restore in ("on", "off"):
        jscc("decode", "--restore", restore, "a.jscc", "out.pgm")
        areas.append(pictures.load("out.pgm")[:, 200:])
    assert np.ptp(areas[0]) <= np.ptp(areas[1]) <= 1


def test_alpha_is_left_alone(jscc):
    jscc("encode", "--step", 20, pictures.save("in.png", pictures.natural(components=4)), "a.jscc")
    on, off = (np.frombuffer(decoded(jscc, "a.jscc", "--restore", restore, kind="pam")[1]
                             .partition(b"ENDHDR\n")[2], np.uint8).reshape(-1, 4)
               for restore in ("on", "off"))
    assert list((on != off).any(0)) == [True, True, True, False]


def test_a_bilevel_scan_is_left_alone(jscc):
    jscc("encode", "--rate", 1, pictures.save("in.png", pictures.natural(components=1) > 128),
         "a.jscc")
    assert not decoded(jscc, "a.jscc", "--restore", "on", kind="pgm")[0]["restored"]


def test_threads_and_tiles_do_not_show(jscc):
    pictures.save("in.pgm", pictures.natural(1101, 135, 1))
    jscc("encode", "--step", 25, "--no-verify", "in.pgm", "a.jscc")
    assert len({decoded(jscc, "a.jscc", "--threads", count, kind="pgm")[1]
                for count in (1, 4)}) == 1


def test_a_reduced_picture_is_not_restored(jscc, photo):
    jscc("encode", photo, "a.jscc")
    assert not decoded(jscc, "a.jscc", "--reduce", 1, "--restore", "on")[0]["restored"]


def test_another_word_is_refused(jscc):
    assert "restore must be on or off, not 'much'" in jscc(
        "decode", "--restore", "much", "a.jscc", "out.ppm", status=2).stderr
