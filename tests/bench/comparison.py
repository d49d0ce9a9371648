"""Draws JPEG 2000 behind a turbo code above jscc, at equal air bits, as the channel worsens.

Both are planned for the first error rate. JPEG 2000 gets the highest code rate that works there,
the true error rate for its decoder, and its headers without errors.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Optional

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import pictures
from harness import Build
from peers import FLAT_GREY, RESILIENCE, Codestream, Original, Separated, capacity

PHOTOGRAPH = Path("/usr/lib/python3/dist-packages/skimage/data/astronaut.png")
CREDIT = "Photograph of Eileen Collins: NASA, public domain."
ERROR_RATES = (0.05, 0.07, 0.10, 0.13)
SEED, PLANNING_SEEDS = 1, (101, 102, 103)
TILE, GAP, LINE = 300, 8, 30

Row = list[Optional[np.ndarray]]


def through_jscc(build: Build, original: Original, rate: float) -> Row:
    sent, noisy = original.folder / "sent.jscc", original.folder / "noisy.jscc"
    build.jscc("encode", "--rate", rate, "--channel", f"bsc:{ERROR_RATES[0]}", original.path, sent)
    row = []
    for error_rate in ERROR_RATES:
        build.jscc("channel", "--channel", f"bsc:{error_rate}", "--seed", SEED, sent, noisy)
        build.jscc("decode", noisy, original.output)
        row.append(pictures.load(original.output))
    return row


def through_separated(build: Build, original: Original, rate: float) -> tuple[float, Row]:
    air_bits = int(rate * original.pixels)
    # This code never comes within a tenth of the capacity.
    for code_rate in np.arange(round(0.9 * capacity(f"bsc:{ERROR_RATES[0]}"), 2), 0.34, -0.01):
        codestream = Codestream.of_bits(original, code_rate * air_bits, *RESILIENCE)
        link = Separated(build, codestream, air_bits)
        clean = original.psnr(codestream.decode())
        if all(original.psnr(link.receive(ERROR_RATES[0], seed)) > clean - 0.1
               for seed in PLANNING_SEEDS):
            return code_rate, [link.receive(error_rate, SEED) for error_rate in ERROR_RATES]
    raise SystemExit("the turbo code works at no rate")


def draw(original: Original, rows: dict[str, Row], footer: str) -> Image.Image:
    height = round(TILE * original.samples.shape[0] / original.samples.shape[1])
    size = (GAP + len(ERROR_RATES) * (TILE + GAP), len(rows) * (height + 2 * LINE) + LINE + GAP)
    sheet = Image.new("RGB", size, "white")
    pen = ImageDraw.Draw(sheet)
    bold = ImageFont.truetype("DejaVuSans-Bold.ttf", 18)
    plain = ImageFont.truetype("DejaVuSans.ttf", 16)
    top = GAP
    for title, row in rows.items():
        pen.text((GAP, top + 2), title, "black", bold)
        for column, (error_rate, samples) in enumerate(zip(ERROR_RATES, row)):
            left = GAP + column * (TILE + GAP)
            shown = np.full_like(original.samples, FLAT_GREY) if samples is None else samples
            sheet.paste(Image.fromarray(shown).resize((TILE, height), Image.Resampling.LANCZOS),
                        (left, top + LINE))
            result = "no picture" if samples is None else f"{original.psnr(samples):.1f} dB"
            label = f"{error_rate:.0%} of bits wrong: {result}"
            pen.text((left, top + LINE + height + 3), label, "black", plain)
            print(f"{title}: {label}")
        top += height + 2 * LINE
    pen.text((GAP, top + 2), footer, "dimgray", plain)
    return sheet


def main() -> None:
    parser = argparse.ArgumentParser(prog="run comparison", description=__doc__)
    parser.add_argument("--rate", type=float, default=1, help="air bits for each pixel (1)")
    parser.add_argument("--picture", type=Path, default=PHOTOGRAPH,
                        help="(the astronaut of Debian's python3-skimage)")
    parser.add_argument("output", type=Path, help="a .jpg or .png")
    options = parser.parse_args()

    build = Build()
    with TemporaryDirectory() as work:
        original = Original(options.picture, Path(work))
        code_rate, separated = through_separated(build, original, options.rate)
        rows = {f"JPEG 2000 behind a turbo code of rate {code_rate:.2f}": separated,
                "jscc": through_jscc(build, original, options.rate)}
    footer = (f"Each sends {options.rate * original.pixels / 8000:.1f} kB, planned for "
              f"{ERROR_RATES[0]:.0%} errors. {CREDIT if options.picture == PHOTOGRAPH else ''}")
    draw(original, rows, footer).save(options.output, quality=88, subsampling=0, optimize=True)


if __name__ == "__main__":
    main()
