"""The number of threads changes nothing in the result. CI also runs this under the sanitizer."""

from pathlib import Path

import pytest

import pictures


@pytest.mark.parametrize("profile, components", [("default", 3), ("fresia-caire", 1)])
def test_bytes_and_pixels_are_the_same(jscc, profile, components):
    suffix = ".ppm" if components == 3 else ".pgm"
    original = pictures.save(Path(f"in{suffix}"), pictures.natural(320, 240, components))
    for threads in (1, 3):
        jscc("encode", "--threads", threads, "--profile", profile, "--psnr", 38, original,
             f"{threads}.jscc")
        jscc("channel", "--channel", "bsc:0.02", f"{threads}.jscc", "noisy.jscc")
        jscc("decode", "--threads", threads, "--strict", "noisy.jscc", f"{threads}{suffix}")
    assert Path("1.jscc").read_bytes() == Path("3.jscc").read_bytes()
    assert Path(f"1{suffix}").read_bytes() == Path(f"3{suffix}").read_bytes()
