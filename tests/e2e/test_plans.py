"""Plans for a range of channels, and files that meet their plan."""

import csv
from pathlib import Path
from statistics import mean

import pytest

import pictures


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    return pictures.save(tmp_path_factory.mktemp("scene") / "scene.ppm",
                         pictures.natural(256, 192, seed=3))


def planned(jscc, photo, *options):
    jscc("encode", "--no-verify", *options, photo, "a.jscc")
    info = jscc("info", "--json", "a.jscc").json
    return info["channel"], info["worst"]


def trials(jscc, scene, options):
    jscc("sweep", "--restore", "off", "--trials", "trials.csv", *options.split(), scene)
    return list(csv.DictReader(Path("trials.csv").read_text().splitlines()))


@pytest.mark.parametrize("options, plan", [
    ("--channel erasure:0.1..0.4", ("erasure:0.4", "erasure:0.4")),
    ("--channel erasure:0.4..0.1", ("erasure:0.4", "erasure:0.4")),
    ("--channel awgn:-3..2", ("awgn:-3", "awgn:-3")),
    ("--channel bsc:0.02..0.02", ("bsc:0.02", "bsc:0.02")),
    ("--worst erasure:0.6 --channel erasure:0..0.3", ("erasure:0.3", "erasure:0.6")),
    ("--channel erasure:0.1..0.4 --channel erasure:0.5", ("erasure:0.5", "erasure:0.7"))])
def test_a_narrow_range_is_planned_for_its_bad_end(jscc, photo, options, plan):
    assert planned(jscc, photo, *options.split()) == plan


def test_a_wide_range_gets_tiers(jscc, photo):
    channel, worst = planned(jscc, photo, "--channel", "erasure:0..0.9")
    assert worst == "erasure:0.9" and 0.5 < float(channel.partition(":")[2]) < 0.8


@pytest.mark.parametrize("option, spec, cause", [
    ("--channel", "erasure:0.1..1.5", "a lost share from 0 to 1"),
    ("--channel", "erasure:0.1..", "a lost share from 0 to 1"),
    ("--channel", "erasure:0.1...4", "KIND:A..B"),
    ("--channel", "0.1..0.4", "KIND:A..B"),
    ("--channel", "bsc:0.1..0.5", "carries too little"),
    ("--worst", "bsc:0.1..0.2", "only the channel to plan for")])
def test_bad_ranges_are_named(jscc, photo, option, spec, cause):
    assert cause in jscc("encode", option, spec, photo, "a.jscc", status=2).stderr


def test_a_range_beats_single_plans_inside_it(jscc, scene):
    def over_range(plan):
        rows = trials(jscc, scene, "--size 6000 --packet-size 150 --seeds 1 --test-channels "
                      f"erasure:0.1..0.4/0.05 --channel {plan}")
        return mean(float(row["psnr"]) for row in rows)

    assert over_range("erasure:0.1..0.4") > max(
        map(over_range, ["erasure:0.25", "erasure:0.3 --worst erasure:0.4", "erasure:0.4"]))


def test_a_sweep_crosses_the_range(jscc, photo):
    rows = trials(jscc, photo, "--seeds 1 --channel erasure:0.1..0.4")
    assert [row["channel"] for row in rows] == [f"erasure:{n / 20}" for n in range(2, 9)]


@pytest.mark.parametrize("channel, packets", [
    ("bsc:0.05", ""), ("awgn:-2", ""), ("erasure:0.3", "--packet-size 255")])
def test_format_3_meets_its_plan_with_more_of_the_picture(jscc, scene, channel, packets):
    plan = f"--rate 3 --worst same --channel {channel} --test-channels {channel} {packets}"
    joint = trials(jscc, scene, f"{plan} --through air --seed 4001 --seeds 10")
    apart = trials(jscc, scene, f"{plan} --format-version 2 --seeds 1")
    assert [row["outcome"] for row in joint] == ["complete"] * 10
    assert int(joint[0]["air_bits"]) <= 3 * 256 * 192
    assert int(joint[0]["source_bits"]) > 1.01 * int(apart[0]["source_bits"])
