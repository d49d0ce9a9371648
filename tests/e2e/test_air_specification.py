"""A plain second sender, written from spec/air.md, agrees with transmit bit for bit.

It takes the codewords from the file, so it leaves out the lead and the header's bits past N(0).
"""

import struct

import numpy as np
import pytest

pytest_plugins = ["air.fixtures"]
CELLS = [8, 16, 32, 48, 64, 96, 128]
LEAST_CELLS_OF_GRADE_2 = [288] + 6 * [704]


def word(use, index):
    value = (use * 2**32 + index) * 0x9E3779B97F4A7C15 % 2**64
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    value = (value ^ value >> 27) * 0x94D049BB133111EB % 2**64
    return value ^ value >> 31


def bits_of(data):
    return np.unpackbits(np.frombuffer(data, np.uint8)).tolist()


def field(value, width):
    return [value >> shift & 1 for shift in reversed(range(width))]


def read_file(path):
    """The identity, and each codeword's bits."""
    data, at, codewords = path.read_bytes(), 12, []
    while at < len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        content = data[at + 8:at + 8 + length]
        if kind == b"HEAD":
            identity = int.from_bytes(content[12:20], "big")
        if kind == b"HARD":
            codewords.append(bits_of(content[24:])[:int.from_bytes(content[12:16], "big")])
        at += 12 + length
    return identity, codewords


def scrambled(value, factor):
    for _ in range(2):
        value = (value ^ value >> 22) * factor % 2**44
    return value ^ value >> 22


def header_size_in(packet):
    label = scrambled((int.from_bytes(packet[3:10], "big") ^ word(3, 0) >> 8) % 2**44,
                      pow(0x9E3779B97F5, -1, 2**44))
    return label % 2**24 >> 24 - [7, 10, 13, 22][label >> 24 & 3]


def splitter(p, q, progressive):
    return lambda n: min(n, p) if progressive and n < q else n * p // q


def body_bit(codewords, position, progressive):
    if len(codewords) == 1:
        return codewords[0][position]
    left, right = codewords[:len(codewords) // 2], codewords[len(codewords) // 2:]
    taken = splitter(sum(map(len, left)), sum(map(len, codewords)), progressive)
    if taken(position + 1) > taken(position):
        return body_bit(left, taken(position), progressive)
    return body_bit(right, position - taken(position), progressive)


def payload(codewords, size, length, progressive):
    """The share, and the whitened bit of each position; None where the file does not hold it."""
    body = sum(map(len, codewords[1:]))
    for share in reversed(range(512)):
        m, e = 32 + share % 32, share // 32
        p, q = (size * m * 2**e // 8, length) if progressive else (m, 2**(21 - e))
        taken = splitter(p, q, progressive)
        if (p if progressive else taken(length)) <= length - body:
            break
    bits = []
    for n in range(length):
        if taken(n + 1) > taken(n):
            bit = codewords[0][taken(n)] if taken(n) < len(codewords[0]) else None
        else:
            bit = body_bit(codewords[1:], n - taken(n), progressive) if n - taken(n) < body else 0
        bits.append(None if bit is None else bit ^ word(1, n // 64) >> n % 64 & 1)
    return share, bits


def check(bits):
    remainder = 0
    for bit in bits + 6 * [0]:
        remainder = remainder << 1 | bit
        remainder ^= 0b1101111 * (remainder >> 6)
    return remainder


def assert_agrees(sent, expected):
    assert len(sent) == len(expected) and expected.count(None) < len(expected) / 4
    assert [None if wanted is None else bit for bit, wanted in zip(sent, expected)] == expected


@pytest.mark.parametrize("order", ["spread", "progressive"])
def test_packets(station, photo, order):
    path = station.encode(photo, "--size", 2000)
    data = station.transmit(path, "--packet-size", 77, "--id", 201, "--order", order)
    (identity, codewords), size, sent = read_file(path), header_size_in(data), bits_of(data)
    each = 8 * 67
    units = -(-sum(map(len, codewords)) // each)
    share, bits = payload(codewords, size, units * each, order == "progressive")
    size_class, width = next(pair for pair in enumerate([7, 10, 13, 22]) if size < 2**pair[1])
    label = (201 << 36 | (order == "progressive") << 35 | share << 26 | size_class << 24
             | size << 24 - width | identity >> 40 + width)
    key = 77 - 32 << 44 | scrambled(label, 0x9E3779B97F5)
    expected = []
    for n in range(units):
        expected += field(n ^ 0x26B4D, 18) + field(check(sent[616 * n + 80:616 * (n + 1)]), 6)
        expected += field(key ^ word(3, n) >> 8, 56) + bits[n * each:(n + 1) * each]
    assert_agrees(sent, expected)


@pytest.mark.parametrize("air_bytes", [600, 1500, 4300])
def test_streams(station, photo, air_bytes):
    path = station.encode(photo, "--size", air_bytes)
    codewords = read_file(path)[1]
    size = header_size_in(station.transmit(path, "--packet-size", 32))
    counts = [max(least, -(-sum(map(len, codewords)) // (cell - 2)))
              for cell, least in zip(CELLS, LEAST_CELLS_OF_GRADE_2)]
    kind = min(range(7), key=lambda k: counts[k] * CELLS[k])
    cell = CELLS[kind]
    bits = payload(codewords, size, counts[kind] * (cell - 2), False)[1]
    a = [1, 0, 0, 0, 0, 0, 0]
    while len(a) < 127:
        a.append(a[-7] ^ a[-6])

    sent, expected, lead = bits_of(station.transmit(path)), [], {}
    for c in range(counts[kind]):
        f, j = divmod(c, 127)
        signal = word(2, 4 * f + j % 4) >> j // 4 & 1
        if j % 4:
            heard = sent[c * cell + cell // 2 - 1] ^ signal
            signal ^= lead.setdefault((95 * f + j - j // 4 - 1) % 240, heard)
        own = bits[c * (cell - 2):(c + 1) * (cell - 2)]
        expected += [a[(j + kind) % 127] ^ a[3 * j % 127], *own[:cell // 2 - 2], signal,
                     *own[cell // 2 - 2:]]
    assert_agrees(sent, expected)
