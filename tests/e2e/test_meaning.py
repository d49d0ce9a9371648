"""What says what samples mean or where they lie goes with them, or its loss is named."""

import struct
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps

import sources
from round_trip import CODED, QUICK, round_trip
from stored import stored

VALUES = sources.samples(1, "i2")
COLOURS = sources.samples(3, "u1")
LOSSY = ("--quality", 40, "--no-verify")
SKY = {"CTYPE1": "'RA---TAN'", "CRPIX1": 9, "CRVAL1": 10.5, "CD1_1": 0.01, "CNPIX1": 4,
       "BAYERPAT": "'RGGB'"}
HDR = [(b"cICP", bytes([9, 16, 0, 1])), (b"mDCV", bytes(range(24))), (b"cLLI", bytes(range(8))),
       (b"pCAL", b"K\0" + struct.pack(">iiBB", 0, 255, 0, 2) + b"K\0" + b"1\0" + b"2")]
PLACE = [(b"oFFs", struct.pack(">iiB", 5, 9, 0)), (b"sCAL", b"\1" + b"0.5\0" + b"2")]
TURN = b"II*\0\x08\0\0\0\1\0" + struct.pack("<HHII", 274, 3, 1, 6) + bytes(4)


@pytest.fixture
def put_png(build):
    if not build.has("PNG"):
        pytest.skip("built without libpng")
    return lambda *chunks: Path("in.png").write_bytes(sources.png(COLOURS, 8, 2, *chunks))


def put_fits(values=VALUES, **cards):
    Path("in.fits").write_bytes(sources.fits(values, **cards))


def put_extension(primary, **cards):
    empty = {"SIMPLE": "T", "BITPIX": 16, "NAXIS": 0, "EXTEND": "T", **primary}
    head = "".join(f"{key:8}= {value:>20}".ljust(80) for key, value in empty.items()) + "END"
    image = sources.fits(VALUES, PCOUNT=0, GCOUNT=1, **cards)
    Path("in.fits").write_bytes(head.ljust(2880).encode() + b"XTENSION= 'IMAGE   '".ljust(80)
                                + image[80:])


def raw_profile(name, block):
    return b"tEXt", f"Raw profile type {name}\0\n{name}\n{len(block):8}\n{block.hex()}\n".encode()


def cards_of(path):
    return {key: value for key, value in stored(path).meaning.items()
            if key not in ("SIMPLE", "BITPIX") and not key.startswith("NAXIS")}


def chunks_of(path):
    return [chunk for chunk in stored(path).meaning if chunk[0] not in (b"IHDR", b"IEND")]


def over_the_air(jscc, source, target, *options):
    jscc("encode", *QUICK, "--lossless", *options, source, CODED)
    said = jscc("transmit", CODED, "air.bits").stderr
    return said + jscc("decode", "--strict", "air.bits", target).stderr


@pytest.mark.parametrize("inherit, kept", [
    ({}, {"OBJECT", "TELESCOP"}), ({"INHERIT": "F"}, {"OBJECT"}),
    ({"INHERIT": "T"}, {"OBJECT", "TELESCOP", "BUNIT", "CRPIX1"})])
def test_an_extension_is_not_scaled_by_the_primary_header(jscc, inherit, kept):
    put_extension({"BSCALE": 1, "BZERO": 32768, "BUNIT": "'adu'", "CRPIX1": 3, "OBJECT": "'all'",
                   "TELESCOP": "'big'"}, OBJECT="'one'", **inherit)
    said = round_trip(jscc, "in.fits", "out.fits").stderr
    assert np.array_equal(stored("out.fits").samples, VALUES)
    assert set(cards_of("out.fits")) == kept and cards_of("out.fits")["OBJECT"] == "'one'"
    assert ("primary" in said) == ("TELESCOP" not in kept)


def test_the_scale_and_unit_go_on_the_air(jscc):
    put_fits(BSCALE="0.01 / a step", BZERO=273.15, BUNIT="'km / s'", OBJECT="'M 31'")
    assert over_the_air(jscc, "in.fits", "out.fits") == ""
    assert np.array_equal(stored("out.fits").samples, VALUES)
    head = Path("out.fits").read_bytes()[:2880]
    assert all(card.ljust(80) in head for card in (
        b"BSCALE  = 0.01", b"BZERO   = 273.15", b"BUNIT   = 'km / s'")) and b"M 31" not in head
    assert "FITS cards" in jscc("decode", "air.bits", "out.pgm").stderr


