"""Real files of every kind show the same picture after a round trip, to other readers than ours."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps

import pictures
from round_trip import round_trip

FOLDER = Path(os.environ.get("JSCC_TEST_IMAGES", "missing"))
NAMES = sorted(str(path.relative_to(FOLDER)) for kind in ("tiff", "field")
               for path in FOLDER.glob(f"{kind}/*") if path.suffix != ".tsv")
TIFFS = [name for name in NAMES if ".tif" in name.lower()]
OTHERS = [name for name in NAMES if name not in TIFFS]
MISREAD_BY_IMAGEMAGICK = ("tiff/hopper4I.tif", "tiff/ycbcr-cat.tif")
# Compared as stored: ImageMagick reads its planes unlike the same samples interleaved.
PLANAR_ALPHA = "tiff/minisblack-2c-8b-alpha.tiff"
EXTRA_SAMPLES, SAMPLE_FORMAT = 338, 339
SIGNED, REAL = 2, 3
KEPT_TAGS = (33550, 33922, 34735, 34737, 42112, 34675)  # GeoTIFF and the ICC profile


def tags_of(path):
    with tifffile.TiffFile(path) as tiff:
        return {tag.code: tag.value for tag in tiff.pages[0].tags}


def stored_in(path):
    """The first page's samples by tifffile, which by itself knows few compressions."""
    try:
        page = tifffile.TiffFile(path).pages[0]
        samples = page.asarray()
    except ValueError:
        subprocess.run(["tiffcp", "-c", "none", f"{path},0", "plain.tif"], check=True)
        page = tifffile.TiffFile("plain.tif").pages[0]
        samples = page.asarray()
    page.parent.close()
    return np.moveaxis(samples, 0, -1) if page.axes[0] == "S" else samples


def shown_by(convert, path):
    """The first page as ImageMagick shows it, in 16-bit RGBA."""
    shown = convert(f"{path}[0]", "-auto-orient", "-colorspace", "sRGB", "-depth", 16,
                    "-endian", "LSB", "rgba:-").stdout
    return np.frombuffer(shown, "<u2").astype(int)


def shown_by_pil(path):
    with Image.open(path) as image:
        mode = "I" if image.mode == "I" else "RGBA"
        return np.asarray(ImageOps.exif_transpose(image).convert(mode))


@pytest.mark.parametrize("name", TIFFS or ["none"])
def test_tiff(jscc, convert, build, test_images, name):
    if not build.has("TIFF"):
        pytest.skip("built without libtiff")
    source = test_images / name
    tags = tags_of(source)
    sample_format = np.max(tags.get(SAMPLE_FORMAT, 1))
    is_real = sample_format == REAL
    round_trip(jscc, source, "out.tif", size=("--quality", 100) if is_real else ("--lossless",))
    kept = tags_of("out.tif")
    assert [kept.get(code) for code in KEPT_TAGS] == [tags.get(code) for code in KEPT_TAGS]

    if is_real:
        values = stored_in(source).astype(float)
        assert pictures.psnr(values, stored_in("out.tif"), peak=np.ptp(values)) > 50
    elif name in MISREAD_BY_IMAGEMAGICK:
        assert np.array_equal(shown_by_pil(source), shown_by_pil("out.tif"))
    elif name == PLANAR_ALPHA or sample_format == SIGNED or 0 in tags.get(EXTRA_SAMPLES, ()):
        assert np.array_equal(stored_in(source), stored_in("out.tif"))
    else:
        assert np.array_equal(shown_by(convert, source), shown_by(convert, "out.tif"))


@pytest.mark.parametrize("name", OTHERS or ["none"])
def test_other(jscc, magick, test_images, name):
    round_trip(jscc, test_images / name, "out.png")
    assert np.array_equal(shown_by_pil(test_images / name), shown_by_pil("out.png"))
