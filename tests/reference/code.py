"""spec/code.md: source bits to channel bits.

All that follows the groups is linear, and is done with xor alone. So a "bit" may also be a mask of
the source bits that it is the sum of, which is how solve.py gets the generator matrix.
"""

import itertools
import math
import zlib
from typing import Iterator, NamedTuple, Sequence

from .fields import ERASURE, Codeword, Header
from .notation import ceil_div, digits, to_bits, to_bytes

GOLDEN = 0x9E3779B97F4A7C15
STRETCHES = (0, 16, 17, 18, 20, 22, 24, 26, 28, 32, 36, 40, 48, 56, 64, 80)

Word = list[int]


class Family(NamedTuple):
    a: tuple[int, ...]
    b: tuple[int, ...]
    period: int
    fills_lanes_first: bool
    scatters: bool = False


# By profile.
FAMILIES = (Family((1, 0, 1, 1), (1, 1, 0, 1), 7, True),
            Family((1, 0, 0, 1, 1), (1, 1, 1, 0, 1), 15, False))
BLOCKS = Family((1, 1, 1, 1, 1), (1, 0, 0, 0, 1), 5, True)


def family_of(header: Header) -> Family:
    loses_runs = header.packet_size != 0 or header.channel[0] == ERASURE
    return FAMILIES[header.profile]._replace(scatters=header.version >= 2 and loses_runs)


def mix(z: int) -> int:
    z %= 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def stride(n: int) -> int:
    first = next(m for m in itertools.count(n * 0x9E3779B9 >> 32) if math.gcd(m, n) == 1)
    return pow(first, -1, n)


def _words(lanes: Sequence[int]) -> list[Word]:
    return [list(lanes[at:at + 16]) for at in range(0, len(lanes), 16)]


def source_groups(family: Family, bits: Sequence[int]) -> list[Word]:
    padded = list(bits) + [0] * (-len(bits) % 16)
    count = len(padded) // 16
    return _words(padded) if family.fills_lanes_first else [padded[g::count] for g in range(count)]


def check_groups(family: Family, code: Codeword, bits: Sequence[int]) -> list[Word]:
    """The CRC and the outer parity."""
    crc = digits(zlib.crc32(to_bytes(bits)), 32)[::-1]
    size, parity = (0, 16, 32, 64)[code.outer], 0
    for number, bit in enumerate(itertools.chain(*source_groups(family, bits), crc)):
        if bit:
            parity ^= mix((number + 1) * GOLDEN) >> 64 - size
    return _words(crc + digits(parity, size)[::-1])


def step_count(family: Family, code: Codeword, groups: int) -> int:
    steps = groups
    if code.stretch:
        parity = max(code.channel_bits - 16 * groups * code.systematic, 0)
        steps = max(1, ceil_div(parity * STRETCHES[code.stretch], 512))
    return steps + (steps % family.period == 0)


def _copies(code: Codeword, branch: int, group: int) -> int:
    d = group * 0x9E3779B9 % 2**32 >> 26
    c = (3, 4, 6, 10)[code.heavy_class] if d < 2 * code.heavies else 1
    if branch >= 2:
        return (((group * 0x6A09E667 % 2**32 >> 29) + 3 * c * (branch - 2)) % 8 + 3 * c) // 8
    if c > 1:
        return c
    return 2 if d < 2 * code.heavies + 4 * code.triples and (d + branch) % 2 == 0 else 1


def edges(code: Codeword, branch: int, groups: int) -> list[tuple[int, int]]:
    state = 2**32 * code.source_length + 4 * branch + code.seed
    row: list[tuple[int, int]] = []
    for group in range(groups):
        for _ in range(_copies(code, branch, group)):
            state += GOLDEN
            r = mix(state)
            j = (r >> 32) * (len(row) + 1) >> 32
            row.append((group, r % 16))
            row[j], row[-1] = row[-1], row[j]
    return row


