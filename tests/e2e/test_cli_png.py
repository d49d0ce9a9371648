"""Every build writes PNG, with libpng or without."""

import numpy as np
import pytest
from PIL import Image

from harness import SOURCE

STORED = SOURCE / "tests" / "conformance"


@pytest.mark.parametrize("name, mode", [
    ("clean/grey", "L"), ("unusual/alpha", "RGBA"), ("unusual/one-pixel", None),
    ("unusual/sixteen-bits", None), ("photograph/colour", "RGB")])
def test_a_png_has_the_decoded_samples(jscc, name, mode):
    raster = jscc("decode", "--type", "pam", STORED / f"{name}.jscc", "-").stdout
    head, _, samples = raster.partition(b"ENDHDR\n")
    jscc("decode", "-o", "out", STORED / f"{name}.jscc")
    path = f"out/{name.split('/')[1]}.png"
    with Image.open(path) as checked:
        checked.verify()
    with Image.open(path) as png:
        assert mode in (None, png.mode)
        assert np.asarray(png).astype(">u2" if b"65535" in head else "u1").tobytes() == samples


def test_a_build_that_cannot_read_png_says_why(build, jscc):
    Image.new("L", (8, 8)).save("in.png")
    can_read = build.has("PNG") or build.has("MAGICK")
    result = jscc("encode", "in.png", "out.jscc", status=0 if can_read else 1)
    assert ("needs libpng" in result.stderr) != can_read
