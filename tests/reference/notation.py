"""The notation of spec/README.md."""

from typing import Iterable, Sequence


def ceil_div(a: int, b: int) -> int:
    return -(-a // b)


def clamp(x: int, low: int, high: int) -> int:
    return max(low, min(x, high))


def sign(x: int) -> int:
    return (x > 0) - (x < 0)


def digits(value: int, width: int) -> list[int]:
    """The highest first."""
    return [value >> shift & 1 for shift in reversed(range(width))]


def value_of(bits: Iterable[int]) -> int:
    value = 0
    for bit in bits:
        value = 2 * value + bit
    return value


def to_bits(data: bytes) -> list[int]:
    return [bit for byte in data for bit in digits(byte, 8)]


def to_bytes(bits: Sequence[int]) -> bytes:
    padded = list(bits) + [0] * (-len(bits) % 8)
    return bytes(value_of(padded[at:at + 8]) for at in range(0, len(padded), 8))
