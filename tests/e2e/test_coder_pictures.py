"""Every kind of picture, and its metadata, through the coder."""

import io
import re
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms, ImageOps

import pictures
from coder_checks import CLEAN, LOSSLESS, pixels, write

ORIENTATION, X_RESOLUTION, Y_RESOLUTION, RESOLUTION_UNIT, MAKE = 274, 282, 283, 296, 271


def raw_picture(channels, depth, width=17, height=13):
    """The arguments that read a generated picture, and its samples."""
    count = {"gray": 1, "graya": 2}.get(channels, len(channels))
    samples = pictures.natural(width, height, count, depth).reshape(height, width, count)
    np.rint(samples * (65535 / (2**depth - 1))).astype(">u2").tofile("in.raw")
    return ["-size", f"{width}x{height}", "-depth", 16, "-endian", "MSB", f"{channels}:in.raw",
            "+size", "+depth", "-set", "depth", depth], samples


@pytest.mark.parametrize("channels, depth", [
    ("gray", 1), ("gray", 4), ("gray", 8), ("gray", 16), ("graya", 8), ("rgb", 5), ("rgb", 8),
    ("rgb", 12), ("rgba", 8), ("rgba", 16), ("cmyk", 8), ("cmyk", 16), ("cmyka", 8)])
def test_lossless_keeps_channels_depth_and_samples(convert, jscc, channels, depth):
    if depth > int(convert("xc:", "-format", "%q", "info:").text):
        pytest.skip("deeper than ImageMagick's quantum")
    source, samples = raw_picture(channels, depth)
    coded = write(convert, *source, *LOSSLESS)
    info = jscc("info", "--json", coded).json
    assert (info["components"], info["depth"]) == (samples.shape[2], depth)
    assert convert(coded, "-format", "%z", "info:").text == str(depth)
    back = pixels(convert, coded, channels=channels)
    assert np.array_equal(np.rint(back * ((2**depth - 1) / 65535)), samples)


@pytest.mark.parametrize("size", ["1x1", "2000x1", "1x2000"])
def test_extreme_shapes(convert, size):
    source = ["-size", size, "gradient:red-blue", "-depth", 8]
    assert np.array_equal(pixels(convert, write(convert, *source, *LOSSLESS)),
                          pixels(convert, *source))


def test_a_palette_is_deeper_than_its_indexes(convert, photo):
    with Image.open(photo) as image:
        image.quantize(4).save("in.png", bits=2)
    assert np.array_equal(pixels(convert, write(convert, "in.png", *LOSSLESS)),
                          pixels(convert, "in.png"))


def test_a_resized_bilevel_picture_keeps_its_greys(convert):
    Image.fromarray(pictures.natural(components=1) > 128).save("in.pbm")
    source = ["in.pbm", "-resize", "50%"]
    back = pixels(convert, write(convert, *source, *LOSSLESS))
    assert np.abs(back - pixels(convert, *source)).max() <= 129


def test_colour_added_to_a_grey_picture_stays(convert):
    coded = write(convert, "-size", "8x8", "xc:gray", "-colorspace", "gray", "xc:red", "+append",
                  *LOSSLESS)
    assert pixels(convert, coded)[0, -1].tolist() == [65535, 0, 0, 65535]


@pytest.mark.parametrize("space", ["Lab", "YCbCr"])
def test_other_colour_spaces_become_srgb(convert, photo, space):
    coded = write(convert, photo, "-colorspace", space, *LOSSLESS)
    assert pictures.psnr(pixels(convert, coded), pixels(convert, photo), 65535) > 40


def test_overshoot_clips(convert):
    coded = write(convert, "-size", "2x1", "xc:gray", "-fx", "i ? 1.5 : -0.5", *LOSSLESS)
    assert pixels(convert, coded)[0, :, 0].tolist() == [0, 65535]


def test_opaque_and_transparent_areas_stay_so(convert):
    samples = pictures.natural(components=4)
    samples[..., 3] = 255
    samples[20:40, 30:70, 3] = 0
    coded = write(convert, pictures.save("in.png", samples), "-quality", 30, *CLEAN)
    assert np.array_equal(pixels(convert, coded)[..., 3], samples[..., 3].astype(int) * 257)


def test_further_bands_are_left_out_with_a_warning(build, convert, jscc):
    if not build.has("TIFF"):
        pytest.skip("built without libtiff")
    samples = pictures.natural(17, 13, 5)
    tifffile.imwrite("in.tif", samples, photometric="minisblack", planarconfig="contig")
    jscc("encode", "--lossless", "--channel", "clean", "in.tif", "bands.jscc")
    (warning,) = convert("bands.jscc", "out.ppm").stderr.splitlines()
    assert "2 of 5 components" in warning
    assert np.array_equal(pictures.load("out.ppm"), samples[..., :3])


def save_jpeg(tags, **options):
    exif = Image.Exif()
    exif.update(tags)
    Image.fromarray(pictures.natural(24, 16)).save("in.jpg", exif=exif, **options)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation_is_applied_once(convert, orientation):
    save_jpeg({ORIENTATION: orientation})
    with Image.open("in.jpg") as image:
        upright = np.asarray(ImageOps.exif_transpose(image))
    convert(write(convert, "in.jpg", *LOSSLESS), "-auto-orient", "out.ppm")
    assert pictures.psnr(pictures.load("out.ppm"), upright) > 45


def test_a_turn_reaches_all_the_metadata(convert):
    save_jpeg({ORIENTATION: 6, X_RESOLUTION: 200, Y_RESOLUTION: 100, RESOLUTION_UNIT: 2},
              dpi=(200, 100))
    xmp = ('<x:xmpmeta xmlns:x="adobe:ns:meta/" xmlns:tiff="http://ns.adobe.com/tiff/1.0/">'
           '<a tiff:Orientation="{0}"/><tiff:Orientation>{0}</tiff:Orientation></x:xmpmeta>')
    Path("in.xmp").write_text(xmp.format(6))
    coded = write(convert, "in.jpg", "-profile", "in.xmp", *CLEAN)
    assert re.findall(r"\d+", convert(coded, "-format", "%w %h %x %y", "info:").text) == [
        "16", "24", "100", "200"]
    assert convert(coded, "xmp:-").text == xmp.format(1)


def test_metadata_survives(convert):
    icc = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    comment = "Grüße <from> 30 km & 100%"
    save_jpeg({MAKE: "Balloon", ORIENTATION: 3}, icc_profile=icc, dpi=(300, 150),
              comment=comment.encode())
    coded = write(convert, "in.jpg", *CLEAN)
    with Image.open(io.BytesIO(convert(coded, "jpg:-").stdout)) as back:
        assert back.info["icc_profile"] == icc
        assert back.info["dpi"] == (300, 150)
        assert back.info["comment"].decode().rstrip("\0") == comment
        assert back.getexif()[MAKE] == "Balloon"
        assert back.getexif()[ORIENTATION] == 1
    stripped = write(convert, "in.jpg", "-strip", *CLEAN).read_bytes()
    assert b"Balloon" not in stripped and icc not in stripped


@pytest.mark.parametrize("exif", [b"II*\0", b"II*\0\xff\xff\xff\xff", b"MM\0*\0\0\0\x08\xff\xff\1"])
def test_broken_exif_passes_through(convert, exif):
    Image.fromarray(pictures.natural(8, 8)).save("in.jpg", exif=b"Exif\0\0" + exif)
    assert exif in write(convert, "in.jpg", *CLEAN).read_bytes()
