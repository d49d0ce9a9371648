"""Pillow's images as pictures, and back."""

import contextlib
import re
import struct
from typing import Any, Mapping, Optional

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps

from ._errors import ArgumentError
from ._picture import Picture, unsigned_samples
from ._records import Colour

EXIF_PREFIX = b"Exif\0\0"
ORIENTATION = 274
# Pillow's names for the items of metadata that are bytes to both.
ITEMS = {"icc_profile": "icc", "exif": "exif", "xmp": "xmp", "comment": "comment"}
METADATA_KEYS = (*ITEMS, "dpi")
UNITS_TO_THE_INCH = {b"inch": 1, b"cm": 2.54}
COLOURS: dict[str, Colour] = {"1": "grey", "L": "grey", "LA": "grey", "RGB": "rgb", "RGBA": "rgb",
                              "CMYK": "cmyk"}
CONVERSIONS = {"La": "LA", "RGBa": "RGBA", "PA": "RGBA", "P": "RGB", "RGBX": "RGB", "YCbCr": "RGB",
               "HSV": "RGB"}
WITH_TRANSPARENT_COLOUR = {"1": "LA", "L": "LA", "P": "RGBA", "RGB": "RGBA"}


def mode_of(colour: Colour, components: int, has_alpha: bool, depth: int) -> str:
    """Of further bands, the first three or the first one are shown."""
    if colour == "cmyk":
        return "RGBA" if has_alpha else "CMYK"
    if colour != "grey" and components - has_alpha >= 3:
        return "RGBA" if has_alpha else "RGB"
    if has_alpha:
        return "LA"
    return "1" if depth == 1 else "L" if depth <= 8 else "I;16"


def shown_colours(picture: Picture, mode: str) -> int:
    return 4 if picture.colour == "cmyk" else 3 if mode.startswith("RGB") else 1


def _rescaled(samples: NDArray[Any], peak: int, new_peak: int) -> NDArray[Any]:
    if peak == new_peak:
        return samples
    table = (np.arange(peak + 1, dtype=np.int64) * new_peak + peak // 2) // peak
    rescaled: NDArray[Any] = table.astype(np.min_scalar_type(new_peak))[samples]
    return rescaled


def to_pillow(picture: Picture) -> Any:
    samples, peak = unsigned_samples(picture), 2**picture.depth - 1
    mode = mode_of(picture.colour, samples.shape[2], picture.has_alpha, picture.depth)
    colours = samples[..., :shown_colours(picture, mode)]
    if picture.colour == "cmyk" and mode != "CMYK":
        light = peak - colours.astype(np.uint32)
        colours = (light[..., :3] * light[..., 3:] + peak // 2) // peak
    shown = np.dstack([colours, samples[..., -1]]) if picture.has_alpha else colours
    raster = (_rescaled(shown, peak, 65535).astype("<u2", copy=False) if mode == "I;16" else
              _rescaled(shown, peak, 255).astype(np.uint8, copy=False))
    image = Image.frombytes(mode, shown.shape[1::-1], raster.tobytes(), "raw",
                            "1;8" if mode == "1" else mode)
    image.info.update(pillow_info(picture.metadata, picture.colour, mode))
    return image


def pillow_info(metadata: Mapping[str, bytes], colour: Colour, mode: str) -> dict[str, Any]:
    info: dict[str, Any] = {key: metadata[name] for key, name in ITEMS.items() if name in metadata}
    if "exif" in info:
        info["exif"] = EXIF_PREFIX + info["exif"]
    if colour == "cmyk" and mode != "CMYK":
        info.pop("icc_profile", None)
    with contextlib.suppress(KeyError, ValueError):
        across, down, unit = metadata["resolution"].split()
        info["dpi"] = tuple(float(side) * UNITS_TO_THE_INCH[unit] for side in (across, down))
    return info


def _upright(image: Any, info: dict[str, Any]) -> Any:
    """A .jscc file is upright, so the turn that EXIF asks for is made, and taken out of `info`."""
    exif = Image.Exif()
    try:
        exif.load(info.get("exif") or b"")
        orientation = exif.get(ORIENTATION, 1)
    except (SyntaxError, struct.error):  # EXIF that cannot be parsed is kept as it is.
        return image
    if orientation not in range(2, 9):
        return image
    image = image.copy()
    image.info = info.copy()
    image.getexif()[ORIENTATION] = orientation
    image = ImageOps.exif_transpose(image)
    info.update(image.info)
    if orientation >= 5 and info.get("dpi"):
        info["dpi"] = info["dpi"][::-1]
    return image


def _metadata(info: Mapping[str, Any]) -> dict[str, bytes]:
    metadata = {name: info[key].encode() if isinstance(info[key], str) else bytes(info[key])
                for key, name in ITEMS.items() if info.get(key)}
    if "exif" in metadata:
        metadata["exif"] = metadata["exif"].removeprefix(EXIF_PREFIX)
    if "xmp" in metadata:
        metadata["xmp"] = re.sub(rb"""(tiff:Orientation[="'>\s]*)[2-8]""", rb"\g<1>1",
                                 metadata["xmp"])
    if info.get("dpi") and all(side > 0 for side in info["dpi"]):
        across, down = map(float, info["dpi"])
        metadata["resolution"] = f"{across:.10g} {down:.10g} inch".encode()
    return metadata


def _wide_grey(image: Any) -> NDArray[Any]:
    """Pillow opens many files of 16 bits as integers of 32."""
    samples = np.asarray(image)
    for kind in (np.uint16, np.int16):
        if np.array_equal(samples, samples.astype(kind)):
            return samples.astype(kind)
    raise ArgumentError(f"samples from {samples.min()} to {samples.max()} do not fit 16 bits")


def from_pillow(image: Any, given: Optional[Mapping[str, Any]] = None) -> Picture:
    """What is `given` takes the place of the image's own metadata."""
    image.load()
    info = {key: value for key, value in {**image.info, **(given or {})}.items()
            if key in METADATA_KEYS and value is not None}
    if isinstance(info.get("exif"), Image.Exif):
        info["exif"] = info["exif"].tobytes()
    if image.mode in WITH_TRANSPARENT_COLOUR and (
            "transparency" in image.info or image.mode == "P" and image.palette.mode == "RGBA"):
        image = image.convert(WITH_TRANSPARENT_COLOUR[image.mode])
    elif image.mode in CONVERSIONS:
        image = image.convert(CONVERSIONS[image.mode])
    image = _upright(image, info)
    if image.mode.startswith("I"):
        return Picture(_wide_grey(image), metadata=_metadata(info))
    if image.mode not in COLOURS:
        raise ArgumentError(f"jscc cannot take Pillow's mode {image.mode}: convert it first")
    # An array of mode 1 has 255 for True.
    samples = np.asarray(image.convert("L")) > 0 if image.mode == "1" else np.asarray(image)
    return Picture(samples, colour=COLOURS[image.mode], metadata=_metadata(info))
