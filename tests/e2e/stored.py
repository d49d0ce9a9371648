"""The stored samples of picture files, by readers that are not ours."""

import io
import struct
import subprocess
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import tifffile
from PIL import Image

from sources import PNG_CHANNELS

NONE, LZW, JPEG, DEFLATE, OLD_DEFLATE = 1, 5, 7, 8, 32946
RGB, YCBCR = 2, 6


class Stored(NamedTuple):
    """The samples of a file, as rows of pixels, and whatever says what they mean."""

    samples: np.ndarray
    meaning: dict[Any, Any]

    def equals(self, other: "Stored") -> bool:
        a, b = (each.astype(each.dtype.newbyteorder("=")) for each in (self.samples, other.samples))
        return ((a.shape, a.dtype, a.tobytes()) == (b.shape, b.dtype, b.tobytes())
                and self.meaning == other.meaning)


def unpacked(rows: np.ndarray, count: int, depth: int) -> np.ndarray:
    bits = np.unpackbits(rows, axis=1)[:, :count * depth].reshape(len(rows), count, depth)
    return bits @ (1 << np.arange(depth)[::-1])


def lzw(data: bytes) -> bytes:
    bits = "".join(f"{byte:08b}" for byte in data)
    table: list[bytes] = []
    parts, at, last = [], 0, b""
    while at + (width := min(max((len(table) + 1).bit_length(), 9), 12)) <= len(bits):
        code = int(bits[at:at + width], 2)
        at += width
        if code == 257:
            break
        if code == 256:
            table, last = [bytes([byte]) for byte in range(256)] + [b"", b""], b""
            continue
        word = table[code] if code < len(table) else last + last[:1]
        table += [last + word[:1]] if last else []
        parts.append(last := word)
    return b"".join(parts)


def deflated(path: Path) -> bytes:
    """By itself tifffile knows few compressions, and tiffcp changes few layouts of LZW."""
    content = bytearray(path.read_bytes())
    with tifffile.TiffFile(path) as file:
        page = file.pages[0]
        if page.compression in (NONE, DEFLATE, OLD_DEFLATE) and page.predictor != 3:
            return bytes(content)
        if page.compression != LZW or page.predictor == 3 or page.fillorder == 2:
            subprocess.run(["tiffcp", "-c", "none", "-f", "msb2lsb", f"{path},0", "plain.tif"],
                           check=True, capture_output=True)
            return Path("plain.tif").read_bytes()
        blocks = [zlib.compress(lzw(content[at:at + size]))
                  for at, size in zip(page.dataoffsets, page.databytecounts)]
    starts = len(content) + np.cumsum([0] + [len(block) for block in blocks[:-1]])
    stream = io.BytesIO(content + b"".join(blocks))
    with tifffile.TiffFile(stream) as file:
        tags = file.pages[0].tags
        offsets, counts = (324, 325) if 324 in tags else (273, 279)
        tags[259].overwrite(DEFLATE)
        tags[offsets].overwrite(starts.tolist(), dtype=4)
        tags[counts].overwrite([len(block) for block in blocks], dtype=4)
    return stream.getvalue()


