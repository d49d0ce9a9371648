"""Pictures through `jscc encode` and `jscc decode`."""

from typing import Any

from harness import Program, Result

# With no channel to protect against, a round trip costs the least.
QUICK = ("--channel", "clean", "--worst", "same")
CODED = "coded.jscc"


def round_trip(jscc: Program, source: Any, target: Any, *options: Any,
               size: tuple[Any, ...] = ("--lossless",)) -> Result:
    """Leaves the file in between as CODED. The result holds both commands' messages."""
    encoded = jscc("encode", *QUICK, *size, *options, "--", source, CODED)
    decoded = jscc("decode", "--strict", "--", CODED, target)
    decoded.stderr = encoded.stderr + decoded.stderr
    return decoded
