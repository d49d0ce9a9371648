"""What the tests of the ImageMagick coder share."""

from pathlib import Path
from typing import Any

import numpy as np

from harness import Program

SIGNATURE = b"\x8bJSCC\r\n\x1a\n"
# A clean channel keeps the files small and the tests quick.
CLEAN = ("-define", "jscc:channel=clean", "-define", "jscc:worst=same")
LOSSLESS = ("-define", "jscc:lossless=true", *CLEAN)


def is_jscc(path: Any) -> bool:
    """Without the module, `convert` succeeds and writes the input's format under our name."""
    return Path(path).read_bytes().startswith(SIGNATURE)


def write(convert: Program, *arguments: Any, to: str = "out.jscc") -> Path:
    assert convert(*arguments, to).stderr == ""
    assert is_jscc(to)
    return Path(to)


def pixels(convert: Program, *arguments: Any, channels: str = "rgba") -> np.ndarray:
    """What ImageMagick holds after these arguments, at 16 bits."""
    done = convert(*arguments, "-print", "%w %h\\n", "-depth", 16, "-endian", "MSB",
                   "-define", "quantum:format=unsigned", "-define", "quantum:polarity=min-is-black",
                   f"{channels}:pixels.raw")
    width, height = map(int, done.stdout.split())
    return np.fromfile("pixels.raw", ">u2").reshape(height, width, -1).astype(int)
