"""The PSNR of OpenJPEG or AVIF behind an ideal code, which carries the channel's capacity."""

import argparse
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from peers import Codestream, Original, avif_psnr, capacity, find_pictures


def main() -> None:
    parser = argparse.ArgumentParser(prog="run ideal", description=__doc__)
    parser.add_argument("--rate", type=float, default=1, help="air bits for each pixel (1)")
    parser.add_argument("--channel", default="bsc:0.05", metavar="SPEC", help="(bsc:0.05)")
    parser.add_argument("--avif", action="store_true", help="in place of OpenJPEG")
    parser.add_argument("pictures", type=Path, nargs="+", help="pictures, or folders of them")
    options = parser.parse_args()

    bpp = options.rate * capacity(options.channel)
    figures = []
    for path in find_pictures(options.pictures):
        with TemporaryDirectory() as work:
            original = Original(path, Path(work))
            bits = bpp * original.pixels
            figures.append(avif_psnr(original, bits) if options.avif
                           else original.psnr(Codestream.of_bits(original, bits).decode()))
        print(f"{original.name}\t{figures[-1]:.3f}")
    print(f"mean at {bpp:.4f} bpp\t{mean(figures):.3f}")


if __name__ == "__main__":
    main()
