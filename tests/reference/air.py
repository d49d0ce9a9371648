"""spec/air.md: a sender of streams and packets."""

import itertools
from typing import Callable, Iterator, Optional, Sequence

from . import code
from .container import hash_of
from .header import unpack
from .notation import ceil_div, digits, to_bytes

CELL_BITS = (8, 16, 32, 48, 64, 96, 128)
LEAST_CELLS = ((256, 256, 288, 416, 640, 960, 1408, 2688),
               (320, 480, 704, 1024, 1536, 2304, 3328, 6400))

Split = Callable[[int], int]


def _word(use: int, i: int) -> int:
    return code.mix((use * 2**32 + i) * code.GOLDEN)


def _split(p: int, q: int, progressive: bool) -> Split:
    return lambda n: min(n, p) if progressive and n < q else n * p // q


def _staged(p: int, boost: int, front: int) -> Split:
    return lambda n: (n * p + min(n * p * boost, 1024 * front)) // 1024


def stage_of(packet: bytes) -> Optional[tuple[int, int]]:
    """What a sender chose, from its packet number 0; None unless that is staged."""
    v = (int.from_bytes(packet[3:10], "big") ^ _word(3, 0) >> 8) % 2**44
    for _ in range(2):
        v = (v ^ v >> 22) * 0x18A4E8F1C5D % 2**44
    v ^= v >> 22
    return (v >> 35 & 1, v >> 31 & 15) if v >> 21 & 31 in (0b01000, 0b10000) else None


def _merge(split: Split, first: Iterator[int], second: Iterator[int],
           start: int = 0) -> Iterator[int]:
    return (next(first if split(n + 1) > split(n) else second) for n in itertools.count(start))


def _check(bits: list[int]) -> int:
    remainder = 0
    for bit in bits + [0] * 6:
        remainder = 2 * remainder + bit
        remainder ^= 0b1101111 * (remainder >> 6)
    return remainder