def test_what_stays_off_the_air_is_named(jscc):
    put_fits(BSCALE=0.01, **SKY)
    said = over_the_air(jscc, "in.fits", "out.fits", "--format-version", 2)
    assert "of its values" in said and "coordinates" in said
    assert over_the_air(jscc, "in.fits", "out.fits", "--air-metadata") == ""
    assert cards_of("out.fits") == cards_of("in.fits")


def test_cards_that_new_samples_make_false_are_left_out(jscc):
    put_fits(BSCALE=2, DATAMIN=-9, DATAMAX=9, **SKY)
    round_trip(jscc, "in.fits", "out.fits")
    assert cards_of("out.fits") == cards_of("in.fits")
    assert "coordinates" in jscc("decode", "--reduce", 1, CODED, "half.fits").stderr
    assert set(cards_of("half.fits")) == {"BSCALE"}
    round_trip(jscc, "in.fits", "out.fits", size=LOSSY)
    assert set(cards_of("out.fits")) == {"BSCALE", *SKY}


def test_gdal_s_statistics_go_only_with_the_exact_samples(jscc, build):
    if not build.has("TIFF"):
        pytest.skip("built without libtiff")
    scale = '<Item name="SCALE" sample="0" role="scale">2</Item>'
    least, most = (f'<Item name="STATISTICS_{name}">9</Item>' for name in ("MINIMUM", "MAXIMUM"))
    given = f"<GDALMetadata>{least}{scale}{most}</GDALMetadata>"
    tifffile.imwrite("in.tif", VALUES, extratags=[(42112, "s", 0, given), (42113, "s", 0, "-9")])
    for size, kept in ((("--lossless",), given), (LOSSY, f"<GDALMetadata>{scale}</GDALMetadata>")):
        round_trip(jscc, "in.tif", "out.tif", size=size)
        with tifffile.TiffFile("out.tif") as tiff:
            assert [tiff.pages[0].tags[tag].value for tag in (42112, 42113)] == [kept, "-9"]


def test_a_plane_of_a_cube_keeps_its_place(jscc):
    put_fits(sources.samples(5, "i2"), CRPIX3=1.5, CRVAL3=100, DATAMAX=9)
    assert round_trip(jscc, "in.fits", "out.fits", "--page", 4).stderr == ""
    assert cards_of("out.fits") == {"CRPIX3": "-1.5", "CRVAL3": "100"}
    put_fits(sources.samples(5, "i2"), CRVAL3=100)
    assert "coordinates" in round_trip(jscc, "in.fits", "out.fits", "--page", 4).stderr
    assert cards_of("out.fits") == {}


def test_a_png_s_colour_space_goes_everywhere(jscc, put_png):
    put_png(*HDR)
    for size in (("--lossless",), LOSSY):
        assert round_trip(jscc, "in.png", "out.png", size=size).stderr == ""
        assert chunks_of("out.png") == HDR
    assert over_the_air(jscc, "in.png", "out.png") == "" and chunks_of("out.png") == HDR
    assert "colour space" in jscc("decode", "air.bits", "out.ppm").stderr


def test_the_coder_names_a_png_s_colour_space(jscc, convert, put_png):
    put_png(*HDR)
    assert "colour space" in convert("in.png", "coder.jscc", status=None).stderr
    jscc("encode", *QUICK, *LOSSY, "in.png", CODED)
    assert "colour space" in convert(CODED, "out.png", status=None).stderr


def test_chunks_that_new_image_data_makes_false_are_left_out(jscc, put_png):
    safe, bits = (b"prVt", b"any"), (b"sBIT", b"\5\6\5")
    put_png(bits, (b"iDOT", bytes(28)), (b"prVT", b"of the pixels"), safe, *PLACE)
    assert "left out: PNG chunks" in round_trip(jscc, "in.png", "out.png").stderr
    assert chunks_of("out.png") == [bits, safe, *PLACE]
    assert "coordinates" in jscc("decode", "--reduce", 1, CODED, "half.png").stderr
    assert chunks_of("half.png") == [safe]


