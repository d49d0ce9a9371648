"""The coder's options, size hints, warnings, errors and limits."""

import re
import resource
import signal
from pathlib import Path

import numpy as np
import pytest

import pictures
from coder_checks import CLEAN, pixels, write
from harness import Program


def define(*options):
    return [word for option in options for word in ("-define", f"jscc:{option}")]


@pytest.fixture(scope="module")
def sent(convert, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sent")
    original = pictures.save(folder / "original.ppm", pictures.natural(192, 128))
    return write(convert, original, to=folder / "sent.jscc")


@pytest.fixture(scope="module")
def degraded(jscc, sent):
    path = sent.with_name("degraded.jscc")
    jscc("channel", "--channel", "bsc:0.11", sent, path)
    return path


def test_size_and_psnr_rise_with_quality(convert, jscc, photo):
    sizes, figures = [], []
    for quality in (1, 15, 30, 50, 70, 85, 95, 100):
        coded = write(convert, photo, "-quality", quality, *CLEAN)
        convert(coded, "out.ppm")
        sizes.append(jscc("info", "--json", coded).json["source_bits"])
        figures.append(pictures.psnr(pictures.load(photo), pictures.load("out.ppm")))
    assert sizes == sorted(set(sizes)) and figures == sorted(set(figures))


@pytest.mark.parametrize("options", [
    "quality=30", "rate=3", "size=2500", "psnr=33", "step=20", "lossless channel=clean",
    "packet-size=64 channel=erasure:0.2", "channel=awgn:2 worst=awgn:0", "worst=same",
    "profile=fresia-caire step=20", "overhead=1.5", "no-verify threads=1"])
def test_a_define_is_the_option_of_the_utility(convert, jscc, photo, options):
    jscc("encode", *(f"--{option}" for option in options.split()), photo, "utility.jscc")
    coded = write(convert, photo, *define(*options.split()))
    assert coded.read_bytes() == Path("utility.jscc").read_bytes()


def test_a_define_wins_over_quality_unless_it_is_off(convert, photo):
    def coded(*options):
        return write(convert, photo, *CLEAN, *options).read_bytes()

    assert coded("-quality", 20, *define("psnr=35")) == coded(*define("psnr=35"))
    assert coded("-quality", 20, *define("lossless=no")) == coded("-quality", 20)


def test_hard_reconstruction(convert, jscc, degraded):
    jscc("decode", "--hard", degraded, "hard.ppm")
    hard = pixels(convert, *define("hard=true"), degraded)
    assert np.array_equal(hard, pixels(convert, "hard.ppm"))
    assert not np.array_equal(hard, pixels(convert, degraded))


@pytest.mark.parametrize("options, named", [
    (define("rate=fast"), "jscc:rate=fast"), (define("channel=bsc:2"), "jscc:channel=bsc:2"),
    (define("profile=%s%n"), "jscc:profile="), (define("colour=blue"), "jscc:colour"),
    (define("strict=very"), "jscc:strict=very"), (define("rate=1", "psnr=30"), "psnr and rate"),
    (define("size=10"), "bytes"), (["-quality", 101], "quality")])
def test_a_bad_option_is_named_and_the_output_is_kept(convert, photo, options, named):
    Path("out.jscc").write_text("earlier")
    assert named in convert(photo, *options, "out.jscc", status=1).stderr
    assert Path("out.jscc").read_text() == "earlier"


@pytest.mark.parametrize("option", ["hard=maybe", "size=x", "reduce=-1"])
def test_a_bad_option_is_named_when_reading(convert, sent, option):
    assert f"jscc:{option}" in convert(*define(option), sent, "out.png", status=1).stderr


@pytest.mark.parametrize("hint, size", [
    ("size=48x32", "48x32"), ("size=49x32", "96x64"), ("size=20x60", "96x64"),
    ("size=x32", "48x32"), ("size=500x500", "192x128"), ("size=5000", "192x128"),
    ("reduce=1", "96x64")])
def test_a_size_hint_gives_the_smallest_picture_that_serves_it(convert, sent, hint, size):
    shown = convert(*define(hint), sent, "-format", "%wx%h %G", "info:")
    assert (shown.text, shown.stderr) == (f"{size} 192x128", "")


def test_a_thumbnail_skips_layers_and_looks_the_same(convert, sent):
    def layers(name):
        return int(convert(name, "-format", "%[jscc:layers-ok]", "info:").text)

    assert layers(f"{sent}[24x24]") < layers(sent)
    thumbnail = pixels(convert, f"{sent}[24x24]")
    assert pictures.psnr(thumbnail, pixels(convert, sent, "-resize", "24x24"), 65535) > 24


@pytest.mark.parametrize("selection, operation", [("[20x10+5+5]", ("-crop", "20x10+5+5")),
                                                  ("[25%]", ("-resize", "25%"))])
def test_crops_and_shares_refer_to_the_full_picture(convert, sent, selection, operation):
    assert np.array_equal(pixels(convert, f"{sent}{selection}"), pixels(convert, sent, *operation))


def test_a_canvas_size_is_no_hint(convert, sent):
    assert convert("-size", "10x10", sent, "-format", "%wx%h", "info:").text == "192x128"


@pytest.mark.parametrize("damage", ["noise", "cut"])
def test_damage_gives_a_full_picture_and_one_warning(convert, sent, degraded, damage):
    content = sent.read_bytes()
    Path("in.jscc").write_bytes(
        degraded.read_bytes() if damage == "noise" else content[:len(content) * 2 // 3])
    (warning,) = convert("in.jscc", "out.ppm").stderr.splitlines()
    assert re.search(r"degraded: \d+ of \d+ layers.*in\.jscc.*warning", warning)
    assert pictures.psnr(pictures.load("out.ppm"), pictures.natural(192, 128)) > 20


def test_strict_refuses_only_a_degraded_picture(convert, sent, degraded):
    assert "degraded" in convert(*define("strict"), degraded, "out.png", status=1).stderr
    assert not Path("out.png").exists()
    convert(*define("strict"), sent, "out.png")


@pytest.mark.parametrize("content", [b"", b"\x8bJSCC\r\n\x1a\n", bytes(range(256)) * 20],
                         ids=["empty", "signature", "other"])
def test_an_unusable_file_is_an_error(convert, content):
    Path("bad.jscc").write_bytes(content)
    assert re.search(r"bad\.jscc.*error/jscc", convert("bad.jscc", "out.png", status=1).stderr)
    assert not Path("out.png").exists()


def test_an_existing_file_is_replaced_whole_or_not_at_all(convert, photo):
    def allow_small_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    kept = Path("out.jscc")
    kept.write_bytes(b"a capture")
    kept.chmod(0o640)
    failed = convert(photo, *CLEAN, kept, status=1, preexec_fn=allow_small_files)
    assert "too large" in failed.stderr and kept.read_bytes() == b"a capture"
    write(convert, photo, *CLEAN)
    assert list(Path().iterdir()) == [kept] and kept.stat().st_mode & 0o777 == 0o640


def test_a_full_disk_is_an_error(convert, photo):
    if not Path("/dev/full").exists():
        pytest.skip("there is no /dev/full")
    with open("/dev/full", "wb") as full:
        done = convert(photo, "-resize", "8x8", *CLEAN, "jscc:-", stdout=full, status=1)
    assert "No space left" in done.stderr


def test_progress_is_reported_in_both_directions(convert, sent):
    shown = convert("-monitor", sent, *CLEAN, "out.jscc").stderr.lower()
    for verb in ("load", "save"):
        shares = [int(share) for share in re.findall(rf"{verb}.image.*?(\d+)% complete", shown)]
        assert len(set(shares)) > 2 and shares == sorted(shares) and shares[-1] == 100


@pytest.mark.parametrize("limits", [
    ["-limit", "width", 100], ["-limit", "height", 100], define("max-pixels=1000"),
    ["-limit", "memory", "60KB", "-limit", "map", 0, "-limit", "disk", 0]])
def test_a_picture_past_a_limit_is_refused_before_decoding(convert, sent, limits):
    shown = convert(*limits, "-monitor", sent, "out.png", status=1).stderr
    assert re.search("limit|exhausted|allow", shown) and "% complete" not in shown
    assert not Path("out.png").exists()


def test_a_thumbnail_of_a_picture_past_the_limits(convert, sent):
    assert pixels(convert, "-limit", "width", 100, f"{sent}[48x48]").shape == (32, 48, 4)


def after_a_pause(convert, seconds):
    """`convert` with a standard input that starts late, as a slow link's does."""
    return Program(["sh", "-c", f'(sleep {seconds}; cat) | "$@"', "sh", *convert.command],
                   convert.env)


def test_a_read_may_take_seconds_when_time_has_no_limit(convert, sent):
    """ImageMagick 7.1.1-43 reports that limit as 0."""
    slow = after_a_pause(convert, 2)
    assert slow("jscc:-", "-format", "%wx%h", "info:", stdin=sent.read_bytes()).text == "192x128"


def test_a_time_limit_ends_a_read_and_is_named(convert, sent):
    slow = after_a_pause(convert, 4)
    done = slow("-limit", "time", 1, "jscc:-", "out.png", stdin=sent.read_bytes(), status=None)
    assert done.returncode != 0 and "time limit" in done.stderr
    assert not Path("out.png").exists()
