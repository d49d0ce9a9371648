"""Reads a file by spec/container.md alone, and finds every stated rule in it."""

import struct
import zlib
from collections import Counter

MASK = 2**64 - 1
G = 0x9E3779B97F4A7C15


def mix(value):
    value &= MASK
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9 & MASK
    value = (value ^ value >> 27) * 0x94D049BB133111EB & MASK
    return value ^ value >> 31


def hash_of(seed, data):
    value = mix(seed + len(data) + G)
    for start in range(0, len(data), 8):
        value = mix((value ^ int.from_bytes(data[start:start + 8], "little")) + G)
    return value


def chunks(data):
    assert data[:12] == bytes.fromhex("8B4A5343430D0A1A0AD36CB5")
    start = 12
    while start < len(data):
        length, kind = struct.unpack_from(">I4s", data, start)
        end = start + 8 + length
        assert struct.unpack_from(">I", data, end) == (zlib.crc32(data[start + 4:end]),)
        yield kind, data[start + 8:end]
        start = end + 4


def test_a_merged_file_follows_the_specification(jscc, photo):
    jscc("encode", photo, "sent.jscc")
    jscc("channel", "--channel", "awgn:3", "sent.jscc", "heard.jscc")
    data = jscc("merge", "-o", "-", "sent.jscc", "heard.jscc").stdout
    found = list(chunks(data))
    kinds = [kind for kind, _ in found]
    assert kinds[:4] + kinds[-2:] == [b"HEAD", b"CODE", b"RECV", b"RECV", b"XMLH", b"TAIL"]
    *shape, identity, pieces, items = struct.unpack(">HIIBBQIH", found[0][1])
    assert shape == [3, 96, 64, 3, 8]
    assert f"{identity:016x}" in jscc("info", "sent.jscc").text
    assert (pieces, items) == (kinds.count(b"HARD") + kinds.count(b"SOFT"), 0)

    sync = b"".join(struct.pack(">Q", mix(0x4A534343 + i * G)) for i in range(1, 5))
    assert [content[:32] for kind, content in found if kind == b"CODE"] == [sync, sync]

    hashes = Counter()
    places = []
    for kind, content in found:
        if kind in (b"HARD", b"SOFT"):
            serial, number, word, offset, count, mark = struct.unpack_from(">IHHIIQ", content)
            assert serial == len(places)
            assert mark == hash_of(identity, struct.pack(">I", len(content)) + kind + content[:16])
            assert len(content) - 24 == (count if kind == b"SOFT" else (count + 7) // 8)
            places.append((word, number, offset))
            label = struct.pack(">BHII", kind == b"SOFT", word, offset, count)
            hashes[number] = hash_of(hash_of(hashes[number], label), content[24:])
    assert places == sorted(places)
    records = [struct.unpack_from(">HBxxxxQ", content) for _, content in found[2:4]]
    assert records == [(0, 1, hashes[0]), (1, 0, hashes[1])]
