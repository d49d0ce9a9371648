"""Tiny picture files of every kind.

As a program, it writes them all into the folders tiff, png, fits and pnm, to seed the fuzzers."""

import io
import itertools
import struct
import zlib
from pathlib import Path
from typing import Any, Optional

import numpy as np
import tifffile

import pictures

WIDTH, HEIGHT = 18, 10


def samples(count: int, dtype: str, depth: Optional[int] = None, seed: int = 1) -> np.ndarray:
    """They span `depth` bits, or else those of the type; floating point spans -1 to 3."""
    kind = np.dtype(dtype)
    shares = pictures.natural(WIDTH, HEIGHT, count, 16, seed).reshape(HEIGHT, WIDTH, count) / 65535
    shares *= 1 - np.random.default_rng(seed).uniform(0, 1e-4, shares.shape)
    shares[0, 0], shares[0, 1] = 0, 1
    if kind.kind == "f" and depth is None:
        return (4 * shares - 1).astype(kind)
    span = 2.0**min(depth or 8 * kind.itemsize, 52)
    return (np.rint(shares * (span - 1)) - (kind.kind != "u") * span / 2).astype(kind)


def tiff(values: np.ndarray, tags: Optional[dict[int, Any]] = None, **how: Any) -> bytes:
    """`tags` are changed afterwards, since tifffile refuses to write some kinds."""
    if how.get("planarconfig") == "separate":
        values = np.moveaxis(values, 2, 0)
    elif values.shape[2] > 1:
        how["planarconfig"] = "contig"
    stream = io.BytesIO()
    tifffile.imwrite(stream, values[..., 0] if values.shape[2] == 1 else values, metadata=None,
                     **how)
    stream.seek(0)
    with tifffile.TiffFile(stream) as file:
        for code, value in (tags or {}).items():
            file.pages[0].tags[code].overwrite(value)
    return stream.getvalue()


def packed(values: np.ndarray, depth: int) -> np.ndarray:
    """Rows of bytes, with the first sample in the highest bits."""
    bits = values.reshape(len(values), -1, 1).astype(int) >> np.arange(depth)[::-1] & 1
    return np.packbits(bits.reshape(len(values), -1), axis=1)


def tiffs() -> dict[str, bytes]:
    made = {}
    kinds = {"minisblack": 1, "miniswhite": 1, "rgb": 3, "separated": 4}
    for (kind, count), dtype in itertools.product(kinds.items(), ("u1", "i1", "u2", "i2")):
        made[f"{kind}-{dtype}"] = tiff(samples(count, dtype), photometric=kind)
    for dtype, depth in itertools.product(("u4", "i4", "i8", "f2", "f4", "f8"), (None, 10)):
        made[f"wide-{dtype}-{depth}"] = tiff(samples(1, dtype, depth))
    made["unit-f4"] = tiff((samples(3, "u1") / 255).astype("f4"), photometric="rgb")
    for (kind, count), dtype, extra in itertools.product(
            (("minisblack", 1), ("rgb", 3), ("separated", 4)), ("u1", "u2"),
            ((0,), (1,), (2,), (2, 0))):
        made[f"{kind}-{dtype}-extra{''.join(map(str, extra))}"] = tiff(
            samples(count + len(extra), dtype), photometric=kind, extrasamples=extra)
    made["bands"] = tiff(samples(7, "u2"), photometric="minisblack")
    for name, how in {"planes": {"planarconfig": "separate", "rowsperstrip": 3},
                      "tiles": {"tile": (16, 16), "byteorder": ">", "bigtiff": True},
                      "tiled-planes": {"tile": (16, 16), "planarconfig": "separate"},
                      "zlib": {"compression": "zlib", "predictor": True}}.items():
        made[name] = tiff(samples(4, "u2"), photometric="rgb", extrasamples=(2,), **how)
    for kind, dtype in itertools.product((6, 8, 9), ("u1", "u2")):
        made[f"photometric{kind}-{dtype}"] = tiff(
            samples(3, dtype), {262: kind}, photometric="rgb",
            extratags=[(530, "H", 2, (1, 1))] if kind == 6 else [])
    for across, down in ((2, 1), (2, 2)):
        units = samples(3, "u1").ravel()[:WIDTH * HEIGHT + 2 * WIDTH * HEIGHT // across // down]
        made[f"ycbcr-{across}x{down}"] = tiff(
            np.resize(units, (HEIGHT, WIDTH, 3)), {262: 6, 279: len(units)}, photometric="rgb",
            extratags=[(530, "H", 2, (across, down))])
    colours = np.random.default_rng(1).integers(0, 256, (3, 256)).astype("u2")
    repeated = np.repeat(colours[:, :64], 4, axis=1)
    for name, table in {"257": colours * 257, "256": colours * 256, "1": colours,
                        "deep": colours * 251, "repeated": repeated * 257}.items():
        made[f"palette-{name}"] = tiff(samples(1, "u1"), photometric="palette", colormap=table)
    for depth in (1, 2, 4, 5, 12):
        rows = packed(samples(1, "u2", depth), depth)[..., None]
        made[f"packed-{depth}"] = tiff(rows, {256: WIDTH, 258: depth})
        made[f"packed-{depth}-white"] = tiff(rows, {256: WIDTH, 258: depth, 262: 0})
    for dtype, fill in (("i2", -9999), ("u1", 7), ("f4", -9999), ("i4", -2**31)):
        values = samples(1, dtype, 8)
        values[2:5] = fill
        made[f"no-data-{dtype}"] = tiff(values, extratags=[(42113, "s", 0, str(fill))])
    odd = samples(1, "f4", 10)
    odd[1, :5, 0] = (np.nan, np.inf, -np.inf, -0.0, 1e30)
    made["odd-floats"] = tiff(odd)
    made["shifted"] = tiff(samples(3, "u2", 12) << 4, photometric="rgb")
    return made


def chunk(name: bytes, content: bytes) -> bytes:
    return struct.pack(">I", len(content)) + name + content + struct.pack(
        ">I", zlib.crc32(name + content))


def png(values: np.ndarray, depth: int, kind: int, *chunks: tuple[bytes, bytes]) -> bytes:
    head = struct.pack(">IIBBBBB", values.shape[1], len(values), depth, kind, 0, 0, 0)
    rows = b"".join(b"\0" + row.tobytes() for row in packed(values, depth))
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(*each) for each in (
        (b"IHDR", head), *chunks, (b"IDAT", zlib.compress(rows)), (b"IEND", b"")))


