"""The figures of spec/example.md: the text of each of its fenced blocks."""

import itertools
from typing import Iterable, Sequence

from . import code, container, model_default, picture, transform
from .fields import Codeword, Header
from .header import pack, unpack
from .notation import to_bytes
from .transform import Indices, Picture

NAMES = ("LL", "HL", "LH", "HH")


def _table(rows: Iterable[tuple[str, Iterable[object]]], width: int = 5) -> str:
    return "\n".join(f"{name:12}" + "".join(f"{cell!s:>{width}}" for cell in cells)
                     for name, cells in rows)


def _hex(data: bytes) -> str:
    return "\n".join(data[at:at + 26].hex(" ") for at in range(0, len(data), 26))


def _words(words: Iterable[Sequence[int]]) -> list[str]:
    return [to_bytes(word).hex() for word in words]


def _coefficients(header: Header, indices: Indices) -> list[str]:
    values = [[indices.signed(place) for place in transform.places(header) if place.band == number]
              for number in range(4)]
    floors = [transform.floor(header, 0, band) for band in transform.subbands(header)]
    return [_table((name, [value >> floor for value in row])
                   for name, row, floor in zip(NAMES, values, floors)),
            _table([("", NAMES), ("floor", floors),
                    ("planes", model_default.activity_map(header, indices))])]


def _layer(header: Header, source: picture.Layers) -> str:
    row = [position.place for position in model_default.positions(header, 1, 0, 4)]
    bits, ratios = zip(*source[0])
    return _table([("subband", [NAMES[place.band] for place in row]),
                   ("x,y", [f"{place.x},{place.y}" for place in row]), ("bit", bits),
                   ("ratio", ratios), ("code length", [f"{picture.code_length(source[0]):.1f}"])])


def _branches(codeword: Codeword, bits: list[int]) -> list[str]:
    family = code.FAMILIES[0]
    groups = code.all_groups(family, codeword, bits)
    steps = code.step_count(family, codeword, len(groups))
    figures = [_table([("groups", _words(groups)), ("stages", [steps]),
                       ("stride", [code.stride(steps)])])]
    for branch in (0, 1):
        figures.append(_table([
            *zip(("edge group", "rotation"), zip(*code.edges(codeword, branch, len(groups)))),
            ("input", _words(code.fold(codeword, branch, groups, steps))),
            ("output", _words(code.branch_output(family, codeword, branch, groups, steps)))]))
    sent = itertools.islice(code.encode(family, codeword, bits), codeword.channel_bits)
    return figures + [_hex(to_bytes(list(sent)))]


def _framing(file: container.File) -> str:
    offsets = itertools.accumulate((12 + len(content) for _, content in file.chunks), initial=12)
    return "\n".join(f"{offset:5}  {kind.decode()} {len(content):4}  {content[:26].hex()}".rstrip()
                     for offset, (kind, content) in zip(offsets, file.chunks))


def figures(samples: Picture, file: container.File) -> list[str]:
    """Those after the samples. The file gives the encoder's choices."""
    header = unpack(file.packed_header)
    indices = transform.reversible_indices(header, samples)
    source = picture.source_layers(header, indices)
    header.thumbnail = model_default.thumbnail(header, indices)
    identity = container.hash_of(0, pack(header))
    return [file.xml.decode().strip(), *_coefficients(header, indices), _hex(header.thumbnail),
            _layer(header, source),
            *_branches(header.layers[0].codewords[0], [bit for bit, _ in source[0]]),
            _hex(pack(header)),
            _table([("identity", [f"{identity:016x}"]), ("N(0)", picture.lengths(header)[:1])], 16),
            _framing(file)]
