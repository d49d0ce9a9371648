"""Draws the paper's figure, PSNR against efficiency over bsc:0.05, and prints its numbers as CSV.

The joint and the separated schemes each keep one quantiser while the budget changes, as in the
paper. Each is also shown with its source rate chosen anew for every budget.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Callable, Optional

import numpy as np

import pictures
from harness import Build
from paper_plot import Curve, Point, draw
from peers import RESILIENCE, BestSeparated, Codestream, Original, Separated, capacity, flip_bits

ERROR_RATE = 0.05
CAPACITY = capacity(f"bsc:{ERROR_RATE}")
PAPER = ("--profile", "fresia-caire")
# The separated scheme's code rate is chosen on other noise than it is measured on.
PLANNING_SEEDS = (101, 102, 103)

# Gives the picture that arrives with a seed's noise, if any does.
Link = Callable[[int], Optional[np.ndarray]]


@dataclass
class Schemes:
    """Each method sets up a link for a budget, in air bits for each pixel."""

    build: Build
    original: Original
    psnr: float

    def __post_init__(self) -> None:
        # Each search writes the same file, so each codestream gets a folder of its own.
        self.resilient, self.plain = (
            Codestream.of_psnr(Original(self.original.path, self.original.folder / name),
                               self.psnr, *options)
            for name, options in (("resilient", RESILIENCE), ("plain", ())))

    def air_bits(self, rate: float) -> int:
        return int(rate * self.original.pixels)

    def jscc(self, rate: float, options: tuple[Any, ...], *decoding: str) -> Link:
        jscc = self.build.jscc
        coded = jscc("encode", "--channel", f"bsc:{ERROR_RATE}", "--rate", rate, *options,
                     self.original.path, "-").stdout
        stream = jscc("transmit", "-", "-", stdin=coded).stdout
        if 8 * len(stream) > self.air_bits(rate):
            raise SystemExit(f"the stream for {rate} air bits a pixel is over its budget")

        def link(seed: int) -> Optional[np.ndarray]:
            with TemporaryDirectory() as folder:
                found = jscc("receive", "--json", "-o", folder, "-", status=None,
                             stdin=flip_bits(stream, ERROR_RATE, seed))
                if found.returncode != 0:
                    return None
                jscc("decode", *decoding, found.json["file"], self.original.output)
            return pictures.load(self.original.output)
        return link

    def joint(self, rate: float) -> Link:
        return self.jscc(rate, (*PAPER, "--psnr", self.psnr))

    def joint_hard(self, rate: float) -> Link:
        return self.jscc(rate, (*PAPER, "--psnr", self.psnr), "--hard")

    def joint_anew(self, rate: float) -> Link:
        return self.jscc(rate, PAPER)

    def default_anew(self, rate: float) -> Link:
        return self.jscc(rate, ("--worst", "same"))

    def separated(self, rate: float) -> Link:
        link = Separated(self.build, self.resilient, self.air_bits(rate))
        return lambda seed: link.receive(ERROR_RATE, seed)

    def separated_best(self, rate: float) -> Link:
        link = BestSeparated(self.build, self.plain, self.air_bits(rate))
        return lambda seed: link.receive(ERROR_RATE, seed)

    def separated_anew(self, rate: float) -> Link:
        air_bits = self.air_bits(rate)
        # The turbo code never comes within 6% of the capacity.
        for code_rate in np.arange(0.94 * CAPACITY, 1 / 3, -0.003):
            codestream = Codestream.of_bits(self.original, code_rate * air_bits)
            link = BestSeparated(self.build, codestream, air_bits)
            if all(link.cross(ERROR_RATE, seed) == codestream.path.read_bytes()
                   for seed in PLANNING_SEEDS):
                return lambda seed: link.receive(ERROR_RATE, seed)
        raise SystemExit("the turbo code works at no rate")

    def shannon_limit(self) -> float:
        """As in the paper: the air bits for each pixel that an ideal code needs for the model."""
        report = self.build.jscc("encode", "--json", "--no-verify", *PAPER, "--psnr", self.psnr,
                                 self.original.path, self.original.folder / "whole.jscc").json
        return float(report["source_bits"] / CAPACITY / self.original.pixels)


def measure(original: Original, link: Link, rate: float, seeds: range, can_blank: bool) -> Point:
    """With `can_blank`, a picture that is worse than flat grey counts as flat grey."""
    decoded = [link(seed) for seed in seeds]
    floor = original.psnr(None) if can_blank else 0
    return Point(rate, [max(original.psnr(picture), floor) for picture in decoded], decoded[0],
                 original.psnr(decoded[0]))


def main() -> None:
    parser = argparse.ArgumentParser(prog="run paper", description=__doc__)
    parser.add_argument("--psnr", type=float, default=49.5, help="without errors (49.5)")
    parser.add_argument("--rates", type=lambda text: sorted(map(float, text.split(","))),
                        default="4.4,4.87,5.26,5.46,5.65,5.85,6.09,6.33", metavar="R,S,...",
                        help="the budgets in air bits for each pixel (those that suit Goldhill)")
    parser.add_argument("--seeds", type=int, default=5, help="trials at each budget (5)")
    parser.add_argument("--seed", type=int, default=5001, help="the first of the seeds (5001)")
    parser.add_argument("picture", type=Path)
    parser.add_argument("output", type=Path, help="a .png, .svg or .pdf")
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.seeds)

    with TemporaryDirectory() as work:
        original = Original(options.picture, Path(work))
        schemes = Schemes(Build(), original, options.psnr)
        curves: dict[str, Curve] = {}
        print("scheme,air_bpp,efficiency,mean_psnr,least_psnr,greatest_psnr")
        for scheme in (schemes.joint, schemes.joint_hard, schemes.joint_anew, schemes.default_anew,
                       schemes.separated_best, schemes.separated_anew, schemes.separated):
            name = scheme.__name__
            for rate in options.rates:
                point = measure(original, scheme(rate), rate, seeds, name.startswith("separated"))
                curves.setdefault(name, []).append(point)
                print(f"{name},{rate},{1 / rate:.4f},{point.mean:.2f},{min(point.figures):.2f},"
                      f"{max(point.figures):.2f}", flush=True)
        limit = schemes.shannon_limit()
    print(f"shannon_limit,{limit:.3f},{1 / limit:.4f},{options.psnr},,")
    title = f"{original.name} over bsc:{ERROR_RATE}, means of {options.seeds} seeds"
    draw(curves, limit, options.psnr, title).savefig(options.output, dpi=110)


if __name__ == "__main__":
    main()
