"""The steps that the tests and measurements of the air forms share."""

import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import pictures
from harness import Program


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError("waited in vain")
        time.sleep(0.02)


class Station:
    """Works in a folder of its own."""

    def __init__(self, jscc: Program, folder: Path) -> None:
        self.jscc, self.folder = jscc, folder
        self._scenes: dict[tuple[Any, ...], Path] = {}

    def fresh_path(self, name: str) -> Path:
        return Path(tempfile.mkdtemp(dir=self.folder)) / name

    def encode(self, picture: Path, *options: Any) -> Path:
        path = self.fresh_path("sent.jscc")
        self.jscc("encode", *options, picture, path)
        return path

    def scene(self, *options: Any) -> Path:
        """The usual picture, in 10,000 air bytes unless the options say otherwise. Made once."""
        if options not in self._scenes:
            picture = pictures.save(self.fresh_path("scene.ppm"), pictures.natural(256, 192))
            self._scenes[options] = self.encode(picture, "--size", 10000, *options)
        return self._scenes[options]

    def transmit(self, path: Path, *options: Any) -> bytes:
        return self.jscc("transmit", *options, path, "-").stdout

    def keep(self, capture: bytes) -> Path:
        path = self.fresh_path("capture")
        path.write_bytes(capture)
        return path

    def receive_all(self, *captures: bytes, options: tuple[Any, ...] = ()) -> list[dict[str, Any]]:
        """What receive reports of each picture; nothing where it finds none."""
        done = self.jscc("receive", "--json", *options, "-o", self.fresh_path("pictures"),
                         *map(self.keep, captures), status=None)
        found = [line for line in done.json_lines if "error" not in line]
        if done.returncode != (0 if found else 1):
            raise AssertionError(f"receive ended with {done.returncode}:\n{done.stderr}")
        return found

    def receive(self, *captures: bytes, options: tuple[Any, ...] = ()) -> dict[str, Any]:
        found = self.receive_all(*captures, options=options)
        if len(found) != 1:
            raise AssertionError(f"{len(found)} pictures were found")
        return found[0]

    def pixels(self, path: Path) -> bytes:
        return self.jscc("decode", "--quiet", path, "-").stdout
