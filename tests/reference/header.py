"""spec/header.md: the packed header.

Each function codes one part of the header `h`, and stores what the coder returns. For a reader `h`
starts blank, and its lists grow as they are needed.
"""

import copy
from typing import Callable, Optional, TypeVar

from . import model_default, model_paper, residual
from .arithmetic import Coder
from .fields import AWGN, DEFAULT, VOICE, Codeword, Header, Layer, Segment
from .notation import ceil_div, clamp
from .transform import HH, LH, Subband, subbands

CODE_FIELDS = {"systematic": 1, "stretch": 4, "triples": 4, "heavies": 4, "heavy_class": 2,
               "doping": 3, "outer": 2}

Item = TypeVar("Item")
Part = list[list[int]]
Remembered = dict[tuple[bool, str], int]


def _item(items: list[Item], number: int, blank: Callable[[], Item]) -> Item:
    if number == len(items):
        items.append(blank())
    return items[number]


def _channel_value(c: Coder, name: str, value: int) -> int:
    z = max(z for z in range(8) if value % 10**z == 0)
    digits = c.signed(name, value // 10**z)
    return digits * int(10**c.fixed(3, z)) if digits else 0


def _channel(c: Coder, channel: tuple[int, int]) -> tuple[int, int]:
    return c.fixed(2, channel[0]), _channel_value(c, "channels", channel[1])


def _outline(c: Coder, h: Header) -> None:
    h.version = c.fixed(8, h.version)
    if h.version not in (1, 2, 3):
        raise ValueError("the header is not of version 1, 2 or 3")
    h.profile, h.digest = c.fixed(2, h.profile), c.fixed(32, h.digest)
    h.width, h.height = c.number("sides", h.width), c.number("sides", h.height)
    h.components = c.number("counts", h.components)
    h.depth, h.colour = c.fixed(4, h.depth - 1) + 1, c.fixed(2, h.colour)
    h.has_alpha, h.is_signed = c.fixed(1, h.has_alpha), c.fixed(1, h.is_signed)
    h.sample_min, h.sample_max = c.fixed(h.depth, h.sample_min), c.fixed(h.depth, h.sample_max)
    if h.has_alpha:
        h.alpha_snap = c.fixed(h.depth, h.alpha_snap)
    h.offsets = [c.fixed(h.depth, _item(h.offsets, i, int)) for i in range(h.components)]
    h.reversible, h.levels = c.fixed(1, h.reversible), c.fixed(3, h.levels - 1) + 1
    if c.fixed(1, any(h.rotation)):
        h.rotation = tuple(c.fixed(8, part + 128) - 128 for part in h.rotation)
    h.step_code, h.planes = c.fixed(16, h.step_code), c.fixed(5, h.planes)
    if h.profile == DEFAULT:
        h.block_log2 = c.fixed(3, h.block_log2 - 4) + 4
        h.thumbnail_planes = c.fixed(5, h.thumbnail_planes)
        if h.version >= 2 and not h.reversible:
            h.unfiltered = c.fixed(1, h.unfiltered)
    h.base_psnr = c.fixed(11, h.base_psnr)
    h.channel, h.worst = _channel(c, h.channel), _channel(c, h.worst)
    h.packet_size = c.signed("packets", h.packet_size)
    h.header_expansion = c.fixed(10, h.header_expansion)


def _guess(part: Part, related: Optional[Part], x: int, y: int, last: int) -> int:
    def of_related(x: int, y: int) -> int:
        return related[min(y, len(related) - 1)][min(x, len(related[0]) - 1)] if related else 0

    if x == y == 0:
        return 4 * (of_related(0, 0) if related else last)
    neighbours = [(x - 1, y) if x else (x, y - 1), (x, y - 1) if y else (x - 1, y)]
    return 2 * of_related(x, y) + sum(2 * part[j][i] - of_related(i, j) for i, j in neighbours)


def _block_planes(c: Coder, most: int, guess: int, planes: int) -> int:
    q = clamp(guess, 0, 4 * most)
    g = (q + 1) // 4
    if most == 0 or not c.flag(("differs", min(g, 2), q % 4), planes != g):
        return g
    is_more = g == 0 or g < most and c.flag(("is_more", min(g, 2), q % 4), planes > g)
    direction = 1 if is_more else -1
    at, i = g + direction, 0
    while 0 < at < most and c.flag(("further", direction, min(i, 2)), planes != at):
        at, i = at + direction, i + 1
    return at


def _activity(c: Coder, h: Header) -> None:
    parts: dict[tuple[int, int], Part] = {}
    given, h.activity = iter(h.activity), []
    for number, band in enumerate(subbands(h)):
        columns, rows = model_default.blocks_across(h, band)
        for component in range(h.components if columns and rows else 0):
            related = parts.get((number - 1, component) if band.orientation in (LH, HH)
                                else (number, component - 1))
            part = parts[number, component] = [[0] * columns for _ in range(rows)]
            for y in range(rows):
                for x in range(columns):
                    guess = _guess(part, related, x, y, h.activity[-1] if h.activity else h.planes)
                    part[y][x] = _block_planes(c, h.planes, guess, next(given, 0))
                    h.activity.append(part[y][x])


def _segment(c: Coder, segment: Segment, band: Subband, contexts: int) -> None:
    stripes = model_paper.stripe_count(band)
    segment.stripes_per_group = 1 + c.fixed((stripes - 1).bit_length(),
                                            segment.stripes_per_group - 1)
    q = model_paper.level_bits(band, segment.stripes_per_group)
    for number in range(ceil_div(stripes, segment.stripes_per_group)):
        levels = _item(segment.groups, number, list)
        if c.fixed(1, bool(levels)):
            levels[:] = [c.fixed(q, _item(levels, i, int)) for i in range(contexts)]


def _segments(c: Coder, h: Header) -> None:
    for plane in range(h.planes, -1, -1):
        for component in range(h.components):
            for number, band in enumerate(subbands(h)):
                key = plane, component, number
                if model_paper.stripe_count(band) and c.fixed(1, key in h.segments):
                    _segment(c, h.segments.setdefault(key, Segment()), band, 12 if plane else 5)


def _signs(c: Coder, codeword: Codeword) -> None:
    m, expected = codeword.signs + 1, (codeword.channel_bits // 16).bit_length()
    length = expected + c.signed("sign_length", m.bit_length() - 1 - expected)
    codeword.signs = 2**length + c.fixed(length, m) - 1
    codeword.sign_gain = c.tree(4, "sign_gain", codeword.sign_gain)
    codeword.source_length += codeword.signs


def _code(c: Coder, codeword: Codeword, layer: Layer, remembered: Remembered) -> None:
    kind = layer.is_sign
    n, before = codeword.channel_bits // 16, remembered.get((kind, "size"), 0)
    length = before + c.signed((kind, "size_length"), n.bit_length() - 1 - before)
    remembered[kind, "size"] = length
    codeword.channel_bits = 16 * (2**length + c.fixed(length, n))
    if layer.is_joint:
        _signs(c, codeword)
    for name, bits in CODE_FIELDS.items():
        value = getattr(codeword, name)
        if c.flag((kind, name), value != remembered.setdefault((kind, name), 0)):
            remembered[kind, name] = c.tree(bits, (kind, name), value)
        setattr(codeword, name, remembered[kind, name])
    codeword.seed = c.fixed(2, codeword.seed)


def _entropy(c: Coder, layer: Layer) -> int:
    expected = (sum(codeword.channel_bits for codeword in layer.codewords) // 2).bit_length()
    length = expected + c.signed((layer.is_sign, "entropy_length"),
                                 layer.entropy_bits.bit_length() - expected)
    if length == 0:
        return 0
    kept = min(length, 7) - 1
    dropped = length - 1 - kept
    return (2**kept + c.fixed(kept, layer.entropy_bits >> dropped) << dropped) + 2**dropped // 2


def _layer(c: Coder, h: Header, number: int, size: int, remembered: Remembered) -> None:
    layer = h.layers[number]
    kind = layer.is_sign
    if h.profile == DEFAULT:
        layer.gain = c.signed((kind, "gain"), layer.gain)
        if not layer.is_sign:
            layer.bias = c.signed("bias", layer.bias)
            layer.refinement_gain = c.signed("refinement_gain", layer.refinement_gain)
    before = h.layers[number - 1].psnr if number else h.base_psnr
    layer.psnr = before + c.signed((kind, "psnr"), layer.psnr - before)
    count = size and 1 + c.signed((kind, "more_codewords"), len(layer.codewords) - 1)
    for i in range(count):
        codeword = _item(layer.codewords, i, Codeword)
        own = codeword.source_length - codeword.signs
        codeword.source_length = size if i == count - 1 else c.number((kind, "source_length"), own)
        size -= codeword.source_length
        _code(c, codeword, layer, remembered)
    layer.entropy_bits = _entropy(c, layer)


def _default_layers(c: Coder, h: Header) -> None:
    number, remembered = 0, {}
    is_joint = (h.version >= 3 and h.planes > h.thumbnail_planes
                and bool(c.fixed(1, _item(h.layers, 0, Layer).is_joint)))
    for plane in range(h.planes - h.thumbnail_planes, 0, -1):
        first_pass = 0
        while first_pass < 4:
            passes = 1 + c.tree(2, "pass_counts", _item(h.layers, number, Layer).passes - 1)
            size = len(model_default.positions(h, plane, first_pass, passes))
            for is_sign in (False,) if is_joint else (False, True):
                layer = _item(h.layers, number, Layer)
                layer.is_sign, layer.is_joint, layer.plane = is_sign, is_joint, plane
                layer.first_pass, layer.passes = first_pass, passes
                _layer(c, h, number, size, remembered)
                number += 1
            first_pass += passes


def _paper_layers(c: Coder, h: Header) -> None:
    remembered: Remembered = {}
    for number, plane in enumerate(range(h.planes, -1, -1)):
        layer = _item(h.layers, number, Layer)
        layer.is_sign, layer.plane, layer.passes = plane == 0, plane, 4
        _layer(c, h, number, len(list(model_paper.positions(h, plane))), remembered)


def _residual(c: Coder, h: Header) -> None:
    r = h.residual
    r.share = c.fixed(6, r.share)
    kind = VOICE if c.fixed(1, r.channel[0] == VOICE) else AWGN
    r.channel = kind, _channel_value(c, "cell_channels", r.channel[1])
    r.worst = kind, _channel_value(c, "cell_channels", r.worst[1])
    for k in range(residual.class_count(h)):
        expected = r.variances[k - (6 if k > 1 and k % 6 == 1 else 1)] if k else 7
        r.variances[k] = expected + c.signed("variances", _item(r.variances, k, int) - expected)


def _header(c: Coder, h: Header) -> None:
    _outline(c, h)
    if h.profile == DEFAULT:
        _activity(c, h)
        h.thumbnail = c.string(h.thumbnail)
        _default_layers(c, h)
    else:
        _segments(c, h)
        _paper_layers(c, h)
    h.attachment = c.string(h.attachment)
    if h.version >= 3 and c.fixed(1, h.residual.share != 0):
        _residual(c, h)


def pack(header: Header) -> bytes:
    coder = Coder()
    _header(coder, copy.deepcopy(header))
    return coder.finish()


def unpack(packed: bytes) -> Header:
    header = Header()
    _header(Coder(packed), header)
    if pack(header) != packed:
        raise ValueError("the header is not what packing its content gives")
    return header
