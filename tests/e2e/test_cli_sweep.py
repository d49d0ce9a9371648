"""jscc sweep: its figures are those of the single commands, and shards merge to the same."""

import csv
import os
import shutil
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import numpy as np
import pytest

import pictures
from harness import SOURCE, Program

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(autouse=True)
def _pictures(_work_in_an_empty_folder, photo):
    shutil.copy(photo, "a.ppm")
    pictures.save("b.pgm", pictures.natural(48, 80, 1, seed=2))


def rows_of(path):
    with open(path, newline="") as stream:
        return list(csv.DictReader(stream))


def texts_of(svg):
    return [element.text for element in ElementTree.parse(svg).iter(f"{SVG}text")]


def curves_of(svg):
    return [[tuple(map(float, point.split(","))) for point in line.get("points").split()]
            for line in ElementTree.parse(svg).iter(f"{SVG}polyline")]


@pytest.mark.parametrize("route, options", [("codewords", []), ("raw", ["--raw"])])
def test_a_trial_is_what_the_single_commands_give(jscc, route, options):
    jscc("sweep", "--psnr", 36, "--test-channels", "bsc:0.09", "--seeds", 1, "--seed", 5, "--ssim",
         "--through", route, "--trials", "trials.csv", "b.pgm", "a.ppm")
    trial = rows_of("trials.csv")[1]
    assert (trial["picture"], trial["seed"], trial["outcome"]) == ("a.ppm", "6", "degraded")
    encoded = jscc("encode", "--json", "--psnr", 36, "a.ppm", "a.jscc").json
    jscc("channel", "--channel", "bsc:0.09", "--seed", 6, *options, "a.jscc", "noisy.jscc")
    decoded = jscc("decode", "--json", "noisy.jscc", "out.ppm").json
    compared = jscc("compare", "--json", "a.ppm", "out.ppm").json
    expected = {**encoded, **decoded, **compared}
    for key in ("air_bits", "source_bits", "layers_ok", "layers_total", "psnr", "ssim"):
        assert float(trial[key]) == pytest.approx(expected[key], abs=1e-4)


def test_means_in_the_table_csv_and_json_agree_with_the_trials(jscc):
    sweep = ["sweep", "--test-channels", "clean,bsc:0.06,0.1", "--seeds", 2, "a.ppm", "b.pgm"]
    table = jscc(*sweep, "--csv", "means.csv", "--trials", "trials.csv").text.splitlines()[1:]
    lines = jscc(*sweep, "--json").json_lines
    means = rows_of("means.csv")
    assert [mean["channel"] for mean in means] == ["clean", "bsc:0.06", "bsc:0.1"]
    for mean, line, row in zip(means, lines, table, strict=True):
        trials = [trial for trial in rows_of("trials.csv") if trial["channel"] == mean["channel"]]
        psnr = [float(trial["psnr"]) for trial in trials]
        expected = {
            "trials": 4, "psnr": np.mean(psnr), "psnr_min": min(psnr), "psnr_max": max(psnr),
            "rate": np.mean([int(trial["air_bits"]) / int(trial["pixels"]) for trial in trials]),
            "complete": np.mean([trial["outcome"] == "complete" for trial in trials]), "wrong": 0}
        for key, value in expected.items():
            assert float(mean[key]) == pytest.approx(value, abs=1e-4)
            assert line[key] == pytest.approx(value)
        assert list(line) == list(mean) and f"{line['psnr']:.2f}" in row.split()
    assert (lines[0]["complete"], lines[2]["complete"]) == (1, 0)


@pytest.mark.parametrize("planned", ["bsc:0.05", "awgn:-1.25", "erasure:0.3"])
def test_the_default_runs_from_better_than_planned_to_far_worse(jscc, planned):
    lines = jscc("sweep", "--json", "--channel", planned, "--seeds", 1, "--svg", "plot.svg",
                 "b.pgm").json_lines
    (point,) = [line for line in lines if line["channel"] == planned]
    shares = [line["capacity"] / point["capacity"] for line in lines]
    assert shares == sorted(shares, reverse=True)
    assert shares[0] > 1.1 and shares[-1] == pytest.approx(0.4, abs=0.02)
    assert lines[0]["psnr"] > lines[-1]["psnr"] + 3
    (curve,) = curves_of("plot.svg")
    assert len(curve) == len(lines) and all(0 < x < 760 and 0 < y < 420 for x, y in curve)


