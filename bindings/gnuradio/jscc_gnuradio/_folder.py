"""The folder that the sink fills, by the rules of `jscc receive`, with which it may be shared."""

import contextlib
import fcntl
import itertools
import os
import secrets
from pathlib import Path
from typing import Iterator

import jscc

MOST_RECALLED = 64


def write_preview(picture: jscc.Picture, path: Path) -> None:
    """A viewer that watches the PNG never meets half of it."""
    image = picture.to_pillow()
    if image.mode == "CMYK":
        image = image.convert("RGB")
        image.info.pop("icc_profile", None)
    draft = path.with_name(f".{path.name}.{secrets.token_hex(8)}")
    try:
        image.save(draft, "PNG", compress_level=1)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


class Folder:
    """A picture's file is named by its identity, and only ever gains evidence."""

    def __init__(self, path: str) -> None:
        self._path = Path(path)
        self._path.mkdir(parents=True, exist_ok=True)
        self._drafts: dict[str, jscc.File] = {}

    @contextlib.contextmanager
    def _locked(self) -> Iterator[None]:
        descriptor = os.open(self._path, os.O_RDONLY)
        try:
            with contextlib.suppress(OSError):  # Some file systems have no locks.
                fcntl.flock(descriptor, fcntl.LOCK_EX)
            yield
        finally:
            os.close(descriptor)

    def newest(self) -> Iterator[jscc.File]:
        paths = sorted(filter(Path.is_file, self._path.glob("*.jscc")), key=os.path.getmtime)
        for path in paths[-MOST_RECALLED:]:
            with contextlib.suppress(OSError):
                yield jscc.read(path)

    def _place(self, identity: str) -> tuple[Path, list[jscc.File]]:
        """The first name that is free or holds this picture unharmed, and what it holds."""
        numbered = (f"{identity}-{number}" for number in itertools.count(2))
        name = identity
        while (path := self._path / f"{name}.jscc").exists():
            with contextlib.suppress(jscc.InputError):
                held = jscc.read(path)
                if held.info.identity == identity and not held.info.damage:
                    return path, [held]
            name = next(numbered)
        return path, []

    def store(self, arrival: jscc.Arrival) -> tuple[Path, jscc.File]:
        """What was not final is taken out again when the picture next arrives."""
        identity = arrival.file.info.identity
        with self._locked():
            path, held = self._place(identity)
            if identity in self._drafts:
                held = [jscc.withdraw(file, self._drafts[identity]) for file in held]
            whole = jscc.merge(*held, arrival.file)
            whole.save(path)
        self._drafts.pop(identity, None)
        if not arrival.is_final:
            # What the folder held before is not ours to take out.
            self._drafts[identity] = jscc.withdraw(arrival.file, *held) if held else arrival.file
        return path, whole
