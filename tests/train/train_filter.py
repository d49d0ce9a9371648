#!/usr/bin/python3
"""Trains the restoring filter, and prints codec/restore/weights.c.

    train_filter.py RESTORE-EXAMPLES STEPS PICTURE...

The filter carries two kinds of channels. Odd ones change their sign with the picture's detail, and
even ones do not. Each stage filters the odd ones, judges from their sizes and from the doubts how
far each result can be trusted, and adds that much of it. So a flat area stays flat, and dark detail
is treated as light detail is.
"""

import math
import sys
from typing import Optional

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from filter_source import Source
from restore_views import DETAILS, DOUBTS, ONE, Examples, View
from soap import Soap

# Odd and even channels, and stages, before, at and after the coarser scale.
FINE, COARSE = (24, 16), (32, 16)
STAGES = 1, 3, 2
BATCH, KEPT_VIEWS, REFRESH_EVERY = 10, 240, 30
RATE, WARM_STEPS, FALLING_SHARE = 1.5e-3, 100, 0.7
# A patch has no neighbours, so its rim is not counted.
RIM = 2
# The library's logarithm of a magnitude is in 64ths of a bit.
MAGNITUDE_UNIT = math.log(2) * ONE / 64


def convolution(inputs: int, outputs: int, side: int, has_bias: bool = False) -> nn.Conv2d:
    return nn.Conv2d(inputs, outputs, side, padding=side // 2, bias=has_bias)


class Stage(nn.Module):
    def __init__(self, before: tuple[int, int], after: tuple[int, int]) -> None:
        super().__init__()
        self.adds = before[0] == after[0]
        self.filter = convolution(before[0], after[0], 3)
        self.judge = convolution(after[0], after[1], 3, True)
        self.recall = convolution(before[1], after[1], 1)
        self.gate = convolution(after[1], after[0], 1, True)
        assert self.gate.bias is not None
        nn.init.constant_(self.gate.bias, 0.5)

    def forward(self, odd: torch.Tensor, even: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        filtered = self.filter(odd)
        even = functional.relu(self.judge(torch.log(filtered.abs() * 4 + 1)) + self.recall(even))
        trusted = filtered * functional.hardtanh(self.gate(even))
        return odd + trusted if self.adds else trusted, even

    def export(self, source: Source, odd: int, even: int) -> tuple[int, int]:
        filtered = source.convolve("LINEAR", [(odd, self.filter.weight)])
        sizes = source.rearrange("MAGNITUDES", filtered)
        even = source.convolve("RECTIFIED", [(sizes, self.judge.weight * MAGNITUDE_UNIT),
                                             (even, self.recall.weight)], self.judge.bias)
        skipped: Optional[int] = odd if self.adds else None
        return source.convolve("GATE", [(even, self.gate.weight)], self.gate.bias, filtered,
                               skipped), even


class Filter(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.before = [Stage(FINE if i else (DETAILS, DOUBTS), FINE) for i in range(STAGES[0])]
        self.coarse = [Stage(COARSE if i else (COARSE[0], DOUBTS), COARSE)
                       for i in range(STAGES[1])]
        self.after = [Stage(FINE, FINE) for _ in range(STAGES[2])]
        self.stages = nn.ModuleList(self.before + self.coarse + self.after)
        self.down = nn.Conv2d(FINE[0], COARSE[0], 2, 2, bias=False)
        self.coarse_details = convolution(DETAILS, COARSE[0], 1)
        self.up = nn.ConvTranspose2d(COARSE[0], FINE[0], 2, 2, bias=False)
        self.last = convolution(FINE[0], DETAILS, 3)
        self.last.weight.data *= 0.1

    def forward(self, fine: torch.Tensor, coarse: torch.Tensor) -> torch.Tensor:
        near = fine[:, :DETAILS], fine[:, DETAILS:]
        for stage in self.before:
            near = stage(*near)
        far = self.down(near[0]) + self.coarse_details(coarse[:, :DETAILS]), coarse[:, DETAILS:]
        for stage in self.coarse:
            far = stage(*far)
        near = near[0] + self.up(far[0]), near[1]
        for stage in self.after:
            near = stage(*near)
        changes: torch.Tensor = self.last(near[0])
        return changes

    def export(self) -> str:
        source = Source()
        near = source.given("DETAILS", 0, DETAILS), source.given("DOUBTS", 0, DOUBTS)
        for stage in self.before:
            near = stage.export(source, *near)
        down = self.down.weight.permute(0, 2, 3, 1).reshape(COARSE[0], -1, 1, 1)
        far = source.convolve("LINEAR", [
            (source.rearrange("GATHER", near[0]), down),
            (source.given("DETAILS", 1, DETAILS), self.coarse_details.weight)
        ]), source.given("DOUBTS", 1, DOUBTS)
        for stage in self.coarse:
            far = stage.export(source, *far)
        up = self.up.weight.permute(2, 3, 1, 0).reshape(-1, COARSE[0], 1, 1)
        corners = source.convolve("LINEAR", [(far[0], up)])
        near = source.rearrange("SPREAD", corners, near[0]), near[1]
        for stage in self.after:
            near = stage.export(source, *near)
        source.convolve("LINEAR", [(near[0], self.last.weight)])
        return source.text()


def tensors(views: list[View]) -> list[torch.Tensor]:
    stacks = zip(*((view.fine, view.coarse, view.errors) for view in views))
    return [torch.from_numpy(np.stack(stack)).permute(0, 3, 1, 2) / ONE for stack in stacks]


def train(examples: Examples, steps: int) -> Filter:
    torch.manual_seed(1)
    network = Filter()
    for weights in network.parameters():
        if weights.dim() == 4:
            weights.data = weights.data.contiguous(memory_format=torch.channels_last)
    optimiser = Soap(network.parameters())
    for step in range(steps):
        patches, shares = examples.draw(BATCH)
        fine, coarse, errors = tensors(patches)
        left = (network(fine, coarse) - errors)[:, :, RIM:-RIM, RIM:-RIM].square().sum((1, 2, 3))
        (left * torch.tensor(shares).float()).mean().backward()
        optimiser.step(RATE * min(1, (step + 1) / WARM_STEPS, (1 - step / steps) / FALLING_SHARE))
        if step % REFRESH_EVERY == 0:
            examples.refresh()
        if step % 1000 == 0:
            print(f"step {step} of {steps}", file=sys.stderr, flush=True)
    return network


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    print(train(Examples(sys.argv[1], sys.argv[3:], KEPT_VIEWS), int(sys.argv[2])).export())


if __name__ == "__main__":
    main()
