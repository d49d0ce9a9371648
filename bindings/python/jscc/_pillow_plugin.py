"""The format JSCC for Image.open() and Image.save()."""

import os
import warnings
from typing import IO, Any, Optional

from PIL import Image, ImageFile

from . import _native
from ._coding import decode, decoded_size, encode
from ._errors import ArgumentError, DamagedError, LossWarning
from ._file import File, read
from ._options import SETTINGS, Value
from ._pillow_pictures import (METADATA_KEYS, from_pillow, mode_of, pillow_info, shown_colours,
                               to_pillow)
from ._records import Report

FORMAT = "JSCC"
EXTENSION = ".jscc"
PREFIX_SIZE = 16
MOST_HALVINGS = 16


def _is_another_format(prefix: bytes) -> bool:
    Image.init()
    # Some of the tests cannot take a short prefix.
    return any(accept is not None and accept(prefix.ljust(PREFIX_SIZE, b"\xff"))
               for _, accept in Image.OPEN.values())


class JsccImageFile(ImageFile.ImageFile):  # type: ignore[misc]
    """Nothing is decoded before load(), after which `report` says how that went."""

    format = FORMAT
    format_description = "Joint source-channel coded picture"
    report: Optional[Report] = None
    _undecoded: Optional[File] = None
    _halvings: Optional[int] = None
    fp: Any

    def _open(self) -> None:
        prefix = self.fp.read(PREFIX_SIZE)
        # A file that has lost its start is known only by its name.
        is_named = os.fsdecode(self.filename or "").lower().endswith(EXTENSION)
        if not _native.has_signature(prefix, len(prefix)) and (
                not is_named or _is_another_format(prefix)):
            raise SyntaxError("not a .jscc file")
        self._undecoded = read(prefix + self.fp.read())
        info = self._undecoded.info
        mode = mode_of(info.colour, info.components, info.has_alpha, info.depth)
        # From Pillow 10.1 on, `mode` cannot be set.
        setattr(self, "_mode" if hasattr(self, "_mode") else "mode", mode)
        self._size = info.width, info.height
        self.info.update(pillow_info(info.metadata, info.colour, self.mode))
        self.tile: list[Any] = []

    def draft(self, mode: Optional[str], size: Optional[tuple[int, int]]) -> Any:
        """Decodes only the levels that this size needs. thumbnail() calls it."""
        file = self._undecoded
        if file is None or not size or self._halvings is not None:
            return None
        (width, height), halvings = self.size, 0
        while halvings < MOST_HALVINGS:
            halved = decoded_size(file, halvings + 1)
            if halved == self.size or halved[0] < size[0] or halved[1] < size[1]:
                break
            self._size, halvings = halved, halvings + 1
        self._halvings = halvings
        return self.mode, (0, 0, width / 2**halvings, height / 2**halvings)

    def load(self, **settings: Value) -> Any:
        """The first call may give the decoder's settings."""
        if self._undecoded is not None:
            self._decode(self._undecoded, {"reduce": self._halvings, **settings})
        elif settings:
            raise ArgumentError("the picture is decoded already: open it again for other settings")
        return Image.Image.load(self)

    def _decode(self, file: File, settings: dict[str, Value]) -> None:
        picture = decode(file, progress=None, **settings)
        decoded = to_pillow(picture)
        self.im, self._size, self.readonly = decoded.im, decoded.size, 0
        self._undecoded, self.report = None, picture.report
        if "dpi" in self.info and picture.metadata != file.info.metadata:
            self.info["dpi"] = decoded.info.get("dpi")
        self._release_file()
        if self.report is not None and not self.report.complete:
            warnings.warn(f"the picture is degraded: {self.report.layers_ok} of "
                          f"{self.report.layers_total} layers decoded", LossWarning, 3)
        hidden = file.info.components - shown_colours(picture, self.mode) - picture.has_alpha
        if hidden > 0:
            warnings.warn(f"{hidden} of {file.info.components} components are left out: "
                          "jscc.decode() gives them all", LossWarning, 3)
        for name in sorted({"fits-meaning", "png-meaning"} & picture.metadata.keys()):
            warnings.warn(f"Pillow has no place for '{name}', which says what the samples mean: "
                          "jscc.decode() gives it", LossWarning, 3)

    def _release_file(self) -> None:
        if self.fp is not None and self._exclusive_fp:
            self.fp.close()
        self.fp = None

    def verify(self) -> None:
        """Refuses a file whose container is damaged, though it may still give a picture."""
        self._release_file()
        if self._undecoded is not None and self._undecoded.info.damage:
            raise DamagedError("; ".join(self._undecoded.info.damage))


def _save(image: Any, target: IO[bytes], _filename: Any) -> None:
    """As with every format, keywords that are not its own are ignored."""
    given = image.encoderinfo
    picture = from_pillow(image, {key: given[key] for key in METADATA_KEYS if key in given})
    settings = {name: given[name] for name in (*SETTINGS, "progress") if name in given}
    target.write(bytes(encode(picture, **settings)))


def register() -> None:
    Image.register_open(FORMAT, JsccImageFile)
    Image.register_save(FORMAT, _save)
    Image.register_extension(FORMAT, EXTENSION)
    Image.register_mime(FORMAT, "image/x-jscc")
