"""spec/model.md: the default profile."""

import math
from typing import Iterator, NamedTuple

from . import network
from .arithmetic import Coder
from .fields import Codeword, Header, Layer
from .model_paper import Solver, SourceBit
from .notation import ceil_div, clamp, sign
from .transform import Indices, Place, Subband, floor, places, subbands


class Position(NamedTuple):
    place: Place
    band: Subband
    block_planes: int
    stage: int


def blocks_across(header: Header, band: Subband) -> tuple[int, int]:
    return ceil_div(band.width, 2**header.block_log2), ceil_div(band.height, 2**header.block_log2)


def _stage(place: Place, band: Subband) -> int:
    parity = place.x % 2 + 2 * (place.y % 2)
    return (0, 3, 1, 2).index(parity ^ (0, 0, 1, 3)[band.orientation]
                              ^ (0, 2, 1, 3)[place.component % 4])


def _blocks(header: Header) -> Iterator[tuple[int, Subband, list[Place]]]:
    side = 2**header.block_log2
    for number, band in enumerate(subbands(header)):
        for component in range(header.components):
            for top in range(0, band.height, side):
                for left in range(0, band.width, side):
                    yield component, band, [Place(component, number, x, y)
                                            for y in range(top, min(top + side, band.height))
                                            for x in range(left, min(left + side, band.width))]


def activity_map(header: Header, indices: Indices) -> list[int]:
    """The least that the magnitudes allow."""
    return [max(indices.magnitude[place] for place in block).bit_length()
            for _, _, block in _blocks(header)]


def positions(header: Header, plane: int, first_pass: int, passes: int) -> list[Position]:
    return [Position(place, band, planes, stage)
            for (component, band, block), planes in zip(_blocks(header), header.activity)
            if floor(header, component, band) < plane <= planes
            for stage in range(first_pass, first_pass + passes)
            for place in block if _stage(place, band) == stage]


class Step:
    """The contexts at the start of a step, and what the network makes of them."""

    def __init__(self, header: Header, indices: Indices, plane: int, first_pass: int) -> None:
        self._header, self._plane, self._first_pass = header, plane, first_pass
        self.values: dict[Place, int] = {}
        bands = subbands(header)
        for place in places(header):
            band = bands[place.band]
            k = max(plane if _stage(place, band) < first_pass else plane + 1,
                    floor(header, place.component, band) + 1)
            m = indices.magnitude[place] >> k - 1
            if m:
                self.values[place] = (sign(indices.signed(place))
                                      * min(1023, (2 * m + 1) * 2**(k - plane)))

    def even_and_odd(self, position: Position) -> tuple[int, int]:
        header, (place, band, block_planes, stage) = self._header, position
        role = 3 if header.components < 3 else min(place.component, 3)
        rows = [4 * role + band.orientation,
                20 if place.band <= 3 else 16 + min(band.level - 1, 3),
                21 + min(self._plane - 1 - floor(header, place.component, band), 3),
                25 + min(block_planes - self._plane, 3), 29 + stage, 33 + header.reversible]
        return network.run(self._first_pass, self.values, place, band.orientation, rows)

    def ratios(self, position: Position) -> tuple[int, int]:
        """Of the bit and of the sign, uncorrected."""
        even, odd = self.even_and_odd(position)
        own = sign(self.values.get(position.place, 0))
        return clamp(even - own * odd + 2 >> 2, -1024, 1024), clamp(odd + 2 >> 2, -1024, 1024)


def _is_first_one(indices: Indices, place: Place, plane: int) -> bool:
    return indices.magnitude[place] >> plane - 1 == 1


