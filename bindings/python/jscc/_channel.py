"""Simulated channels: "clean", "bsc:P", "awgn:DB", "erasure:P" or "voice:DB"."""

import ctypes
import operator
from typing import Optional, Union, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import checked_rate, sound_samples
from ._errors import ArgumentError
from ._file import Bytes, File, bytes_of, copy_handle
from ._options import c_text


def _checked_seed(seed: int) -> int:
    seed = operator.index(seed)
    if not 0 <= seed < 2**64:
        raise ArgumentError(f"seed must be a whole number from 0 to 2^64 - 1, not {seed}")
    return seed


def _with_fading(spec: str, fading: Optional[str]) -> bytes:
    if fading is not None and not str(spec).startswith("voice:"):
        raise ArgumentError(f"fading needs a channel voice:DB, not {spec!r}")
    return c_text(spec if fading is None else f"{spec}:{fading}", "a channel")


@overload
def channel(sent: File, spec: str, *, seed: int = 1, fading: Optional[str] = None) -> File: ...
@overload
def channel(sent: Bytes, spec: str, *, seed: int = 1) -> bytes: ...


def channel(sent: Union[File, Bytes], spec: str, *, seed: int = 1,
            fading: Optional[str] = None) -> Union[File, bytes]:
    """A File with its codewords through the channel, or any bytes with every bit through it.

    The same input and seed give the same noise on every machine. A voice channel takes a File, and
    may have "good", "moderate" or "poor" fading.
    """
    seed, text = _checked_seed(seed), _with_fading(spec, fading)
    if isinstance(sent, File):
        heard = copy_handle(sent)
        _native.channel_apply(heard, text, seed)
        return File(heard)
    data = np.frombuffer(bytes_of(sent), np.uint8).copy()
    _native.channel_apply_raw(data.ctypes, data.size, text, seed)
    return data.tobytes()


def channel_sound(sound: ArrayLike, sample_rate: int, spec: str, *, seed: int = 1,
                  fading: Optional[str] = None) -> NDArray[np.float32]:
    """Sound through a voice channel. The result may lie outside -1 to 1."""
    samples = sound_samples(sound)
    _native.channel_apply_sound(samples.ctypes, samples.size, checked_rate(sample_rate),
                                _with_fading(spec, fading), _checked_seed(seed))
    return samples


def capacity(spec: str) -> float:
    """In bits for each use."""
    bits = ctypes.c_double()
    _native.channel_capacity(c_text(spec, "a channel"), bits)
    return bits.value
