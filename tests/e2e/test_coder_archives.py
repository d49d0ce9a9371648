"""Through the coder too, nothing is lost in silence."""

import functools
import os
import re
import resource
import signal
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image

import pictures
import sources
from coder_checks import CLEAN, LOSSLESS, is_jscc, write
from harness import SOURCE, Program
from round_trip import QUICK
from stored import stored


def archive(jscc, build, name):
    if not build.has("TIFF"):
        pytest.skip("built without libtiff")
    Path("in.tif").write_bytes(sources.tiffs()[name])
    jscc("encode", "--lossless", "--channel", "bsc:0.001", "in.tif", "a.jscc")


@pytest.mark.parametrize("name", ["rgb-u2", "no-data-i2", "odd-floats", "palette-repeated",
                                  "photometric8-u1", "rgb-u1-extra1", "shifted"])
def test_mogrify_keeps_a_lossless_file_as_it_was(jscc, magick, build, name):
    archive(jscc, build, name)
    magick("mogrify")("-set", "comment", "checked", "a.jscc")
    jscc("decode", "a.jscc", "out.tif")
    assert stored("out.tif").equals(stored("in.tif")) and b"checked" in Path("out.tif").read_bytes()
    assert jscc("info", "--json", "a.jscc").json["channel"] == "bsc:0.001"


def test_an_edit_stays_lossless_unless_told_otherwise(jscc, magick, build):
    archive(jscc, build, "palette-257")
    jscc("decode", "a.jscc", "before.ppm")
    assert "left out" in magick("mogrify")("-flop", "a.jscc").stderr
    jscc("decode", "a.jscc", "after.ppm")
    assert np.array_equal(pictures.load("after.ppm"), pictures.load("before.ppm")[:, ::-1])
    magick("mogrify")("-quality", 50, "a.jscc")
    assert not jscc("info", "--json", "a.jscc").json["lossless"]


def test_mogrify_refuses_to_drop_the_bands_of_a_lossless_file(jscc, magick, build):
    archive(jscc, build, "bands")
    before = Path("a.jscc").read_bytes()
    said = magick("mogrify")("-set", "comment", "checked", "a.jscc", status=None).stderr
    # After any failure, mogrify may leave the file under the name of its backup.
    (kept,) = Path().glob("a.jscc*")
    assert "cannot keep further bands" in said and kept.read_bytes() == before


def test_what_only_the_utility_writes_is_named(jscc, convert, build):
    archive(jscc, build, "no-data-i2")
    assert "the sign of the samples, the no-data value" in convert("a.jscc", "out.tif").stderr


def test_as_shown_keeps_what_imagemagick_holds(convert):
    Path("in.tif").write_bytes(sources.tiffs()["rgb-u1-extra1"])
    assert "premultiplied" in convert("in.tif", *LOSSLESS, "a.jscc", status=1).stderr
    write(convert, "in.tif", *LOSSLESS, "-define", "jscc:as-shown=true")


def test_a_high_dynamic_range_is_kept_or_named(jscc, convert, build):
    values = (np.mgrid[:16, :64][1] / 16).astype("f4")
    tifffile.imwrite("in.tif", values)
    said = convert("in.tif", "-quality", 100, *CLEAN, "a.jscc").stderr
    if "HDRI" not in convert("-version").text:
        assert "above 1" in said
    elif build.has("TIFF"):
        jscc("decode", "a.jscc", "out.tif")
        assert np.allclose(tifffile.imread("out.tif"), values, atol=0.01)


def test_meta_channels_are_bands(jscc, convert, build):
    values = sources.samples(5, "u1")
    tifffile.imwrite("in.tif", values, photometric="rgb", extrasamples=(0, 0))
    if "meta" not in convert("in.tif", "-verbose", "info:").text.lower() or not build.has("TIFF"):
        pytest.skip("this ImageMagick has no meta channels")
    write(convert, "in.tif", *LOSSLESS)
    jscc("decode", "out.jscc", "out.tif")
    assert np.array_equal(tifffile.imread("out.tif"), values)


@pytest.mark.parametrize("name", ["linear", "wide-gamut", "text"])
def test_a_png_keeps_its_meaning_both_ways(convert, name):
    Path("in.png").write_bytes(sources.pngs()[name])
    coded = write(convert, "in.png", *LOSSLESS)
    meaning = ("-format", "%[colorspace] %[gamma]", "info:")
    assert convert(coded, *meaning).text == convert("in.png", *meaning).text
    # Version 7 writes no gamma to a PNG, whatever it was read from.
    convert("in.png", "direct.png")
    convert(coded, "out.png")
    before, after = Image.open("direct.png"), Image.open("out.png")
    assert np.array_equal(before, after)
    for key in ("gamma", "chromaticity"):
        assert key not in before.info or after.info[key] == pytest.approx(before.info[key], 1e-4)
    assert before.text.get("Author") == after.text.get("Author")


