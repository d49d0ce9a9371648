"""Arrays as the library's pictures, and back."""

import ctypes
import sys
from typing import Any, Mapping, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._errors import ArgumentError
from ._options import c_text
from ._records import COLOURS, Colour, Report, copy_metadata


class Picture:
    """Samples, as rows x columns or rows x columns x components, and what they mean.

    They are bool, or integers of 8 or 16 bits, signed or not, of which `depth` bits are used.
    Unless it is told otherwise, it takes 1 to 4 components for grey, grey and alpha, RGB and RGBA,
    and more for bands. Alpha is last, and not premultiplied. A decoded picture has a `report`.
    """

    def __init__(self, samples: ArrayLike, *, colour: Optional[Colour] = None,
                 has_alpha: Optional[bool] = None, depth: Optional[int] = None,
                 metadata: Optional[Mapping[str, Union[bytes, str]]] = None) -> None:
        self.samples: NDArray[Any] = np.asarray(samples)
        components = _components(self.samples)
        if has_alpha is None:
            has_alpha = (colour, components) in [(None, 2), (None, 4), ("grey", 2), ("rgb", 4),
                                                 ("cmyk", 5)]
        usual: dict[int, Colour] = {1: "grey", 3: "rgb"}
        plain = usual.get(components - has_alpha, "bands")
        self.colour: Colour = plain if colour is None else colour
        self.has_alpha = has_alpha
        self.depth = _bits(self.samples) if depth is None else depth
        self.metadata = {name: _item_bytes(value) for name, value in (metadata or {}).items()}
        self.report: Optional[Report] = None

    def __array__(self, dtype: Optional[DTypeLike] = None,
                  copy: Optional[bool] = None) -> NDArray[Any]:
        return np.array(self.samples, dtype) if copy else np.asarray(self.samples, dtype)

    def to_pillow(self) -> Any:
        """The Pillow image that Image.open() would give."""
        from ._pillow_pictures import to_pillow
        return to_pillow(self)

    def __repr__(self) -> str:
        return (f"<jscc.Picture {self.samples.shape} {self.colour}"
                f"{' with alpha' if self.has_alpha else ''}, {self.depth} bits>")


PictureLike = Union[Picture, ArrayLike]


def _item_bytes(value: Union[bytes, str]) -> bytes:
    return value.encode() if isinstance(value, str) else bytes(memoryview(value))


def _components(samples: NDArray[Any]) -> int:
    if samples.ndim not in (2, 3):
        raise ArgumentError("a picture is an array of rows x columns or of rows x columns x "
                            f"components, not one of shape {samples.shape}")
    return samples.shape[2] if samples.ndim == 3 else 1


def _bits(samples: NDArray[Any]) -> int:
    if samples.dtype.kind not in "biu" or samples.itemsize > 2:
        raise ArgumentError(f"samples must be bool or integers of 8 or 16 bits, not {samples.dtype}"
                            ": scale them to uint8 or uint16")
    return 1 if samples.dtype.kind == "b" else 8 * samples.itemsize


def as_picture(picture: PictureLike) -> Picture:
    if isinstance(picture, Picture):
        return picture
    # As an array, a palette's indexes would pass for grey, and CMYK for RGBA.
    pillow = sys.modules.get("PIL.Image")
    if pillow is not None and isinstance(picture, pillow.Image):
        from ._pillow_pictures import from_pillow
        return from_pillow(picture)
    return Picture(picture)


def unsigned_samples(picture: Picture) -> NDArray[Any]:
    """A copy as the library holds them: rows x columns x components, from 0 to 2^depth - 1."""
    samples, depth = picture.samples, picture.depth
    components, bits = _components(samples), _bits(samples)
    if depth not in range(1, 17):
        raise ArgumentError(f"a depth of {depth} bits is outside 1 to 16")
    low = -2**(depth - 1) if samples.dtype.kind == "i" else 0
    if depth < bits and samples.size > 0:
        least, most = int(samples.min()), int(samples.max())
        if least < low or most >= low + 2**depth:
            raise ArgumentError(f"samples from {least} to {most} do not fit {depth} bits")
    copy = samples.astype(np.uint8 if depth <= 8 else np.uint16, order="C")
    if low != 0:
        copy += copy.dtype.type(-low)
    return copy.reshape(*samples.shape[:2], components)


class NativePicture(_native.Handle):
    """It has a copy of the samples, since other threads run while the library reads them."""

    def __init__(self, source: PictureLike) -> None:
        super().__init__(_native.picture_free)
        picture = as_picture(source)
        if picture.colour not in COLOURS:
            raise ArgumentError(f"colour must be grey, rgb, cmyk or bands, not {picture.colour!r}")
        self._samples = unsigned_samples(picture)
        height, width, components = (min(side, 2**32 - 1) for side in self._samples.shape)
        shape = _native.jscc_picture(
            width, height, components, int(picture.depth), COLOURS.index(picture.colour),
            picture.has_alpha, picture.samples.dtype.kind == "i", self._samples.ctypes.data)
        _native.picture_wrap(shape, 0, self.address)
        for name, value in picture.metadata.items():
            data = _item_bytes(value)
            _native.picture_set_metadata(self, c_text(name, "a metadata name"), data, len(data))


def copy_picture(handle: _native.Handle) -> Picture:
    shape = handle.view(_native.jscc_picture)
    sample: Any = ctypes.c_uint8 if shape.depth <= 8 else ctypes.c_uint16
    sides = (shape.height, shape.width, shape.components)[:2 if shape.components == 1 else 3]
    memory = (sample * (shape.height * shape.width * shape.components)).from_address(shape.samples)
    samples = np.frombuffer(memory, sample).reshape(sides).copy()
    if shape.is_signed:
        samples -= samples.dtype.type(2**(shape.depth - 1))
        samples = samples.view(f"i{samples.itemsize}")
    return Picture(samples, colour=COLOURS[shape.colour], has_alpha=shape.has_alpha,
                   depth=shape.depth, metadata=copy_metadata(handle))
