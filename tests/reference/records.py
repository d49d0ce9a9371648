"""spec/samples.md: the records that stand between a picture's samples and the codec."""

import itertools
import struct
from typing import Iterator

from .arithmetic import Coder
from .fields import Header
from .transform import Picture

LOW_BITS, GAPS = 1, 2

Place = tuple[int, int, int]


def exceptions(data: bytes, width: int, height: int, components: int) -> dict[Place, int]:
    """By row, column and component."""
    if data[:5] != struct.pack(">HHB", width, height, components):
        return {}
    coder, last = Coder(data[5:]), [0] * components
    found: dict[Place, int] = {}
    for y, x, c in itertools.product(range(height), range(width), range(components)):
        near = ((y, x - 1, c), (y, x - 2, c), (y - 1, x - 1, c), (y - 1, x, c), (y - 1, x + 1, c),
                (y, x, c - 1))
        if not coder.flag(("places", *(place in found for place in near)), 0):
            continue
        if coder.flag("changes", 0):
            below = coder.tree(6, "lengths", 0)
            f = 2**below + coder.fixed(below, 0)
            last[c] = (last[c] + (-(f + 1) // 2 if f % 2 else f // 2)) % 2**64
        found[y, x, c] = last[c]
    return found


def _sized(data: bytes) -> tuple[bytes, bytes]:
    """The bytes that a varint counts, and what follows them."""
    end = next(at for at, byte in enumerate(data) if byte < 128) + 1
    size = sum(byte % 128 << 7 * at for at, byte in enumerate(data[:end]))
    return data[end:end + size], data[end + size:]


def listed(header: Header) -> Iterator[tuple[int, bytes]]:
    rest = header.attachment if header.version >= 2 else b""
    while rest and rest[0] != 0:
        rest = _sized(rest[1 + rest[0]:])[1]
    rest = rest[1:]
    while rest:
        kind, (content, rest) = rest[0], _sized(rest[1:])
        yield kind, content


def _widened(coded: int, depth: int, s: int, filling: int, constant: int) -> int:
    t = (1 << depth - s) - 1
    v = min(coded, t)
    if filling == 1:
        return int((f"{v:0{depth - s}b}" * depth)[:depth], 2)
    return (v << s) + constant if filling == 0 else (v * ((1 << depth) - 1) + t // 2) // t


def restore(header: Header, picture: Picture) -> Picture:
    result = [[list(pixel) for pixel in row] for row in picture]
    shape = (header.height, header.width, header.components)
    for kind, content in listed(header):
        for y, x, c in itertools.product(*map(range, shape)):
            is_alpha = header.has_alpha and c == header.components - 1
            if kind == LOW_BITS:
                rule = struct.unpack_from(">BBH", content, 4 * is_alpha)
                result[y][x][c] = _widened(result[y][x][c], header.depth, *rule)
            elif kind == GAPS and not is_alpha:
                result[y][x][c] ^= content[:3] == struct.pack(">BH", 1, result[y][x][c])
        if kind == GAPS:
            apart = exceptions(content[3:], header.width, header.height, header.components)
            for (y, x, c), value in apart.items():
                result[y][x][c] = value % 2**header.depth
    return result
