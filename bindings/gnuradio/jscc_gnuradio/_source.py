"""The block that sends a picture."""

from pathlib import Path
from typing import Any, Mapping, Optional, Sequence

import jscc
import numpy as np
from gnuradio import gr
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

WORK_DONE = -1
OUTPUTS = ("packed", "bits", "symbols")


def _file_of(picture: str, settings: Mapping[str, Any]) -> jscc.File:
    """A .jscc file or a transmission is sent as it was planned."""
    try:
        with Image.open(picture) as image:
            if image.format != "JSCC":
                return jscc.encode(image, **settings)
    except UnidentifiedImageError:
        pass
    return jscc.read(Path(picture))


class Source(gr.sync_block):  # type: ignore[misc]
    """Gives what `jscc transmit` writes: as it is, as a byte for each bit, or as floats of +-1."""

    def __init__(self, picture: str, output: str = "packed", repeat: bool = False,
                 settings: Optional[Mapping[str, jscc.Value]] = None,
                 options: Optional[Mapping[str, jscc.Value]] = None) -> None:
        if output not in OUTPUTS:
            raise jscc.ArgumentError(f"output must be packed, bits or symbols, not {output!r}")
        super().__init__("JSCC Source", None, [np.float32 if output == "symbols" else np.uint8])
        try:
            self.file = _file_of(picture, settings or {})
        except jscc.Error as error:
            raise type(error)(f"{picture}: {error}") from None
        items: NDArray[Any] = np.frombuffer(jscc.transmit(self.file, **(options or {})), np.uint8)
        if output != "packed":
            items = np.unpackbits(items)
        self._items = 2 * items.astype(np.int8) - 1 if output == "symbols" else items
        self._repeat, self._position = repeat, 0

    def work(self, _inputs: object, outputs: Sequence[NDArray[Any]]) -> int:
        if self._position == len(self._items):
            if not self._repeat:
                return WORK_DONE
            self._position = 0
        items = self._items[self._position:self._position + len(outputs[0])]
        outputs[0][:len(items)] = items
        self._position += len(items)
        return len(items)
