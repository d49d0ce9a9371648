"""Scientific rasters, the meaning of colours, and what is said about whatever is not kept."""

import os
import struct
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms, PngImagePlugin

import pictures
import sources
from round_trip import CODED, QUICK, round_trip
from stored import stored

Y, X = np.mgrid[:48, :64]
HILLS = 500 + 200 * np.sin(X / 9) * np.cos(Y / 7)
HOLE = (X + Y < 30) | ((X * 7 + Y * 13) % 101 == 0)
needs_magick = pytest.mark.usefixtures("magick")


@pytest.fixture(autouse=True)
def _needs_libraries(build):
    if not (build.has("TIFF") and build.has("PNG")):
        pytest.skip("built without libtiff or libpng")


def no_data(value):
    return {"extratags": [(42113, "s", 0, str(value))]}


def over_the_air(jscc, target, *options):
    """From in.tif, without a message."""
    assert jscc("encode", *options, "in.tif", CODED).stderr == ""
    jscc("transmit", CODED, "air.bits")
    jscc("channel", "--raw", "--channel", "bsc:0.02", "air.bits", "heard.bits")
    assert jscc("decode", "--strict", "heard.bits", target).stderr == ""
    return stored(target)


def error_beside(hole, values):
    return np.sqrt(np.mean((values.squeeze() - HILLS)[~hole]**2))


@pytest.mark.parametrize("dtype, fill, is_declared", [
    ("i2", -32768, True), ("u2", 65535, True), ("u2", 500, True), ("f4", -9999, True),
    ("i4", -2**31, True), ("f4", np.nan, False), ("f4", 9.97e36, False), ("f8", -np.inf, False),
    ("i2", -9999, False)])
def test_gaps_arrive_exactly_and_spoil_nothing(jscc, dtype, fill, is_declared):
    tifffile.imwrite("in.tif", HILLS.astype(dtype))
    without = error_beside(HOLE, over_the_air(jscc, "out.tif").samples)
    values = np.where(HOLE, fill, HILLS).astype(dtype)
    tifffile.imwrite("in.tif", values, **(no_data(fill) if is_declared else {}))
    back = over_the_air(jscc, "out.tif")
    gaps = HOLE | (values == fill)
    assert np.array_equal(back.samples[gaps, 0], values[gaps], equal_nan=True)
    assert not (back.samples[~gaps] == fill).any()
    assert error_beside(gaps, back.samples) < 1.3 * without
    assert back.meaning["no data"] == (str(fill) if is_declared else None)
    assert jscc("info", "--json", CODED).json["format_version"] == 3


def test_scattered_outliers_keep_their_values(jscc):
    values = HILLS.astype("f4")
    spots = (X % 20 == 3) & (Y % 20 == 5)
    values[spots] = np.geomspace(1e5, 1e30, spots.sum()) * (-1)**np.arange(spots.sum())
    tifffile.imwrite("in.tif", values)
    back = over_the_air(jscc, "out.tif").samples[..., 0]
    assert np.array_equal(back[spots], values[spots]) and error_beside(spots, back) < 5


def test_a_long_tail_and_a_second_population_are_data(jscc):
    stars = 100 + np.random.default_rng(1).pareto(1.5, HILLS.shape).clip(0, 300) * 30
    for values in (stars, np.where(X < 6, HILLS + 50000, HILLS)):
        tifffile.imwrite("in.tif", values.astype("f4"))
        assert jscc("encode", "--format-version", 1, "in.tif", CODED).stderr == ""


def test_gaps_need_format_2_and_follow_a_reduction(jscc):
    tifffile.imwrite("in.tif", np.where(HOLE, -1, HILLS).astype("i2"), **no_data(-1))
    assert "version 2" in jscc("encode", "--format-version", 1, "in.tif", CODED, status=2).stderr
    jscc("encode", "in.tif", CODED)
    jscc("decode", "--reduce", 1, CODED, "half.tif")
    assert np.array_equal(stored("half.tif").samples[..., 0] == -1, HOLE[::2, ::2])


def test_the_no_data_index_of_a_lossy_palette_becomes_transparent(jscc):
    colours = np.random.default_rng(1).integers(0, 256, (3, 256), np.uint16) * 257
    tifffile.imwrite("in.tif", np.where(X < 32, 255, 7).astype("u1"), colormap=colours,
                     **no_data(255))
    assert "no-data index" in round_trip(jscc, "in.tif", "out.tif", size=()).stderr
    back = stored("out.tif")
    assert back.meaning["no data"] is None and back.samples[0, [0, -1], 3].tolist() == [0, 255]


