"""spec/model.md: the fresia-caire profile."""

from typing import Callable, Iterator, Optional

from .fields import Header, Layer
from .notation import ceil_div, sign
from .transform import HH, HL, Indices, Place, Subband, subbands

# A source bit and its ratio; a known zero has none.
SourceBit = tuple[int, Optional[int]]
# Finds the bits of the next layer, given which of them are not known zeros.
Solver = Callable[[Layer, list[bool]], list[int]]


def stripe_count(band: Subband) -> int:
    return ceil_div(band.height, 4) if band.width else 0


def level_bits(band: Subband, stripes_per_group: int) -> int:
    return max(3, ((4 * stripes_per_group * band.width - 1).bit_length() + 1) // 2)


def positions(header: Header, plane: int) -> Iterator[tuple[Optional[Place], list[int]]]:
    """Each one's place, if it is no filling bit, and the ratios of its group's contexts."""
    for component in range(header.components):
        for number, band in enumerate(subbands(header)):
            segment = header.segments.get((plane, component, number))
            for stripe in range(stripe_count(band) if segment else 0):
                m = 2**level_bits(band, segment.stripes_per_group)
                levels = segment.groups[stripe // segment.stripes_per_group]
                ratios = [sign(o) * (64 * abs(o) * (2 * m + 12 * abs(o)) // m**2)
                          for o in (2 * level + 1 - m for level in levels)]
                for x in range(band.width if levels else 0):
                    for y in range(4 * stripe, 4 * stripe + 4):
                        yield Place(component, number, x, y) if y < band.height else None, ratios


def _context(indices: Indices, place: Place, plane: int, orientation: int) -> int:
    def significant(i: int, j: int) -> bool:
        earlier = (i < 0 or (i, j) == (0, -1)) and (place.y + j) // 4 == place.y // 4
        magnitude = indices.magnitude[place._replace(x=place.x + i, y=place.y + j)]
        return magnitude >> plane - earlier > 0

    h = significant(-1, 0) + significant(1, 0)
    v = significant(0, -1) + significant(0, 1)
    d = sum(significant(i, j) for i in (-1, 1) for j in (-1, 1))
    above = indices.magnitude[place] >> plane
    if above:
        return 11 if above > 1 else 10 if h + v + d else 9
    if orientation == HH:
        return 8 if d >= 3 else 6 + min(h + v, 1) if d == 2 else 3 * d + min(h + v, 2)
    if orientation == HL:
        h, v = v, h
    if h:
        return 8 if h == 2 else 7 if v else 6 if d else 5
    return 2 + v if v else min(d, 2)


def _sign_bit(indices: Indices, place: Place, ratios: list[int]) -> SourceBit:
    west = sign(indices.signed(place._replace(x=place.x - 1)))
    north = sign(indices.signed(place._replace(y=place.y - 1))) if place.y % 4 else 0
    t = 3 * west + north
    return indices.negative[place], -ratios[-t] if t < 0 else ratios[t]


def _is_free(indices: Indices, place: Optional[Place], plane: int) -> bool:
    return place is not None and (plane > 0 or indices.magnitude[place] > 0)


def source_bits(header: Header, indices: Indices, layer: Layer) -> list[SourceBit]:
    bands, plane = subbands(header), layer.plane
    bits: list[SourceBit] = []
    for place, ratios in positions(header, plane):
        if not _is_free(indices, place, plane):
            bits.append((0, None))
        elif plane == 0:
            bits.append(_sign_bit(indices, place, ratios))
        else:
            context = _context(indices, place, plane, bands[place.band].orientation)
            bits.append((indices.bit(place, plane), ratios[context]))
    return bits


def read_indices(header: Header, solve: Solver) -> Indices:
    indices = Indices()
    for layer in header.layers:
        row = [place for place, _ in positions(header, layer.plane)]
        bits = solve(layer, [_is_free(indices, place, layer.plane) for place in row])
        for place, bit in zip(row, bits):
            if bit and layer.is_sign:
                indices.negative[place] = 1
            elif bit:
                indices.magnitude[place] += 2**(layer.plane - 1)
    return indices


def estimates(header: Header, indices: Indices) -> dict[Place, float]:
    return {place: indices.signed(place) for place in list(indices.magnitude)}
