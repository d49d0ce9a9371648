"""Simulated channels: "clean", "bsc:P", "awgn:DB" or "erasure:P"."""

import ctypes
import operator
from typing import Union, overload

import numpy as np

from . import _native
from ._errors import ArgumentError
from ._file import Bytes, File, bytes_of, copy_handle
from ._options import c_text


@overload
def channel(sent: File, spec: str, *, seed: int = 1) -> File: ...
@overload
def channel(sent: Bytes, spec: str, *, seed: int = 1) -> bytes: ...


def channel(sent: Union[File, Bytes], spec: str, *, seed: int = 1) -> Union[File, bytes]:
    """A File with its codewords through the channel, or any bytes with every bit through it.

    The same input and seed give the same noise on every machine.
    """
    seed = operator.index(seed)
    if not 0 <= seed < 2**64:
        raise ArgumentError(f"seed must be a whole number from 0 to 2^64 - 1, not {seed}")
    if isinstance(sent, File):
        heard = copy_handle(sent)
        _native.channel_apply(heard, c_text(spec, "a channel"), seed)
        return File(heard)
    data = np.frombuffer(bytes_of(sent), np.uint8).copy()
    _native.channel_apply_raw(data.ctypes, data.size, c_text(spec, "a channel"), seed)
    return data.tobytes()


def capacity(spec: str) -> float:
    """In bits for each use."""
    bits = ctypes.c_double()
    _native.channel_capacity(c_text(spec, "a channel"), bits)
    return bits.value
