"""The paper's separated scheme as PSNR against efficiency (pixels for each air bit), in CSV.

OpenJPEG with its error-resilience markers goes behind a punctured (37,21) turbo code. As in the
paper, its headers and markers arrive without errors. Each trial takes up to a minute for each
million bits.
"""

import argparse
import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from harness import Build
from peers import RESILIENCE, Codestream, Original, Separated, capacity


def measure(options: argparse.Namespace, overhead: float) -> str:
    with TemporaryDirectory() as work:
        original = Original(options.picture, Path(work))
        codestream = Codestream.of_psnr(original, options.psnr, *RESILIENCE)
        bits = 8 * codestream.path.stat().st_size
        air_bits = round(overhead * bits / capacity(f"bsc:{options.error_rate}"))
        link = Separated(Build(), codestream, air_bits)
        figures = [original.psnr(link.receive(options.error_rate, seed))
                   for seed in range(options.seeds)]
    return (f"{overhead},{bits / air_bits:.4f},{air_bits / original.pixels:.4f},"
            f"{original.pixels / air_bits:.4f},{mean(figures):.2f},{min(figures):.2f},"
            f"{max(figures):.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="run separated", description=__doc__)
    parser.add_argument("--psnr", type=float, default=49.5, help="without errors (49.5)")
    parser.add_argument("--error-rate", type=float, default=0.05, help="of the channel (0.05)")
    parser.add_argument("--seeds", type=int, default=2, help="trials at each point (2)")
    parser.add_argument("--overheads", type=lambda text: list(map(float, text.split(","))),
                        default="1,1.08,1.12,1.16,1.2,1.25,1.3", metavar="X,Y,...",
                        help="air bits over those of an ideal code for the same codestream")
    parser.add_argument("picture", type=Path)
    options = parser.parse_args()

    print("overhead,code_rate,air_bpp,efficiency,mean_psnr,least_psnr,greatest_psnr")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for line in pool.map(partial(measure, options), options.overheads):
            print(line, flush=True)


if __name__ == "__main__":
    main()
