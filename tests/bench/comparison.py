"""Draws the README's picture: analog SSTV above jscc, through the same radio as it gets noisier.

Both take 36 seconds and have the same mean power. jscc sends one sound, in its default plan.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Optional

import numpy as np
from PIL import Image, ImageDraw, ImageFont, ImageOps

import pictures
import voice_links as links
from harness import Build
from voice import HEIGHT, WIDTH, Pixels, analog_picture

PHOTOGRAPH = Path("/usr/lib/python3/dist-packages/skimage/data/astronaut.png")
CREDIT = "Photograph of Eileen Collins: NASA, public domain."
SNRS, SEED = (15, 5, 0, -5), 1
GAP, LINE = 8, 30

Row = list[Optional[Pixels]]


def through_sstv(pixels: Pixels) -> Row:
    sound = links.analog_sstv(pixels)
    return [analog_picture(pixels, links.ssb(sound, snr, SEED)) for snr in SNRS]


def through_jscc(pixels: Pixels, folder: Path) -> Row:
    jscc, sent, shown = Build().jscc, folder / "sent.wav", folder / "heard.ppm"
    jscc("transmit", "--sample-rate", links.RATE, pictures.save(folder / "sent.ppm", pixels), sent)
    row: Row = []
    for snr in SNRS:
        heard = links.save(folder / "heard.wav", links.ssb(links.load(sent), snr, SEED))
        failed = jscc("decode", heard, shown, status=None).returncode
        row.append(None if failed else pictures.load(shown))
    return row


def draw(original: Pixels, rows: dict[str, Row], footer: str) -> Image.Image:
    size = (GAP + len(SNRS) * (WIDTH + GAP), len(rows) * (HEIGHT + 2 * LINE) + LINE + GAP)
    sheet = Image.new("RGB", size, "white")
    pen = ImageDraw.Draw(sheet)
    bold = ImageFont.truetype("DejaVuSans-Bold.ttf", 18)
    plain = ImageFont.truetype("DejaVuSans.ttf", 16)
    top = GAP
    for title, row in rows.items():
        pen.text((GAP, top + 2), title, "black", bold)
        for column, (snr, pixels) in enumerate(zip(SNRS, row)):
            left = GAP + column * (WIDTH + GAP)
            result = "no picture"
            if pixels is not None:
                sheet.paste(Image.fromarray(pixels), (left, top + LINE))
                result = f"PSNR {pictures.psnr(original, pixels):.1f} dB"
            label = f"SNR {snr} dB: {result}"
            pen.text((left, top + LINE + HEIGHT + 3), label, "black", plain)
            print(f"{title}: {label}")
        top += HEIGHT + 2 * LINE
    pen.text((GAP, top + 2), footer, "dimgray", plain)
    return sheet


def main() -> None:
    parser = argparse.ArgumentParser(prog="run comparison", description=__doc__)
    parser.add_argument("--picture", type=Path, default=PHOTOGRAPH,
                        help="(the astronaut of Debian's python3-skimage)")
    parser.add_argument("--credit", default=CREDIT, help="whose picture it is")
    parser.add_argument("output", type=Path, help="a .jpg or .png")
    options = parser.parse_args()

    pixels = np.asarray(ImageOps.fit(Image.open(options.picture).convert("RGB"), (WIDTH, HEIGHT),
                                     Image.Resampling.LANCZOS, centering=(0.5, 0)))
    with TemporaryDirectory() as folder:
        rows = {"Analog SSTV (Robot 36)": through_sstv(pixels),
                "jscc": through_jscc(pixels, Path(folder))}
    footer = f"A simulated SSB radio; the SNR is by mean power, in 2,500 Hz. {options.credit}"
    draw(pixels, rows, footer).save(options.output, quality=90, subsampling=0, optimize=True)


if __name__ == "__main__":
    main()
