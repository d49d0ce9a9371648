"""encode, decode, info, check, repair, channel and compare, as scripts see them."""

import json
import os
import resource
import shutil
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import numpy as np
import pytest

import pictures

FAR_TOO_NOISY = "bsc:0.12"


@pytest.fixture(scope="module")
def made(jscc, photo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("made")
    jscc("encode", "--psnr", 38, photo, folder / "good.jscc")
    jscc("channel", "--channel", FAR_TOO_NOISY, folder / "good.jscc", folder / "noisy.jscc")
    (folder / "headless.jscc").write_bytes(bytes(512) + (folder / "good.jscc").read_bytes()[512:])
    (folder / "junk.jscc").write_bytes(np.random.default_rng(1).bytes(3000))
    return folder


@pytest.fixture(autouse=True)
def _files(_work_in_an_empty_folder, made, photo):
    shutil.copytree(made, ".", dirs_exist_ok=True)
    shutil.copy(photo, "photo.ppm")


def psnr_of(path):
    return pictures.psnr(pictures.load("photo.ppm"), pictures.load(path))


@pytest.mark.parametrize("line, named", [
    ("", "no command"),
    ("transmogrify", "transmogrify"),
    ("--threads 2 encode photo.ppm out", "--threads"),
    ("encode photo.ppm", "one output"),
    ("encode photo.ppm out extra", "one output"),
    ("encode photo.ppm out.png", "-o DIR"),
    ("encode --qual 5 photo.ppm out", "--qual"),
    ("encode photo.ppm out --rate", "--rate"),
    ("encode --lossless=yes photo.ppm out", "--lossless"),
    ("encode --quality 101 photo.ppm out", "quality"),
    ("encode --rate nan photo.ppm out", "rate"),
    ("encode --rate 1 --psnr 30 photo.ppm out", "psnr"),
    ("encode --channel bsc:2 photo.ppm out", "bsc:2"),
    ("encode --channel bsc:0.1 --worst bsc:0.01 photo.ppm out", "worst"),
    ("encode --page 0 photo.ppm out", "--page"),
    ("encode -o out -", "standard input"),
    ("decode --json good.jscc -", "standard output"),
    ("decode --type ../x -o out good.jscc", "--type"),
    ("decode --threads many good.jscc out", "threads"),
    ("info", "too few"),
    ("info --json --xml good.jscc", "not both"),
    ("channel good.jscc out", "--channel"),
    ("channel --channel fog good.jscc out", "fog"),
    ("channel --channel clean --seed -1 good.jscc out", "--seed"),
    ("compare photo.ppm photo.ppm photo.ppm", "too many"),
    ("compare - -", "standard input"),
])
def test_wrong_usage_is_named_in_one_line(jscc, line, named):
    result = jscc(*line.split(), status=2)
    (message,) = result.stderr.splitlines()
    assert named in message
    assert not result.stdout and not list(Path().glob("out*"))


def test_version_is_the_same_everywhere(jscc, build):
    assert build.variable("PACKAGE_VERSION") in jscc("--version").text
    assert jscc("decode", "--version").text == jscc("--version").text
    assert "none" in jscc("--version", env={"JSCC_SIMD": "none"}).text


def test_options_stand_anywhere_and_end_at_two_dashes(jscc):
    shutil.copy("photo.ppm", "--rate")
    jscc("encode", "photo.ppm", "--psnr=38", "late.jscc")
    jscc("encode", "--psnr", 38, "--", "--rate", "-o")
    assert Path("late.jscc").read_bytes() == Path("-o").read_bytes()
    assert Path("late.jscc").read_bytes() == Path("good.jscc").read_bytes()


def test_pipes_carry_what_files_do(jscc):
    coded = jscc("encode", "--psnr", 38, "-", "-", stdin=Path("photo.ppm").read_bytes()).stdout
    assert coded == Path("good.jscc").read_bytes()
    jscc("decode", "good.jscc", "out.ppm")
    assert jscc("decode", "-", "-", stdin=coded).stdout == Path("out.ppm").read_bytes()


def test_encode_reports_what_info_does(jscc):
    report = jscc("encode", "--json", "--rate", 3, "photo.ppm", "out.jscc").json
    info = jscc("info", "--json", "out.jscc").json
    assert report["air_bits"] == info["air_bits"] <= 3 * 96 * 64
    assert report["rate"] == pytest.approx(info["air_bits"] / (96 * 64))
    assert (report["file"], report["output"]) == ("photo.ppm", "out.jscc")


def test_a_budget_too_small_is_refused(jscc):
    assert "photo.ppm" in jscc("encode", "--size", 5, "photo.ppm", "out.jscc", status=1).stderr
    assert not Path("out.jscc").exists()


def test_a_complete_decode_is_silent(jscc):
    result = jscc("decode", "--strict", "--json", "good.jscc", "out.ppm")
    report = result.json
    assert not result.stderr
    assert report["complete"] and report["layers_ok"] == report["layers_total"] > 0
    assert report["expected_psnr"] == pytest.approx(psnr_of("out.ppm"), abs=0.5)
    assert psnr_of("out.ppm") >= 38


@pytest.mark.parametrize("options, status, lines", [
    ([], 0, 1), (["--strict"], 3, 1), (["--quiet"], 0, 0), (["--hard"], 0, 1)])
def test_a_degraded_picture_is_written_with_one_warning(jscc, options, status, lines):
    result = jscc("decode", "--json", *options, "noisy.jscc", "out.ppm", status=status)
    assert len(result.stderr.splitlines()) == result.stderr.count("degraded") == lines
    assert not result.json["complete"] and result.json["layers_ok"] < result.json["layers_total"]
    kind, rate = result.json["channel_estimate"].split(":")
    assert kind == "bsc" and float(rate) == pytest.approx(0.12, abs=0.03)
    assert 18 < psnr_of("out.ppm") < 38


def test_reduce_halves_the_sides(jscc):
    assert jscc("decode", "--json", "--reduce", 1, "good.jscc", "out.ppm").json["width"] == 48
    assert pictures.load("out.ppm").shape == (32, 48, 3)


@pytest.mark.parametrize("form", ["bits", "float32", "kiss"])
def test_decode_takes_a_capture(jscc, form):
    jscc("transmit", "--format", form, "--extra", 0.3, "good.jscc", "capture")
    assert jscc("decode", "capture", "-").stdout == jscc("decode", "good.jscc", "-").stdout


def test_decode_refuses_a_capture_of_several_pictures(jscc):
    pictures.save("other.ppm", pictures.natural(seed=2))
    jscc("encode", "other.ppm", "other.jscc")
    capture = b"".join(jscc("transmit", name, "-").stdout for name in ("good.jscc", "other.jscc"))
    assert "jscc receive" in jscc("decode", "-", "out.ppm", stdin=capture, status=1).stderr


@pytest.mark.parametrize("command, kind, cause", [
    ("decode", "empty", "empty"), ("decode", "noise", "not a JSCC"), ("decode", "png", "PNG"),
    ("decode", "missing", "No such file"), ("decode", "folder", "directory"),
    ("repair", "noise", "not a JSCC"), ("info", "png", "PNG"), ("check", "empty", "empty")])
def test_what_is_no_file_of_ours_gets_one_line(jscc, build, command, kind, cause):
    if kind == "empty":
        Path("bad.jscc").touch()
    elif kind == "noise":
        shutil.copy("junk.jscc", "bad.jscc")
    elif kind == "png":
        pictures.save("bad.png", pictures.natural()).rename("bad.jscc")
    elif kind == "folder":
        os.mkdir("bad.jscc")

    def cap_memory():
        if not build.sanitized:
            resource.setrlimit(resource.RLIMIT_AS, (256 << 20, 256 << 20))

    output = ["out"] if command in ("decode", "repair") else []
    result = jscc(command, "bad.jscc", *output, status=1, preexec_fn=cap_memory)
    (message,) = result.stderr.splitlines()
    assert "bad.jscc" in message and cause in message
    assert not Path("out").exists()


@pytest.mark.parametrize("line", [
    "encode --max-pixels 6143 photo.ppm out", "decode --max-pixels 6143 good.jscc out",
    "info --max-pixels 6143 good.jscc", "compare --max-pixels 6143 photo.ppm photo.ppm",
    "decode --max-memory 1k good.jscc out", "decode --max-layers 1 good.jscc out",
    "check --max-work 100 good.jscc"])
def test_limits_refuse(jscc, line):
    assert "limit" in jscc(*line.split(), status=1).stderr
    assert not Path("out").exists()


def test_limits_on_metadata_and_iterations(jscc):
    jscc("encode", "--comment", "x" * 2000, "photo.ppm", "wordy.jscc")
    assert "limit" in jscc("info", "--max-metadata", "1k", "wordy.jscc", status=1).stderr
    jscc("channel", "--channel", "bsc:0.04", "good.jscc", "fair.jscc")
    jscc("decode", "--strict", "--max-pixels", 6144, "fair.jscc", "out.ppm")
    jscc("decode", "--strict", "--max-iterations", 1, "fair.jscc", "out.ppm", status=3)


def test_many_files_go_on_past_a_bad_one(jscc):
    shutil.copy("photo.ppm", "second.v2.PPM")
    names = ["photo.ppm", "junk.jscc", "second.v2.PPM"]
    lines = jscc("encode", "--json", "-o", "a/b", *names, status=1).json_lines
    assert [line["file"] for line in lines] == names
    assert ["error" in line for line in lines] == [False, True, False]
    assert sorted(os.listdir("a/b")) == ["photo.jscc", "second.v2.jscc"]

    names = ["noisy.jscc", "junk.jscc", "good.jscc"]
    lines = jscc("decode", "--json", "--strict", "-tppm", "-o", "c/", *names, status=1).json_lines
    assert [line.get("complete") for line in lines] == [False, None, True]
    assert [line.get("output") for line in lines] == ["c/noisy.ppm", None, "c/good.ppm"]
    assert psnr_of("c/good.ppm") >= 38
    jscc("decode", "--strict", "-tppm", "-o", "c", "noisy.jscc", "good.jscc", status=3)


def test_two_inputs_never_share_an_output(jscc):
    pictures.save("photo.pgm", pictures.natural(components=1))
    result = jscc("encode", "-o", "out", "photo.ppm", "photo.pgm", status=1)
    assert "earlier result" in result.stderr
    assert jscc("info", "--json", "out/photo.jscc").json["components"] == 3


def test_info_describes_the_picture_and_its_layers(jscc):
    info = jscc("info", "--json", "good.jscc").json
    assert [info[key] for key in ("width", "height", "components", "depth")] == [96, 64, 3, 8]
    assert (info["profile"], info["channel"], info["damage"]) == ("default", "bsc:0.05", [])
    layers = info["layers"]
    assert {(layer["kind"], layer["joint"]) for layer in layers} == {("magnitude", True)}
    assert all(layer["plane"] >= 1 and layer["source_length"] > 0 for layer in layers)
    assert 0 < sum(layer["entropy_bits"] for layer in layers) <= info["source_bits"]
    assert info["source_bits"] < sum(layer["channel_bits"] for layer in layers) < info["air_bits"]
    text = jscc("info", "good.jscc").text
    assert "96x64" in text and str(info["air_bits"]) in text and info["identity"] in text
    assert "jscc" in ElementTree.fromstring(jscc("info", "--xml", "good.jscc").stdout).tag


def test_info_lists_the_signs_of_format_2_apart(jscc, photo):
    jscc("encode", "--format-version", 2, photo, "old.jscc")
    layers = jscc("info", "--json", "old.jscc").json["layers"]
    assert [(layer["kind"], layer["joint"]) for layer in layers[:2]] == [("magnitude", False),
                                                                         ("sign", False)]


def test_text_stays_text(jscc):
    words = 'a "b" \\ <c>&\n\x1b[31m \x9b \u202e é 画'
    name = os.fsdecode(b"\x1b]0;x\x07\xff\n.jscc")
    jscc("encode", "--comment", words, "photo.ppm", name)
    info = json.loads(jscc("info", "--json", name).stdout.decode())
    assert (info["comment"], info["file"]) == (words, "\x1b]0;x\x07\ufffd\n.jscc")
    shown = jscc("info", name).text + jscc("check", name).text
    shown += jscc("info", name + "?", status=1).stderr
    assert all(line.isprintable() for line in shown.split("\n"))
    assert "é 画" in shown and shown.count("\\x1b]0;x\\x07\\xff\\x0a.jscc") == 3


def test_check_tells_whole_from_degraded_from_unusable(jscc):
    names = ["good.jscc", "noisy.jscc", "headless.jscc", "junk.jscc"]
    lines = jscc("check", "--json", *names, status=1).json_lines
    assert [line["status"] for line in lines] == ["whole", "degraded", "degraded", "unusable"]
    assert [line["complete"] for line in lines] == [True, False, True, False]
    assert sum(lines[1]["layer_ok"]) == lines[1]["layers_ok"] and lines[2]["damage"]
    assert jscc("check", "good.jscc").text.startswith("good.jscc: whole")
    assert not jscc("check", "--quiet", "good.jscc").stdout
    for name, line in zip(names[1:], lines[1:]):
        assert f"{name}: {line['status']}" in jscc("check", "--quiet", name, status=1).text


def test_repair_makes_a_file_whole(jscc):
    assert "damaged" in jscc("decode", "--strict", "headless.jscc", "out.ppm").stderr
    assert jscc("repair", "--json", "headless.jscc", "repaired.jscc").json["damage"]
    jscc("check", "repaired.jscc")
    assert "sound already" in jscc("repair", "-o", "again", "repaired.jscc").stderr
    assert Path("again/repaired.jscc").read_bytes() == Path("repaired.jscc").read_bytes()


def test_repair_keeps_the_evidence_of_layers_that_fail(jscc):
    jscc("channel", "--channel", "awgn:-3", "good.jscc", "soft.jscc")
    Path("buried.jscc").write_bytes(b"junk" * 50 + Path("soft.jscc").read_bytes() + b"junk")
    jscc("repair", "buried.jscc", "repaired.jscc")
    assert Path("repaired.jscc").read_bytes() == Path("soft.jscc").read_bytes()


def test_channel_follows_its_seed(jscc):
    def noisy(*options):
        return jscc("channel", "--channel", "bsc:0.03", *options, "good.jscc", "-").stdout

    assert noisy() == noisy("--seed", 1) != noisy("--seed", 2)
    assert jscc("check", "--json", "-", stdin=noisy()).json["status"] == "whole"


def test_raw_channel_flips_the_bits_of_any_file(jscc):
    noisy = jscc("channel", "--raw", "--channel", "bsc:0.1", "-", "-", stdin=bytes(200000)).stdout
    assert len(noisy) == 200000
    assert np.unpackbits(np.frombuffer(noisy, np.uint8)).mean() == pytest.approx(0.1, abs=0.002)


def test_compare_agrees_with_numpy(jscc):
    jscc("decode", "good.jscc", "out.ppm")
    result = jscc("compare", "--json", "photo.ppm", "out.ppm").json
    assert result["psnr"] == pytest.approx(psnr_of("out.ppm"), abs=1e-5)
    assert 0.8 < result["ssim"] < 1
    assert jscc("compare", "--json", "photo.ppm", "good.jscc").json == result
    assert f"{result['psnr']:.3f} dB" in jscc("compare", "photo.ppm", "out.ppm").text
    assert jscc("compare", "--json", "photo.ppm", "photo.ppm").json == {"psnr": None, "ssim": 1}


def test_compare_sees_through_the_form_of_a_picture(jscc):
    grey = pictures.natural(components=1)
    pictures.save("grey.pgm", grey)
    pictures.save("wide.ppm", np.dstack([grey.astype(np.uint16) * 257] * 3))
    assert jscc("compare", "--json", "grey.pgm", "wide.ppm").json["psnr"] is None
    pictures.save("small.pgm", grey[:-1])
    assert "small.pgm" in jscc("compare", "grey.pgm", "small.pgm", status=1).stderr