def test_a_failure_counts_as_flat_grey(jscc):
    line = jscc("sweep", "--json", "--through", "raw", "--test-channels", "bsc:0.5", "--seeds", 2,
                "b.pgm").json
    original = pictures.load("b.pgm")
    assert (line["failed"], line["complete"]) == (2, 0)
    assert line["psnr"] == pytest.approx(pictures.psnr(original, original * 0 + 128), abs=1e-3)


def test_against_efficiency(jscc):
    lines = jscc("sweep", "--json", "--psnr", 38, "--overheads", "0.8..2.4/0.8", "--seeds", 1,
                 "--svg", "plot.svg", "a.ppm").json_lines
    assert [(line["overhead"], line["reconstruction"]) for line in lines] == [
        (overhead, kind) for overhead in (0.8, 1.6, 2.4) for kind in ("soft", "hard")]
    assert lines[0]["efficiency"] > lines[2]["efficiency"] > lines[4]["efficiency"]
    assert lines[0]["efficiency"] == pytest.approx(1 / lines[0]["rate"])
    assert lines[0]["complete"] == 0 and lines[0]["psnr"] < lines[4]["psnr"]
    assert {"bsc:0.05, soft", "bsc:0.05, hard"} < set(texts_of("plot.svg"))
    assert any("Efficiency" in text for text in texts_of("plot.svg"))
    assert [len(curve) for curve in curves_of("plot.svg")] == [3, 3]


def test_rates_and_channels_give_a_curve_for_each_rate(jscc):
    lines = jscc("sweep", "--json", "--rates", "2,3", "--test-channels", "clean,awgn:3",
                 "--seeds", 1, "--svg", "plot.svg", "a.ppm").json_lines
    assert all(0.9 < line["rate"] / line["target_rate"] <= 1 for line in lines)
    expected = {"2 bpp, soft", "3 bpp, soft", "Capacity (bits per channel use)"}
    assert expected < set(texts_of("plot.svg"))


@pytest.mark.parametrize("plan, good, bad", [
    (["--channel", "bsc:0.05"], "bsc:0.01", "bsc:0.1"),
    (["--channel", "awgn:0"], "awgn:3", "awgn:-2.5"),
    (["--channel", "erasure:0.2"], "erasure:0.05", "erasure:0.4"),
    (["--channel", "erasure:0.2", "--packet-size", 64], "erasure:0.05", "erasure:0.4")])
def test_through_the_air(jscc, plan, good, bad):
    first, second = jscc("sweep", "--json", "--through", "air", "--psnr", 42, *plan, "--seeds", 1,
                         "--test-channels", f"{good},{bad}", "a.ppm").json_lines
    assert first["complete"] == 1 and first["psnr"] >= 42
    assert second["complete"] == second["failed"] == 0


def test_exact_pictures(jscc):
    jscc("sweep", "--lossless", "--test-channels", "clean,bsc:0.1", "--seeds", 1,
         "--csv", "means.csv", "--svg", "plot.svg", "b.pgm")
    assert rows_of("means.csv")[0]["psnr"] == "inf" and "exact" in texts_of("plot.svg")
    (((_, top), (_, lower)),) = curves_of("plot.svg")
    assert 0 < top < lower


def test_the_contact_sheet_shows_the_decoded_pictures(jscc):
    jscc("sweep", "--lossless", "--test-channels", "clean,bsc:0.1", "--seeds", 1,
         "--sheet", "sheet.ppm", "a.ppm")
    sheet = pictures.load("sheet.ppm")
    second = sheet.shape[1] // 2 + 4
    assert np.array_equal(sheet[8:72, 8:104], pictures.load("a.ppm"))
    assert 20 < pictures.psnr(sheet[8:72, second:second + 96], pictures.load("a.ppm")) < 60
    assert (sheet[76:] == 0).any(), "there is no caption"


