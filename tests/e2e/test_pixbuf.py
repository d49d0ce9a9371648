"""The gdk-pixbuf loader and the thumbnailer."""

import base64
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import pictures
from binding_tools import code_blocks, decoded, parse_pam, preloading
from harness import SOURCE, Program

pytest_plugins = ["binding_fixtures"]

STORED = SOURCE / "tests" / "conformance"
LARGE = STORED / "clean" / "large.jscc"


def pixels(result):
    return parse_pam(result.stdout)[0]


@pytest.mark.parametrize("piece", [1, 1000])
def test_the_bytes_may_be_cut_anywhere(jscc, load, piece):
    assert np.array_equal(pixels(load(LARGE, piece)), decoded(jscc, LARGE))


@pytest.mark.parametrize("size, halvings", [((135, 75), 1), ((68, 38), 2), ((270, 150), 0)])
def test_a_smaller_size_is_decoded_as_such(jscc, load, size, halvings):
    result = load(LARGE, size=size)
    assert "size 270x150" in result.stderr
    assert np.array_equal(pixels(result), decoded(jscc, LARGE, "--reduce", halvings))


@pytest.mark.parametrize("size", [(136, 20), (100, 56), (1, 1), (540, 300)])
def test_any_other_size_is_scaled(jscc, load, size):
    wanted = Image.fromarray(decoded(jscc, LARGE)).resize(size, Image.BOX)
    assert pictures.psnr(pixels(load(LARGE, size=size)), np.asarray(wanted)) > 25


def test_asking_for_the_size_alone_gives_no_picture(load):
    result = load(LARGE, size=(0, 0))
    assert (result.stdout, result.stderr) == (b"", "closing\nsize 270x150\n")


def test_a_slow_file_shows_before_its_end(jscc, load):
    result = load(LARGE, piece=100, pause_at=LARGE.stat().st_size // 2)
    for part in result.stderr.split("closing"):
        assert "updated 270x150+0+0" in part
    assert np.array_equal(pixels(result), decoded(jscc, LARGE))


@pytest.mark.parametrize("name, code", [("noise", 0), ("no-header", 0), ("version-65535", 4)])
def test_errors_have_the_code_of_their_kind(load, name, code):
    assert f"error {code}: " in load(STORED / "malformed" / f"{name}.jscc", status=1).stderr


def test_deep_colour_with_alpha_is_rounded(jscc, load):
    samples = pictures.natural(9, 7, components=4, depth=16)
    head = "P7\nWIDTH 9\nHEIGHT 7\nDEPTH 4\nMAXVAL 65535\nTUPLTYPE RGB_ALPHA\nENDHDR\n"
    Path("in.pam").write_bytes(head.encode() + samples.astype(">u2").tobytes())
    jscc("encode", "--lossless", "in.pam", "in.jscc")
    assert np.array_equal(pixels(load("in.jscc")), np.rint(samples / 257))


def test_metadata_becomes_options(build, jscc, load):
    if not build.has("TIFF"):
        pytest.skip("built without libtiff")
    profile = b"profile " * 20
    Image.fromarray(pictures.natural(16, 16)).save("in.tif", icc_profile=profile, dpi=(300, 150))
    jscc("encode", "in.tif", "in.jscc")
    assert {f"icc-profile={base64.b64encode(profile).decode()}", "x-dpi=300",
            "y-dpi=150"} <= set(load("in.jscc").stderr.splitlines())
    assert "\ncomment=" in load(STORED / "unusual" / "metadata.jscc").stderr


@pytest.mark.parametrize("name", ["clean/large.jscc", "damaged/no-start.jscc"])
def test_the_readme_makes_a_thumbnail_under_any_prefix(build, jscc, loader_module, name):
    if not build.variable("PIXBUF_THUMBNAILER") or not shutil.which("update-mime-database"):
        pytest.skip("gdk-pixbuf-thumbnailer or shared-mime-info is not installed")
    for file, folder in [(loader_module, "lib/gdk-pixbuf-2.0/2.10.0/loaders"),
                         (SOURCE / "packaging" / "jscc.xml", "share/mime/packages")]:
        Path(folder).mkdir(parents=True)
        shutil.copy(file, folder)
    shutil.copy(STORED / name, "photo.jscc")
    thumbnail, set_up = code_blocks("bindings/pixbuf/README.md", "sh")
    env = {**build.env, **preloading(build), "prefix": str(Path.cwd())}
    Program(["sh", "-ec"], env)(set_up + thumbnail)
    whole = Image.fromarray(decoded(jscc, "photo.jscc").squeeze()).convert("RGB")
    with Image.open("thumbnail.png") as image:
        assert image.width == 64
        assert pictures.psnr(np.asarray(image), np.asarray(whole.resize(image.size))) > 25
