"""--effort light: what a microcontroller sends, from the pictures that cameras give."""

import io
import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageOps

import pictures
from air.captures import packets_of
from harness import SOURCE, Program

sys.path.append(str(SOURCE / "tests/train"))
import light_pictures  # noqa: E402

pytest_plugins = ["air.fixtures"]
LIGHT = ("--effort", "light")
PLAN = ("--size", 8670, "--packet-size", 255, "--channel", "erasure:0.25")
GENEROUS = (*LIGHT, "--rate", 24, "--channel", "clean", "--worst", "same")


@pytest.fixture
def jpeg(build):
    """Makes camera.jpg with these options of cjpeg, and gives libjpeg's reading of it."""
    if not shutil.which("cjpeg"):
        pytest.skip("cjpeg is not installed")

    def make(*options, size=(115, 83)):
        pictures.save("camera.ppm", pictures.natural(*size))
        Program(["cjpeg"], build.env)(*options, "-outfile", "camera.jpg", "camera.ppm")
        return np.asarray(Image.open("camera.jpg").convert("RGB"))
    return make


def decoded(jscc, path, *options):
    jscc("decode", "--strict", *options, path, "out.pnm")
    return np.asarray(Image.open("out.pnm").convert("RGB"))


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("turn", range(2 * len(light_pictures.UNUSUAL)))
def test_pictures_unlike_photographs_survive_the_planned_loss(station, turn, version):
    random = np.random.default_rng([2, turn])
    kind = light_pictures.UNUSUAL[turn % len(light_pictures.UNUSUAL)]
    kind((320, 240), random).save("picture.ppm")
    file = station.encode("picture.ppm", *LIGHT, *PLAN, "--format-version", version)
    sent = packets_of(station.transmit(file), 255)
    assert len(sent) <= 34
    heard = [sent[number] for number in random.permutation(len(sent))[8 * len(sent) // 34:]]
    assert station.receive(b"".join(heard))["complete"]


@pytest.mark.parametrize("packets, size, worst", [(40, 200, 0.45), (34, 255, 0.5), (140, 64, 0.4)])
def test_the_header_has_the_full_encoders_margin(jscc, station, packets, size, worst):
    pictures.save("picture.ppm", pictures.natural(320, 240))
    plan = ("--size", packets * size, "--packet-size", size, "--channel", "erasure:0.1",
            "--worst", f"erasure:{worst}")
    full, light, first = [
        int(re.search(r'expansion="(\d+)"', jscc("info", "--xml", path).text)[1]) for path in
        [station.encode("picture.ppm", *plan, *more)
         for more in [(), LIGHT, (*LIGHT, "--format-version", 1)]]]
    # Both follow one rule, which adds at most 1.8% of the payload. The light header has no
    # thumbnail and is a third shorter, so the same bits raise its expansion further.
    assert light == pytest.approx(full, rel=0.2) and (light > first or packets > 100)


def test_format_3_has_to_be_asked_for_and_gains_by_joint_layers(jscc):
    samples = pictures.natural(320, 240)
    pictures.save("picture.ppm", samples)
    qualities = []
    for more, version in ((), 2), (("--format-version", 3), 3):
        jscc("encode", *LIGHT, *PLAN, *more, "picture.ppm", "a.jscc")
        info = jscc("info", "--json", "a.jscc").json
        assert info["format_version"] == version
        assert {layer["joint"] for layer in info["layers"]} == {version == 3}
        qualities.append(pictures.psnr(samples, decoded(jscc, "a.jscc")))
    assert qualities[1] > qualities[0] + 0.08


@pytest.mark.parametrize("seed, version", [(2, 2), (3, 2), (2, 3)])
def test_layers_of_several_codewords_survive_the_planned_channel(jscc, seed, version):
    pictures.save("picture.ppm", pictures.natural(768, 512, seed=seed))
    jscc("encode", *LIGHT, "--rate", 3, "--channel", "awgn:1", "--format-version", version,
         "picture.ppm", "sent.jscc")
    jscc("channel", "--channel", "awgn:1.3", "--seed", 1, "sent.jscc", "heard.jscc")
    assert jscc("decode", "--json", "heard.jscc", "out.ppm").json["complete"]


def test_real_pictures_are_close_behind_the_full_encoder(jscc, test_images):
    photographs = sorted([*test_images.glob("photo/*"), *test_images.glob("kodak/*.png")])
    gaps = []
    for path in photographs[:6]:
        picture = Image.open(path).convert("RGB").resize((320, 240), Image.LANCZOS)
        picture.save("small.ppm")
        qualities = []
        for effort in "full", "light":
            # Like for like: the same format, and no trial decode to shape the noise by.
            report = jscc("encode", "--json", "--effort", effort, "--format-version", 2,
                          "--no-verify", *PLAN, "small.ppm", "a.jscc").json
            qualities.append(pictures.psnr(np.asarray(picture), decoded(jscc, "a.jscc")))
            assert report["air_bits"] == 8 * 8670
        # The sender cannot know what the restoring filter adds.
        unfiltered = pictures.psnr(np.asarray(picture), decoded(jscc, "a.jscc", "--restore", "off"))
        assert report["expected_psnr"] == pytest.approx(unfiltered, abs=1)
        gaps.append(qualities[0] - qualities[1])
    assert len(gaps) >= 3 and np.mean(gaps) < 0.9


@pytest.mark.parametrize("options", [
    "-sample 2x2", "-sample 2x1", "-sample 1x1", "-sample 1x2", "-sample 2x2,1x2,1x2",
    "-sample 2x2 -restart 1", "-sample 2x1 -restart 3B -optimize", "-grayscale",
    "-quality 100", "-quality 5", "-sample 4x1", "-sample 1x4 -restart 2B", "-sample 3x2",
    "-sample 1x2,1x2,1x2", "-sample 4x2", "-rgb"])
def test_a_jpeg_is_read_as_libjpeg_reads_it(jscc, jpeg, options):
    expected = jpeg(*options.split())
    done = jscc("encode", *GENEROUS, "camera.jpg", "a.jscc")
    assert "as the sender reads" in done.stderr and "damaged" not in done.stderr
    assert pictures.psnr(expected, decoded(jscc, "a.jscc")) > 48


@pytest.mark.parametrize("scans, options", [
    ("0; 1; 2;", "-sample 2x2"), ("2; 0; 1;", "-sample 2x1 -restart 1 -optimize"),
    ("0; 1 2;", "-sample 2x2,1x2,1x1 -restart 2B")])
def test_several_scans_give_the_bytes_of_one(jscc, jpeg, scans, options):
    Path("scans").write_text(scans)
    files = []
    for more in (), ("-scans", "scans"):
        jpeg(*options.split(), *more)
        files.append(jscc("encode", *LIGHT, *PLAN, "camera.jpg", "-"))
    assert (files[0].stdout, files[0].stderr) == (files[1].stdout, files[1].stderr)


def test_a_jpeg_that_is_cut_before_its_colours_is_grey(jscc, jpeg):
    expected = jpeg("-grayscale")
    Path("scans").write_text("0; 1; 2;")
    jpeg("-scans", "scans")
    whole = Path("camera.jpg").read_bytes()
    Path("cut.jpg").write_bytes(whole[:whole.index(b"\xff\xc4", whole.index(b"\xff\xda")) + 9])
    assert "cut or damaged" in jscc("encode", *GENEROUS, "cut.jpg", "a.jscc").stderr
    assert pictures.psnr(expected, decoded(jscc, "a.jscc")) > 48


@pytest.mark.parametrize("before, after", [(b"", bytes(500)), (b"\0", b"\xff" * 500)])
def test_padding_around_a_jpeg_changes_nothing(jscc, jpeg, before, after):
    jpeg()
    Path("padded.jpg").write_bytes(before + Path("camera.jpg").read_bytes() + after)
    files = [jscc("encode", *LIGHT, *PLAN, name, "-") for name in ("camera.jpg", "padded.jpg")]
    assert files[0].stdout == files[1].stdout and "damaged" not in files[1].stderr


COMMENT = b"\xff\xfe\0\4hi"
QUIRKS = {
    "no tables": lambda jpeg: jpeg[:jpeg.index(b"\xff\xc4")] + jpeg[jpeg.index(b"\xff\xdd"):],
    "bytes between segments": lambda jpeg: jpeg.replace(b"\xff\xdb", b"\0\7\xff\0\xff\xff\xdb"),
    "a marker between segments": lambda jpeg: jpeg.replace(b"\xff\xdb", b"\xff\xd0\xff\xdb"),
    "bytes before markers": lambda jpeg: re.sub(b"(\xff[\xd0-\xd7\xd9])", b"Z1\7\xff\\1", jpeg),
    "fill in the scan": lambda jpeg: jpeg.replace(b"\xff\0", b"\xff\xff\0"),
    "a segment after the scan": lambda jpeg: jpeg[:-2] + COMMENT + jpeg[-2:],
    "no end": lambda jpeg: jpeg[:-2],
    "padding like its end": lambda jpeg: jpeg + b"\xd9" * 99}


@pytest.mark.parametrize("quirk", QUIRKS)
def test_a_webcams_quirks_change_nothing(jscc, jpeg, quirk):
    jpeg("-sample", "2x1", "-restart", "1")
    plain = Path("camera.jpg").read_bytes()
    assert QUIRKS[quirk](plain) != plain
    files = [jscc("encode", *LIGHT, *PLAN, "-", "-", stdin=bytes_)
             for bytes_ in (plain, QUIRKS[quirk](plain))]
    assert (files[0].stdout, files[0].stderr) == (files[1].stdout, files[1].stderr)


@pytest.mark.parametrize("padding", [b"\0", b"\xff", b"\x55"])
def test_the_rest_of_a_buffer_is_no_picture(jscc, jpeg, padding):
    jpeg()
    cut = Path("camera.jpg").read_bytes()[:1500].rstrip(b"\0\xff\x55")
    files = [jscc("encode", *LIGHT, *PLAN, "-", "-", stdin=cut + padding * count)
             for count in (0, 9000)]
    assert files[0].stdout == files[1].stdout and "cut or damaged" in files[1].stderr


@pytest.mark.parametrize("turn", range(1, 9))
def test_a_turned_camera_is_upright_on_the_ground(jscc, turn):
    exif = Image.Exif()
    exif.endian = "<>"[turn % 2]
    exif.update({271: "a maker", 274: turn})
    jpeg = io.BytesIO()
    Image.fromarray(pictures.natural(48, 30)).save(jpeg, "JPEG", exif=exif)
    upright = ImageOps.exif_transpose(Image.open(jpeg))
    jscc("encode", *GENEROUS, "--format-version", 1 + turn // 5, "-", "a.jscc",
         stdin=jpeg.getvalue())
    jscc("transmit", "a.jscc", "a.air")
    assert pictures.psnr(np.asarray(upright), decoded(jscc, "a.air")) > 44
    info = jscc("info", "--json", "a.jscc").json
    assert (info["width"], info["height"]) == upright.size


@pytest.mark.parametrize("size, most", [((320, 240), 65536), ((640, 480), 110000)])
def test_a_jpeg_fits_the_classic_esp32(jscc, jpeg, size, most):
    jpeg(size=size)
    report = jscc("encode", "--json", *LIGHT, *PLAN, "camera.jpg", "a.jscc").json
    assert most / 2 < report["workspace"] <= most


@pytest.mark.parametrize("command", [("encode", "camera.jpg", "a.jscc"),
                                     ("sweep", "--test-channels", "clean", "--seeds", 1,
                                      "camera.jpg")], ids=["encode", "sweep"])
def test_the_desk_says_what_a_board_would_not_do(jscc, jpeg, command):
    def said(*options):
        return jscc(command[0], *LIGHT, "--size", 900, *options, *command[1:]).stderr
    jpeg("-progressive", size=(40, 30))
    assert "the sender on a board would refuse it" in said()
    jpeg(size=(40, 30))
    Path("camera.jpg").write_bytes(b"\xff" + Path("camera.jpg").read_bytes())
    assert "as the sender reads" in said() and "warning" not in said()
    assert "the sender has no --air-metadata" in said("--air-metadata")
    assert "the sender has no --fit" in said("--fit", "20x20")


@pytest.mark.parametrize("channel", ["clean", "bsc:0.01", "bsc:0.05"])
@pytest.mark.parametrize("kind", [light_pictures.stars, light_pictures.stripes,
                                  light_pictures.text])
def test_undamaged_means_complete(jscc, kind, channel):
    for seed in range(3):
        kind((160, 120), np.random.default_rng(seed)).save("picture.pgm")
        jscc("encode", *LIGHT, "--size", 2400, "--channel", channel, "picture.pgm", "a.jscc")
        assert jscc("check", "--json", "a.jscc").json["complete"]


def test_a_dozen_stars_are_placed(jscc):
    """The model finds all positions alike, and with two copies many sets of them would fit."""
    random, sky = np.random.default_rng(0), np.zeros((240, 320))
    sky[random.integers(240, size=12), random.integers(320, size=12)] = 255
    light_pictures.finished(sky).save("picture.pgm")
    jscc("encode", *LIGHT, "--size", 1020, "--channel", "clean", "picture.pgm", "a.jscc")
    assert jscc("check", "--json", "a.jscc").json["complete"]


@pytest.mark.parametrize("period, lit, size", [(5, 3, 2400), (3, 1, 9000), (4, 2, 6000)])
def test_priors_that_are_wrong_are_learnt(jscc, period, lit, size):
    y, x = np.mgrid[:120, :160]
    light_pictures.finished(255.0 * ((x + y) % period < lit)).save("picture.pgm")
    jscc("encode", *LIGHT, "--size", size, "picture.pgm", "a.jscc")
    assert jscc("check", "--json", "a.jscc").json["complete"]


def test_a_piped_jpeg_gives_the_bytes_of_its_file(jscc, jpeg):
    jpeg()
    piped = jscc("encode", *LIGHT, *PLAN, "-", "-", stdin=Path("camera.jpg").read_bytes())
    assert piped.stdout == jscc("encode", *LIGHT, *PLAN, "camera.jpg", "-").stdout


def test_a_cut_jpeg_sends_what_it_has(jscc, jpeg):
    expected = jpeg()
    whole = Path("camera.jpg").read_bytes()
    Path("cut.jpg").write_bytes(whole[:len(whole) * 2 // 3])
    assert "cut or damaged" in jscc("encode", *GENEROUS, "cut.jpg", "a.jscc").stderr
    picture = decoded(jscc, "a.jscc")
    assert pictures.psnr(expected[:30], picture[:30]) > 48
    assert np.abs(picture[-10:] - 128.0).max() <= 1


def test_restart_markers_confine_damage(jscc, jpeg):
    expected = jpeg("-restart", "1")
    whole = Path("camera.jpg").read_bytes()
    start, end = whole.rindex(b"\xff\xd1"), whole.rindex(b"\xff\xd2")
    Path("hurt.jpg").write_bytes(whole[:start - 20] + whole[end - 20:])
    assert "cut or damaged" in jscc("encode", *GENEROUS, "hurt.jpg", "a.jscc").stderr
    picture = decoded(jscc, "a.jscc")
    for rows in slice(0, 14), slice(50, None):
        assert pictures.psnr(expected[rows], picture[rows]) > 48


@pytest.mark.parametrize("options, samples, cause", [
    ((), pictures.natural(), "needs a rate or a size"),
    (("--lossless",), pictures.natural(), "needs a rate or a size"),
    (("--rate", 1, "--profile", "fresia-caire"), pictures.natural(), "no other profile"),
    (("--rate", 1), pictures.natural(depth=16), "8-bit grey or RGB"),
    (("--size", 100), pictures.natural(), "the smallest that would do is size")])
def test_what_it_cannot_do_is_refused_with_the_cause(jscc, options, samples, cause):
    done = jscc("encode", *LIGHT, *options, pictures.save("in.ppm", samples), "a.jscc", status=None)
    assert done.returncode != 0 and cause in done.stderr and not Path("a.jscc").exists()