PNG_CHANNELS = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}
WIDE_GAMUT = struct.pack(">8I", 34570, 35850, 73470, 26530, 15960, 84040, 3660, 10)


def pngs() -> dict[str, bytes]:
    made = {}
    random = np.random.default_rng(1)
    for kind, depths in {0: (1, 2, 4, 8, 16), 2: (8, 16), 4: (8, 16), 6: (8, 16)}.items():
        for depth in depths:
            values = samples(PNG_CHANNELS[kind], "u2", depth)
            made[f"type{kind}-{depth}"] = png(values, depth, kind)
            if kind in (0, 2):
                key = values[5, 5].astype(">u2").tobytes()
                made[f"key{kind}-{depth}"] = png(values, depth, kind, (b"tRNS", key))
    for depth in (1, 2, 4, 8):
        palette = (b"PLTE", random.bytes(3 << depth))
        made[f"palette-{depth}"] = png(samples(1, "u1", depth), depth, 3, palette)
        made[f"palette-alpha-{depth}"] = png(samples(1, "u1", depth), depth, 3, palette,
                                             (b"tRNS", random.bytes(1 << depth - 1)))
    made["palette-repeated"] = png(samples(1, "u1", 4), 4, 3, (b"PLTE", random.bytes(12) * 4))
    made["grey-as-rgb"] = png(samples(1, "u1").repeat(3, 2), 8, 2)
    made["8-in-16"] = png(samples(3, "u2", 8) * 257, 16, 2)
    for name, chunks in {
            "linear": [(b"gAMA", struct.pack(">I", 100000))],
            "wide-gamut": [(b"gAMA", struct.pack(">I", 55556)), (b"cHRM", WIDE_GAMUT)],
            "srgb": [(b"sRGB", b"\1")],
            "text": [(b"tEXt", b"Author\0Someone"), (b"tEXt", b"Comment\0A remark"),
                     (b"iTXt", "Title\0\0\0\0\0画".encode())],
            "others": [(b"sBIT", b"\5\6\5"), (b"bKGD", bytes(6)), (b"prVt", b"private"),
                       (b"oFFs", bytes(8) + b"\1"), (b"pHYs", struct.pack(">IIB", 3780, 945, 1))],
    }.items():
        made[name] = png(samples(3, "u1"), 8, 2, *chunks)
    return made


def fits(values: np.ndarray, **cards: Any) -> bytes:
    planes = np.moveaxis(values, 2, 0)
    axes = planes.shape[::-1][:3 if len(planes) > 1 else 2]
    bitpix = 8 * values.itemsize * (-1 if values.dtype.kind == "f" else 1)
    cards = {"SIMPLE": "T", "BITPIX": bitpix, "NAXIS": len(axes),
             **{f"NAXIS{i + 1}": side for i, side in enumerate(axes)}, **cards}
    head = "".join(f"{key:8}= {value:>20}".ljust(80) for key, value in cards.items()) + "END"
    data = planes.astype(values.dtype.newbyteorder(">")).tobytes()
    return head.ljust(2880).encode() + data + bytes(-len(data) % 2880)