def fold(code: Codeword, branch: int, groups: list[Word], steps: int) -> list[Word]:
    doping, row = (0, 1, 2, 4, 6, 8, 12, 16)[code.doping], edges(code, branch, len(groups))
    before = [0, *itertools.accumulate(5 if s // 8 * doping % 32 < doping else 16
                                       for s in range(steps))]
    inputs = [[0] * 16 for _ in range(steps)]
    for s, word in enumerate(inputs):
        first, end = (len(row) * weight // before[steps] for weight in before[s:s + 2])
        for group, rotation in row[first:end]:
            for lane in range(16):
                word[lane] ^= groups[group][(lane + rotation) % 16]
    return inputs


def _run(family: Family, state: Sequence[int], u: Sequence[int]) -> tuple[list[int], list[int]]:
    """The outputs and the last state. A state is w[t - 1], w[t - 2] and so on."""
    state, x = list(state), []
    for w in u:
        output = 0
        for earlier, a, b in zip(state, family.a[1:], family.b[1:]):
            w ^= a * earlier
            output ^= b * earlier
        x.append(output ^ w)
        state = [w] + state[:-1]
    return x, state


def _circle(family: Family, u: list[int]) -> list[int]:
    """Runs from the one state that the input leads back to."""
    memory = len(family.a) - 1
    start, from_zero = [0] * memory, _run(family, [0] * memory, u)[1]
    for state in itertools.product((0, 1), repeat=memory):
        end = _run(family, state, [0] * (len(u) % family.period))[1]
        gap = [first ^ last for first, last in zip(state, end)]
        if sum(gap) == 1:
            start = [old ^ bit * from_zero[gap.index(1)] for old, bit in zip(start, state)]
    return _run(family, start, u)[0]


def branch_output(family: Family, code: Codeword, branch: int, groups: list[Word],
                  steps: int) -> list[Word]:
    inputs = fold(code, branch, groups, steps)
    x = _circle(family, [word[lane] for lane in range(16) for word in inputs])
    return [x[s::steps] for s in range(steps)]


def _words_in_order(family: Family, code: Codeword, groups: list[Word]) -> Iterator[Word]:
    steps = step_count(family, code, len(groups))
    branches = (branch_output(family, code, b, groups, steps) for b in itertools.count())
    if code.systematic:
        yield from groups
    pairs = list(zip(next(branches), next(branches)))
    for rank in range(steps):
        yield from pairs[rank * stride(steps) % steps]
    for further in branches:
        yield from further


def spread(family: Family, code: Codeword, groups: list[Word]) -> Iterator[int]:
    words = _words_in_order(family, code, groups)
    count = code.channel_bits // 16 * family.scatters
    scattered = [0] * 16 * count
    for v, word in enumerate(itertools.islice(words, count)):
        for lane, bit in enumerate(word):
            scattered[(lane + (v * v * 0x9E3779B9 % 2**32 >> 28)) % 16 * count + v] = bit
    return itertools.chain(scattered, itertools.chain.from_iterable(words))


def all_groups(family: Family, code: Codeword, bits: Sequence[int]) -> list[Word]:
    return source_groups(family, bits) + check_groups(family, code, bits)


def encode(family: Family, code: Codeword, bits: Sequence[int]) -> Iterator[int]:
    """The endless codeword."""
    return spread(family, code, all_groups(family, code, bits))


def _block_code(size: int) -> Codeword:
    return Codeword(8 * size, systematic=1, outer=0 if size < 25 else 2 if size < 1024 else 3)


def _block_groups(size: int) -> int:
    return len(all_groups(BLOCKS, _block_code(size), [0] * 8 * size))


def block_bits(size: int, expansion: int) -> int:
    return 16 * ceil_div(_block_groups(size) * expansion, 8)


def block(data: bytes) -> Iterator[int]:
    """The endless codeword of a block."""
    code, g = _block_code(len(data)), _block_groups(len(data))
    words = _words(list(itertools.islice(encode(BLOCKS, code, to_bits(data)), 160 * g)))
    order = [v if v >= 3 * g else g + 2 * (v // 3) + v % 3 - 1 if v % 3 else v // 3 * stride(g) % g
             for v in range(10 * g)]
    return itertools.cycle(bit for number in order for bit in words[number])


def read_block(coded: bytes, size: int) -> bytes:
    """The bytes of an undamaged block, from its systematic words."""
    g, words = _block_groups(size), _words(to_bits(coded))
    groups = {rank * stride(g) % g: words[3 * rank] for rank in range(g)}
    return to_bytes([bit for number in range(g) for bit in groups[number]])[:size]
