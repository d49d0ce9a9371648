"""Lossless means lossless: each kind of source comes back as it was stored, or is refused."""

import os
from pathlib import Path

import numpy as np
import pytest

import sources
from coder_checks import LOSSLESS, pixels
from round_trip import CODED, QUICK
from stored import stored

SOURCES = sources.all_sources()
FOLDER = Path(os.environ.get("JSCC_TEST_IMAGES") or "absent") / "tiff"
REAL_TIFFS = sorted(path.name for path in FOLDER.glob("*") if path.suffix != ".tsv")
# Their values need more than 16 bits.
REFUSED = {name for name in SOURCES if "None" in name or name.startswith("float/")}
REFUSED = REFUSED - {"tiff/wide-f2-None.tif"} | {"fits/i4-32.fits"}


def put(build, name):
    library = {"tiff": "TIFF", "png": "PNG", "float": "MAGICK"}.get(name.split("/")[0])
    if library and not build.has(library):
        pytest.skip(f"built without {library}")
    path = Path("in").with_suffix(Path(name).suffix)
    path.write_bytes(SOURCES[name])
    return path


def is_refused(result, *ways_forward):
    if result.returncode != 0:
        assert "cannot keep" in result.stderr and any(way in result.stderr for way in ways_forward)
        assert not Path(CODED).exists()
    return result.returncode != 0


def utility_keeps(jscc, source):
    if is_refused(jscc("encode", *QUICK, "--lossless", source, CODED, status=None), "--quality"):
        return False
    back = f"out{source.suffix}"
    assert jscc("decode", "--strict", CODED, back).stderr == ""
    assert stored(back).equals(stored(source))
    return True


def is_coded_by_imagemagick(convert, source):
    if convert("-quiet", f"{source}[0]", "null:", status=None).returncode != 0:
        pytest.skip("ImageMagick cannot read it")
    result = convert("-quiet", f"{source}[0]", *LOSSLESS, CODED, status=None)
    return not is_refused(result, "jscc:as-shown")


def assert_same_values(back, original):
    """ImageMagick hands the coder no chunks or cards, and may spell a picture another way."""
    if back.samples.shape == original.samples.shape:
        assert np.array_equal(back.samples, original.samples)
    else:
        assert any(key[0] == b"tRNS" for key in original.meaning), "only a key becomes alpha"
        depth, wide = (next(key[1][8] for key in each.meaning) for each in (original, back))
        assert np.array_equal(back.samples[..., :-1] * (2**depth - 1),
                              original.samples * (2**wide - 1))


def coder_keeps(jscc, convert, source):
    if is_coded_by_imagemagick(convert, source):
        back = f"out{source.suffix}"
        jscc("decode", CODED, back)
        assert_same_values(stored(back), stored(source))
        if jscc("info", "--json", CODED).json["colour"] == "bands":
            return
        error = pixels(convert, "-quiet", CODED) - pixels(convert, "-quiet", f"{source}[0]",
                                                          "-auto-orient")
        # ImageMagick takes a palette's 256 v for a little less than the v that was meant.
        assert np.abs(error).max() <= (255 if stored(source).meaning.get("palette") else 0)


@pytest.mark.parametrize("name", SOURCES)
def test_utility(jscc, build, name):
    assert utility_keeps(jscc, put(build, name)) != (name in REFUSED)


@pytest.mark.parametrize("name", SOURCES)
def test_coder(jscc, convert, build, name):
    coder_keeps(jscc, convert, put(build, name))


@pytest.mark.parametrize("name", REAL_TIFFS or ["none"])
def test_real_tiff(jscc, build, test_images, name):
    if not build.has("TIFF"):
        pytest.skip("built without libtiff")
    if not utility_keeps(jscc, FOLDER / name):
        assert stored(FOLDER / name).samples.dtype.kind == "f"


@pytest.mark.parametrize("name", REAL_TIFFS or ["none"])
def test_real_tiff_through_the_coder(jscc, convert, test_images, name):
    coder_keeps(jscc, convert, FOLDER / name)
