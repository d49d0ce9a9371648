"""The specification is enough: tests/reference, written from it alone, agrees with jscc."""

import hashlib
import itertools
import math
import re
import sys
from pathlib import Path

import numpy as np
import pytest

import pictures
from harness import SOURCE

sys.path.append(str(SOURCE / "tests"))
from reference import (air, container, example, fields, header, model_default,  # noqa: E402
                       network, notation, picture, records, transform, xml_header)

STORED = SOURCE / "tests" / "conformance"
PAPER = "--profile fresia-caire "
TUPLE_TYPES = {1: "GRAYSCALE", 2: "GRAYSCALE_ALPHA", 3: "RGB", 4: "RGB_ALPHA", 5: "BANDS"}


def encode(jscc, shape, options):
    """The samples of a generated picture, and the bytes of its file."""
    width, height, components, depth = shape
    samples = pictures.natural(*shape).reshape(height, width, components)
    if components in (2, 4):
        samples[:2, :, -1], samples[-2:, :, -1] = 0, 2**depth - 1
    head = (f"P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {components}\nMAXVAL {2**depth - 1}\n"
            f"TUPLTYPE {TUPLE_TYPES[components]}\nENDHDR\n")
    Path("in.pam").write_bytes(head.encode() + samples.astype(f">u{depth // 8}").tobytes())
    jscc("encode", *options.split(), "in.pam", "in.jscc")
    return samples.tolist(), Path("in.jscc").read_bytes()


def parse(data):
    file = container.read(data)
    parsed = header.unpack(file.packed_header)
    assert xml_header.parse(file.xml) == parsed
    return file, parsed


def assert_makes_the_same_file(data, indices, is_light=False):
    file, parsed = parse(data)
    if parsed.profile == fields.DEFAULT:
        assert model_default.thumbnail(parsed, indices) == parsed.thumbnail
    layers = picture.source_layers(parsed, indices)
    codewords = picture.codewords(parsed, layers)
    assert codewords == file.codewords
    # The light encoder only estimates its code lengths.
    for layer, source in [] if is_light else zip(parsed.layers, layers):
        # The header keeps whole bits, and seven binary digits of them.
        slack = 1 + layer.entropy_bits / 128
        assert picture.code_length(source) == pytest.approx(layer.entropy_bits, abs=slack)
    kinds = [kind for kind, _ in file.chunks if kind in (b"CODE", b"HARD")]
    assert container.write(parsed, codewords, file.xml, kinds.index(b"CODE", 1) - 1) == data


def assert_decodes_alike(jscc, path, is_light=False):
    file, parsed = parse(path.read_bytes())
    indices = picture.read_indices(parsed, file.codewords)
    assert_makes_the_same_file(path.read_bytes(), indices, is_light)
    ours = np.array(picture.reconstruct(parsed, indices))
    jscc("decode", "--strict", "--restore", "off", path, "out.pam")
    raster = Path("out.pam").read_bytes().partition(b"ENDHDR\n")[2]
    theirs = np.frombuffer(raster, f">u{parsed.depth // 8}").reshape(ours.shape)
    assert np.abs(ours - theirs).max() <= 1
    assert np.mean(ours != theirs) < 0.02


@pytest.mark.parametrize("shape, options", [
    ((1, 1, 1, 8), ""),
    ((1, 270, 1, 8), "--channel awgn:-1.5"),
    ((15, 11, 1, 8), ""),
    ((9, 6, 3, 8), "--channel erasure:0.2 --packet-size 64"),
    ((5, 3, 5, 16), "--channel clean"),
    ((21, 19, 1, 8), PAPER),
    ((3, 6, 4, 16), PAPER + "--channel bsc:0.01"),
])
def test_lossless_pictures_give_the_same_file(jscc, shape, options):
    samples, data = encode(jscc, shape, "--lossless " + options)
    assert_makes_the_same_file(data, transform.reversible_indices(parse(data)[1], samples))


@pytest.mark.parametrize("shape, options", [
    ((21, 15, 1, 8), "--step 16"),
    ((11, 9, 3, 8), "--step 12"),
    ((11, 9, 3, 8), "--step 12 --format-version 2"),
    ((21, 15, 3, 8), "--effort light --size 3000"),
    ((21, 15, 3, 8), "--effort light --size 3000 --format-version 3"),
    ((70, 2, 2, 8), "--step 40"),
    ((7, 6, 5, 16), "--step 4000"),
    ((17, 14, 1, 8), PAPER + "--step 10"),
    ((7, 9, 4, 8), PAPER + "--step 30"),
])
def test_lossy_files_give_the_same_picture(jscc, shape, options):
    # Elimination has no priors, so it needs many more channel bits than a decoder does.
    encode(jscc, shape, options + " --channel bsc:0.3 --worst same")
    assert_decodes_alike(jscc, Path("in.jscc"), is_light="--effort light" in options)


def read_records_file(jscc, name):
    """Its header and indices by the reference, and its samples by jscc."""
    path = STORED / "records" / f"{name}.jscc"
    file, parsed = parse(path.read_bytes())
    assert parsed.version == 2
    jscc("decode", "--strict", path, "out.pam")
    raster = Path("out.pam").read_bytes().partition(b"ENDHDR\n")[2]
    theirs = np.frombuffer(raster, ">u2").reshape(parsed.height, parsed.width, -1)
    return parsed, picture.read_indices(parsed, file.codewords), theirs