def test_imagemagick_gets_the_indexes_of_a_palette(convert):
    Path("in.png").write_bytes(sources.pngs()["palette-repeated"])
    convert(write(convert, "in.png", *LOSSLESS), "-compress", "none", "out.tif")
    assert np.array_equal(stored("out.tif").samples, stored("in.png").samples)


def test_text_cannot_reach_the_properties_that_act(jscc, convert, build):
    Path("private.txt").write_text("A private note")
    Path("in.png").write_bytes(sources.png(sources.samples(3, "u1"), 8, 2,
                                           (b"tEXt", b"Profile\0private.txt"),
                                           (b"tEXt", b"depth\0" b"1")))
    if not build.has("PNG"):
        pytest.skip("built without libpng")
    jscc("encode", *QUICK, "in.png", "a.jscc")
    assert convert("a.jscc", "-format", "%z %[profiles]", "info:").text.strip() == "8"


def test_an_exported_picture_names_the_station_but_keeps_its_notes_out(jscc, convert, photo):
    jscc("encode", photo, "sent.jscc")
    jscc("transmit", "sent.jscc", "air.bits")
    jscc("receive", "--station", "Hilltop", "--note", "A private address", "-o", "heard",
         "air.bits")
    (received,) = Path("heard").glob("*.jscc")
    for target in ("out.png", "out.miff", "out.tif", "again.jscc"):
        convert(received, target)
        assert b"private" not in Path(target).read_bytes()
        assert (b"Hilltop" in Path(target).read_bytes()) == (target != "again.jscc")
    assert jscc("info", "--json", "again.jscc").json["metadata"] == {}
    for target in ("bare.png", "bare.tif", "bare.jpg"):
        convert(received, "-strip", target)
        assert b"Hilltop" not in Path(target).read_bytes()
    convert(received, "-set", "comment", "%[jscc:capture-1-note]", "asked.png")
    assert Image.open("asked.png").text["comment"] == "A private address"


def test_stream_gets_the_pixels(convert, magick, photo):
    magick("stream")("-map", "rgb", "-storage-type", "char", write(convert, photo, *LOSSLESS),
                     "out.raw")
    assert Path("out.raw").read_bytes() == pictures.load(photo).tobytes()


def test_webp_is_turned(convert):
    exif = Image.Exif()
    exif[274] = 6
    values = pictures.natural(24, 16)
    Image.fromarray(values).save("in.webp", lossless=True, exif=exif)
    convert(write(convert, "in.webp", *LOSSLESS), "-auto-orient", "out.ppm")
    assert np.array_equal(pictures.load("out.ppm"), np.rot90(values, -1))


def with_little_room():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))


@pytest.mark.parametrize("old_size", [100, 50000])
@pytest.mark.parametrize("name", ["plain.jscc", "soft.jscc", "hard.jscc", "100% crop.jscc"])
@pytest.mark.parametrize("tool", ["utility", "coder"])
def test_a_replaced_file_is_whole_and_keeps_its_links(jscc, convert, photo, tool, name, old_size):
    def encode(**options):
        return (jscc("encode", photo, name, **options) if tool == "utility"
                else convert(photo, name, **options))

    linked = {"soft.jscc": Path.symlink_to, "hard.jscc": Path.hardlink_to}.get(name)
    real = Path("real.jscc" if linked else name)
    real.write_bytes(old := np.random.default_rng(1).bytes(old_size))
    real.chmod(0o640)
    if linked:
        linked(Path(name), real)
    encode(status=1, preexec_fn=with_little_room)
    assert real.read_bytes() == old
    encode()
    assert is_jscc(real) and Path(name).samefile(real) and real.stat().st_mode & 0o777 == 0o640
    jscc("check", real)
    assert {path.name for path in Path().iterdir()} == {name, real.name}


def test_a_replaced_file_keeps_its_owner(jscc, convert, photo):
    if os.geteuid() != 0:
        pytest.skip("only root can give a file away")
    for encode in (functools.partial(jscc, "encode"), convert):
        Path("a.jscc").write_bytes(b"old")
        os.chown("a.jscc", 1234, 4321)
        encode(photo, "a.jscc")
        assert is_jscc("a.jscc") and os.stat("a.jscc")[4:6] == (1234, 4321)


def test_configure_says_when_imagemagick_cannot_load_the_coder(build, magick):
    if (SOURCE / "config.status").exists():
        pytest.skip("the source folder is itself a build")
    fake = Path("magick").resolve()
    fake.write_text(f'#!/bin/sh\n"{build.variable("MAGICK")}" "$@" | sed "s/ Modules//"\n')
    fake.chmod(0o755)
    done = Program([SOURCE / "configure"], {**os.environ, "CONFIG_SHELL": "/bin/sh"})(
        "--no-create", "--disable-simd", f"MAGICK={fake}")
    assert re.search("ImageMagick coder .* cannot load modules", done.text)
