"""TIFF at full precision, with tifffile and PIL as the other writer and reader."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms, ImageOps

import pictures
import sources
from round_trip import CODED, round_trip

GEOTIFF = {33550: ("d", (30.0, 0.1 + 0.2, 0.0)), 33922: ("d", (0, 0, 0, 421485.5, -2.5e6, 0)),
           34735: ("H", (1, 1, 0, 1, 1024, 0, 1, 1)), 34737: ("s", "WGS 84 | UTM\nzone 45N|"),
           42112: ("s", "<GDALMetadata/>"), 42113: ("s", "-9999")}
FINE = ("--step", 0.05)


@pytest.fixture(autouse=True)
def _needs_libtiff(build):
    if not build.has("TIFF"):
        pytest.skip("built without libtiff")


def extra_tags(tags):
    return [(code, kind, len(value), value) if kind != "s" else (code, kind, 0, value)
            for code, (kind, value) in tags.items()]


def first_page(path):
    with tifffile.TiffFile(path) as tiff:
        page = tiff.pages[0]
        return page.asarray(), {tag.code: tag.value for tag in page.tags}


def through(jscc, samples, size=("--lossless",), **how):
    tifffile.imwrite("in.tif", samples, **how)
    round_trip(jscc, "in.tif", "out.TIFF", size=size)
    return first_page("out.TIFF")


@pytest.mark.parametrize("depth, how", [
    (8, {"rowsperstrip": 5}), (8, {"tile": (16, 16), "bigtiff": True}), (16, {"byteorder": ">"}),
    (16, {"compression": "zlib", "predictor": True}),
    (8, {"planarconfig": "separate", "rowsperstrip": 4}),
    (16, {"planarconfig": "separate", "tile": (16, 32), "bigtiff": True, "byteorder": ">"})],
    ids=str)
def test_layouts(jscc, how, depth):
    samples = pictures.natural(37, 21, 3, depth)
    stored = np.moveaxis(samples, 2, 0) if "planarconfig" in how else samples
    decoded, tags = through(jscc, stored, photometric="rgb", **how)
    assert decoded.dtype == samples.dtype and np.array_equal(decoded, samples)
    assert 270 not in tags, "the description of another layout was kept"


@pytest.mark.parametrize("components, photometric, extra, colour, dtype", [
    (1, 1, (), "grey", np.int8), (1, 1, (), "grey", np.int16), (2, 1, (2,), "grey", np.uint16),
    (3, 2, (), "rgb", np.int16), (4, 2, (2,), "rgb", np.uint8), (4, 2, (0,), "rgb", np.uint8),
    (4, 5, (), "cmyk", np.uint16), (5, 5, (2,), "cmyk", np.uint8),
    (3, 1, (0, 0), "bands", np.uint8), (13, 1, (0,) * 12, "bands", np.int16)])
def test_components_and_signs(jscc, components, photometric, extra, colour, dtype):
    limits = np.iinfo(dtype)
    random = np.random.default_rng(1)
    samples = random.integers(limits.min, limits.max + 1, (7, 9, components), dtype)
    layout = {"planarconfig": "contig", "extrasamples": extra} if components > 1 else {}
    decoded, tags = through(jscc, samples.squeeze(), photometric=photometric, **layout)
    assert decoded.dtype == dtype and np.array_equal(decoded, samples.squeeze())
    assert (tags[262], tuple(tags.get(338, ()))) == (photometric, extra)
    assert jscc("info", "--json", CODED).json["colour"] == colour


def test_alpha_among_the_bands_goes_last_unless_lossless(jscc):
    samples = pictures.natural(9, 7, 5)
    decoded, tags = through(jscc, samples, FINE, photometric="rgb", extrasamples=(2, 0))
    assert np.array_equal(decoded, samples[..., [0, 1, 2, 4, 3]]) and tags[338] == (0, 2)
    decoded, tags = through(jscc, samples, photometric="rgb", extrasamples=(2, 0))
    assert np.array_equal(decoded, samples) and tags[338] == (2, 0)


@pytest.mark.parametrize("depth", [1, 4, 7, 12])
def test_packed_depths(jscc, depth):
    samples = pictures.natural(11, 5, 1, depth)
    content = f"P5\n11 5\n{2**depth - 1}\n".encode()
    content += samples.astype(">u2" if depth > 8 else "u1").tobytes()
    Path("in.pgm").write_bytes(content)
    round_trip(jscc, "in.pgm", "packed.tif")
    with tifffile.TiffFile("packed.tif") as tiff:
        ((strip, _),) = tiff.filehandle.read_segments(tiff.pages[0].dataoffsets,
                                                      tiff.pages[0].databytecounts)
    rows = np.frombuffer(tifffile.TIFF.DECOMPRESSORS[8](strip), np.uint8).reshape(5, -1)
    bits = np.unpackbits(rows, axis=1)[:, :11 * depth].reshape(5, 11, depth)
    assert np.array_equal(bits @ (1 << np.arange(depth)[::-1]), samples)
    round_trip(jscc, "packed.tif", "out.pgm")
    assert Path("out.pgm").read_bytes() == content


def test_min_is_white(jscc):
    samples = pictures.natural(9, 7, 1)
    decoded, tags = through(jscc, samples, photometric="miniswhite")
    assert tags[262] == 0 and np.array_equal(decoded, samples)
    jscc("decode", CODED, "out.pgm")
    assert np.array_equal(pictures.load("out.pgm"), 255 - samples)


@pytest.mark.parametrize("stretch, peak, dtype", [
    (257, 255, np.uint8), (256, 255, np.uint8), (1, 255, np.uint8), (1, 65535, np.uint16)])
def test_palette(jscc, stretch, peak, dtype):
    colours = np.random.default_rng(1).integers(0, peak + 1, (3, 256), np.uint16)
    indices = pictures.natural(9, 7, 1)
    decoded, _ = through(jscc, indices, FINE, photometric="palette",
                         colormap=colours * stretch)
    assert decoded.dtype == dtype and np.array_equal(decoded, colours.T[indices])


def test_associated_alpha_is_divided_out_and_restored(jscc):
    straight = pictures.natural(9, 7, 4)
    straight[0, :2, 3] = (0, 255)
    stored = straight.copy()
    stored[..., :3] = np.rint(straight[..., :3] * (straight[..., 3:] / 255))
    decoded, tags = through(jscc, stored, photometric="rgb", extrasamples=(1,))
    assert np.array_equal(decoded, stored) and tags[338] == (1,)
    jscc("decode", CODED, "out.ppm")
    error = np.abs(pictures.load("out.ppm")[1:].astype(int) - straight[1:, :, :3])
    assert error.max() <= 255 / 2 / straight[1:, :, 3].min() + 1


@pytest.mark.parametrize("compression", ["none", "jpeg"])
def test_ycbcr(jscc, compression):
    samples = pictures.natural(48, 32)
    if compression == "jpeg":
        Image.fromarray(samples).save("rgb.tif")
        subprocess.run(["tiffcp", "-c", "jpeg:95", "-r", "16", "rgb.tif", "in.tif"], check=True)
    else:
        Image.fromarray(samples).convert("YCbCr").save("in.tif")
    with tifffile.TiffFile("in.tif") as tiff:
        assert tiff.pages[0].photometric == 6
    round_trip(jscc, "in.tif", "out.ppm")
    assert pictures.psnr(pictures.load("out.ppm"), samples) > 30


def test_strips_that_cut_through_subsampled_colours_lose_nothing(jscc):
    Path("in.tif").write_bytes(sources.tiff(sources.samples(3, "u1"), {262: 6}, photometric="rgb",
                                            rowsperstrip=5, extratags=[(530, "H", 2, (2, 2))]))
    jscc("encode", "--lossless", "in.tif", "a.jscc")
    jscc("decode", "a.jscc", "out.tif")
    assert jscc("compare", "--json", "in.tif", "out.tif").json["psnr"] is None


def test_lab_is_coded_as_srgb_and_restored(jscc):
    lab = np.array([[[255, 0, 0], [137, 0, 0], [139, 56, 31], [117, 2, -42]]]).astype(np.uint8)
    decoded, tags = through(jscc, lab, photometric="cielab")
    assert tags[262] == 8 and np.array_equal(decoded, lab)
    jscc("decode", CODED, "out.ppm")
    white_grey_red_blue = [[[255, 255, 255], [128, 128, 128], [220, 80, 80], [70, 110, 180]]]
    assert np.abs(pictures.load("out.ppm") - np.array(white_grey_red_blue)).max() <= 3


def test_lab_far_outside_srgb_is_exact_or_refused_or_named(jscc):
    lab = np.array([[[128, 127, 127]]], np.uint8)
    assert np.array_equal(through(jscc, lab, photometric="cielab")[0], lab)
    assert "clipped" in jscc("encode", "in.tif", CODED).stderr
    noise = np.random.default_rng(1).integers(0, 256, (160, 160, 3), np.uint8)
    tifffile.imwrite("in.tif", noise, photometric="cielab")
    assert "outside sRGB" in jscc("encode", "--lossless", "in.tif", CODED, status=1).stderr


@pytest.mark.parametrize("dtype, low, high", [
    ("f2", 0, 1), ("f4", -40, 8000), ("f4", 1e-9, 2e-9), (">f8", 1e9, 1e9 + 1),
    ("f8", -1e300, 1e300), ("f4", 7.5, 7.5), ("u4", 100000, 3000000), ("i4", -70000, 70000),
    ("i8", -5e12, 1e12)])
def test_wide_samples_are_scaled_and_restored(jscc, dtype, low, high):
    samples = (low + (high - low) * (pictures.natural(24, 16, 1, 16) / 65535)).astype(dtype)
    decoded, _ = through(jscc, samples, size=("--step", 1))
    assert decoded.dtype.kind == "f"
    assert np.abs(decoded.astype(float) - samples).max() <= (high - low) / 10000


@pytest.mark.parametrize("gap, tags", [(np.nan, {}), (-9999, {42113: GEOTIFF[42113]})])
def test_no_data_stays_out_of_the_range(jscc, gap, tags):
    samples = pictures.natural(24, 16, 1).astype(np.float32) + 500
    samples[:8] = gap
    decoded, _ = through(jscc, samples, size=("--step", 0.05), extratags=extra_tags(tags))
    assert np.allclose(decoded, samples, atol=0.01, rtol=0, equal_nan=True)


def test_floats_within_the_unit_range_keep_their_look(jscc):
    tifffile.imwrite("in.tif", np.array([[0.25, 0.5]], np.float32))
    round_trip(jscc, "in.tif", "out.pgm", size=("--step", 0.05))
    assert pictures.load("out.pgm").tolist() == [[16384, 32768]]


def test_compare_measures_floats_by_their_values(jscc):
    samples = np.linspace(0, 1000, 64, dtype=np.float32).reshape(8, 8)
    tifffile.imwrite("a.tif", samples)
    tifffile.imwrite("b.tif", samples + 10)
    psnr = jscc("compare", "--json", "a.tif", "b.tif").json["psnr"]
    assert psnr == pytest.approx(20 * np.log10(1010 / 10), abs=0.02)


@pytest.mark.parametrize("orientation, photometric", [
    *((orientation, "minisblack") for orientation in range(1, 9)), (3, "ycbcr"), (8, "ycbcr")])
def test_orientation_is_applied_once(jscc, orientation, photometric):
    grey = pictures.natural(20, 12, 1)
    turned = Image.fromarray(grey)
    turned.getexif()[274] = orientation
    stored = grey if photometric == "minisblack" else np.dstack([grey] + [grey * 0 + 128] * 2)
    xmp = f'<rdf:Description tiff:Orientation="{orientation}"/>'.encode()
    decoded, tags = through(jscc, stored, photometric=photometric, resolution=(100, 200),
                            extratags=extra_tags({274: ("H", (orientation,)), 700: ("B", xmp)}))
    assert np.array_equal(np.atleast_3d(decoded)[..., 0], ImageOps.exif_transpose(turned))
    assert tags.get(274, 1) == 1 and b'Orientation="1"' in tags[700]
    assert tags[282] == ((200, 1) if orientation > 4 else (100, 1))


@pytest.mark.parametrize("how", [{}, {"byteorder": ">", "bigtiff": True}], ids=str)
def test_metadata_survives(jscc, how):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    given = {**GEOTIFF, 34675: (7, profile), 271: ("s", "A maker")}
    _, tags = through(jscc, pictures.natural(), description="Pass 7", metadata=None, **how,
                      resolution=(118.5, 59), resolutionunit=3, extratags=extra_tags(given))
    assert {code: tags[code] for code in given} == {code: tag[1] for code, tag in given.items()}
    assert (tags[270], tags[282], tags[283], tags[296]) == ("Pass 7", (237, 2), (59, 1), 3)
    assert "georeferencing" in jscc("decode", "--reduce", 1, CODED, "half.tif").stderr
    assert 33550 not in first_page("half.tif")[1]


def test_exif_goes_from_jpeg_through_tiff_and_back(jscc, magick):
    exif = Image.Exif()
    exif.update({272: "Balloon camera", 34665: {33434: 0.004, 36867: "2024:05:06 07:08:09"},
                 34853: {1: "N", 2: (52.0, 28.0, 25.5)}})
    Image.fromarray(pictures.natural(16, 16)).save("in.jpg", exif=exif)
    round_trip(jscc, "in.jpg", "between.tif")
    tags = first_page("between.tif")[1]
    assert tags[34665]["DateTimeOriginal"] == "2024:05:06 07:08:09"
    assert tags[34853]["GPSLatitude"] == (52, 1, 28, 1, 51, 2)
    round_trip(jscc, "between.tif", "out.jpg")
    exif = Image.open("out.jpg").getexif()
    assert (exif[272], exif.get_ifd(34665)[33434]) == ("Balloon camera", 0.004)
    assert exif.get_ifd(34853)[2] == (52, 28, 25.5)


def test_pages(jscc):
    pages = [pictures.natural(9 + seed, 7, 1, seed=seed) for seed in range(3)]
    for page in pages:
        tifffile.imwrite("in.tif", page, append=True)
    assert "3 pages, and the first was taken" in round_trip(jscc, "in.tif", "out.pgm").stderr
    assert np.array_equal(pictures.load("out.pgm"), pages[0])
    assert not round_trip(jscc, "in.tif", "out.pgm", "--page", 3).stderr
    assert np.array_equal(pictures.load("out.pgm"), pages[2])
    assert "no page 4" in jscc("encode", "--page", 4, "in.tif", "no", status=1).stderr


def test_bad_files_name_their_fault(jscc):
    def message_for(content):
        (line,) = jscc("encode", "-", CODED, stdin=content, status=1).stderr.splitlines()
        return line

    tifffile.imwrite("in.tif", pictures.natural())
    assert "libtiff" in message_for(Path("in.tif").read_bytes()[:9000])
    assert "libtiff" in message_for(b"II*\0\xff\xff\xff\x7f")
    tifffile.imwrite("in.tif", np.zeros((4, 4), np.complex64))
    assert "not supported" in message_for(Path("in.tif").read_bytes())
    tifffile.imwrite("in.tif", np.zeros((4, 4), np.uint8), compression="zlib")
    with tifffile.TiffFile("in.tif", mode="r+b") as tiff:
        for code in (256, 257, 278):
            tiff.pages[0].tags[code].overwrite(60000)
    assert "limit" in message_for(Path("in.tif").read_bytes())
    assert os.listdir() == ["in.tif"]
