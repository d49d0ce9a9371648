"""Whole pictures: from indices to codewords, and from undamaged codewords back to samples."""

import itertools
import math
from typing import Iterator, Sequence

from . import code, model_default, model_paper, records, solve, transform
from .fields import Codeword, Header, Layer
from .header import pack
from .model_paper import SourceBit
from .transform import Indices, Picture

# By profile.
MODELS = (model_default, model_paper)

Layers = list[list[SourceBit]]


def _cut(layer: Layer, row: Sequence[int]) -> Iterator[tuple[Codeword, Sequence[int]]]:
    for codeword in layer.codewords:
        yield codeword, row[:codeword.source_length]
        row = row[codeword.source_length:]
    if row:
        raise ValueError(f"{len(row)} source bits are in no codeword")


def source_layers(header: Header, indices: Indices) -> Layers:
    return [MODELS[header.profile].source_bits(header, indices, layer) for layer in header.layers]


def code_length(layer: list[SourceBit]) -> float:
    return sum(math.log2(1 + 2**((ratio if bit else -ratio) / 64))
               for bit, ratio in layer if ratio is not None)


def lengths(header: Header) -> list[int]:
    """N(i), from codeword 0."""
    return [code.block_bits(len(pack(header)), header.header_expansion),
            *(codeword.channel_bits for layer in header.layers for codeword in layer.codewords)]


def endless_codewords(header: Header, layers: Layers) -> list[Iterator[int]]:
    return [code.block(pack(header)),
            *(code.encode(code.family_of(header), codeword, bits)
              for layer, source in zip(header.layers, layers)
              for codeword, bits in _cut(layer, [bit for bit, _ in source]))]


def codewords(header: Header, layers: Layers) -> list[list[int]]:
    return [list(itertools.islice(bits, length))
            for bits, length in zip(endless_codewords(header, layers), lengths(header))]


def read_indices(header: Header, received: Sequence[Sequence[int]]) -> Indices:
    """Needs as many channel bits in each codeword as it has source bits that are not known."""
    rest, family = iter(received[1:]), code.family_of(header)

    def solve_layer(layer: Layer, free: list[bool]) -> list[int]:
        return [bit for codeword, part in _cut(layer, free)
                for bit in solve.source_bits(family, codeword, part, next(rest))]

    return MODELS[header.profile].read_indices(header, solve_layer)


def reconstruct(header: Header, indices: Indices) -> Picture:
    estimates = MODELS[header.profile].estimates(header, indices)
    return records.restore(header, transform.reconstruct(header, estimates))