@pytest.mark.parametrize("layout", [{"tile": (16, 16)}, {"rowsperstrip": 16}], ids=str)
def test_a_block_that_is_left_out_is_no_data(jscc, layout):
    tifffile.imwrite("in.tif", HILLS.astype("i2"), compression="zlib", **no_data(-5), **layout)
    with tifffile.TiffFile("in.tif", mode="r+b") as file:
        for code in (324, 325) if "tile" in layout else (273, 279):
            tag = file.pages[0].tags[code]
            tag.overwrite((*tag.value[:-1], 0))
    round_trip(jscc, "in.tif", "out.tif")
    back = stored("out.tif").samples[..., 0]
    assert (back[-16:, -16:] == -5).all() and np.array_equal(back[:32], HILLS[:32].astype(int))


@pytest.mark.parametrize("widen", [
    lambda v: v << 4, lambda v: v << 4 | 15, lambda v: v << 4 | v >> 8,
    lambda v: np.rint(v * (65535 / 4095))], ids=["zeros", "ones", "repeated", "stretched"])
def test_unused_low_bits_cost_nothing(jscc, widen):
    def air_bits(values, *options):
        pictures.save("in.pgm", values.astype("u2"))
        round_trip(jscc, "in.pgm", "out.pgm", *options)
        assert np.array_equal(pictures.load("out.pgm"), values)
        return jscc("info", "--json", CODED).json["air_bits"]

    values = pictures.natural(64, 48, 1, 12).astype(int)
    least = air_bits(values)
    assert air_bits(widen(values)) < least + 500
    assert air_bits(widen(values), "--format-version", 1) > 1.2 * least


@pytest.mark.parametrize("name", ["palette-repeated", "photometric6-u1", "rgb-u1-extra1",
                                  "odd-floats"])
def test_the_stored_form_crosses_the_air(jscc, name):
    Path("in.tif").write_bytes(sources.tiffs()[name])
    assert over_the_air(jscc, "out.tif", "--lossless").equals(stored("in.tif"))


def test_compare_calls_exact_wide_samples_identical(jscc):
    tifffile.imwrite("in.tif", HILLS.astype("i4") + 100000)
    jscc("encode", *QUICK, "--lossless", "in.tif", CODED)
    assert "identical" in jscc("compare", "in.tif", CODED).text


def test_a_degraded_or_reduced_palette_picture_is_written_in_colour(jscc):
    Path("in.png").write_bytes(sources.pngs()["palette-8"])
    jscc("encode", *QUICK, "--lossless", "in.png", CODED)
    assert "palette indexes" in jscc("decode", "--reduce", 1, CODED, "half.png").stderr
    assert Image.open("half.png").mode == "RGB"


def test_thumbnails_overviews_and_masks_are_no_pages(jscc):
    values = HILLS.astype("u2")
    with tifffile.TiffWriter("in.tif") as file:
        file.write(values[::4, ::4], subfiletype=1, subifds=1, extratags=[(271, "s", 0, "Maker")])
        file.write(values)
    assert "pages" not in (said := round_trip(jscc, "in.tif", "out.tif").stderr)
    assert "thumbnails" in said and np.array_equal(tifffile.imread("out.tif"), values)
    assert b"Maker" in Path("out.tif").read_bytes()
    with tifffile.TiffWriter("in.tif") as file:
        for page in (values, values + 1):
            file.write(page)
            file.write(~HOLE if page is values else HOLE, subfiletype=4, photometric="mask")
            file.write(page[::2, ::2], subfiletype=1)
    assert "mask" in round_trip(jscc, "in.tif", "out.tif", "--page", 2).stderr
    assert np.array_equal(stored("out.tif").samples, np.dstack([values + 1, HOLE * 65535]))
    assert "it has 2" in jscc("encode", "--page", 3, "in.tif", CODED, status=1).stderr


@pytest.mark.parametrize("how", [
    {"imagej": True, "truncate": True, "byteorder": ">", "metadata": {"unit": "micron"}},
    {"volumetric": True}, {"volumetric": True, "tile": (16, 16), "compression": "zlib"}], ids=str)
def test_the_slices_of_one_directory_are_pages(jscc, how):
    stack = np.stack([HILLS + 300 * z for z in range(5)]).astype("u2")
    tifffile.imwrite("in.tif", stack, photometric="minisblack", **how)
    assert "5 pages" in round_trip(jscc, "in.tif", "out.tif").stderr
    assert np.array_equal(tifffile.imread("out.tif"), stack[0])
    round_trip(jscc, "in.tif", "out.tif", "--page", 4)
    assert np.array_equal(tifffile.imread("out.tif"), stack[3])
    assert (b"unit=micron" in Path("out.tif").read_bytes()) == ("imagej" in how)


