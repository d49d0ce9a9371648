"""Real pictures through `convert` in both directions, and beside the utility."""

import os
import re
from pathlib import Path

import numpy as np
import pytest

from coder_checks import LOSSLESS, is_jscc, pixels

FOLDER = Path(os.environ.get("JSCC_TEST_IMAGES") or "absent")
NAMES = [f"{part}/{path.name}" for part in ("tiff", "field")
         for path in sorted((FOLDER / part).glob("*")) if path.suffix != ".tsv"]


@pytest.mark.parametrize("name", NAMES or ["none"])
def test_round_trip(convert, jscc, test_images, name):
    original = ["-quiet", f"{test_images / name}[0]", "-auto-orient"]
    if convert(*original, "null:", status=None).returncode != 0:
        pytest.skip("ImageMagick cannot read the original")
    is_deep = int(convert(*original, "-format", "%z", "info:").text) > 16
    convert(*original[:2], *(["-depth", 16] if is_deep else []), *LOSSLESS,
            "-define", "jscc:as-shown=true", "coded.jscc")
    assert is_jscc("coded.jscc")

    space, alpha = convert(*original, "-format", "%[colorspace] %A", "info:").text.split()
    channels = "cmyk" if space == "CMYK" else "rgb"
    channels += "" if alpha in ("False", "Undefined") else "a"
    if space == "Gray":
        # Version 6 holds colour in some images that it calls grey, and would not export it.
        original += ["-set", "colorspace", "sRGB"]
    elif space not in ("CMYK", "sRGB", "RGB"):
        original += ["-colorspace", "sRGB"]
    # Version 7 counts meta channels after a point. Beside grey, they come back as green and blue.
    has_bands = re.match(r"gray.*\.[1-9]", convert(*original[:2], "-format", "%[channels]",
                                                   "info:").text)
    shown = np.s_[..., :1 if has_bands else None]
    back = pixels(convert, "-quiet", "coded.jscc", channels=channels)
    # ImageMagick holds converted and unpremultiplied pixels more finely than their depth.
    half_step = 65535 / (2**jscc("info", "--json", "coded.jscc").json["depth"] - 1) / 2
    errors = np.abs(back - pixels(convert, *original, channels=channels))
    assert errors[shown].max() <= half_step + 0.5

    jscc("decode", "coded.jscc", "utility.tif")
    by_utility = pixels(convert, "-quiet", "utility.tif", channels=channels)
    assert np.array_equal(back[shown], by_utility[shown])
