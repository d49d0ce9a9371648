"""The files that the speed benchmark works on, each made when it is first needed."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

import pictures
from harness import Build
from peers import (Codestream, FastestSeparated, Original, Separated, flip_bits, opj_compress,
                   opj_decompress)

DESIGN_ERROR_RATE = 0.05
# The default protection ends near 0.135.
HOPELESS_ERROR_RATE = 0.2
# About the highest rate at which IT++'s default decoder copes with the design channel.
TURBO_RATE = 0.55

# The commands of a job run one after another.
Job = list[list[Any]]


class Workload:
    """One picture at one setting. Its methods give the jobs that are timed."""

    def __init__(self, build: Build, original: Original, *setting: Any) -> None:
        self.build, self.original, self.setting = build, original, setting

    def _make(self, name: str, *arguments: Any) -> Path:
        path = self.original.folder / name
        if not path.exists():
            self.build.jscc(*arguments, path)
        return path

    @property
    def sent(self) -> Path:
        return self._make("sent.jscc", "encode", *self.setting, self.original.path)

    def noisy(self, error_rate: float = DESIGN_ERROR_RATE) -> Path:
        spec = f"bsc:{error_rate}"
        return self._make(f"{error_rate}.jscc", "channel", "--channel", spec, self.sent)

    @cached_property
    def air_bits(self) -> int:
        return self.build.jscc("info", "--json", self.sent).json["air_bits"]

    @cached_property
    def psnr(self) -> float:
        self.build.jscc("decode", self.noisy(), self.original.output)
        return self.original.psnr(pictures.load(self.original.output))

    @cached_property
    def equal_codestream(self) -> Codestream:
        return Codestream.of_psnr(self.original, self.psnr)

    @cached_property
    def fastest_peer(self) -> FastestSeparated:
        return FastestSeparated(self.build, self.original, self.air_bits, DESIGN_ERROR_RATE)

    def jscc(self, command: str, *arguments: Any) -> Job:
        """On one thread, as the peers run, unless the arguments ask for more."""
        threads = [] if "--threads" in arguments else ["--threads", 1]
        return [[*self.build.jscc.command, command, *threads, *arguments]]

    def decode(self, *options: Any, file: Path | None = None) -> Job:
        return self.jscc("decode", "--quiet", *options, file or self.noisy(), self.original.output)

    def decode_format_1(self) -> Job:
        """These are the bytes that release 1 writes."""
        sent = self._make("first.jscc", "encode", "--format-version", 1, *self.setting,
                          self.original.path)
        return self.decode(file=self._make("first-noisy.jscc", "channel", "--channel",
                                           f"bsc:{DESIGN_ERROR_RATE}", sent))

    def decode_portably(self) -> Job:
        return [["env", "JSCC_SIMD=none", *self.decode_format_1()[0]]]

    def encode(self, *options: Any) -> Job:
        return self.jscc("encode", *options, *self.setting, self.original.path,
                         self.original.folder / "encoded.jscc")

    def opj_decode(self, file: Path | None = None) -> Job:
        file = file or self.equal_codestream.path
        return [[*opj_decompress.command, "-allow-partial", "-i", file, "-o", self.original.output]]

    def opj_encode(self) -> Job:
        return [[*opj_compress.command, "-i", self.original.path,
                 "-o", self.original.folder / "encoded.j2k", *self.equal_codestream.options]]

    def separated_decode(self) -> Job:
        codestream = Codestream.of_bits(self.original, TURBO_RATE * self.air_bits)
        link = Separated(self.build, codestream, self.air_bits)
        turbo = [*link.turbo.command, *link.send(DESIGN_ERROR_RATE, 1, "LOGMAX")]
        # OpenJPEG is timed on the file as sent, so that a stray error cannot cut its work short.
        return [turbo, *self.opj_decode(codestream.path)]

    def fastest_separated_decode(self) -> Job:
        return [self.fastest_peer.command, *self.opj_decode(self.fastest_peer.decoded)]

    def receive(self, form: str) -> Job:
        sent = self._make(f"sent.{form}", "transmit", "--format", form, self.sent).read_bytes()
        if form == "bits":
            noisy = flip_bits(sent, DESIGN_ERROR_RATE, 1)
        else:
            symbols = np.frombuffer(sent, np.float32)
            # This noise puts as many symbols on the wrong side as the design channel does.
            noise = np.random.default_rng(1).normal(0, 0.608, symbols.size)
            noisy = (np.sign(symbols) + noise).astype(np.float32).tobytes()
        capture = self.original.folder / f"capture.{form}"
        capture.write_bytes(noisy)
        return self.jscc("receive", "--quiet", "-o", self.original.folder / "received", capture)