def test_any_tiff_tag_survives_or_is_named(jscc):
    tags = {269: ("s", "Box 12"), 316: ("s", "Host"), 33723: (7, b"\x1c\2\0\0\2\0\4"),
            65000: ("d", (0.1, -2.5)), 65001: ("2I", (1, 3)), 65002: ("h", (-7, 8, 9))}
    extra = [(code, kind, 1 if kind == "2I" else len(value), value)
             for code, (kind, value) in tags.items()]
    tifffile.imwrite("in.tif", X.astype("u1"), byteorder=">", extratags=extra)
    assert round_trip(jscc, "in.tif", "out.tif").stderr == ""
    with tifffile.TiffFile("in.tif") as before, tifffile.TiffFile("out.tif") as after:
        assert all(before.pages[0].tags[code].value == after.pages[0].tags[code].value
                   for code in tags)
    assert "left out: TIFF tags" in jscc("decode", CODED, "out.png").stderr
    assert "left out: IPTC, TIFF tags" in jscc("decode", CODED, "out.pgm").stderr
    round_trip(jscc, "out.png", "again.tif")
    assert tags[33723][1] in Path("again.tif").read_bytes()


def test_a_librarys_warning_about_damage_is_passed_on(jscc):
    content = bytearray(sources.tiff(np.zeros((8, 16, 1), "u1"), {259: 32773}))
    content[-128:-112] = b"\xf1\x10" * 7 + b"\x81\x20"
    assert "damaged" in jscc("encode", "-", CODED, stdin=content).stderr
    content = sources.pngs()["text"].replace(b"Someone", b"Anybody")
    assert "damaged: tEXt: CRC" in jscc("encode", "-", CODED, stdin=content).stderr
    assert "damaged" in jscc("encode", "-", CODED, stdin=b"P5 1 1 255\n\0P5 9 9 255\n\0").stderr


def test_colorimetry_crosses_types_and_the_air_or_is_named(jscc):
    Path("in.png").write_bytes(sources.pngs()["wide-gamut"])
    assert "left out: gamma" in round_trip(jscc, "in.png", "out.tif").stderr
    jscc("transmit", CODED, "air.bits")
    jscc("decode", "air.bits", "heard.png")
    assert stored("heard.png").equals(stored("in.png"))
    round_trip(jscc, "out.tif", "again.png")
    assert (b"cHRM", sources.WIDE_GAMUT) in stored("again.png").meaning


def test_lab_has_the_white_of_colour_managed_programs(jscc):
    colours = np.array([[(40, 60, 160), (70, 130, 180), (200, 90, 60)]], "u1")
    transform = ImageCms.buildTransform(ImageCms.createProfile("sRGB"),
                                        ImageCms.createProfile("LAB"), "RGB", "LAB")
    ImageCms.applyTransform(Image.fromarray(colours), transform).save("in.tif")
    round_trip(jscc, "in.tif", "out.ppm")
    assert np.abs(pictures.load("out.ppm") - colours.astype(int)).max() <= 3


@pytest.mark.parametrize("target", ["out.tif", "out.png"])
def test_a_reduced_picture_prints_at_the_same_size(jscc, target):
    Image.fromarray(pictures.natural(200, 120)).save("in.tif", dpi=(508, 254))
    jscc("encode", "in.tif", CODED)
    jscc("decode", "--reduce", 1, CODED, target)
    assert Image.open(target).info["dpi"] == pytest.approx((254, 127))


def test_metadata_on_the_air_is_protected_like_the_rest(jscc, photo):
    comment = np.random.default_rng(1).bytes(1500).hex()
    jscc("encode", "--air-metadata", "--comment", comment, "--channel", "bsc:0.05", photo, CODED)
    jscc("transmit", CODED, "air.bits")
    jscc("channel", "--raw", "--channel", "bsc:0.11", "air.bits", "heard.bits")
    jscc("decode", "heard.bits", "out.png")
    assert Image.open("out.png").text["comment"] == comment


def test_only_a_lossless_file_keeps_routine_stamps(jscc):
    def coded(*chunks, options=()):
        jscc("encode", *QUICK, *options, "-", CODED,
             stdin=sources.png(sources.samples(3, "u1"), 8, 2, *chunks))
        return Path(CODED).read_bytes()

    stamps = (b"tEXt", b"date:create\0" b"2026"), (b"tIME", b"\7\xea\1\1\0\0\0")
    assert coded(*stamps) == coded()
    assert b"date:create" in coded(*stamps, options=["--lossless"])
    assert jscc("decode", CODED, "out.ppm").stderr == ""
    assert b"Someone" in coded(*stamps, (b"tEXt", b"Author\0Someone"))