def test_shards_merge_to_the_same_reports(jscc):
    name = '=1+1,"<&\n\'.ppm'
    os.rename("a.ppm", name)
    sweep = ["sweep", "--test-channels", "bsc:0.03,0.08", "--seeds", 2, "--ssim", name, "b.pgm"]

    def reports(*command):
        table = jscc(*command, "--csv", "m.csv", "--svg", "p.svg", "--trials", "t.csv").text
        return [table] + [Path(path).read_text() for path in ("m.csv", "p.svg", "t.csv")]

    whole = reports(*sweep)
    assert rows_of("t.csv")[0]["picture"] == "'=1+1,\"<&?'.ppm"
    assert "=1+1,\"<&?'.ppm and 1 more" in texts_of("p.svg")
    for shard in (1, 2, 3):
        part = jscc(*sweep, "--shard", f"{shard}/3", "--threads", shard, "--trials", shard)
        assert not part.stdout
    assert reports("sweep", "--merge", 3, 1, 2, 1) == whole
    for shard, delimiter, quoting in [(1, ",", csv.QUOTE_MINIMAL), (2, ";", csv.QUOTE_MINIMAL),
                                      (3, "\t", csv.QUOTE_ALL)]:
        rows = [[field.replace(".", ",") if delimiter == ";" else field for field in row[:-1]]
                + row[-1:] for row in csv.reader(Path(str(shard)).read_text().splitlines())]
        with open(f"saved{shard}", "w", encoding="utf-8-sig", newline="") as saved:
            csv.writer(saved, delimiter=delimiter, quoting=quoting).writerows(rows)
    assert reports("sweep", "--merge", "saved1", "saved2", "saved3") == whole

    assert "missing" in jscc("sweep", "--merge", 1, 3, status=1).stderr
    jscc(*sweep, "--seed", 9, "--shard", "2/3", "--trials", "other")
    assert "other: it belongs to" in jscc("sweep", "--merge", 1, "other", 3, status=1).stderr
    Path("cut").write_bytes(Path("2").read_bytes()[:-20])
    assert "malformed" in jscc("sweep", "--merge", 1, "cut", 3, status=1).stderr
    assert "--trials" in jscc("sweep", "--merge", "m.csv", status=1).stderr


def test_a_complete_decode_with_a_wrong_sample_is_counted(jscc, build):
    if build.sanitized:
        pytest.skip("a sanitizer has to be loaded first")
    compiler = Program(build.variable("CC").split(), os.environ)
    compiler("-shared", "-fPIC", f"-I{SOURCE}/format", "-o", "wrong.so",
             SOURCE / "tests/e2e/wrong_decode.c", "-ldl")
    line = jscc("sweep", "--json", "--test-channels", "clean", "b.pgm",
                env={"LD_PRELOAD": "./wrong.so"}).json
    assert (line["trials"], line["complete"], line["wrong"]) == (3, 1, 1)


def test_a_bad_picture_or_output_leaves_nothing(jscc):
    before = sorted(os.listdir())
    sweep = ["sweep", "--test-channels", "clean", "--seeds", 1, "--csv"]
    assert "missing.ppm" in jscc(*sweep, "out.csv", "b.pgm", "missing.ppm", status=1).stderr
    assert "an input" in jscc(*sweep, "b.pgm", "b.pgm", status=1).stderr
    assert sorted(os.listdir()) == before


@pytest.mark.parametrize("line, named", [
    ("--test-channels 0.1", "0.1"), ("--test-channels bsc:0.1,", "not a number"),
    ("--test-channels bsc:0..2/1", "bsc:1"), ("--overheads 1..2", "FROM..TO/SPACING"),
    ("--overheads 1..2/0", "above 0"), ("--overheads 1..2/0.001", "at most"),
    ("--rates -1", "rate"),
    ("--rates 1,2 --psnr 30", "psnr"), ("--rates 1,2 --rate 1", "not both"), ("--seeds 0", "seeds"),
    ("--against time", "channel|efficiency"), ("--through fog", "fog"), ("--shard 1/2", "--trials"),
    ("--shard 0/2 --trials t", "I/N"), ("--shard 3/2 --trials t", "I/N"), ("--json --csv -", "one"),
    ("--csv x --svg x", "same file"), ("--merge --seeds 2", "--seeds"),
    ("--sheet x --rates 1..30/1 --against channel", "at most")])
def test_wrong_usage(jscc, line, named):
    assert named in jscc("sweep", *line.split(), "a.ppm", status=2).stderr


def test_the_contact_sheet_has_every_letter_of_a_voice_channel(jscc):
    jscc("sweep", "--no-verify", "--seconds", 10, "--test-channels", "voice:3", "--seeds", 1,
         "--sheet", "sheet.ppm", "a.ppm")
    caption = pictures.load("sheet.ppm")[76:90, 8:]
    assert all((caption[:, 12 * n:12 * n + 12] == 0).any() for n in range(len("voice:3")))
