"""spec/container.md: reads a sound file, and writes one that holds the encoder's own bits."""

import itertools
import struct
import zlib
from typing import Iterable, NamedTuple, Sequence

from . import code
from .fields import Header
from .header import pack
from .notation import ceil_div, to_bits, to_bytes

SIGNATURE = bytes.fromhex("8B4A5343430D0A1A0AD36CB5")
SYNC = b"".join(code.mix(0x4A534343 + i * code.GOLDEN).to_bytes(8, "big") for i in range(1, 5))

Chunk = tuple[bytes, bytes]


class File(NamedTuple):
    chunks: list[Chunk]
    packed_header: bytes
    xml: bytes
    # Of the first reception, from codeword 0.
    codewords: list[list[int]]


def hash_of(seed: int, data: bytes) -> int:
    h = code.mix(seed + len(data) + code.GOLDEN)
    for at in range(0, len(data), 8):
        h = code.mix((h ^ int.from_bytes(data[at:at + 8], "little")) + code.GOLDEN)
    return h


def split(data: bytes) -> list[Chunk]:
    if not data.startswith(SIGNATURE):
        raise ValueError("no signature")
    at, chunks = len(SIGNATURE), []
    while at < len(data):
        end = at + 8 + int.from_bytes(data[at:at + 4], "big")
        if data[end:end + 4] != zlib.crc32(data[at + 4:end]).to_bytes(4, "big"):
            raise ValueError(f"the CRC of the chunk at {at} fails")
        chunks.append((data[at + 4:at + 8], data[at + 8:end]))
        at = end + 4
    return chunks


def join(chunks: Iterable[Chunk]) -> bytes:
    return SIGNATURE + b"".join(struct.pack(">I", len(content)) + kind + content
                                + struct.pack(">I", zlib.crc32(kind + content))
                                for kind, content in chunks)


def read(data: bytes) -> File:
    chunks = split(data)
    coded = dict(chunks)[b"CODE"]
    size = int.from_bytes(code.read_block(coded[32:224], 14)[4:7], "big")
    codewords = [to_bits(content[24:])[:int.from_bytes(content[12:16], "big")]
                 for kind, content in chunks if kind == b"HARD" and content[4:6] == bytes(2)]
    return File(chunks, code.read_block(coded[224:], size), dict(chunks)[b"XMLH"], codewords)


def _varints(*numbers: int) -> bytes:
    data = bytearray()
    for number in numbers:
        while number > 127:
            data.append(128 + number % 128)
            number //= 128
        data.append(number)
    return bytes(data)


def _block(data: bytes, size: int) -> bytes:
    return to_bytes(list(itertools.islice(code.block(data), 8 * size)))


def _code_chunk(header: Header, packed: bytes, directory: bytes, copy: int) -> Chunk:
    expansion = max(header.header_expansion, 28)
    locator = (struct.pack(">BBH", header.version, copy, expansion)
               + len(packed).to_bytes(3, "big")
               + len(directory).to_bytes(3, "big") + struct.pack(">I", hash_of(0, packed) % 2**32))
    return b"CODE", SYNC + _block(locator, 192) + b"".join(
        _block(data, ceil_div(len(data) * expansion, 8) + 96) for data in (packed, directory))


def write(header: Header, codewords: Sequence[Sequence[int]], xml: bytes, middle: int) -> bytes:
    """The second CODE chunk comes after `middle` codewords."""
    packed = pack(header)
    identity, h, spans = hash_of(0, packed), 0, []
    for number, bits in enumerate(codewords):
        h = hash_of(hash_of(h, struct.pack(">BHII", 0, number, 0, len(bits))), to_bytes(bits))
        start = struct.pack(">I4sIHHII", 24 + len(bits) // 8, b"HARD", number, 0, number, 0,
                            len(bits))
        spans.append((b"HARD", start[8:] + struct.pack(">Q", hash_of(identity, start))
                      + to_bytes(bits)))
    reception = struct.pack(">HBIQ4H", 0, 1, 0, h or 1, 0, 0, 0, 0)
    directory = _varints(0, 1, 12 + len(reception), 6, 0, middle, 0)
    if middle < len(spans):
        directory += _varints(6, middle, len(spans) - middle)
    head = struct.pack(">HIIBBQIH", header.version, header.width, header.height, header.components,
                       header.depth, identity, len(spans), 0)
    return join([(b"HEAD", head), _code_chunk(header, packed, directory, 0), (b"RECV", reception),
                 *spans[:middle], _code_chunk(header, packed, directory, 1), *spans[middle:],
                 (b"XMLH", xml), (b"TAIL", b"")])
