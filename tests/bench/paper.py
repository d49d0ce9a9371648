"""Reproduces the paper's figures on Goldhill, and prints them beside the paper's."""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from peers import Codestream, Original

PAPER_PSNR = 49.57


def run(*command: object) -> None:
    sys.stdout.flush()
    subprocess.run([str(word) for word in command], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="run paper", description=__doc__)
    parser.add_argument("--seeds", type=int, default=2, help="trials at each efficiency (2)")
    parser.add_argument("goldhill", type=Path)
    options = parser.parse_args()
    build = Path(os.environ["JSCC_BUILD"])

    with TemporaryDirectory() as work:
        grey = Path(work, "grey.pgm")
        run("convert", options.goldhill, "-strip", grey)
        original = Original(grey, Path(work))
        psnr = original.psnr(Codestream.of_bits(original, 3.5 * original.pixels).decode())
        print(f"OpenJPEG at 3.5 bpp: {psnr:.2f} dB (the paper: {PAPER_PSNR})")
        run(build / "tests/train/paper-figures", grey)
        print("\nThe joint scheme over bsc:0.05")
        run(build / "uninstalled", "jscc", "sweep", "--quiet", "--profile", "fresia-caire",
            "--psnr", PAPER_PSNR, "--overheads", "1,1.1,1.15,1.2,1.25,1.3,1.6,2,4,10",
            "--test-channels", "bsc:0.05", "--seeds", options.seeds, grey)
        print("\nThe separated scheme over bsc:0.05")
        run(sys.executable, Path(__file__).with_name("separated.py"), "--psnr", PAPER_PSNR,
            "--seeds", options.seeds, grey)


if __name__ == "__main__":
    main()
