"""Rows of real numbers, as the library takes them."""

import operator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import ArgumentError


def soft_values(values: ArrayLike, what: str) -> NDArray[np.float32]:
    array = np.asarray(values)
    if array.ndim != 1 or array.dtype.kind not in "if":
        raise ArgumentError(
            f"{what} needs a row of signed real numbers, not {array.dtype} of shape "
            f"{array.shape}; for hard bits, give 2.0 * bits - 1")
    with np.errstate(over="ignore"):
        return array.astype(np.float32)


def sound_samples(sound: ArrayLike) -> NDArray[np.float32]:
    """A copy with a full scale of 1. Integers have the full scale of their type."""
    array = np.asarray(sound)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1 or array.dtype.kind not in "iuf":
        raise ArgumentError(f"sound is a row of real numbers, not {array.dtype} of shape "
                            f"{array.shape}; of several channels, give one, such as sound[:, 0]")
    if array.dtype.kind != "f":
        array = array / 2.0**(8 * array.itemsize - 1) - (array.dtype.kind == "u")
    return soft_values(array, "sound")


def checked_rate(sample_rate: int) -> int:
    rate = operator.index(sample_rate)
    if not 8000 <= rate <= 768000:
        raise ArgumentError(f"sample_rate must be from 8000 to 768000, not {rate}")
    return rate