class Sender:
    """Sends the endless codewords once. `lengths` are their N(i); both start at codeword 0."""

    def __init__(self, packed: bytes, codewords: Sequence[Iterator[int]], lengths: Sequence[int],
                 picture_id: int, progressive: bool,
                 stage: Optional[tuple[int, int]] = None) -> None:
        """`stage` is the boost's bit and the slope of a staged transmission."""
        self._stage = stage
        self._packed, self._codewords, self._lengths = packed, codewords, lengths
        self._id, self._progressive = picture_id, progressive

    def _row(self, first: int, end: int, start: int = 0) -> Iterator[int]:
        """From position `start` on, with the bits before it already taken from the codewords."""
        if end - first <= 1:
            return self._codewords[first] if end > first else itertools.repeat(0)
        middle = first + (end - first) // 2
        split = _split(sum(self._lengths[first:middle]), sum(self._lengths[first:end]),
                       self._progressive)
        return _merge(split, self._row(first, middle, split(start)),
                      self._row(middle, end, start - split(start)), start)

    def _stages(self) -> Iterator[int]:
        """The first B positions of the staged order's row."""
        layers = unpack(self._packed).layers
        lengths = [sum(each.channel_bits for each in layer.codewords) for layer in layers]
        dropped = [max(layer.entropy_bits.bit_length() - 7, 0) for layer in layers]
        entropies = [layer.entropy_bits >> d << d for layer, d in zip(layers, dropped)]
        g = 1 if layers and layers[0].is_joint else 2
        x = min(64 * sum(lengths[-g:]) // (sum(entropies[-g:]) + 1), 2**16)
        # Each part has its turn, its codeword and its length.
        parts: list[tuple[int, int, int]] = []
        for index, layer in enumerate(layers):
            need = min((entropies[index] + 96) * x // 64, lengths[index])
            for each in layer.codewords:
                i, early = len(parts) // 2 + 1, each.channel_bits * need // lengths[index]
                parts += [(index // g * 2, i, early),
                          (index // g * 2 + 3, i, each.channel_bits - early)]
        for _, i, count in sorted(parts):
            yield from itertools.islice(self._codewords[i], count)

    def _label(self, share: int) -> int:
        size = len(self._packed)
        size_class, w = next(pair for pair in enumerate((7, 10, 13, 22)) if size < 2**pair[1])
        order = self._progressive if self._stage is None else self._stage[0]
        if self._stage is not None:
            size_class, w = (2, 13) if size < 1024 else (1, 16)
        v = (self._id << 36 | order << 35 | share << 26 | size_class << 24
             | size << 24 - w | hash_of(0, self._packed) >> 40 + w)
        for _ in range(2):
            v = (v ^ v >> 22) * 0x9E3779B97F5 % 2**44
        return v ^ v >> 22

    def _header_splits(self, size: int) -> Iterator[tuple[int, Split, int]]:
        """From the highest share down: it, its split, and the positions that it asks for."""
        if self._stage is not None:
            steep, slope = self._stage
            for f in reversed(range(32)):
                split = _staged((2 + slope % 2) * 2**(slope // 2), 16 if steep else 4,
                                len(self._packed) * (8 + f % 8) * 2**(f // 8) // 2)
                yield 32 * slope + f, split, split(size)
            return
        for share in reversed(range(512)):
            m, e = 32 + share % 32, share // 32
            p, q = ((len(self._packed) * m * 2**e // 8, size) if self._progressive
                    else (m, 2**(21 - e)))
            split = _split(p, q, self._progressive)
            yield share, split, p if self._progressive else split(size)

    def _payload(self, size: int) -> tuple[int, Iterator[int]]:
        """The scrambled label, and the whitened positions."""
        body = sum(self._lengths[1:])
        share, split, _ = next(each for each in self._header_splits(size) if each[2] <= size - body)
        row = self._row(1, len(self._codewords))
        planned = itertools.islice(row, body)
        if self._stage is not None:
            planned, row = self._stages(), self._row(1, len(self._codewords), body)
        second = itertools.chain(planned, [0] * (size - split(size) - body), row)
        bits = enumerate(_merge(split, self._codewords[0], second))
        return self._label(share), (bit ^ _word(1, n // 64) >> n % 64 & 1 for n, bit in bits)

    def packets(self, size: int) -> Iterator[int]:
        """The bits of packets of `size` bytes, and then of their top-up."""
        each = 8 * (size - 10)
        label, payload = self._payload(ceil_div(sum(self._lengths), each) * each)
        for n in itertools.count():
            bits = list(itertools.islice(payload, each))
            yield from digits(n ^ 0x26B4D, 18) + digits(_check(bits), 6)
            yield from digits((size - 32 << 44 | label) ^ _word(3, n) >> 8, 56) + bits

    def stream(self, worst_capacity: float) -> Iterator[int]:
        """The bits of a stream of the default grade and kind, and then of its top-up."""
        grade = next((g for g in range(8) if LEAST_CELLS[1][g] * worst_capacity >= 300), 7)
        units = [max(LEAST_CELLS[kind > 0][grade], ceil_div(sum(self._lengths), size - 2))
                 for kind, size in enumerate(CELL_BITS)]
        kind = min(range(7), key=lambda k: units[k] * CELL_BITS[k])
        half = CELL_BITS[kind] // 2
        label, payload = self._payload(units[kind] * (2 * half - 2))
        lead = list(itertools.islice(code.block(to_bytes(digits(grade << 44 | label, 48))), 240))
        a = [1, 0, 0, 0, 0, 0, 0]
        while len(a) < 127:
            a.append(a[-7] ^ a[-6])
        for f in itertools.count():
            for j in range(127):
                signal = _word(2, 4 * f + j % 4) >> j // 4 & 1
                if j % 4:
                    signal ^= lead[(95 * f + j - j // 4 - 1) % 240]
                yield a[(j + kind) % 127] ^ a[3 * j % 127]
                yield from itertools.islice(payload, half - 2)
                yield signal
                yield from itertools.islice(payload, half)