def test_a_png_is_turned_by_its_exif_and_says_that_it_is_animated(jscc):
    exif = Image.Exif()
    exif[274] = 6
    first, second = (Image.fromarray(pictures.natural(9, 7, seed=seed)) for seed in (1, 2))
    text = PngImagePlugin.PngInfo()
    text.add_text("Author", "Zoë")
    first.save("in.png", exif=exif, pnginfo=text, save_all=True, append_images=[second])
    assert "animation" in round_trip(jscc, "in.png", "out.png").stderr
    assert np.array_equal(pictures.load("out.png"), np.rot90(first, -1))
    assert Image.open("out.png").getexif()[274] == 1
    assert Image.open("out.png").text == {"Author": "Zoë"}


def test_fits_rows_run_upwards_and_planes_can_be_pages(jscc):
    values = sources.samples(2, "i2")
    Path("in.fits").write_bytes(sources.fits(values, CRPIX1=9))
    assert "FITS cards" in round_trip(jscc, "in.fits", "out.tif", "--page", 2).stderr
    assert np.array_equal(tifffile.imread("out.tif"), values[::-1, :, 1])
    assert "do not hold" in jscc("decode", "--reduce", 1, CODED, "half.fits").stderr
    cut = Path("in.fits").read_bytes()[:3000]
    assert "cut off" in jscc("encode", "-", CODED, stdin=cut, status=1).stderr


def test_pam_is_as_netpbm_reads_it(jscc):
    values = sources.samples(5, "u1")
    tifffile.imwrite("in.tif", values, photometric="rgb", extrasamples=(0, 2), metadata=None,
                     description="é".encode() * 400)
    round_trip(jscc, "in.tif", "out.pam")
    head, _, raster = Path("out.pam").read_bytes().partition(b"ENDHDR\n")
    assert max(map(len, head.splitlines())) < 255 and head.decode().count("é") == 400
    assert b"RGB_ALPHA" in head and raster == values[..., [0, 1, 2, 4, 3]].tobytes()
    untyped = sources.pam(values[..., :4], 255, "").replace(b"TUPLTYPE \n", b"")
    jscc("encode", "-", CODED, stdin=untyped)
    info = jscc("info", "--json", CODED).json
    assert (info["colour"], info["alpha"]) == ("bands", False)


@needs_magick
def test_a_type_that_imagemagick_writes_names_what_it_dropped(jscc):
    Path("in.png").write_bytes(sources.png(sources.samples(4, "u2"), 16, 6,
                                           (b"gAMA", struct.pack(">I", 100000))))
    said = round_trip(jscc, "in.png", "out.jpg").stderr
    assert "left out: more than 8 bits, alpha, gamma" in said


@needs_magick
@pytest.mark.parametrize("extension", ["tga", "ico", "wbmp", "bmp", "pcx", "sgi", "jp2", "webp",
                                       "pfm", "gif", "xpm", "miff", "otb", "fits"])
def test_what_is_written_is_read(jscc, extension):
    pictures.save("in.ppm", pictures.natural(32, 32))
    assert "read back" not in round_trip(jscc, "in.ppm", f"out.{extension}").stderr
    assert jscc("encode", "--json", f"out.{extension}", CODED).json["width"] == 32


@needs_magick
def test_a_type_without_a_reader_says_so(jscc, photo):
    assert "cannot be read back" in round_trip(jscc, photo, "out.rgb").stderr
    assert os.path.getsize("out.rgb") == 96 * 64 * 3


@needs_magick
def test_webp_is_turned_and_its_frames_come_whole(jscc):
    exif = Image.Exif()
    exif[274] = 6
    first = pictures.natural(24, 16)
    Image.fromarray(first).save("in.webp", lossless=True, exif=exif)
    round_trip(jscc, "in.webp", "out.ppm")
    assert np.array_equal(pictures.load("out.ppm"), np.rot90(first, -1))
    second = first.copy()
    second[4:8, 6:10] = 255
    Image.fromarray(first).save("in.webp", lossless=True, save_all=True,
                                append_images=[Image.fromarray(second)])
    round_trip(jscc, "in.webp", "out.ppm", "--page", 2)
    assert np.array_equal(pictures.load("out.ppm"), second)
