"""spec/model.md: the default profile's networks, from context values to `even` and `odd`."""

import functools
import operator
from pathlib import Path
from typing import Any, Mapping, Sequence

from .notation import clamp, sign
from .transform import LH, Place

WEIGHTS = Path(__file__).resolve().parents[2] / "spec" / "weights.txt"
SIBLINGS = ((1, 2), (2, 3), (1, 3), (1, 2))
AXIS_SUMS = ([(-1, 0), (1, 0)], [(0, -1), (0, 1)], [(-2, 0), (2, 0)], [(0, -2), (0, 2)],
             [(-2, -1), (2, -1), (-2, 1), (2, 1)], [(-1, -2), (1, -2), (-1, 2), (1, 2)])


@functools.cache
def weights() -> list[dict[str, Any]]:
    lines = (line.split() for line in WEIGHTS.read_text().splitlines())

    def array(sides: list[str]) -> list[Any]:
        if len(sides) == 1:
            return [int(word) for word in next(lines)]
        return [array(sides[1:]) for _ in range(int(sides[0]))]

    networks: list[dict[str, Any]] = []
    for name, *sides in lines:
        if name == "network":
            networks.append({})
        else:
            networks[-1][name] = array(sides)
    return networks


def _log(v: int, knee: int) -> int:
    u = min(v, 2**20) + knee
    e = u.bit_length() - 1
    return 64 * (e - knee.bit_length()) + (64 * u >> e)


def _dot(a: Sequence[int], b: Sequence[int]) -> int:
    if len(a) != len(b):
        raise ValueError(f"{len(a)} weights for {len(b)} values")
    return sum(map(operator.mul, a, b))


def _units(rows: list[list[int]], x: list[int], biases: list[int], low: int,
           high: int) -> list[int]:
    return [clamp(_dot(w, x) + 1024 * b + 512 >> 10, low, high) for w, b in zip(rows, biases)]


def _inputs(net: dict[str, Any], values: Mapping[Place, int], place: Place,
            orientation: int) -> tuple[list[int], list[int]]:
    """The features and the guides."""
    def window(at: Place, left: int, right: int, reach: int) -> list[int]:
        component, band, x, y = at
        return [values.get((component, band, x + i, y + j), 0)
                for j in range(-reach, reach + 1) for i in range(left, right + 1)]

    def own(offsets: list[tuple[int, int]]) -> int:
        return sum(abs(near[6 * (j + 2) + i + 2]) for i, j in offsets)

    c, number, x, y = place
    siblings = [Place(c, number - orientation + o, x, y) for o in SIBLINGS[orientation]]
    others = [Place(other, number, x, y)
              for other in (((1, 2), (0, 2), (0, 1))[c] if c < 3 else (c - 1, c - 2))]
    parent = Place(c, number - 3 if number > 3 else -1, x // 2, y // 2)

    near = window(place, -2, 3, 2)
    sums = [own([(0, 0)]), own([(-1, -1), (1, -1), (-1, 1), (1, 1)])]
    sums += [own(AXIS_SUMS[n ^ (orientation == LH)]) for n in range(6)]
    sums.append(sum(min(abs(v), 5) for v in near))
    sums.append(sum(min(abs(v), 5) for v in window(place, -4, 5, 4)) - sums[8])
    for related in [parent, *siblings, *others]:
        centre = abs(values.get(related, 0))
        sums += [centre, sum(map(abs, window(related, -1, 1, 1))) - centre]
    features = [_log(total, 2) for total in sums]
    for other in others:
        a = _dot(window(place, -2, 1, 1), window(other, -2, 1, 1))
        features.append(sign(a) * _log(abs(a), 8))

    near_taps = near + window(siblings[0], -2, 1, 1) + window(siblings[1], -2, 1, 1)
    parent_taps = window(parent, -1, 1, 1) + [0]
    guides = []
    for f in range(4):
        s = (_dot(near_taps, net["near_taps"][orientation][f])
             + _dot(parent_taps, net["parent_taps"][orientation][x % 2 + 2 * (y % 2)][f]))
        features.append(_log(abs(s) >> 4, 32))
        guides.append(sign(s) * features[22 + f])
    guides += [sign(values.get(others[n], 0)) * features[16 + 2 * n] for n in range(2)]
    return features, guides


def run(number: int, values: Mapping[Place, int], place: Place, orientation: int,
        bias_rows: Sequence[int]) -> tuple[int, int]:
    net = weights()[number]
    features, guides = _inputs(net, values, place, orientation)
    bias = [sum(column) for column in zip(*(net["class_biases"][row] for row in bias_rows))]
    a = _units(net["first"], features, bias, 0, 4095)
    b = _units(net["second"], a, net["second_biases"], 0, 4095)
    c = _units(net["output"], b, net["output_biases"], -8191, 8191)
    return c[0], clamp(128 + _dot(c[1:], guides) >> 8, -8191, 8191)
