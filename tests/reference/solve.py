"""Finds the source bits of an undamaged codeword by Gaussian elimination over GF(2).

An equation is a number: bit 0 is its constant, and bit i + 1 says whether source bit i is in it.
"""

from typing import Sequence

from . import code
from .fields import Codeword


def _symbolic_groups(family: code.Family, codeword: Codeword,
                     free: Sequence[bool]) -> list[code.Word]:
    size = len(free)
    constant = code.check_groups(family, codeword, [0] * size)
    checks = [list(word) for word in constant]
    for i in filter(free.__getitem__, range(size)):
        alone = code.check_groups(family, codeword, [0] * i + [1] + [0] * (size - 1 - i))
        for g, word in enumerate(checks):
            for lane in range(16):
                word[lane] |= (alone[g][lane] ^ constant[g][lane]) << i + 1
    return code.source_groups(family, [free[i] << i + 1 for i in range(size)]) + checks


def source_bits(family: code.Family, codeword: Codeword, free: Sequence[bool],
                channel_bits: Sequence[int]) -> list[int]:
    """Bits that are not free are known zeros. It reads no more than it needs."""
    generator = code.spread(family, codeword, _symbolic_groups(family, codeword, free))
    pivots: dict[int, int] = {}
    unknowns = sum(free)
    for bit, equation in zip(channel_bits, generator):
        if len(pivots) == unknowns:
            break
        equation ^= bit
        while equation.bit_length() in pivots:
            equation ^= pivots[equation.bit_length()]
        if equation == 1:
            raise ValueError(f"no source bits give these channel bits under {codeword}")
        if equation:
            pivots[equation.bit_length()] = equation
    if len(pivots) < unknowns:
        raise ValueError(f"{len(pivots)} equations are too few for {unknowns} source bits")
    known = 1
    for top in sorted(pivots):
        known |= (pivots[top] & known).bit_count() % 2 << top - 1
    return [known >> i + 1 & 1 for i in range(len(free))]
