"""What air/station.py does through the utility, done in this process, and nothing twice."""

import ctypes
import dataclasses
import importlib
import sys
from collections import UserDict
from functools import lru_cache
from pathlib import Path
from typing import Any

import pictures
from harness import Build


def keywords(options: tuple[Any, ...]) -> dict[str, Any]:
    """("--packet-size", 200) becomes {"packet_size": 200}."""
    return {name[2:].replace("-", "_"): value for name, value in zip(options[::2], options[1::2])}


class Found(UserDict):
    """What `jscc receive --json` says of a picture. It is decoded only for a key that needs it."""

    def __init__(self, station: "LibraryStation", arrival: Any) -> None:
        super().__init__(vars(arrival))
        self.station = station

    def __missing__(self, key: str) -> Any:
        return dataclasses.asdict(self.station.decode(self["file"]).report)[key]


class LibraryStation:
    """Uses the library and the Python package of a build tree, on one thread."""

    def __init__(self, build: Build, format_version: int | None) -> None:
        # The package asks for the library by name, and so gets the one that is loaded already.
        ctypes.CDLL(str(build.folder / ".libs" / "libjscc.so.1"))
        sys.path.insert(0, str(Path(build.variable("abs_top_srcdir")) / "bindings" / "python"))
        self.jscc = importlib.import_module("jscc")
        self.format_version = format_version
        self.last_capture = b""

    @lru_cache(maxsize=None)
    def scene(self, *options: Any) -> Any:
        settings = {"format_version": self.format_version, **keywords(("--size", 10000, *options))}
        return self.jscc.encode(pictures.natural(256, 192), threads=1, **settings)

    @lru_cache(maxsize=8)
    def transmit(self, file: Any, *options: Any) -> bytes:
        return self.jscc.transmit(file, threads=1, **keywords(options))

    def receive(self, capture: bytes) -> Found:
        self.last_capture = capture
        arrivals = self._arrivals(capture)
        if len(arrivals) != 1:
            raise AssertionError(f"{len(arrivals)} pictures were found")
        return Found(self, arrivals[0])

    @lru_cache(maxsize=8)
    def _arrivals(self, capture: bytes) -> list[Any]:
        receiver = self.jscc.Receiver(threads=1)
        return receiver.push(capture) + receiver.finish()

    @lru_cache(maxsize=8)
    def decode(self, file: Any) -> Any:
        """The restoring filter would double the time, and has no say in what is decoded."""
        return self.jscc.decode(file, threads=1, restore="off")

    def pixels(self, file: Any) -> bytes:
        return self.decode(file).samples.tobytes()
