"""The format in Pillow."""

import copy
import io
import struct
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageOps

import pictures
import sources
from binding_tools import decoded
from harness import SOURCE

pytest_plugins = ["binding_fixtures"]
pytestmark = [pytest.mark.usefixtures("package"), pytest.mark.filterwarnings("error")]

STORED = SOURCE / "tests" / "conformance"
LARGE = STORED / "clean" / "large.jscc"
COLOURS = Image.fromarray(pictures.natural(21, 14, 4))
ORIENTATION, MAKER = 274, 271


def there_and_back(image, **keywords):
    stream = io.BytesIO()
    image.save(stream, "JSCC", lossless=True, **keywords)
    return Image.open(stream)


@pytest.mark.parametrize("mode, opened_as", [
    ("1", "1"), ("L", "L"), ("LA", "LA"), ("RGB", "RGB"), ("RGBA", "RGBA"), ("CMYK", "CMYK"),
    ("P", "RGBA"), ("YCbCr", "RGB"), ("HSV", "RGB"), ("RGBa", "RGBA")])
def test_modes(mode, opened_as):
    image = COLOURS.convert(mode)
    back = there_and_back(image)
    assert (back.mode, back.tobytes()) == (opened_as, image.convert(opened_as).tobytes())


@pytest.mark.parametrize("kind", ["<u2", ">u2", np.int32])
def test_sixteen_bits(kind):
    samples = pictures.natural(21, 14, 1, 16)
    back = there_and_back(Image.fromarray(samples.astype(kind)))
    assert back.mode == "I;16" and np.array_equal(back, samples)


def test_a_transparent_colour_becomes_alpha():
    image = COLOURS.convert("RGB").quantize(8)
    assert there_and_back(image).mode == "RGB"
    image.info["transparency"] = 3
    assert np.array_equal(there_and_back(image).getchannel("A"), 255 * (np.asarray(image) != 3))


def test_cmyk_with_alpha_opens_as_rgba(package):
    inks = np.array([[[255, 0, 51, 0, 7], [0, 0, 0, 255, 9]]], np.uint8)
    picture = package.Picture(inks, colour="cmyk", metadata={"icc": b"for CMYK"})
    image = Image.open(io.BytesIO(bytes(package.encode(picture, lossless=True))))
    assert np.asarray(image).tolist() == [[[0, 255, 204, 7], [0, 0, 0, 9]]] and not image.info


@pytest.mark.parametrize("image, keywords, cause", [
    (Image.new("F", (4, 4)), {}, "mode F"), (Image.new("I", (4, 4), 70000), {}, "70000"),
    (COLOURS, {"quality": 0}, "quality must be")])
def test_a_refusal_leaves_no_file(image, keywords, cause):
    with pytest.raises(ValueError, match=cause):
        image.save("out.jscc", **keywords)
    assert not Path("out.jscc").exists()


def test_saving_gives_the_utilitys_bytes(jscc, package, photo):
    jscc("encode", "--rate", 2, "--channel", "awgn:1", photo, "theirs.jscc")
    with Image.open(photo) as image:
        image.save("ours.JSCC", rate=2, channel="awgn:1", optimize=True)
        encoded = package.encode(image, rate=2, channel="awgn:1")
    assert Path("ours.JSCC").read_bytes() == Path("theirs.jscc").read_bytes() == bytes(encoded)


def test_metadata_is_kept_and_can_be_replaced(package):
    exif = Image.Exif()
    exif[MAKER] = "maker"
    given = {"icc_profile": b"profile", "xmp": b"<x/>", "comment": b"text", "dpi": (300, 150.5)}
    again = there_and_back(there_and_back(COLOURS, exif=exif, **given))
    assert again.info == {**given, "exif": exif.tobytes()} and again.getexif()[MAKER] == "maker"
    assert package.decode(package.encode(again)).metadata["exif"][:2] in (b"II", b"MM")
    changed = there_and_back(again, icc_profile=None, exif=b"", comment="other")
    assert changed.info == {"xmp": b"<x/>", "comment": b"other", "dpi": (300, 150.5)}


@pytest.mark.parametrize("orientation", [3, 6])
def test_a_turned_picture_is_stored_upright(orientation):
    exif = Image.Exif()
    exif.update({ORIENTATION: orientation, MAKER: "maker"})
    COLOURS.save("turned.png", exif=exif)
    with Image.open("turned.png") as turned:
        for back in (there_and_back(turned), there_and_back(COLOURS, exif=exif)):
            assert np.array_equal(back, ImageOps.exif_transpose(turned))
            assert dict(back.getexif()) == {MAKER: "maker"}
        assert turned.getexif()[ORIENTATION] == orientation


