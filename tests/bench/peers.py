"""The systems that jscc is measured against: OpenJPEG, alone or behind a channel code, and AVIF."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Optional

import numpy as np
from PIL import Image

import pictures
from harness import Build, Program

opj_compress = Program(["opj_compress"], os.environ)
opj_decompress = Program(["opj_decompress", "-quiet"], os.environ)

# Start-of-packet and end-of-header markers, predictable termination, and segment marks.
RESILIENCE = ("-SOP", "-EPH", "-M", "48")
FLAT_GREY = 128

avifenc = Program("avifenc -s 5 -y 444 -d 10 -a tune=psnr".split(), os.environ)
avifdec = Program(["avifdec", "-d", 8], os.environ)
AVIF_CONTAINER_BYTES, AVIF_COARSEST = 280, 63
# About so many of its quantisers halve the rate.
AVIF_OCTAVE = 11


class Original:
    """An 8-bit picture, kept as PPM or PGM in a folder of its own, where its files go."""

    def __init__(self, source: Path, work: Path) -> None:
        self.name = source.stem
        self.folder = work / self.name
        self.folder.mkdir(parents=True, exist_ok=True)
        with Image.open(source) as image:
            if image.mode[0] in "IF":
                raise SystemExit(f"{source}: only 8-bit pictures can be measured")
            self.samples = np.asarray(image.convert("L" if image.mode in ("1", "L") else "RGB"))
        self.suffix = ".pgm" if self.samples.ndim == 2 else ".ppm"
        self.path = pictures.save(self.folder / f"original{self.suffix}", self.samples)
        self.output = self.folder / f"decoded{self.suffix}"
        self.pixels = self.samples.shape[0] * self.samples.shape[1]

    def psnr(self, decoded: Optional[np.ndarray]) -> float:
        """A picture that did not come out counts as flat grey."""
        if decoded is None:
            decoded = np.full_like(self.samples, FLAT_GREY)
        return pictures.psnr(self.samples, decoded)


def find_pictures(paths: Iterable[Path]) -> list[Path]:
    """A folder stands for the pictures in it."""
    found = []
    for path in paths:
        known = (item for item in path.glob("*") if item.suffix in Image.registered_extensions())
        found += sorted(known) if path.is_dir() else [path]
    if not found:
        raise SystemExit("there are no pictures to measure")
    return found


def capacity(spec: str) -> float:
    """Bits for each use of a channel, worked out independently of the library."""
    kind, _, value = spec.partition(":")
    if kind == "clean":
        return 1.0
    if kind == "erasure":
        return 1 - float(value)
    if kind == "bsc":
        return 1 + sum(p * np.log2(p) for p in (float(value), 1 - float(value)) if p > 0)
    if kind == "awgn":
        mean = 4 * 10**(float(value) / 10)
        nodes, weights = np.polynomial.hermite_e.hermegauss(101)
        loss = np.logaddexp(0, -(mean + np.sqrt(2 * mean) * nodes)) / np.log(2)
        return float(1 - loss @ weights / weights.sum())
    raise ValueError(f"{spec} is not a channel")


def avif_psnr(original: Original, bits: float) -> float:
    """Interpolated in the logarithm of the rate, between two quantisers. The container is free."""
    source, coded, decoded = (original.folder / name for name in ("in.png", "a.avif", "out.png"))
    pictures.save(source, original.samples)
    points, quantiser = {}, 32
    while quantiser not in points:
        avifenc("--min", quantiser, "--max", quantiser, source, coded)
        avifdec(coded, decoded)
        excess = np.log2(8 * (coded.stat().st_size - AVIF_CONTAINER_BYTES) / bits)
        with Image.open(decoded) as image:
            samples = np.asarray(image.convert("L" if original.samples.ndim == 2 else "RGB"))
        points[quantiser] = excess, original.psnr(samples)
        excesses = [point[0] for point in points.values()]
        if min(excesses) <= 0 <= max(excesses) and min(map(abs, excesses)) < 0.25:
            break
        move = round(AVIF_OCTAVE * excess + np.sign(excess))
        quantiser = int(np.clip(quantiser + move, 0, AVIF_COARSEST))
    return float(np.interp(0, *zip(*sorted(points.values()))))


def flip_bits(data: bytes, error_rate: float, seed: int) -> bytes:
    flips = np.random.default_rng(seed).random(8 * len(data)) < error_rate
    return (np.frombuffer(data, np.uint8) ^ np.packbits(flips)).tobytes()


@dataclass
class Codestream:
    """A raw JPEG 2000 codestream and the options that made it."""

    original: Original
    path: Path
    options: tuple

    @classmethod
    def of_bits(cls, original: Original, bits: float, *options: str,
                name: str = "peer") -> "Codestream":
        ratio = f"{8 * original.samples.size / bits:.6f}"
        made = cls(original, original.folder / f"{name}.j2k", ("-I", "-r", ratio, *options))
        opj_compress("-i", original.path, "-o", made.path, *made.options)
        return made

    @classmethod
    def of_psnr(cls, original: Original, psnr: float, *options: str) -> "Codestream":
        """The smallest that reaches `psnr`, to a few parts in a thousand."""
        low, high = original.samples.size / 200, 8.0 * original.samples.size
        for _ in range(11):
            middle = np.sqrt(low * high)
            if original.psnr(cls.of_bits(original, middle, *options, name="equal").decode()) < psnr:
                low = middle
            else:
                high = middle
        return cls.of_bits(original, high, *options, name="equal")

    def decode(self, damaged: Optional[bytes] = None) -> Optional[np.ndarray]:
        path = self.path
        if damaged is not None:
            path = path.with_name("damaged.j2k")
            path.write_bytes(damaged)
        done = opj_decompress("-allow-partial", "-i", path, "-o", self.original.output, status=None)
        return pictures.load(self.original.output) if done.returncode == 0 else None

    def with_sound_headers(self, damaged: bytes) -> bytes:
        """The paper lets the headers and markers of JPEG 2000 arrive without errors."""
        sent, mended = self.path.read_bytes(), bytearray(damaged)
        main_header = rb"\A.*?(?=\xff\x91\x00\x04)"
        packet_header = rb"\xff\x91\x00\x04...*?\xff\x92"
        for header in re.finditer(b"|".join([main_header, packet_header, rb"..\Z"]), sent, re.S):
            mended[header.start():header.end()] = header.group()
        return bytes(mended)


class Separated:
    """A codestream behind the turbo code, in `air_bits` bits."""

    def __init__(self, build: Build, codestream: Codestream, air_bits: int) -> None:
        self.turbo = Program([build.folder / "tests/bench/turbo"], os.environ)
        self.codestream = codestream
        self.received = codestream.path.with_name("received.bits")
        self.decoded = codestream.path.with_name("received.j2k")
        self.turbo("encode", air_bits // 8 * 8, codestream.path, self.received)
        self.sent = self.received.read_bytes()

    def send(self, error_rate: float, seed: int, metric: str) -> list:
        """Crosses the channel, and gives the arguments that make `turbo` decode what arrived."""
        self.received.write_bytes(flip_bits(self.sent, error_rate, seed))
        size = self.codestream.path.stat().st_size
        return ["decode", size, error_rate, metric, self.received, self.decoded]

    def receive(self, error_rate: float, seed: int) -> Optional[np.ndarray]:
        self.turbo(*self.send(error_rate, seed, "LOGMAP"))
        return self.codestream.decode(self.codestream.with_sound_headers(self.decoded.read_bytes()))


class FastestSeparated:
    """The largest codestream that fits `air_bits` behind Reed-Solomon and a convolutional code."""

    BLOCK_BYTES, MESSAGE_BYTES, TAIL_BITS = 255, 223, 16
    CODE_RATE = MESSAGE_BYTES / BLOCK_BYTES / 2

    def __init__(self, build: Build, original: Original, air_bits: int, error_rate: float) -> None:
        room = (air_bits - self.TAIL_BITS) // (16 * self.BLOCK_BYTES) * self.MESSAGE_BYTES
        # OpenJPEG can overshoot by a few bytes.
        self.codestream = Codestream.of_bits(original, 8 * (room - 32), name="fastest")
        coder = Program([build.folder / "tests/bench/concatenated"], os.environ)
        air, self.decoded = original.folder / "fastest.bits", original.folder / "corrected.j2k"
        coder("encode", self.codestream.path, air)
        if 8 * air.stat().st_size > air_bits:
            raise SystemExit(f"{air} has more than {air_bits} bits")
        air.write_bytes(flip_bits(air.read_bytes(), error_rate, 1))
        self.command = [*coder.command, "decode", air, self.decoded]

    def checked_psnr(self) -> float:
        """Of what `command` wrote, which has to be the codestream that was sent."""
        corrected = self.decoded.read_bytes()
        if corrected.rstrip(b"\0") != self.codestream.path.read_bytes():
            raise SystemExit(f"{self.decoded} is not what was sent")
        return self.codestream.original.psnr(self.codestream.decode(corrected))


class BestSeparated:
    """A codestream behind the joint scheme's own turbo code, in `air_bits` bits."""

    def __init__(self, build: Build, codestream: Codestream, air_bits: int) -> None:
        self.link = Program([build.folder / "tests/bench/turbo-link", air_bits], os.environ)
        self.codestream = codestream
        self.decoded = codestream.path.with_name("received.j2k")

    def cross(self, error_rate: float, seed: int) -> bytes:
        self.link(error_rate, seed, self.codestream.path, self.decoded)
        return self.decoded.read_bytes()

    def receive(self, error_rate: float, seed: int) -> Optional[np.ndarray]:
        return self.codestream.decode(self.cross(error_rate, seed))