def chance(ratio: int) -> int:
    f = abs(ratio) % 64
    odds = (4096 + 42 * f + 11 * f * f // 32) * 2**(abs(ratio) // 64)
    rarer = max(1, 2**28 // (4096 + odds))
    return rarer if ratio >= 0 else 65536 - rarer


def _code_thumbnail(header: Header, indices: Indices, coder: Coder) -> None:
    for plane in range(header.planes, header.planes - header.thumbnail_planes, -1):
        for first_pass in range(4):
            step = Step(header, indices, plane, first_pass)
            for position in positions(header, plane, first_pass, 1):
                place, (of_bit, of_sign) = position.place, step.ratios(position)
                bit = coder.bit(chance(of_bit), indices.bit(place, plane))
                indices.magnitude[place] |= bit << plane - 1
                if _is_first_one(indices, place, plane):
                    indices.negative[place] = coder.bit(chance(of_sign), indices.negative[place])


def thumbnail(header: Header, indices: Indices) -> bytes:
    coder = Coder()
    _code_thumbnail(header, indices, coder)
    return coder.finish() if header.thumbnail_planes else b""


def _runs(header: Header, layer: Layer) -> Iterator[tuple[Codeword, list[Position]]]:
    row = positions(header, layer.plane, layer.first_pass, layer.passes)
    for codeword in layer.codewords:
        length = codeword.source_length - codeword.signs
        yield codeword, row[:length]
        row = row[length:]


def _sign_order(step: Step, indices: Indices, layer: Layer, codeword: Codeword,
                run: list[Position]) -> list[tuple[Place, int]]:
    """The new coefficients of a joint codeword, each with the guess at its sign."""
    new = [(position.place, step.ratios(position)[1] if codeword.sign_gain else 0)
           for position in run if _is_first_one(indices, position.place, layer.plane)]
    new.sort(key=lambda pair: -min(abs(pair[1]) // 4, 63))
    return [(place, int(ratio < 0)) for place, ratio in new]


def _magnitude(step: Step, indices: Indices, layer: Layer, position: Position) -> SourceBit:
    r = step.ratios(position)[0]
    r += (r * layer.refinement_gain >> 3 if position.place in step.values
          else ((r - 128) * layer.gain >> 4) + 8 * layer.bias)
    return indices.bit(position.place, layer.plane), clamp(r, -1024, 1024)


def _joint_bits(header: Header, step: Step, indices: Indices, layer: Layer) -> Iterator[SourceBit]:
    for codeword, run in _runs(header, layer):
        yield from (_magnitude(step, indices, layer, position) for position in run)
        for rank, (place, guess) in enumerate(_sign_order(step, indices, layer, codeword, run)):
            ratio = 8 * codeword.sign_gain * math.log2(64 / (64 * rank // codeword.signs + 1))
            yield indices.negative[place] ^ guess, int(ratio)


def _read_joint(header: Header, indices: Indices, layer: Layer, solve: Solver) -> None:
    step = Step(header, indices, layer.plane, layer.first_pass)
    bits = iter(solve(layer, [True] * sum(each.source_length for each in layer.codewords)))
    for codeword, run in _runs(header, layer):
        for position in run:
            indices.magnitude[position.place] |= next(bits) << layer.plane - 1
        for place, guess in _sign_order(step, indices, layer, codeword, run):
            indices.negative[place] = next(bits) ^ guess


def source_bits(header: Header, indices: Indices, layer: Layer) -> list[SourceBit]:
    step = Step(header, indices, layer.plane, layer.first_pass)
    if layer.is_joint:
        return list(_joint_bits(header, step, indices, layer))
    bits: list[SourceBit] = []
    for position in positions(header, layer.plane, layer.first_pass, layer.passes):
        place = position.place
        if not layer.is_sign:
            bits.append(_magnitude(step, indices, layer, position))
        elif _is_first_one(indices, place, layer.plane):
            r = step.ratios(position)[1]
            bits.append((indices.negative[place], clamp(r + (r * layer.gain >> 3), -1024, 1024)))
        else:
            bits.append((0, None))
    return bits


def read_indices(header: Header, solve: Solver) -> Indices:
    indices = Indices()
    _code_thumbnail(header, indices, Coder(header.thumbnail))
    for layer in header.layers:
        if layer.is_joint:
            _read_joint(header, indices, layer, solve)
            continue
        row = [p.place for p in positions(header, layer.plane, layer.first_pass, layer.passes)]
        free = [not layer.is_sign or _is_first_one(indices, place, layer.plane) for place in row]
        for place, bit in zip(row, solve(layer, free)):
            if layer.is_sign:
                indices.negative[place] |= bit
            else:
                indices.magnitude[place] |= bit << layer.plane - 1
    return indices


def estimates(header: Header, indices: Indices) -> dict[Place, float]:
    """In steps, with all planes known."""
    final, result = Step(header, indices, 1, 4), {}
    for position in positions(header, 1, 0, 4):
        index = indices.signed(position.place)
        even, odd = final.even_and_odd(position._replace(stage=0))
        result[position.place] = index + (sign(index) * even + odd) / 256
    return result
