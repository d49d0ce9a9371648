"""The stored files of tests/conformance give the results that its table promises."""

import csv
import hashlib
import re
from pathlib import Path

import numpy as np
import pytest

import pictures
from harness import SOURCE
from stored import stored

STORED = SOURCE / "tests" / "conformance"
ROWS = list(csv.DictReader((STORED / "expected.tsv").read_text().splitlines(), delimiter="\t"))
# The SHA-256 of the table's first so many files. Each addition of files adds an entry.
FIRST_FILES = {48: "84b0828e84cec1ce", 57: "7c200104454781b6", 66: "db20d70a186adf7c",
               68: "00aa053132ffaa93"}


def rows_where(column, *values):
    rows = [row for row in ROWS if row[column] in values]
    return pytest.mark.parametrize("row", rows, ids=[row["file"] for row in rows])


def decode(jscc, name, status, *options):
    """The report, the shape as the table spells it, and the raster."""
    report = jscc("decode", "--strict", "--json", *options, STORED / name, "out.pam",
                  status=status).json
    head, _, raster = Path("out.pam").read_bytes().partition(b"ENDHDR\n")
    return report, "x".join(re.findall(r"(?:WIDTH|HEIGHT|DEPTH) (\d+)", head.decode())), raster


def test_no_file_is_missing_unlisted_or_unexplained():
    names = [row["file"] for row in ROWS]
    assert sorted(names) == sorted(str(path.relative_to(STORED)) for path in STORED.glob("*/*"))
    readme = (STORED / "README.md").read_text()
    assert re.findall(r"^\| `(\w+/\S+)` \|", readme, re.MULTILINE) == names


def test_no_file_was_regenerated():
    assert max(FIRST_FILES) == len(ROWS)
    for count, digest in FIRST_FILES.items():
        content = b"".join((STORED / row["file"]).read_bytes() for row in ROWS[:count])
        assert hashlib.sha256(content).hexdigest()[:16] == digest


@pytest.mark.parametrize("name", ["mirrored", "paper-colour"])
def test_photographs_have_layers_of_several_codewords(name):
    layers = (STORED / "photograph" / f"{name}.jscc").read_bytes().split(b"<layer ")
    assert max(layer.count(b"<codeword ") for layer in layers) > 1


@rows_where("decode", "0")
def test_complete_pictures(jscc, row):
    report, shape, raster = decode(jscc, row["file"], 0)
    assert report["complete"]
    assert f"{report['layers_ok']}/{report['layers_total']}" == row["layers"]
    assert shape == row["shape"] and report["restored"] == (row["restored"] != "-")
    if report["restored"]:
        assert hashlib.sha256(raster).hexdigest()[:16] == row["restored"]
        raster = decode(jscc, row["file"], 0, "--restore", "off")[2]
    assert hashlib.sha256(raster).hexdigest()[:16] == row["pixels"]


@pytest.mark.parametrize("name, digest", [("lab", "b3000747ed80ce5d"),
                                          ("ycbcr", "d441ef32574fc975")])
def test_stored_samples_are_derived_as_when_they_were_archived(jscc, build, name, digest):
    if not build.has("TIFF"):
        pytest.skip("built without libtiff")
    jscc("decode", STORED / "records" / f"{name}.jscc", "out.tif")
    assert hashlib.sha256(stored("out.tif").samples.tobytes()).hexdigest()[:16] == digest


@rows_where("decode", "3")
def test_degraded_pictures(jscc, row):
    report, shape, raster = decode(jscc, row["file"], 3)
    least, total = map(int, row["layers"].split("/"))
    assert least <= report["layers_ok"] < report["layers_total"] == total
    assert shape == row["shape"]
    complete = decode(jscc, row["like"], 0)[2]
    psnr = pictures.psnr(np.frombuffer(raster, np.uint8), np.frombuffer(complete, np.uint8))
    assert psnr >= float(row["least_psnr"])


@rows_where("decode", "1")
def test_refusals_name_the_file_and_the_cause(build, jscc, row):
    message = jscc("decode", "--strict", STORED / row["file"], "out.pam", status=1).stderr
    content = (STORED / row["file"]).read_bytes()
    is_unread = b"XMLH" in content and b"CODE" not in content and not build.has("XML")
    assert ("no libxml2" if is_unread else row["cause"]) in message.partition(row["file"])[2]
    assert not Path("out.pam").exists()


@rows_where("check", "0", "1")
def test_check_tells_whole_files_from_others(jscc, row):
    jscc("check", STORED / row["file"], status=int(row["check"]))


def test_the_recording_gives_its_picture(jscc):
    """Sound is not decoded to the bit, so its pixels have a tolerance."""
    found = jscc("receive", "--json", "-o", "out", SOURCE / "spec" / "recording.wav").json
    assert (found["identity"], found["id"], found["layers_ok"]) == ("3b695f5995198cb7", 7, 4)
    jscc("decode", "--strict", found["file"], "out.ppm")
    sent = pictures.load(SOURCE / "spec" / "recording.png")
    assert pictures.psnr(pictures.load("out.ppm"), sent) >= 41
