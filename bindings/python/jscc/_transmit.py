"""Files as streams, packets and sound."""

import ctypes
from typing import Mapping, Optional

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import ArgumentError
from ._file import Source, read
from ._job import Job
from ._options import Value, new_air_options, split_air

PACKET_FORMATS = ("packets", "kiss", "hex", "base64")


def _pieces(source: Source, keywords: Mapping[str, Value]) -> list[bytes]:
    options, settings = split_air(keywords)
    job, air_options = Job(settings), new_air_options(options)
    file = read(source, progress=None, **settings)
    pieces: list[bytes] = []

    def keep(address: Optional[int], size: int) -> None:
        pieces.append(_native.copy_bytes(address, size))
    sink = _native.jscc_sink(job.callback(keep))
    job.run(lambda: _native.transmit(file._handle, air_options, job.settings, sink, None))
    return pieces


def transmit(source: Source, **options: Value) -> bytes:
    """What goes on the air, with the options of `jscc transmit`, such as format="float32"."""
    return b"".join(_pieces(source, options))


def transmit_sound(source: Source, sample_rate: int = 48000,
                   **keywords: Value) -> NDArray[np.float32]:
    """The sound for a voice radio, from -1 to 1, with options such as lead_in=0.5."""
    options, settings = split_air({"sample_rate": sample_rate, **keywords})
    job, air_options = Job(settings), new_air_options(options)
    file = read(source, progress=None, **settings)
    samples, count = _native.Handle(_native.free), ctypes.c_size_t()
    job.run(lambda: _native.transmit_sound(file._handle, air_options, job.settings,
                                           samples.address, count))
    size = count.value * ctypes.sizeof(ctypes.c_float)
    return np.frombuffer(_native.copy_bytes(samples.address.value, size), np.float32).copy()


def packets(source: Source, *, format: str = "packets", **options: Value) -> list[bytes]:
    """As transmit(), but a packet at a time."""
    if format not in PACKET_FORMATS:
        raise ArgumentError(f"packets come as {', '.join(PACKET_FORMATS)}, not as {format!r}")
    return _pieces(source, {"format": format, **options})