@pytest.mark.parametrize("turn", [
    (b"eXIf", TURN), (b"iTXt", b'XML:com.adobe.xmp\0\0\0\0\0<x tiff:Orientation="6"/>')])
def test_a_turned_png_is_as_pillow_shows_it_and_loses_its_place(jscc, put_png, turn):
    put_png(turn, *PLACE)
    assert "coordinates" in round_trip(jscc, "in.png", "out.png").stderr
    assert not set(PLACE) & set(chunks_of("out.png"))
    for path in ("in.png", "out.png"):
        with Image.open(path) as image:
            assert np.array_equal(ImageOps.exif_transpose(image), np.rot90(COLOURS, -1))


def test_blocks_in_a_png_s_text_count_like_chunks(jscc, put_png):
    put_png(raw_profile("xmp", b'<x tiff:Orientation="6"/>'), raw_profile("icc", bytes(200)))
    assert "stays off the air" in over_the_air(jscc, "in.png", "out.png")
    assert jscc("info", "--json", CODED).json["metadata"]["icc"] == 200
    assert np.array_equal(Image.open("out.png"), np.rot90(COLOURS, -1))


def test_exif_gives_the_size_of_a_turned_or_reduced_picture(jscc, put_png):
    exif = Image.Exif()
    exif[274], exif[34665] = 6, {40962: COLOURS.shape[1], 40963: COLOURS.shape[0]}
    put_png((b"eXIf", exif.tobytes()[6:]))
    round_trip(jscc, "in.png", "out.png")
    jscc("decode", "--reduce", 1, CODED, "half.png")
    for path in ("out.png", "half.png"):
        with Image.open(path) as image:
            details = image.getexif().get_ifd(34665)
            assert (details[40962], details[40963]) == image.size != COLOURS.shape[1::-1]


def test_oblong_pixels_that_stay_off_the_air_are_named(jscc, put_png):
    put_png((b"pHYs", struct.pack(">IIB", 2, 1, 0)))
    assert "shape of its pixels" in over_the_air(jscc, "in.png", "out.png")


def test_a_tiff_loses_the_tags_that_become_false(jscc, build):
    if not build.has("TIFF"):
        pytest.skip("built without libtiff")
    scale, most = (33550, "d", 3, (1, 2, 0)), (281, "H", 1, 200)
    tifffile.imwrite("in.tif", COLOURS[..., 0], extratags=[scale, most])
    assert "georeferencing" in over_the_air(jscc, "in.tif", "out.tif")
    tifffile.imwrite("in.tif", COLOURS[..., 0], extratags=[scale, most, (274, "H", 1, 6)])
    assert "georeferencing" in round_trip(jscc, "in.tif", "out.tif", size=LOSSY).stderr
    with tifffile.TiffFile("out.tif") as tiff:
        assert not {33550, 281} & set(tiff.pages[0].tags.keys())


@pytest.mark.parametrize("calibration", [
    {"extratags": [(301, "H", 256, tuple(range(256)))]},
    {"imagej": True, "metadata": {"cf": 0, "c0": 3, "c1": 2}}])
def test_a_tiff_s_calibration_that_stays_off_the_air_is_named(jscc, build, calibration):
    if not build.has("TIFF"):
        pytest.skip("built without libtiff")
    tifffile.imwrite("in.tif", COLOURS[..., 0], **calibration)
    assert "calibration" in over_the_air(jscc, "in.tif", "out.tif")
    assert over_the_air(jscc, "in.tif", "out.tif", "--air-metadata") == ""


def test_an_ome_description_holds_only_for_the_size_that_it_gives(jscc, build):
    if not build.has("TIFF"):
        pytest.skip("built without libtiff")
    tifffile.imwrite("in.tif", COLOURS[..., 0], ome=True)
    round_trip(jscc, "in.tif", "out.tif")
    assert "comment" in jscc("decode", "--reduce", 1, CODED, "half.tif").stderr
    assert b"<OME" in Path("out.tif").read_bytes() and b"<OME" not in Path("half.tif").read_bytes()
