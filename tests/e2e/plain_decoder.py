"""The belief propagation of spec/decoding.md, for a codeword of the default profile."""

import math
import zlib

import numpy as np

from reference import code
from reference.notation import digits, to_bytes

SURE, KNOWN, MOST_ITERATIONS = 12, 100, 120
INSIDE = 1 - 1e-9

# A state's bit i is w[t - 1 - i]. Each table is indexed by state and input.
STATE, INPUT = np.indices((8, 2))
INNER = (INPUT ^ STATE >> 1 ^ STATE >> 2) & 1
OUTPUT = (INNER ^ STATE ^ STATE >> 2) & 1
NEXT = (2 * STATE + INNER) % 8
INTO = np.eye(8)[NEXT.ravel()]


def scaled(weights):
    return weights / weights.sum(axis=-1, keepdims=True)


class Branch:
    """Arrays of links are indexed by edge and lane, and those of places by stage and lane."""

    def __init__(self, codeword, number, groups, channel):
        stages, edges = len(channel), np.array(code.edges(codeword, number, groups))
        doping = (0, 1, 2, 4, 6, 8, 12, 16)[codeword.doping]
        weights = np.cumsum([5 if s // 8 * doping % 32 < doping else 16 for s in range(stages)])
        ends = len(edges) * weights // weights[-1]
        self.stage = np.searchsorted(ends, range(len(edges)), "right")
        self.bit = 16 * edges[:, :1] + (np.arange(16) + edges[:, 1:]) % 16
        self.messages = np.zeros(self.bit.shape)
        self.output = 1 + np.tanh(channel / 2)[..., None, None] * (1 - 2 * OUTPUT)
        self.forward, self.backward = np.ones((2, stages + 1, 16, 8))

    def trellis(self, inputs):
        moves = self.output * (1 + INSIDE * inputs[..., None, None] * (1 - 2 * INPUT))
        forward, backward = self.forward, self.backward
        forward[0], backward[-1] = np.roll(forward[-1], 1, 0), np.roll(backward[0], -1, 0)
        for s, move in enumerate(moves):
            forward[s + 1] = scaled((forward[s][..., None] * move).reshape(16, 16) @ INTO)
        for s in reversed(range(len(moves))):
            backward[s] = scaled((moves[s] * backward[s + 1][:, NEXT]).sum(axis=-1))
        z = scaled((forward[:-1, ..., None] * self.output * backward[1:][..., NEXT]).sum(axis=-2))
        return z[..., 0] - z[..., 1]

    def update(self, beliefs):
        soft = np.tanh((beliefs[self.bit] - self.messages) / 2)
        soft[abs(soft) < 1e-12] = 1e-12  # so that a link can be divided out of its product
        inputs = np.ones(self.output.shape[:2])
        np.multiply.at(inputs, self.stage, soft)
        others = (self.trellis(inputs) * inputs)[self.stage] / soft
        messages = np.clip(2 * np.arctanh(np.clip(others, -INSIDE, INSIDE)), -SURE, SURE)
        np.add.at(beliefs, self.bit, messages - self.messages)
        self.messages = messages


def words_of(family, bits):
    """Undoes the scattering of a codeword's planned bits."""
    count = len(bits) // 16
    if not family.scatters:
        return np.reshape(bits, (count, 16))
    return np.array([[bits[(lane + (v * v * 0x9E3779B9 % 2**32 >> 28)) % 16 * count + v]
                      for lane in range(16)] for v in range(count)])


def source_bits(family, codeword, ratios, bits):
    """From undamaged planned bits. The ratio of a known zero is None."""
    first_check = 16 * -(-len(ratios) // 16)
    groups = first_check // 16 + 2 + (0, 1, 2, 4)[codeword.outer]
    beliefs = np.zeros(16 * groups)
    beliefs[:first_check] = KNOWN
    beliefs[:len(ratios)] = [KNOWN if r is None else r * math.log(2) / 64 for r in ratios]
    plain, words = np.split(SURE * (1 - 2 * words_of(family, bits)), [groups * codeword.systematic])
    beliefs[:plain.size] += plain.ravel()
    stages = code.step_count(family, codeword, groups)
    stride, channel = code.stride(stages), np.zeros((len(words) // stages + 2, stages, 16))
    for v, word in enumerate(words):
        channel[(v % 2, v // 2 * stride % stages) if v < 2 * stages else divmod(v, stages)] = word
    branches = [Branch(codeword, number, groups, heard)
                for number, heard in enumerate(channel) if heard.any()]
    for _ in range(MOST_ITERATIONS):
        for branch in branches:
            branch.update(beliefs)
        decided = (beliefs < 0).astype(int).tolist()
        source, crc = decided[:len(ratios)], decided[first_check:first_check + 32]
        if crc == digits(zlib.crc32(to_bytes(source)), 32)[::-1]:
            return source
    raise ValueError(f"{codeword} does not check out")