@pytest.mark.parametrize("name, shifts", [("low-bits", [8]), ("stretched", [9, 9])])
def test_low_bits_are_restored_alike(jscc, name, shifts):
    parsed, indices, theirs = read_records_file(jscc, name)
    coded = (theirs >> shifts).tolist()
    ours = transform.reversible_indices(parsed, coded)
    assert picture.source_layers(parsed, ours) == picture.source_layers(parsed, indices)
    assert records.restore(parsed, coded) == theirs.tolist()


def test_gaps_are_restored_alike(jscc):
    parsed, indices, theirs = read_records_file(jscc, "gaps")
    ours = np.array(picture.reconstruct(parsed, indices))
    assert np.abs(ours - theirs).max() <= 1 and ours[7, 7, 1] == 60000
    assert np.array_equal(ours == 500, theirs == 500) and (ours[2:5, 3:9] == 500).all()


def test_a_file_with_every_kind_of_code_and_step():
    """test_conformance.py shows that jscc reads this file, whatever its encoder would choose."""
    data = (STORED / "unusual" / "second-encoder.jscc").read_bytes()
    file, parsed = parse(data)
    assert_makes_the_same_file(data, picture.read_indices(parsed, file.codewords))
    codes = [codeword for layer in parsed.layers for codeword in layer.codewords]
    assert len(codes) > len(parsed.layers)
    assert {layer.first_pass for layer in parsed.layers} == {0, 1, 3}
    for name in ("systematic", "stretch", "heavy_class", "doping", "outer"):
        assert len({getattr(code, name) for code in codes}) >= min(2**header.CODE_FIELDS[name], 12)


@pytest.mark.parametrize("name", ["clean/large", "clean/paper-grey", "unusual/metadata"])
def test_stored_headers_pack_to_the_same_bytes(name):
    file = container.read((STORED / f"{name}.jscc").read_bytes())
    assert header.pack(xml_header.parse(file.xml)) == file.packed_header


def test_the_weights_are_those_that_the_text_names():
    page = (SOURCE / "spec" / "model.md").read_text()
    named = re.findall(r"^    ([0-9a-f]{64})$", page, re.MULTILINE)
    assert named == [hashlib.sha256(network.WEIGHTS.read_bytes()).hexdigest()]


def test_the_worked_example_is_the_stored_file():
    page = (SOURCE / "spec" / "example.md").read_text()
    first, *figures = re.findall(r"^```\w*\n(.*?)\n```$", page, re.MULTILINE | re.DOTALL)
    samples = [[[int(word)] for word in line.split()] for line in first.splitlines()]
    data = (STORED / "clean" / "example.jscc").read_bytes()
    assert figures == example.figures(samples, container.read(data))
    assert_makes_the_same_file(data, transform.reversible_indices(parse(data)[1], samples))


@pytest.mark.parametrize("profile, width, packet_size, order", [
    ("", 9, 0, "spread"), ("", 9, 45, "progressive"), (PAPER, 9, 0, "progressive"),
    (PAPER, 9, 200, "spread"), (PAPER, 400, 0, "spread")])
def test_air_forms_and_their_top_up(jscc, profile, width, packet_size, order):
    samples, data = encode(jscc, (width, 6, 1, 8), profile + "--lossless --worst bsc:0.11")
    file, parsed = parse(data)
    layers = picture.source_layers(parsed, transform.reversible_indices(parsed, samples))
    lengths = picture.lengths(parsed)
    sender = air.Sender(file.packed_header, picture.endless_codewords(parsed, layers), lengths,
                        201, order == "progressive")
    p = parsed.worst[1] / 10**6
    capacity = 1 + p * math.log2(p) + (1 - p) * math.log2(1 - p)
    ours = sender.packets(packet_size) if packet_size else sender.stream(capacity)
    form = ["--packet-size", packet_size] if packet_size else []
    sent = jscc("transmit", *form, "--id", 201, "--order", order, "--extra", 3,
                "--format-version", 1, "in.jscc", "-")
    assert 8 * len(sent.stdout) >= 4 * sum(lengths)
    assert notation.to_bytes(list(itertools.islice(ours, 8 * len(sent.stdout)))) == sent.stdout


@pytest.mark.parametrize("packet_size, is_joint", [(32, False), (50, False), (50, True)])
def test_the_staged_order_and_its_top_up(jscc, packet_size, is_joint):
    if is_joint:
        _, data = encode(jscc, (28, 18, 1, 8), "--step 3 --channel bsc:0.25 --worst bsc:0.3")
        file, parsed = parse(data)
        assert [layer.is_joint for layer in parsed.layers[:3]] == [True] * 3
        indices = picture.read_indices(parsed, file.codewords)
    else:
        samples, data = encode(jscc, (48, 24, 1, 8), "--lossless --worst bsc:0.11")
        file, parsed = parse(data)
        indices = transform.reversible_indices(parsed, samples)
    layers = picture.source_layers(parsed, indices)
    sent = jscc("transmit", "--packet-size", packet_size, "--id", 201, "--order", "progressive",
                "--extra", 1, "in.jscc", "-").stdout
    assert air.stage_of(sent) is not None
    ours = air.Sender(file.packed_header, picture.endless_codewords(parsed, layers),
                      picture.lengths(parsed), 201, True, air.stage_of(sent)).packets(packet_size)
    assert notation.to_bytes(list(itertools.islice(ours, 8 * len(sent)))) == sent
