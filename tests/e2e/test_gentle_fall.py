"""The paper's profile loses quality by degrees, with too few bits or over too poor a channel."""

import re
from pathlib import Path

import numpy as np
import pytest

import pictures
from harness import SOURCE

PAPER = ("--profile", "fresia-caire")


@pytest.fixture(scope="module")
def portrait(jscc, tmp_path_factory):
    """A part of the conformance files' photograph, whose sides are no multiple of a stripe."""
    path = tmp_path_factory.mktemp("portrait") / "portrait.pgm"
    jscc("decode", SOURCE / "tests/conformance/photograph/lossless.jscc", path)
    return pictures.save(path, pictures.load(path)[40:210, 140:330].copy())


def encode(jscc, picture, *options):
    return jscc("encode", "--json", *PAPER, *options, picture, "sent.jscc").json


def over_the_air(jscc, picture, channel, *options):
    """The decoder's report on sent.jscc, and the PSNR of its picture."""
    stream = jscc("transmit", "sent.jscc", "-").stdout
    heard = jscc("channel", "--raw", "--channel", channel, "-", "-", stdin=stream).stdout
    report = jscc("decode", "--json", *options, "-", "out.pnm", stdin=heard).json
    return report, pictures.psnr(pictures.load(picture), pictures.load("out.pnm"))


@pytest.mark.parametrize("step", [3, 12])
def test_quality_falls_gently_with_the_budget_and_as_promised(jscc, portrait, step):
    whole = encode(jscc, portrait, "--step", step)
    figures = [over_the_air(jscc, portrait, "bsc:0.05")[1]]
    for share in (0.97, 0.9, 0.83, 0.76, 0.69):
        budget = int(share * whole["air_bits"] / 8)
        sent = encode(jscc, portrait, "--step", step, "--size", budget)
        assert 0.98 * budget < len(jscc("transmit", "sent.jscc", "-").stdout) <= budget
        report, psnr = over_the_air(jscc, portrait, "bsc:0.05")
        assert not report["complete"]
        assert report["layers_total"] - report["layers_ok"] == sent["short_layers"] > 0
        assert report["expected_psnr"] == sent["expected_psnr"] == pytest.approx(psnr, abs=0.3)
        figures.append(psnr)
    falls = -np.diff(figures)
    assert falls.min() > 0 and falls.max() < 3, figures


@pytest.mark.parametrize("link", [
    "--channel clean", "--channel awgn:0", "--channel erasure:0.2", "--worst bsc:0.09"])
def test_the_promise_holds_on_every_kind_of_link(jscc, photo, link):
    rate = 0.85 * encode(jscc, photo, "--psnr", 40, *link.split())["rate"]
    sent = encode(jscc, photo, "--psnr", 40, "--rate", rate, *link.split())
    assert sent["rate"] <= rate and sent["short_layers"] > 0
    channel = jscc("info", "--json", "sent.jscc").json["channel"]
    jscc("channel", "--channel", channel, "sent.jscc", "heard.jscc")
    jscc("decode", "heard.jscc", "out.ppm")
    psnr = pictures.psnr(pictures.load(photo), pictures.load("out.ppm"))
    assert 34 < psnr == pytest.approx(sent["expected_psnr"], abs=0.3)


def test_soft_reconstruction_beats_hard_on_the_same_layers(jscc, portrait):
    rate = 0.75 * encode(jscc, portrait, "--step", 3)["rate"]
    encode(jscc, portrait, "--step", 3, "--rate", rate)
    soft, hard = (over_the_air(jscc, portrait, "bsc:0.05", *flags) for flags in ([], ["--hard"]))
    assert soft[0]["layers_ok"] == hard[0]["layers_ok"]
    assert soft[1] > hard[1] + 1 > 36


def test_a_short_file_keeps_its_quantiser_and_is_never_called_complete(jscc, portrait):
    whole = encode(jscc, portrait, "--psnr", 45)
    step = jscc("info", "--json", "sent.jscc").json["step"]
    note = jscc("encode", "--rate", 0.95 * whole["rate"], "--psnr", 45, *PAPER, portrait,
                "sent.jscc").stderr
    info = jscc("info", "--json", "sent.jscc").json
    assert (info["step"], info["short_layers"], info["format_version"]) == (step, 1, 1)
    assert f"expect about {info['expected_psnr']:.1f} dB" in note
    assert "never complete" in jscc("info", "sent.jscc").text
    assert not jscc("decode", "--strict", "--json", "sent.jscc", "o.pgm", status=3).json["complete"]
    assert "went short" in jscc("transmit", "--extra", 1, "sent.jscc", "-", status=1).stderr


def test_a_short_file_is_never_called_exact(jscc, photo):
    rate = 0.98 * encode(jscc, photo, "--step", 0.02)["rate"]
    assert encode(jscc, photo, "--step", 0.02, "--rate", rate)["expected_psnr"] is not None
    assert not jscc("info", "--json", "sent.jscc").json["lossless"]


def test_a_budget_that_is_enough_changes_nothing(jscc, photo):
    whole = encode(jscc, photo, "--step", 9)
    data = Path("sent.jscc").read_bytes()
    assert encode(jscc, photo, "--step", 9, "--size", whole["air_bits"] // 8) == whole
    assert whole["short_layers"] == 0 and Path("sent.jscc").read_bytes() == data


@pytest.mark.parametrize("shape", [(96, 64, 3), (1, 1, 1), (5, 70, 1)])
def test_too_small_a_budget_is_refused_with_one_that_will_do(jscc, shape):
    picture = pictures.save("in.ppm" if shape[2] == 3 else "in.pgm", pictures.natural(*shape))
    message = jscc("encode", *PAPER, "--step", 4, "--size", 20, picture, "x", status=1).stderr
    least = int(re.search(r"at this step: the smallest that would do is size (\d+)", message)[1])
    assert encode(jscc, picture, "--step", 4, "--size", least)["air_bits"] <= 8 * least


@pytest.mark.parametrize("options", [
    "--psnr 40 --rate 2", "--size 900 --step 9", "--profile fresia-caire --rate 2 --lossless",
    "--profile fresia-caire --quality 50 --rate 2", "--profile fresia-caire --rate 2 --size 900",
    "--profile fresia-caire --psnr 40 --rate 2 --step 9"])
def test_other_pairs_of_sizes_are_refused(jscc, photo, options):
    assert "both set the size" in jscc("encode", *options.split(), photo, "x", status=2).stderr


def test_the_coder_and_sweep_take_a_budget_beside_a_step(jscc, convert, identify, photo):
    rate = round(0.9 * encode(jscc, photo, "--step", 6)["rate"], 2)
    sent = encode(jscc, photo, "--step", 6, "--rate", rate)
    convert(photo, "-define", "jscc:step=6", "-define", f"jscc:rate={rate}", "-define",
            "jscc:profile=fresia-caire", "coder.jscc")
    facts = identify("-format", "%[jscc:air-bits] %[jscc:layers-short]", "coder.jscc").text
    assert facts == f"{sent['air_bits']} 1"
    point = jscc("sweep", "--json", *PAPER, "--step", 6, "--rates", rate, "--seeds", 1, photo).json
    assert point["psnr"] == pytest.approx(sent["expected_psnr"], abs=0.3)


def test_the_worst_channel_gives_a_coarse_picture(jscc, portrait):
    encode(jscc, portrait, "--psnr", 49.5, "--worst", "bsc:0.1")
    figures = [over_the_air(jscc, portrait, f"bsc:{p}")[1] for p in (0.05, 0.07, 0.08, 0.1)]
    assert all(np.array(figures) >= (49.4, 44, 38, 32)), figures
