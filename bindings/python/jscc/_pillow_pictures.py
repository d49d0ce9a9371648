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
# And for those that are numbers to it, with the values of sRGB, which need no item.
NUMBERS = {"gamma": ("gamma", [1 / 2.2]),
           "chromaticity": ("chromaticities", [0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06])}
METADATA_KEYS = (*ITEMS, *NUMBERS, "dpi", "aspect")
# The blocks that ImageMagick and ExifTool keep in a PNG's text.
RAW_PROFILES = {"APP1": "exif", "exif": "exif", "xmp": "xmp", "icc": "icc_profile",
                "icm": "icc_profile"}
XMP_TURN = re.compile(rb"""(tiff:Orientation[="'>\s]*)([2-8])""")
UNITS_TO_THE_INCH = {b"none": 1, b"inch": 1, b"cm": 2.54}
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
    for key, (name, _) in NUMBERS.items():
        with contextlib.suppress(KeyError, ValueError):
            numbers = tuple(map(float, metadata[name].split()))
            info[key] = numbers[0] if len(numbers) == 1 else numbers
    with contextlib.suppress(KeyError, ValueError):
        across, down, unit = metadata["resolution"].split()
        info["aspect" if unit == b"none" else "dpi"] = tuple(
            float(side) * UNITS_TO_THE_INCH[unit] for side in (across, down))
    return info


def _as_bytes(value: Any) -> bytes:
    return value.encode() if isinstance(value, str) else bytes(value)


def _own_metadata(image: Any) -> dict[str, Any]:
    """Pillow leaves some of a PNG's under the keys of its text."""
    found = {"xmp": image.info.get("XML:com.adobe.xmp")}
    for name, key in RAW_PROFILES.items():
        with contextlib.suppress(KeyError, ValueError):
            block = bytes.fromhex("".join(image.info[f"Raw profile type {name}"].split("\n")[3:]))
            if name != "APP1" or block.startswith(EXIF_PREFIX):
                found[key] = block
    # An sRGB chunk overrides the numbers.
    return {**found, **image.info, **dict.fromkeys(NUMBERS if "srgb" in image.info else ())}


def _upright(image: Any, info: dict[str, Any]) -> Any:
    """A .jscc file is upright, so the turn that EXIF or else XMP asks for is made and taken out."""
    exif = Image.Exif()
    try:
        exif.load(info.get("exif") or b"")
        orientation = exif.get(ORIENTATION)
    except (SyntaxError, struct.error):  # EXIF that cannot be parsed is kept as it is.
        return image
    if orientation is None and (turn := XMP_TURN.search(_as_bytes(info.get("xmp") or b""))):
        orientation = int(turn[2])
    if orientation not in range(2, 9):
        return image
    image = image.copy()
    image.info = {"exif": info["exif"]} if info.get("exif") else {}
    image.getexif()[ORIENTATION] = orientation
    image = ImageOps.exif_transpose(image)
    info.update(image.info)
    if orientation >= 5:
        info.update({key: info[key][::-1] for key in ("dpi", "aspect") if info.get(key)})
    return image


def _metadata(info: Mapping[str, Any]) -> dict[str, bytes]:
    metadata = {name: _as_bytes(info[key]) for key, name in ITEMS.items() if info.get(key)}
    for key, (name, of_srgb) in NUMBERS.items():
        numbers = np.atleast_1d(info.get(key, of_srgb))
        if len(numbers) == len(of_srgb) and not np.allclose(numbers, of_srgb, rtol=0, atol=1e-4):
            metadata[name] = " ".join(f"{number:.7g}" for number in numbers).encode()
    if "exif" in metadata:
        metadata["exif"] = metadata["exif"].removeprefix(EXIF_PREFIX)
    if "xmp" in metadata:
        metadata["xmp"] = XMP_TURN.sub(rb"\g<1>1", metadata["xmp"])
    for key, unit in (("aspect", "none"), ("dpi", "inch")):
        if info.get(key) and all(side > 0 for side in info[key]):
            across, down = map(float, info[key])
            metadata["resolution"] = f"{across:.10g} {down:.10g} {unit}".encode()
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
    info = {key: value for key, value in {**_own_metadata(image), **(given or {})}.items()
            if key in METADATA_KEYS and value is not None}
    if isinstance(info.get("exif"), Image.Exif):
        info["exif"] = info["exif"].tobytes()
    if image.mode in WITH_TRANSPARENT_COLOUR and (
            "transparency" in image.info or image.mode == "P" and image.palette.mode == "RGBA"):
        image = image.convert(WITH_TRANSPARENT_COLOUR[image.mode])
    elif image.mode in CONVERSIONS:
        image = image.convert(CONVERSIONS[image.mode])
    clear = image.info.get("transparency")
    image = _upright(image, info)
    if image.mode.startswith("I"):
        grey = _wide_grey(image)
        if clear is not None and grey.dtype == np.uint16:
            grey = np.dstack([grey, np.where(grey == clear, 0, 65535).astype(np.uint16)])
        return Picture(grey, metadata=_metadata(info))
    if image.mode not in COLOURS:
        raise ArgumentError(f"jscc cannot take Pillow's mode {image.mode}: convert it first")
    # An array of mode 1 has 255 for True.
    samples = np.asarray(image.convert("L")) > 0 if image.mode == "1" else np.asarray(image)
    return Picture(samples, colour=COLOURS[image.mode], metadata=_metadata(info))
