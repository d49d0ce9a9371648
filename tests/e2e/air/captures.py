"""Makes captures: streams as +1 and -1, packets as lists of bytes, and what links do to them."""

import numpy as np

Random = np.random.Generator


def symbols_of(bits: bytes) -> np.ndarray:
    return 2.0 * np.unpackbits(np.frombuffer(bits, np.uint8)) - 1


def stored(symbols: np.ndarray, kind: str) -> bytes:
    """As a demodulator writes them. "lsb" is packed bits with the first in the LSB."""
    if kind == "float32":
        return symbols.astype("<f4").tobytes()
    if kind == "int8":
        return np.clip(np.rint(50 * symbols), -127, 127).astype(np.int8).tobytes()
    if kind == "unpacked":
        return (symbols > 0).astype(np.uint8).tobytes()
    return np.packbits(symbols > 0, bitorder={"bits": "big", "lsb": "little"}[kind]).tobytes()


def through(symbols: np.ndarray, channel: str, random: Random) -> np.ndarray:
    kind, value = channel.split(":")
    if kind == "bsc":
        return np.where(random.random(len(symbols)) < float(value), -symbols, symbols)
    if kind == "erasure":
        return np.where(random.random(len(symbols)) < float(value), 0, symbols)
    return symbols + random.normal(0, (2 * 10**(float(value) / 10))**-0.5, len(symbols))


def slipped(symbols: np.ndarray, places: np.ndarray, random: Random) -> np.ndarray:
    """At each place a symbol is lost or doubled."""
    repeats = np.ones(len(symbols), int)
    repeats[places] = random.choice([0, 2], len(places))
    return np.repeat(symbols, repeats)


def rough_pass(symbols: np.ndarray, random: Random, cut_out: bool = False) -> np.ndarray:
    """5,000 symbols of noise, then all but the first 5%, with a dropout of 5%, five slips and a
    flip. The noise is as loud as the signal, as it is behind automatic gain."""
    length, level = len(symbols), symbols.std()
    heard = symbols[length // 20:].copy()
    heard[random.integers(len(heard)):] *= -1
    start = random.integers(len(heard) - length // 20)
    dropout = np.zeros(0) if cut_out else random.normal(0, level, length // 20)
    heard = np.concatenate([heard[:start], dropout, heard[start + length // 20:]])
    heard = slipped(heard, random.choice(len(heard), 5, replace=False), random)
    return np.concatenate([random.normal(0, level, 5000), heard])


def packets_of(data: bytes, size: int) -> list[bytes]:
    if len(data) % size:
        raise ValueError(f"{len(data)} bytes are no whole number of packets of {size}")
    return pieces(data, size)


def survivors(packets: list[bytes], lost_share: float, random: Random) -> list[bytes]:
    """In random order."""
    order = random.permutation(len(packets))[round(lost_share * len(packets)):]
    return [packets[index] for index in order]


def with_bit_errors(data: bytes, rate: float, random: Random) -> bytes:
    return stored(through(symbols_of(data), f"bsc:{rate}", random), "bits")


def kiss_frame(data: bytes, command: int = 0) -> bytes:
    escaped = (bytes([command]) + data).replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc")
    return b"\xc0" + escaped + b"\xc0"


def ax25_header(*callsigns: str) -> bytes:
    """From the destination, the source and any repeaters."""
    addresses = b"".join(bytes(2 * ord(letter) for letter in callsign.ljust(6)) + b"\x60"
                         for callsign in callsigns)
    return addresses[:-1] + b"\x61\x03\xf0"


def pieces(data: bytes, size: int) -> list[bytes]:
    return [data[start:start + size] for start in range(0, len(data), size)]


def bursts(count: int, length: float, share: float, random: Random) -> np.ndarray:
    """Which of so many symbols lie in bursts of this mean length."""
    runs = np.stack([random.geometric(share / (1 - share) / length, count),
                     random.geometric(1 / length, count)], 1).ravel()
    ends = np.cumsum(runs)
    return np.searchsorted(ends, np.arange(count), side="right") % 2 == 1