def fitses() -> dict[str, bytes]:
    made = {f"{dtype}-{depth}": fits(samples(1, dtype, depth), OBJECT="'M 31'")
            for dtype, depth in (("u1", 8), ("i2", 16), ("i4", 12), ("i4", 32), ("i8", 12),
                                 ("f4", 12), ("f4", None), ("f8", None))}
    return {**made, "unsigned": fits(samples(1, "i2"), BSCALE=1, BZERO=32768),
            "signed-bytes": fits(samples(1, "u1"), BSCALE=1, BZERO=-128),
            "scaled": fits(samples(1, "i2"), BSCALE=0.25, BZERO=1000.5),
            "blank": fits(samples(1, "i2"), BLANK=-32768), "cube": fits(samples(5, "i2"))}


def pam(values: np.ndarray, maxval: int, tuple_type: str) -> bytes:
    height, width, depth = values.shape
    head = (f"P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {depth}\nMAXVAL {maxval}\n"
            f"TUPLTYPE {tuple_type}\nENDHDR\n")
    return head.encode() + values.astype(">u2" if maxval > 255 else "u1").tobytes()


def pnms() -> dict[str, bytes]:
    bits = packed(samples(1, "u1", 1), 1)
    made = {"bitmap.pbm": f"P4\n{WIDTH} {HEIGHT}\n".encode() + bits.tobytes()}
    for (magic, count), maxval in itertools.product(((5, 1), (6, 3)), (3, 100, 255, 1000, 65535)):
        values = np.rint(samples(count, "u2") / 65535 * maxval)
        made[f"{maxval}.p{'g' if count == 1 else 'p'}m"] = (
            f"P{magic}\n{WIDTH} {HEIGHT}\n{maxval}\n".encode()
            + values.astype(">u2" if maxval > 255 else "u1").tobytes())
    for count, name in ((2, "GRAYSCALE_ALPHA"), (4, "RGB_ALPHA"), (6, "RGB_ALPHA"), (4, "CMYK"),
                        (3, "SPECTRUM")):
        made[f"{name}-{count}.pam"] = pam(samples(count, "u1"), 255, name)
    return made


def exr(values: np.ndarray) -> bytes:
    """Uncompressed lines of half or single floats."""
    def attribute(name: str, kind: str, value: bytes) -> bytes:
        return f"{name}\0{kind}\0".encode() + struct.pack("<I", len(value)) + value

    window = struct.pack("<4i", 0, 0, WIDTH - 1, HEIGHT - 1)
    channels = b"".join(name + struct.pack("<xi4xii", values.itemsize // 2, 1, 1)
                        for name in (b"B", b"G", b"R"))
    head = b"\x76\x2f\x31\x01\2\0\0\0" + b"".join(attribute(*each) for each in (
        ("channels", "chlist", channels + b"\0"), ("compression", "compression", b"\0"),
        ("dataWindow", "box2i", window), ("displayWindow", "box2i", window),
        ("lineOrder", "lineOrder", b"\0"), ("pixelAspectRatio", "float", struct.pack("<f", 1)),
        ("screenWindowCenter", "v2f", bytes(8)),
        ("screenWindowWidth", "float", struct.pack("<f", 1)))) + b"\0"
    lines = [struct.pack("<ii", y, row.nbytes) + row.T[::-1].tobytes()
             for y, row in enumerate(values)]
    starts = len(head) + 8 * HEIGHT + len(lines[0]) * np.arange(HEIGHT)
    return head + starts.astype("<u8").tobytes() + b"".join(lines)


def floats() -> dict[str, bytes]:
    return {"half.exr": exr(samples(3, "<f2")), "single.exr": exr(samples(3, "<f4")),
            "dim.exr": exr((samples(3, "u2") / 70000).astype("<f2")),
            "single.pfm": f"PF\n{WIDTH} {HEIGHT}\n-1.0\n".encode() + samples(3, "<f4").tobytes()}


def all_sources() -> dict[str, bytes]:
    """By folder and name."""
    return {**{f"tiff/{name}.tif": content for name, content in tiffs().items()},
            **{f"png/{name}.png": content for name, content in pngs().items()},
            **{f"fits/{name}.fits": content for name, content in fitses().items()},
            **{f"pnm/{name}": content for name, content in pnms().items()},
            **{f"float/{name}": content for name, content in floats().items()}}


if __name__ == "__main__":
    for source, source_bytes in all_sources().items():
        Path(source).parent.mkdir(exist_ok=True)
        Path(source).write_bytes(source_bytes)
