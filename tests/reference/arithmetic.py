"""The arithmetic coder of spec/header.md.

Each element takes the value to write and returns the value that is in the bytes. A reader ignores
what it is given, so one description of a structure both packs and unpacks it.
"""

from collections import defaultdict
from typing import Hashable, Optional

from .notation import digits, value_of


class Coder:
    """Reads the given bytes, or writes if there are none. Counters are named by any key."""

    def __init__(self, source: Optional[bytes] = None) -> None:
        self._source = source
        self._passed = bytearray()
        self._low, self._high = 0, 2**32 - 1
        self._counters: dict[Hashable, list[int]] = defaultdict(lambda: [0, 0])

    def finish(self) -> bytes:
        return bytes(self._passed) + bytes([(self._low >> 24) + 1])

    def bit(self, chance: int, bit: int) -> int:
        middle = self._low + ((self._high - self._low) * (65536 - chance) >> 16)
        if self._source is not None:
            ahead = self._source[len(self._passed):len(self._passed) + 4].ljust(4, b"\0")
            bit = int.from_bytes(ahead, "big") > middle
        if bit:
            self._low = middle + 1
        else:
            self._high = middle
        while self._low >> 24 == self._high >> 24:
            self._passed.append(self._low >> 24)
            self._low = (self._low << 8) % 2**32
            self._high = (self._high << 8) % 2**32 + 255
        return int(bit)

    def fixed(self, n: int, value: int) -> int:
        return value_of(self.bit(32768, bit) for bit in digits(value, n))

    def flag(self, counter: Hashable, bit: int) -> int:
        seen = self._counters[counter]
        bit = self.bit(32768 * (2 * seen[1] + 1) // (sum(seen) + 1), bit)
        seen[bit] += 1
        if sum(seen) == 1024:
            seen[:] = seen[0] // 2, seen[1] // 2
        return bit

    def tree(self, n: int, counters: Hashable, value: int) -> int:
        k = 1
        for bit in digits(value, n):
            k = 2 * k + self.flag((counters, k), bit)
        return k - 2**n

    def number(self, model: Hashable, value: int) -> int:
        length = self.tree(5, model, value.bit_length())
        return 2**(length - 1) + self.fixed(length - 1, value) if length else 0

    def signed(self, model: Hashable, value: int) -> int:
        if not self.flag((model, 0), value != 0):
            return 0
        return (-1 if self.flag((model, 32), value < 0) else 1) * self.number(model, abs(value))

    def string(self, value: bytes) -> bytes:
        """The element `bytes`."""
        count = self.signed(object(), len(value))
        return bytes(self.fixed(8, byte) for byte in value.ljust(count, b"\0"))
