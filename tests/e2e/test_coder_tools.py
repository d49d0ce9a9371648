"""The coder in each of the ways in which people use ImageMagick."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest

import pictures
from coder_checks import CLEAN, LOSSLESS, SIGNATURE, is_jscc, pixels, write
from harness import SOURCE, Program


@pytest.fixture(scope="module")
def exact(convert, photo, tmp_path_factory):
    return write(convert, photo, *LOSSLESS, to=tmp_path_factory.mktemp("exact") / "exact.jscc")


@pytest.fixture
def has_magic_xml(build):
    if Path(build.variable("MAGICK")).name == "magick":
        pytest.skip("ImageMagick 7 tells only its own formats by their content")


@pytest.mark.parametrize("profile", ["default", "fresia-caire"])
def test_a_noisy_file_converts_as_the_utility_decodes_it(convert, jscc, photo, profile):
    jscc("encode", "--profile", profile, "--psnr", 36, photo, "sent.jscc")
    jscc("channel", "--channel", "bsc:0.03", "sent.jscc", "noisy.jscc")
    assert convert("noisy.jscc", "coder.png").stderr == ""
    jscc("decode", "noisy.jscc", "utility.ppm")
    assert np.array_equal(pictures.load("coder.png"), pictures.load("utility.ppm"))
    assert pictures.psnr(pictures.load("coder.png"), pictures.load(photo)) >= 36


def test_the_coder_and_the_utility_write_the_same_bytes(convert, jscc, photo):
    jscc("encode", "--quality", 40, photo, "utility.jscc")
    assert write(convert, photo, "-quality", 40).read_bytes() == Path("utility.jscc").read_bytes()


def test_a_file_converts_when_every_byte_crossed_the_channel(convert, jscc, photo):
    sent = write(convert, photo)
    jscc("channel", "--raw", "--channel", "bsc:0.03", sent, "noisy.jscc")
    assert np.array_equal(pixels(convert, "noisy.jscc"), pixels(convert, sent))


def test_pipes_with_a_prefix(convert, photo):
    coded = convert("ppm:-", *LOSSLESS, "jscc:-", stdin=photo.read_bytes()).stdout
    assert coded.startswith(SIGNATURE)
    assert convert("jscc:-", "ppm:-", stdin=coded).stdout == photo.read_bytes()


def test_a_pipe_is_told_by_its_content(convert, photo, exact, has_magic_xml):
    assert convert("-", "ppm:-", stdin=exact.read_bytes()).stdout == photo.read_bytes()


@pytest.mark.parametrize("name", ["no-extension", "misnamed.png"])
def test_a_file_is_told_by_its_content(identify, exact, name, has_magic_xml):
    shutil.copy(exact, name)
    assert identify("-format", "%m %wx%h", name).text == "JSCC 96x64"


def test_the_extension_matches_in_any_case(convert, identify, photo):
    write(convert, photo, *CLEAN, to="LOUD.JSCC")
    assert identify("-format", "%m", "LOUD.JSCC").text == "JSCC"


def test_blobs_in_both_directions(convert, photo):
    """A data URI is written through ImageToBlob() and read through BlobToImage()."""
    uri = convert(photo, *LOSSLESS, "inline:jscc:-").text
    assert uri.startswith("data:image/x-jscc;base64,i0pTQ0M")
    Path("uri.txt").write_text(uri)
    assert convert("inline:uri.txt", "ppm:-").stdout == photo.read_bytes()


@pytest.mark.parametrize("pattern, names", [("list.jscc", ["list-0.jscc", "list-1.jscc"]),
                                            ("n%02d.jscc", ["n00.jscc", "n01.jscc"])])
def test_a_list_goes_to_numbered_files(convert, photo, pattern, names):
    convert(photo, "(", photo, "-flop", ")", *LOSSLESS, pattern)
    assert sorted(os.listdir()) == names and all(map(is_jscc, names))
    assert np.array_equal(pixels(convert, names[1]), pixels(convert, photo)[:, ::-1])


def test_mogrify_to_the_format_and_in_place(magick, convert, photo):
    shutil.copy(photo, "a.ppm")
    magick("mogrify")(*LOSSLESS, "-format", "jscc", "a.ppm")
    magick("mogrify")(*LOSSLESS, "-flip", "a.jscc")
    assert is_jscc("a.jscc")
    assert np.array_equal(pixels(convert, "a.jscc"), pixels(convert, photo)[::-1])


def test_compare(magick, convert, photo, exact):
    assert magick("compare")("-metric", "AE", photo, exact, "null:").stderr.split()[0] == "0"
    lossy = write(convert, photo, "-define", "jscc:psnr=35", *CLEAN)
    measured = magick("compare")("-metric", "PSNR", photo, lossy, "null:", status=None).stderr
    assert 35 <= float(measured.split()[0]) < 35.5


def test_montage(magick, build, convert, photo, exact):
    font = next(Path("/usr/share/fonts").rglob("*.ttf"), "none")
    done = magick("montage")("-font", font, exact, exact, "-tile", "2x1", "-geometry", "+0+0",
                             "-depth", 8, *LOSSLESS, "sheet.jscc")
    assert "jscc" not in done.stderr and is_jscc("sheet.jscc")
    assert np.array_equal(pixels(convert, "sheet.jscc"), np.tile(pixels(convert, photo), (1, 2, 1)))


def test_ping_describes_without_decoding(convert, identify):
    write(convert, "-size", "17x13", "xc:gray", "-colorspace", "gray", "-alpha", "on",
          "-depth", 4, *CLEAN)
    shown = identify("-ping", "-monitor", "-format",
                     "%m %wx%h %z %[colorspace] %[jscc:profile]\n%[jscc:*]", "out.jscc")
    assert shown.text.startswith("JSCC 17x13 4 Gray default\n")
    assert "layers-total" in shown.text and "layers-ok" not in shown.text
    assert "load" not in shown.stderr.lower()


def test_verbose_shows_the_decode_and_the_capture(jscc, identify, photo):
    jscc("encode", photo, "sent.jscc")
    jscc("transmit", "sent.jscc", "air.bits")
    jscc("channel", "--raw", "--channel", "bsc:0.02", "air.bits", "heard.bits")
    jscc("receive", "--station", "Hilltop", "--note", "low\u009b pass\nat 50%", "-o", "in",
         "heard.bits")
    (received,) = Path("in").glob("*.jscc")
    report = jscc("check", "--json", received, status=None).json
    shown = identify("-verbose", received).text
    for line in ["complete: true", f"layers-ok: {report['layers_ok']}",
                 f"layers-total: {report['layers_total']}",
                 f"channel-estimate: {report['channel_estimate']}", "capture-1-station: Hilltop",
                 "capture-1-note: low   pass at 50%"]:
        assert f"jscc:{line}\n" in shown


def test_a_long_mogrify_leaks_nothing(build, magick, convert, jscc, photo):
    """LeakSanitizer watches sound, degraded and refused files, and a refused option.

    What fails comes last, since ImageMagick itself leaks for each file after an error.
    """
    runtime = build.sanitizer_runtime("lsan")
    if runtime is None:
        pytest.skip("the compiler has no LeakSanitizer")
    sound = write(convert, photo, "-resize", "32x24", "-comment", "text", "-density", 72)
    content = sound.read_bytes()
    names = [f"{i}.jscc" for i in range(21)]
    sizes = [len(content), len(content) * 3 // 4] * 10 + [14]
    for name, size in zip(names, sizes):
        Path(name).write_bytes(content[:size])
    mogrify = magick("mogrify")
    watched = {"LD_PRELOAD": mogrify.env.get("LD_PRELOAD", runtime),
               "ASAN_OPTIONS": "detect_leaks=1", "LSAN_OPTIONS": "log_threads=1"}
    for options, files in ((CLEAN, names), (("-define", "jscc:size=1"), names[:1])):
        report = mogrify(*options, "-flip", *files, env=watched, status=1).stderr
        assert "Processing thread" in report, "the checker did not run"
        assert "leak of" not in report


@pytest.mark.parametrize("before", [None, '<magicmap>\n<magic name="X"/>\n</magicmap>\n'])
def test_installing_the_magic_entry_keeps_what_was_there(before):
    magic_entry = Program(["sh", SOURCE / "magick-coder/magic-entry"], os.environ)
    target = Path("magic.xml")
    if before:
        target.write_text(before)
    magic_entry("add", ".")
    magic_entry("add", ".")
    assert target.read_text().count(r'<magic name="JSCC" offset="0" target="\213JSCC') == 1
    assert target.read_text().count("<magic ") == (2 if before else 1)
    magic_entry("remove", ".")
    assert (target.read_text() if target.exists() else None) == before
