"""Picture files other than TIFF: PNM, PNG, and the types of ImageMagick."""

import os
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps, PngImagePlugin

import pictures
from round_trip import CODED, round_trip
from sources import pam

needs_magick = pytest.mark.usefixtures("magick")


def through(jscc, content, *options, target="out.pnm"):
    Path("in").write_bytes(content)
    round_trip(jscc, "in", target, *options)
    return Path(target).read_bytes()


@pytest.mark.parametrize("profile", ["default", "fresia-caire"])
@pytest.mark.parametrize("width, height", [(1, 1), (2000, 1), (1, 2000), (17, 13), (65535, 1)])
def test_any_size(jscc, profile, width, height):
    samples = pictures.natural(width, height, components=1)
    pictures.save("in.pgm", samples)
    round_trip(jscc, "in.pgm", "out.pgm", "--profile", profile, size=("--step", 2))
    assert pictures.psnr(samples, pictures.load("out.pgm")) > 42


@pytest.mark.parametrize("profile", ["default", "fresia-caire"])
@pytest.mark.parametrize("low, high", [(0, 0), (255, 255), (0, 255)])
def test_flat_pictures_and_pure_noise(jscc, profile, low, high):
    samples = np.random.default_rng(1).integers(low, high, (20, 30, 3), np.uint8, endpoint=True)
    pictures.save("in.ppm", samples)
    round_trip(jscc, "in.ppm", "out.ppm", "--profile", profile, size=("--step", 2))
    assert pictures.psnr(samples, pictures.load("out.ppm")) > 42


def test_overshoot_clips(jscc):
    samples = np.kron(np.indices((6, 6)).sum(0) % 2 * 255, np.ones((7, 7))).astype(np.uint8)
    pictures.save("in.pgm", samples)
    round_trip(jscc, "in.pgm", "out.pgm", size=("--step", 30))
    assert 0 < np.abs(pictures.load("out.pgm").astype(int) - samples).max() < 100


def test_a_small_part_of_16_bits_looks_right_by_default(jscc):
    samples = pictures.natural(components=1).astype(np.uint16) + 1000
    pictures.save("in.pgm", samples)
    round_trip(jscc, "in.pgm", "out.pgm", size=())
    assert pictures.psnr(samples, pictures.load("out.pgm"), peak=255) > 32


@pytest.mark.parametrize("magic, components, maxval", [
    (5, 1, 2), (6, 3, 15), (6, 3, 100), (5, 1, 256), (6, 3, 1000), (5, 1, 4095), (6, 3, 65535)])
def test_any_maxval_returns_byte_for_byte(jscc, maxval, magic, components):
    samples = np.random.default_rng(1).integers(0, maxval + 1, 9 * 7 * components)
    content = f"P{magic}\n# one\n# two\n9 7\n{maxval}\n".encode()
    content += samples.astype(">u2" if maxval > 255 else "u1").tobytes()
    assert through(jscc, content) == content


@pytest.mark.parametrize("plain, raw", [
    (b"P1 9 2 101100001\n0 1 0 0 1 1 1 1 0", b"P4\n9 2\n\xb0\x80\x4f\x00"),
    (b"P4\n9 2\n\xb0\x80\x4f\x00", b"P4\n9 2\n\xb0\x80\x4f\x00"),
    (b"P2\r\n2 1\r\n300\r\n7 300\r\n", b"P5\n2 1\n300\n\0\7\1\x2c"),
    (b"P3 1 1 255#late\n1 2 3", b"P6\n# late\n1 1\n255\n\1\2\3"),
    (b"P5 2 1 255\n\n#", b"P5\n2 1\n255\n\n#")])
def test_plain_forms_and_odd_headers(jscc, plain, raw):
    assert through(jscc, plain) == raw


@pytest.mark.parametrize("components, tuple_type, colour, alpha, depth", [
    (2, "GRAYSCALE_ALPHA", "grey", True, 16), (4, "RGB_ALPHA", "rgb", True, 8),
    (4, "RGB", "rgb", False, 8), (4, "CMYK", "cmyk", False, 8), (5, "CMYK_ALPHA", "cmyk", True, 16),
    (7, "BANDS", "bands", False, 16)])