def open_png(*chunks, values=np.asarray(COLOURS), depth=8, kind=6):
    return Image.open(io.BytesIO(sources.png(values, depth, kind, *chunks)))


def test_a_turn_in_a_png_s_text_is_made():
    exif = Image.Exif()
    exif[ORIENTATION] = 6
    blocks = {"exif": exif.tobytes(), "APP1": exif.tobytes(), "xmp": b'<x tiff:Orientation="6"/>'}
    for text in (*(f"Raw profile type {name}\0\n{name}\n{len(raw):8}\n{raw.hex()}\n"
                   for name, raw in blocks.items()),
                 'XML:com.adobe.xmp\0<x tiff:Orientation="6"/>'):
        back = there_and_back(open_png((b"tEXt", text.encode()),
                                       (b"pHYs", struct.pack(">IIB", 2, 1, 0))))
        assert np.array_equal(ImageOps.exif_transpose(back), np.rot90(COLOURS, -1))
        assert back.info["aspect"] == (1, 2)


def test_gamma_and_chromaticities_are_kept_unless_srgb_overrides_them():
    chunks = (b"gAMA", struct.pack(">I", 100000)), (b"cHRM", sources.WIDE_GAMUT)
    assert there_and_back(open_png(*chunks)).info == open_png(*chunks).info
    assert not there_and_back(open_png(*chunks, (b"sRGB", b"\0"))).info


def test_a_transparent_grey_of_sixteen_bits_becomes_alpha():
    values = np.array([[[7], [300]]], np.uint16)
    image = open_png((b"tRNS", struct.pack(">H", 300)), values=values, depth=16, kind=0)
    assert np.asarray(there_and_back(image).getchannel("A")).tolist() == [[255, 0]]


def test_a_meaning_that_pillow_cannot_hold_is_named(package):
    picture = package.Picture(np.asarray(COLOURS), metadata={"png-chunks": b"cICP\0\0\0\4abcd"})
    with pytest.warns(package.LossWarning, match="png-meaning"):
        Image.open(io.BytesIO(bytes(package.encode(picture, lossless=True)))).load()


def test_xmp_asks_for_no_turn_and_broken_exif_is_kept():
    back = there_and_back(COLOURS, xmp='<x tiff:Orientation="6"/>', exif=b"broken")
    assert back.info == {"xmp": b'<x tiff:Orientation="1"/>', "exif": b"Exif\0\0broken"}


def test_nothing_is_decoded_before_it_is_needed(jscc):
    image = Image.open(LARGE)
    stream = image.fp
    assert (image.format, image.size, image.report) == ("JSCC", (270, 150), None)
    assert image.get_format_mimetype() == "image/x-jscc"
    assert np.array_equal(copy.deepcopy(image), decoded(jscc, LARGE))
    assert image.report.complete and stream.closed
    image.putpixel((0, 0), (1, 2, 3))
    assert image.getpixel((0, 0)) == (1, 2, 3)


@pytest.mark.parametrize("size, halvings", [((135, 75), 1), ((136, 10), 0), ((60, 30), 2),
                                            ((1, 1), 5)])
def test_a_draft_is_a_reduced_decode(jscc, size, halvings):
    with Image.open(LARGE) as image:
        assert image.draft(None, size) == ("RGB", (0, 0, 270 / 2**halvings, 150 / 2**halvings))
        promised = image.size
        assert np.array_equal(image, decoded(jscc, LARGE, "--reduce", halvings))
        assert image.size == promised


def test_load_takes_settings_once():
    image = there_and_back(Image.fromarray(pictures.natural()), dpi=(300, 300))
    image.load(reduce=1)
    assert (image.size, image.info["dpi"]) == ((48, 32), (150, 150))
    with pytest.raises(ValueError, match="decoded already"):
        image.load(reduce=2)


@pytest.mark.parametrize("name, words", [("damaged/heavy-noise.jscc", "degraded: . of 8 layers"),
                                         ("unusual/bands.jscc", "2 of 5 components")])
def test_losses_are_warned_of(package, name, words):
    with Image.open(STORED / name) as image, pytest.warns(package.LossWarning, match=words):
        image.load()


def test_verify_finds_damage():
    Image.open(LARGE).verify()
    with pytest.raises(OSError, match="cut short"):
        Image.open(STORED / "damaged" / "cut-short.jscc").verify()


def test_other_formats_are_left_alone():
    COLOURS.save("misnamed.jscc", "PNG")
    with Image.open("misnamed.jscc", formats=["JSCC", "PNG"]) as image:
        assert image.format == "PNG"
    with pytest.raises(Image.UnidentifiedImageError):
        Image.open(io.BytesIO(b"something else"))
