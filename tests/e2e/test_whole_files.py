"""Real pictures at --rate 1 under damage to the whole file, and refusals under a memory cap."""

import random
import re
import resource
import struct
import zlib
from pathlib import Path

import pytest

import pictures


@pytest.fixture(scope="module", params=[("kodak/kodim05.png", "photo/china.jpg"),
                                        ("kodak/kodim20.png", "photo/astronaut.png")],
                ids=["busy", "smooth"])
def photograph(request, jscc, convert, test_images, tmp_path_factory):
    """A picture's samples, and the bytes of its file."""
    source = next(test_images / name for name in request.param if (test_images / name).exists())
    path = tmp_path_factory.mktemp("photograph") / "photograph.ppm"
    convert(source, path)
    return pictures.load(path), jscc("encode", "--rate", 1, path, "-").stdout


def quality(jscc, original, data):
    jscc("decode", "-", "out.ppm", stdin=data)
    decoded = pictures.load("out.ppm")
    assert decoded.shape == original.shape
    return pictures.psnr(original, decoded, 255)


def test_quality_rises_with_what_a_cut_keeps(jscc, photograph):
    original, data = photograph
    curve = [quality(jscc, original, data[:len(data) * share // 10]) for share in range(1, 11)]
    assert all(later > earlier - 0.01 for earlier, later in zip(curve, curve[1:]))
    assert curve[0] > 15 and curve[-1] > curve[0] + 5


def test_a_zeroed_start_costs_nothing(jscc, photograph):
    original, data = photograph
    assert quality(jscc, original, bytes(512) + data[512:]) == quality(jscc, original, data)


def test_raw_noise_costs_no_more_than_noise_on_the_codewords(jscc, photograph):
    original, data = photograph
    raw, plain = (jscc("channel", *flags, "--channel", "bsc:0.1", "-", "-", stdin=data).stdout
                  for flags in (["--raw"], []))
    assert quality(jscc, original, raw) > quality(jscc, original, plain) - 1


def with_xml(data, pattern, replacement):
    start = data.rindex(b"XMLH") - 4
    (length,) = struct.unpack_from(">I", data, start)
    body = re.sub(pattern, replacement, data[start + 4:start + 8 + length], count=1)
    return (data[:start] + struct.pack(">I", len(body) - 4) + body
            + struct.pack(">I", zlib.crc32(body)) + data[start + 12 + length:])


@pytest.mark.parametrize("make, cause", [
    (lambda data: b"", "empty"),
    (lambda data: random.Random(1).randbytes(1 << 20), "noise"),
    (lambda data: pictures.save(Path("a.png"), pictures.natural()).read_bytes(), "PNG"),
    (lambda data: with_xml(data, rb'jscc version="3"', b'jscc version="99"'), "version 99"),
    (lambda data: with_xml(data, rb'width="\d+" height="\d+"', b'width="65535" height="65535"'),
     "limit"),
], ids=["empty", "noise", "png", "version", "oversized"])
def test_a_refusal_is_one_line_within_256_megabytes(build, jscc, photo, make, cause):
    def cap_memory():
        if not build.sanitized:
            resource.setrlimit(resource.RLIMIT_AS, (256 << 20, 256 << 20))

    Path("in.jscc").write_bytes(make(jscc("encode", photo, "-").stdout))
    result = jscc("decode", "in.jscc", "out.ppm", status=1, preexec_fn=cap_memory)
    (line,) = result.stderr.splitlines()
    assert "in.jscc" in line and cause in line
    assert not Path("out.ppm").exists()
