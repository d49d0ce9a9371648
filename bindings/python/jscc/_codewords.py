"""Codewords without framing, for a modem or a channel model of one's own."""

import math
from typing import Any, Callable, Iterable, Mapping, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import soft_values
from ._errors import ArgumentError
from ._file import File, Source, new_handle, read
from ._job import Job
from ._options import Value, new_air_options

MOST_EXTRA = 100
LONGEST = 2**32 - 1


def _sent_rows(source: Source, extra: float, settings: Mapping[str, Value],
               get: Callable[..., None], dtype: type) -> list[NDArray[Any]]:
    if not 0 <= extra <= MOST_EXTRA:
        raise ArgumentError(f"extra must be a number from 0 to {MOST_EXTRA}, not {extra}")
    job = Job(settings)
    file = read(source, progress=None, **settings)._handle
    planned = (_native.file_codeword_length(file, index)
               for index in range(_native.file_codeword_count(file)))
    lengths = np.array([min(math.ceil(each * (1 + extra)), LONGEST) for each in planned], np.uint32)
    ends = np.cumsum(lengths, dtype=np.int64)
    joined: NDArray[Any] = np.empty(ends[-1], dtype)
    job.run(lambda: get(file, lengths.ctypes, job.settings, joined.ctypes))
    return np.split(joined, ends[:-1])


def codewords(source: Source, *, extra: float = 0, **settings: Value) -> list[NDArray[np.uint8]]:
    """The bits of each codeword, as 0 and 1. The first is the coded header.

    extra=0.5 makes each one half as long again, as a top-up.
    """
    return _sent_rows(source, extra, settings, _native.file_get_bits, np.uint8)


def symbols(source: Source, *, extra: float = 0, **settings: Value) -> list[NDArray[np.float32]]:
    """As codewords(), but real numbers of mean power 1: the bits, with any residual on top."""
    return _sent_rows(source, extra, settings, _native.file_get_symbols, np.float32)


def _heard_rows(header: _native.Handle,
                values: Iterable[ArrayLike]) -> tuple[NDArray[np.uint32], NDArray[np.float32]]:
    """Their lengths, and all of them end to end."""
    rows = [soft_values(row, f"codeword {number}") for number, row in enumerate(values)]
    count = _native.file_codeword_count(header)
    if len(rows) != count:
        raise ArgumentError(f"the file has {count} codewords, but there are values for {len(rows)}")
    return np.array([min(len(row), LONGEST) for row in rows], np.uint32), np.concatenate(rows)


def from_soft(sent: Source, values: Iterable[ArrayLike], **notes: Value) -> File:
    """What was heard of the codewords of `sent`, which lends only its header and metadata.

    There is a row of values for each codeword, from its start and of any length. All are on one
    scale, such as symbols or log-likelihood ratios: positive for a 1, and 0 or NaN for an erasure.
    The notes are time, station, frequency and note.
    """
    header, heard = read(sent)._handle, new_handle()
    lengths, joined = _heard_rows(header, values)
    _native.file_from_values(header, lengths.ctypes, joined.ctypes, new_air_options(notes),
                             heard.address)
    return File(heard)


def from_symbols(sent: Source, values: Iterable[ArrayLike],
                 variances: Union[float, Iterable[ArrayLike]], **notes: Value) -> File:
    """As from_soft(), for what was heard of symbols(), on the scale that they were sent on.

    `variances` is that of the noise: one number, or rows like the values, with inf for an erasure.
    """
    header, heard = read(sent)._handle, new_handle()
    lengths, joined = _heard_rows(header, values)
    if isinstance(variances, Iterable):
        noise_lengths, noise = _heard_rows(header, variances)
        if not np.array_equal(noise_lengths, lengths):
            raise ArgumentError("there has to be a variance for each value")
    else:
        noise = np.full_like(joined, variances)
    _native.file_from_symbols(header, lengths.ctypes, joined.ctypes, noise.ctypes,
                              new_air_options(notes), heard.address)
    return File(heard)
