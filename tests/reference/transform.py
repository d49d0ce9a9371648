"""spec/transform.md: samples to coefficients and back."""

from collections import defaultdict
from typing import Callable, Mapping, NamedTuple, Sequence

from .fields import DEFAULT, Header
from .notation import ceil_div, clamp

LL, HL, LH, HH = range(4)
LIFTS = (-1.586134342, -0.05298011854, 0.8829110762, 0.4435068522)
SCALES = (1.149604398, 0.869864452)

Rows = list[list[float]]
# By row, column and component.
Picture = Sequence[Sequence[Sequence[int]]]


class Subband(NamedTuple):
    level: int
    orientation: int
    width: int
    height: int


class Place(NamedTuple):
    component: int
    band: int
    x: int
    y: int


class Indices:
    """The quantised coefficients, or as many of their bits as are known."""

    def __init__(self) -> None:
        self.magnitude: dict[Place, int] = defaultdict(int)
        self.negative: dict[Place, int] = defaultdict(int)

    def bit(self, place: Place, plane: int) -> int:
        return self.magnitude[place] >> plane - 1 & 1

    def signed(self, place: Place) -> int:
        return -self.magnitude[place] if self.negative[place] else self.magnitude[place]


def subbands(header: Header) -> list[Subband]:
    def side(whole: int, level: int, high: int) -> int:
        low = ceil_div(whole, 2**level)
        return ceil_div(whole, 2**(level - 1)) - low if high else low

    kinds = [(header.levels, LL)]
    kinds += [(level, o) for level in range(header.levels, 0, -1) for o in (HL, LH, HH)]
    return [Subband(level, o, side(header.width, level, o % 2), side(header.height, level, o // 2))
            for level, o in kinds]


def places(header: Header) -> list[Place]:
    return [Place(component, number, x, y) for component in range(header.components)
            for number, band in enumerate(subbands(header))
            for y in range(band.height) for x in range(band.width)]


def floor(header: Header, component: int, band: Subband) -> int:
    if not header.reversible or header.profile != DEFAULT:
        return 0
    h = (0, 1, 1, 2)[band.orientation]
    return band.level - min(h, band.level) + (component == 0 and any(header.rotation))


def step(header: Header) -> float:
    return (2048 + header.step_code % 2048) * 2.0**(header.step_code // 2048 - 17)


def _lift(line: list[float], first: int, change: Callable[[float], float]) -> None:
    last = len(line) - 1
    for i in range(first, len(line), 2):
        line[i] += change(line[abs(i - 1)] + line[last - abs(last - i - 1)])


def _analyse_53(line: list[float]) -> list[float]:
    _lift(line, 1, lambda s: -(s // 2))
    _lift(line, 0, lambda s: (s + 2) // 4)
    return line


def _synthesise_97(line: list[float]) -> list[float]:
    line = [value / SCALES[i % 2] for i, value in enumerate(line)]
    for number in reversed(range(4)):
        _lift(line, 1 - number % 2, lambda s: -LIFTS[number] * s)
    return line


def _filter_rows(rows: Rows, filter_line: Callable[[list[float]], list[float]]) -> Rows:
    return [filter_line(list(row)) if len(row) > 1 else list(row) for row in rows]


def _transposed(rows: Rows) -> Rows:
    return [list(column) for column in zip(*rows)]


def _mix_reversibly(header: Header, pixel: Sequence[int]) -> list[int]:
    values = [sample - offset for sample, offset in zip(pixel, header.offsets)]
    if any(header.rotation):
        a, b, c = values[:3]
        values[:3] = (a + 2 * b + c) // 4, c - b, a - b
    return values


def reversible_indices(header: Header, picture: Picture) -> Indices:
    indices = Indices()
    mixed = [[_mix_reversibly(header, pixel) for pixel in row] for row in picture]
    for component in range(header.components):
        low: Rows = [[pixel[component] for pixel in row] for row in mixed]
        lifted = {}
        for level in range(1, header.levels + 1):
            columns = _transposed(_filter_rows(low, _analyse_53))
            lifted[level] = _transposed(_filter_rows(columns, _analyse_53))
            low = [row[::2] for row in lifted[level][::2]]
        for number, band in enumerate(subbands(header)):
            for y, row in enumerate(lifted[band.level][band.orientation // 2::2]):
                for x, value in enumerate(row[band.orientation % 2::2]):
                    place = Place(component, number, x, y)
                    indices.magnitude[place] = abs(int(value)) << floor(header, component, band)
                    indices.negative[place] = int(value < 0)
    return indices


def _synthesise(header: Header, component: int, estimates: Mapping[Place, float]) -> Rows:
    bands = subbands(header)
    low = [[estimates.get(Place(component, 0, x, y), 0) for x in range(bands[0].width)]
           for y in range(bands[0].height)]
    for before in range(0, 3 * header.levels, 3):
        width = len(low[0]) + bands[before + HL].width
        height = len(low) + bands[before + LH].height
        rows = [[estimates.get(Place(component, before + x % 2 + 2 * (y % 2), x // 2, y // 2), 0)
                 if x % 2 or y % 2 else low[y // 2][x // 2]
                 for x in range(width)] for y in range(height)]
        columns = _filter_rows(_transposed(rows), _synthesise_97)
        low = _filter_rows(_transposed(columns), _synthesise_97)
    return low


def _unmix(rotation: Sequence[int], values: Sequence[float]) -> list[float]:
    w, x, y, z = rotation
    matrix = [[w * w + x * x - y * y - z * z, 2 * (x * y - w * z), 2 * (x * z + w * y)],
              [2 * (x * y + w * z), w * w - x * x + y * y - z * z, 2 * (y * z - w * x)],
              [2 * (x * z - w * y), 2 * (y * z + w * x), w * w - x * x - y * y + z * z]]
    norm = w * w + x * x + y * y + z * z
    return [sum(matrix[j][i] * values[j] for j in range(3)) / norm for i in range(3)]


def _pixel(header: Header, values: list[float]) -> list[int]:
    if any(header.rotation):
        values[:3] = _unmix(header.rotation, values)
    rounded = [round(value + offset) for value, offset in zip(values, header.offsets)]
    pixel = [clamp(sample, header.sample_min, header.sample_max) for sample in rounded]
    if header.has_alpha:
        alpha, opaque = rounded[-1], 2**header.depth - 1
        pixel[-1] = (0 if alpha <= header.alpha_snap
                     else opaque if alpha >= opaque - header.alpha_snap else alpha)
    return pixel


def reconstruct(header: Header, estimates: Mapping[Place, float]) -> Picture:
    """A picture that is not reversible, from the estimates of its coefficients in steps."""
    planes = [_synthesise(header, component, estimates) for component in range(header.components)]
    return [[_pixel(header, [plane[y][x] * step(header) for plane in planes])
             for x in range(header.width)] for y in range(header.height)]