def test_pam(jscc, components, tuple_type, colour, alpha, depth):
    content = pam(pictures.natural(11, 9, components, depth), 2**depth - 1, tuple_type)
    assert through(jscc, content) == content
    info = jscc("info", "--json", CODED).json
    assert (info["colour"], info["alpha"], info["depth"]) == (colour, alpha, depth)


def test_opaque_and_transparent_areas_stay_so(jscc):
    samples = pictures.natural(components=4)
    samples[..., 3] = np.where(np.arange(96) < 40, 0, 255)
    Path("in.pam").write_bytes(pam(samples, 255, "RGB_ALPHA"))
    round_trip(jscc, "in.pam", "out.pam", size=("--quality", 50))
    decoded = np.frombuffer(Path("out.pam").read_bytes()[-samples.size:], np.uint8)
    alpha = decoded.reshape(samples.shape)[..., 3]
    assert (alpha[:, :36] == 0).all() and (alpha[:, 44:] == 255).all()


@pytest.mark.parametrize("content, target, expected, lost", [
    (b"P5 1 1 255\n\7", "out.ppm", b"P6\n1 1\n255\n\7\7\7", None),
    (b"P6 1 1 255\n\0\xff\0", "out.PGM", b"P5\n1 1\n255\n\xb6", "colour"),
    (b"P5 2 1 255\n\x7f\x80", "out.pbm", b"P4\n2 1\n\x80", "grey"),
    (pam(np.array([[[1, 2, 3, 4]]]), 255, "RGB_ALPHA"), "out.ppm",
     b"P6\n1 1\n255\n\1\2\3", "alpha"),
    (pam(np.array([[[255, 0, 0, 55]]]), 255, "CMYK"), "out.ppm",
     b"P6\n1 1\n255\n\0\xc8\xc8", "CMYK")])
def test_a_narrower_type_converts_and_says_so(jscc, content, target, expected, lost):
    Path("in").write_bytes(content)
    messages = round_trip(jscc, "in", target).stderr
    assert Path(target).read_bytes() == expected
    assert lost in messages if lost else not messages


@pytest.mark.parametrize("content, cause", [
    (b"", "empty"), (b"P6\n4 4\n255\nshort", "cut off"), (b"P6\n4", "malformed"),
    (b"P5 0 4 255\n", "malformed"), (b"P5 1 1 65536\n\0\0", "malformed"),
    (b"P5 99999999999 1 255\n", "malformed"), (b"P6 65535 65535 255\n", "cut off"),
    (b"P5 1 1 9\n\x0a", "exceeds"), (b"P2 2 1 9 1 x ", "malformed"),
    (b"P7\nWIDTH 1\nENDHDR\n", "malformed"), (b"P5 65536 1 255\n" + bytes(65536), "65535")],
    ids=lambda value: repr(value[:20]))
def test_a_bad_pnm_names_its_fault(jscc, content, cause):
    (message,) = jscc("encode", "-", "out.jscc", stdin=content, status=1).stderr.splitlines()
    assert cause in message.replace(",", "")


def test_pages_of_a_pnm(jscc):
    pages = [b"P2 1 1 255 1\n", b"P5\n1 1\n255\n\2", b"P4\n1 1\n\x80"]
    assert through(jscc, b"".join(pages), "--page", 2) == pages[1]
    assert "3 pages" in round_trip(jscc, "in", "out.pnm").stderr
    assert "no page 4" in jscc("encode", "--page", 4, "in", "out.jscc", status=1).stderr


def test_pnm_loads_no_other_library(jscc, photo):
    for command in (["encode", photo, CODED], ["decode", CODED, "out.ppm"]):
        loaded = jscc(*command, env={"LD_DEBUG": "files"}).stderr
        assert "libjscc" in loaded and not re.search("libtiff|libMagick", loaded)


@needs_magick
@pytest.mark.parametrize("components, depth", [(1, 8), (2, 8), (3, 8), (4, 8), (1, 16)])
def test_png(jscc, components, depth):
    samples = pictures.natural(17, 13, components, depth)
    pictures.save("in.png", samples).rename("named-wrongly.jpg")
    round_trip(jscc, "named-wrongly.jpg", "out.PnG")
    assert Image.open("out.PnG").format == "PNG"
    assert np.array_equal(pictures.load("out.PnG"), samples)


