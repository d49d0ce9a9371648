"""Python, Pillow and the loader give the pixels and the messages of `jscc decode`."""

import csv
import functools

import numpy as np
import pytest
from PIL import Image

from binding_tools import parse_pam
from harness import SOURCE

pytest_plugins = ["binding_fixtures"]

STORED = SOURCE / "tests" / "conformance"
ROWS = list(csv.DictReader((STORED / "expected.tsv").read_text().splitlines(), delimiter="\t"))
PICTURES = [row["file"] for row in ROWS if row["decode"] != "1"]
REFUSED = [row["file"] for row in ROWS if row["decode"] == "1"]


@functools.cache
def expected(jscc, name):
    """The samples, their peak, and the PAM's tuple type."""
    content = jscc("decode", "--type", "pam", STORED / name, "-").stdout
    return *parse_pam(content), content.partition(b"ENDHDR")[0].partition(b"TUPLTYPE")[2].strip()


def on_a_screen(jscc, name):
    """As RGB or RGBA of 8 bits."""
    samples, peak, kind = expected(jscc, name)
    light = samples / peak
    alpha = light[..., -1:] if kind.endswith(b"_ALPHA") else light[..., :0]
    if kind.startswith(b"CMYK"):
        colour = (1 - light[..., :3]) * (1 - light[..., 3:4])
    else:
        colour = light[..., [0, 1, 2] if light.shape[2] - alpha.shape[2] >= 3 else [0, 0, 0]]
    return np.floor(255 * np.dstack([colour, alpha]) + 0.5)


def refusal(jscc, name):
    message = jscc("decode", STORED / name, "out.pam", status=1).stderr
    return message.partition(f"{name}: ")[2].strip()


@pytest.mark.parametrize("name", PICTURES)
def test_python(jscc, package, name):
    picture = package.decode(STORED / name)
    samples, peak, _ = expected(jscc, name)
    offset = (peak + 1) // 2 if picture.samples.dtype.kind == "i" else 0
    assert 2**picture.depth - 1 == peak
    assert np.array_equal(np.atleast_3d(picture.samples).astype(int) + offset, samples)


# The photographs take long, and would try nothing of the plugin that the others do not.
@pytest.mark.filterwarnings("ignore:the picture is degraded", "ignore:.* are left out")
@pytest.mark.parametrize("name", [name for name in PICTURES
                                  if name.endswith(".jscc") and "photograph" not in name])
def test_pillow(jscc, package, name):
    samples, peak, _ = expected(jscc, name)
    with Image.open(STORED / name) as image:
        if image.mode in ("I;16", "CMYK"):
            full = np.iinfo(np.asarray(image).dtype).max
            assert np.array_equal(np.atleast_3d(image), np.floor(samples / peak * full + 0.5))
        else:
            shown = image.convert("RGBA" if image.mode.endswith("A") else "RGB")
            assert np.array_equal(shown, on_a_screen(jscc, name))


@pytest.mark.parametrize("name", PICTURES)
def test_loader(build, jscc, load, name):
    if build.sanitized and "photograph" in name:
        pytest.skip("the utility takes the photographs through the sanitizers")
    assert np.array_equal(parse_pam(load(STORED / name).stdout)[0], on_a_screen(jscc, name))


@pytest.mark.parametrize("name", REFUSED)
def test_python_and_pillow_refuse(jscc, package, name):
    for opener in (package.decode, Image.open):
        with pytest.raises(package.InputError) as raised:
            opener(STORED / name)
        assert str(raised.value) == refusal(jscc, name) != ""


@pytest.mark.parametrize("name", REFUSED)
def test_loader_refuses(jscc, load, name):
    last_line = load(STORED / name, status=1).stderr.splitlines()[-1]
    assert last_line.partition(": ")[2] == refusal(jscc, name) != ""