def tiff_samples(content: bytes) -> np.ndarray:
    with tifffile.TiffFile(io.BytesIO(content)) as file:
        page = file.pages[0]
        height, width, bits = page.imagelength, page.imagewidth, page.bitspersample
        across, down = page.subsampling or (2, 2) if page.photometric == YCBCR else (1, 1)
        if across * down == 1 and (bits % 8 == 0 or page.is_tiled):
            values = page.asarray() if bits % 8 == 0 else page.asarray().astype(int)
            values = np.moveaxis(values, 0, -1) if page.axes[0] == "S" else values
            return values.reshape(height, width, -1)
        strips = [content[at:at + size] for at, size in zip(page.dataoffsets, page.databytecounts)]
    data = np.frombuffer(b"".join(strips if page.compression == NONE
                                  else map(zlib.decompress, strips)), "u1")
    if across * down == 1:
        count = width * page.samplesperpixel
        rows = data[:(count * bits + 7) // 8 * height].reshape(height, -1)
        return unpacked(rows, count, bits).reshape(height, width, -1)
    shape = (-(-height // down), -(-width // across), across * down + 2)
    y, x = np.mgrid[:height, :width]
    units = data[:np.prod(shape)].reshape(shape)
    return np.dstack([units[y // down, x // across, index]
                      for index in (y % down * across + x % across, -2, -1)])


def stored_in_tiff(path: Path) -> Stored:
    """Of the first page, turned upright. What JPEG stores is what it decodes to."""
    with tifffile.TiffFile(path) as file:
        page = file.pages[0]
        tags = {tag.code: tag.value for tag in page.tags}
    photometric = int(page.photometric)
    if page.compression == JPEG and photometric == YCBCR:
        with Image.open(path) as image:
            values, photometric = np.asarray(image.convert("RGB")), RGB
    else:
        values = tiff_samples(deflated(path))
    turn = int(tags.get(274, 1)) - 1
    values = values.swapaxes(0, 1) if turn >= 4 else values
    values = values[::-1 if turn % 4 >= 2 else 1, ::-1 if turn % 4 in (1, 2) else 1]
    alphas = {index: int(kind) for index, kind in enumerate(page.extrasamples) if kind != 0}
    return Stored(values, {"photometric": photometric, "bits": page.bitspersample, "alpha": alphas,
                           "no data": tags.get(42113),
                           "palette": np.ravel(tags.get(320, ())).tolist()})


def unfiltered(data: bytes, height: int, step: int) -> np.ndarray:
    lines = np.frombuffer(data, "u1").reshape(height, -1).tolist()
    rows = [[0] * (len(lines[0]) - 1 + step)]
    for kind, *line in lines:
        above, row = rows[-1], [0] * step
        for x, byte in enumerate(line):
            a, b, c = row[x], above[x + step], above[x]
            paeth = min((a, b, c), key=lambda near: abs(a + b - c - near))
            row.append((byte + (0, a, b, (a + b) // 2, paeth)[kind]) % 256)
        rows.append(row)
    return np.array(rows, "u1")[1:, step:]


def stored_in_png(content: bytes) -> Stored:
    chunks, at = [], 8
    while at < len(content):
        size, name = struct.unpack_from(">I4s", content, at)
        chunks.append((name, content[at + 8:at + 8 + size]))
        at += size + 12
    width, height, depth, kind = struct.unpack_from(">IIBB", chunks[0][1])
    count = PNG_CHANNELS[kind]
    data = zlib.decompress(b"".join(part for name, part in chunks if name == b"IDAT"))
    rows = unfiltered(data, height, max(count * depth // 8, 1))
    # What jscc says of a reception is no part of what the samples mean.
    return Stored(unpacked(rows, width * count, depth).reshape(height, width, count),
                  {(name, part): True for name, part in chunks
                   if name != b"IDAT" and not part.startswith(b"jscc:")})


def stored_in_fits(content: bytes) -> Stored:
    cards: dict[str, Any] = {}
    at = 0
    while content[at:at + 4] != b"END ":
        key, _, value = content[at:at + 80].decode().partition("=")
        cards[key.strip()] = value.partition(" /")[0].strip()
        at += 80
    bitpix = int(cards["BITPIX"])
    dtype = {8: "u1"}.get(bitpix, f">{'f' if bitpix < 0 else 'i'}{abs(bitpix) // 8}")
    shape = [int(cards.get(f"NAXIS{axis}", 1)) for axis in (3, 2, 1)]
    planes = np.frombuffer(content, dtype, int(np.prod(shape)), (at // 2880 + 1) * 2880)
    return Stored(np.moveaxis(planes.reshape(shape), 0, 2), cards)


def stored_in_pnm(content: bytes) -> Stored:
    """The raw forms have one spelling, so the bytes serve."""
    head, _, rest = content.partition(b"TUPLTYPE")
    tuple_type, _, rest = rest.partition(b"\n")
    return Stored(np.frombuffer(head + rest, "u1"), {"tuple type": tuple_type})


def stored(path: Any) -> Stored:
    suffix = Path(path).suffix.lower()
    if suffix.startswith(".tif"):
        return stored_in_tiff(Path(path))
    readers = {".png": stored_in_png, ".fits": stored_in_fits}
    return readers.get(suffix, stored_in_pnm)(Path(path).read_bytes())
