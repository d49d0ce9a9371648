"""spec/residual.md: from the indices to what each cell carries."""

import itertools
import math
from functools import cache
from typing import Mapping, NamedTuple

from .code import GOLDEN, mix
from .fields import Header
from .transform import HH, LL, Indices, Place, places, step, subbands


class Symbol(NamedTuple):
    place: Place
    gain: float


def class_count(header: Header) -> int:
    return 1 + 24 * min(header.components, 4)


def variance(header: Header, k: int) -> float:
    return math.pow(step(header), 2) * math.pow(2, -header.residual.variances[k] / 2)


def classes(header: Header, indices: Indices) -> dict[Place, int]:
    bands = subbands(header)

    @cache
    def density(c: int, b: int, x: int, y: int) -> int:
        if x >= bands[b].width or y >= bands[b].height:
            return 0
        near = sum((2 - abs(i)) * (2 - abs(j)) for i in (-1, 0, 1) for j in (-1, 0, 1)
                   if indices.magnitude.get(Place(c, b, x + i, y + j)))
        return 64 * near + (density(c, b - 3, x // 2, y // 2) // 4 if b > 3 else 0)

    def class_of(c: int, b: int, x: int, y: int) -> int:
        level, orientation = bands[b].level, bands[b].orientation
        siblings = [s for s in range(1, len(bands)) if b > 0 and bands[s].level == level]
        activity = (4 * density(c, b, x, y) + sum(density(c, s, x, y) for s in siblings)
                    + 2 * sum(density(d, b, x, y) for d in range(min(header.components, 3))))
        grade = min(((activity // 16).bit_length() + 1) // 2, 5)
        scale = (0 if orientation == LL or level > 2 else 1 if level == 2
                 else 3 if orientation == HH else 2)
        return 1 + 24 * min(c, 3) + 6 * scale + grade

    return {place: 0 if indices.magnitude.get(place) else class_of(*place)
            for place in places(header)}


def symbols(header: Header, class_at: Mapping[Place, int], count: int) -> list[Symbol]:
    codes = header.residual.variances
    ranked = sorted((place for place in places(header) if codes[class_at[place]] != 63),
                    key=lambda place: codes[class_at[place]])
    row = list(itertools.islice(itertools.cycle(ranked), count))
    for i in range(1, len(row)):
        other = (mix(0x5245534944 + i * GOLDEN) >> 32) * (i + 1) >> 32
        row[i], row[other] = row[other], row[i]
    g = [math.pow(2, code / 12) for code in codes]
    energy = sum(g[class_at[place]]**2 * variance(header, class_at[place]) for place in row) / count
    return [Symbol(place, g[class_at[place]] * math.sqrt(header.residual.share / 64 / energy)
                   * (1 - 2 * (mix(j * GOLDEN) % 2))) for j, place in enumerate(row)]


def stored_cell(value: int, precision: int) -> tuple[float, float]:
    """y and p, from their signed bytes."""
    p = math.pow(2, (precision - 48) / 6)
    return (value - math.copysign(0.5, value)) * (4 + p) / (32 * p), p
