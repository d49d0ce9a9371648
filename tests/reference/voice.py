"""spec/voice.md: a burst's message and slots."""

import itertools
import math
from typing import Sequence

from .code import GOLDEN, mix


def message(label: int, has_residual: bool, first_unit: int) -> int:
    return label << 16 | has_residual << 15 | first_unit


def stride(slots: int) -> int:
    return next(k for k in itertools.count(slots * 0x9E3779B9 >> 32) if math.gcd(k, slots) == 1)


def is_negated(position: int) -> bool:
    return mix((2**32 + position // 64) * GOLDEN) >> position % 64 & 1 == 1


def slots(values: Sequence[float], first_unit: int) -> list[float]:
    """From the values of the burst's positions."""
    result, k = [0.0] * len(values), stride(len(values))
    for i, value in enumerate(values):
        sign = -1 if is_negated(132 * first_unit + i) else 1
        result[i * k % len(values)] = sign * value / math.sqrt(2)
    return result