@needs_magick
@pytest.mark.parametrize("name", ["two words %d", "first[0]", "png:x", "@list", "-dash *?",
                                  "изображение 画" + os.fsdecode(b"\xff")], ids=ascii)
def test_names_are_literal(jscc, name):
    samples = pictures.natural(9, 7)
    pictures.save("in.png", samples).rename(name)
    round_trip(jscc, name, f"{name}.png")
    assert np.array_equal(pictures.load(f"{name}.png"), samples)
    assert set(os.listdir()) == {name, f"{name}.png", CODED}


@needs_magick
@pytest.mark.parametrize("orientation", [2, 6])
def test_orientation_is_applied_once(jscc, orientation):
    exif = Image.Exif()
    exif.update({274: orientation, 272: "Balloon camera"})
    Image.fromarray(pictures.natural(24, 16)).save("in.jpg", exif=exif)
    upright = np.asarray(ImageOps.exif_transpose(Image.open("in.jpg")))
    round_trip(jscc, "in.jpg", "out.ppm")
    assert pictures.psnr(pictures.load("out.ppm"), upright) > 50
    jscc("decode", CODED, "out.jpg")
    assert Image.open("out.jpg").getexif()[272] == "Balloon camera"
    assert Image.open("out.jpg").getexif().get(274, 1) == 1


@needs_magick
def test_metadata_of_a_png_survives(jscc):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    text = PngImagePlugin.PngInfo()
    text.add_text("comment", "100% of %d and @this")
    Image.fromarray(pictures.natural(9, 7)).save("in.png", icc_profile=profile, dpi=(254, 127),
                                                 pnginfo=text)
    round_trip(jscc, "in.png", "out.png")
    with Image.open("out.png") as image:
        assert image.info["icc_profile"] == profile
        assert image.info["dpi"] == pytest.approx((254, 127))
        assert image.text["comment"] == "100% of %d and @this"


@needs_magick
def test_frames_of_an_animation_come_whole(jscc):
    first = np.zeros((8, 12), np.uint8)
    second = first.copy()
    second[2:4, 3:5] = 255
    Image.fromarray(first).save("in.gif", save_all=True, append_images=[Image.fromarray(second)])
    assert "2 pages" in round_trip(jscc, "in.gif", "out.pnm").stderr
    round_trip(jscc, "in.gif", "out.png", "--page", 2)
    assert np.array_equal(Image.open("out.png").convert("L"), second)


@needs_magick
def test_bad_pictures_name_their_fault(jscc):
    png = pictures.save("in.png", pictures.natural()).read_bytes()
    for content, cause in ((png[:len(png) // 2], "cannot read"), (b"plain words", "not a picture")):
        (message,) = jscc("encode", "-", CODED, stdin=content, status=1).stderr.splitlines()
        assert cause in message
    assert "limit" in jscc("encode", "--max-pixels", 100, "in.png", CODED, status=1).stderr
    jpeg = pictures.save("in.jpg", pictures.natural()).read_bytes()
    assert "damaged" in jscc("encode", "-", CODED, stdin=jpeg[:-200]).stderr


@needs_magick
@pytest.mark.parametrize("name", ["out.nosuchtype", "out.null", "out.jscc", "out.", "out.png[0]"])
def test_an_unknown_extension_is_refused(jscc, photo, name):
    jscc("encode", photo, CODED)
    assert name in jscc("decode", CODED, name, status=1).stderr
    assert os.listdir() == [CODED]


@needs_magick
def test_a_folder_gets_the_type_that_holds_the_picture(jscc, photo, build):
    Path("bands.pam").write_bytes(pam(pictures.natural(9, 7, 6), 255, "BANDS"))
    jscc("encode", "-o", ".", photo, "bands.pam")
    jscc("decode", "-o", "out", "photo.jscc", "bands.jscc")
    assert sorted(os.listdir("out")) == ["bands.tif" if build.has("TIFF") else "bands.pnm",
                                         "photo.png"]
    assert "further bands" in jscc("decode", "bands.jscc", "bands.png").stderr


def test_a_build_without_imagemagick_says_so(jscc, build):
    pictures.save("in.bmp", pictures.natural(9, 7))
    result = jscc("encode", "in.bmp", CODED, status=0 if build.has("MAGICK") else 1)
    assert ("built without" in result.stderr) != build.has("MAGICK")
