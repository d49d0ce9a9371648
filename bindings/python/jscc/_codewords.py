"""Codewords without framing, for a modem or a channel model of one's own."""

import math
from typing import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import ArgumentError
from ._file import File, Source, new_handle, read
from ._job import Job
from ._options import Value, new_air_options

MOST_EXTRA = 100
LONGEST = 2**32 - 1


def codewords(source: Source, *, extra: float = 0, **settings: Value) -> list[NDArray[np.uint8]]:
    """The bits of each codeword, as 0 and 1. The first is the coded header.

    extra=0.5 makes each one half as long again, as a top-up.
    """
    if not 0 <= extra <= MOST_EXTRA:
        raise ArgumentError(f"extra must be a number from 0 to {MOST_EXTRA}, not {extra}")
    job = Job(settings)
    file = read(source, progress=None, **settings)._handle
    planned = (_native.file_codeword_length(file, index)
               for index in range(_native.file_codeword_count(file)))
    lengths = np.array([min(math.ceil(each * (1 + extra)), LONGEST) for each in planned], np.uint32)
    ends = np.cumsum(lengths, dtype=np.int64)
    bits = np.empty(ends[-1], np.uint8)
    job.run(lambda: _native.file_get_bits(file, lengths.ctypes, job.settings, bits.ctypes))
    return np.split(bits, ends[:-1])


def _soft_values(number: int, values: ArrayLike) -> NDArray[np.float32]:
    array = np.asarray(values)
    if array.ndim != 1 or array.dtype.kind not in "if":
        raise ArgumentError(
            f"codeword {number} needs a row of signed real numbers, not {array.dtype} of shape "
            f"{array.shape}; for hard bits, give 2.0 * bits - 1")
    with np.errstate(over="ignore"):
        return array.astype(np.float32)


def from_soft(sent: Source, values: Iterable[ArrayLike], **notes: Value) -> File:
    """What was heard of the codewords of `sent`, which lends only its header and metadata.

    There is a row of values for each codeword, from its start and of any length. All are on one
    scale, such as symbols or log-likelihood ratios: positive for a 1, and 0 or NaN for an erasure.
    The notes are time, station, frequency and note.
    """
    header = read(sent)._handle
    rows = [_soft_values(number, row) for number, row in enumerate(values)]
    count = _native.file_codeword_count(header)
    if len(rows) != count:
        raise ArgumentError(f"the file has {count} codewords, but there are values for {len(rows)}")
    lengths = np.array([min(len(row), LONGEST) for row in rows], np.uint32)
    joined, heard = np.concatenate(rows), new_handle()
    _native.file_from_values(header, lengths.ctypes, joined.ctypes, new_air_options(notes),
                             heard.address)
    return File(heard)
