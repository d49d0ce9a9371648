"""Reproduces the paper's figures on Goldhill, and prints them beside the paper's."""

import argparse
import subprocess
import sys
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import pictures
from harness import Build
from peers import RESILIENCE, Codestream, Original, capacity, flip_bits

PAPER_PSNR = 49.57
# Air bits over those of JPEG 2000 behind an ideal channel code.
OVERHEADS = (1, 1.08, 1.12, 1.16, 1.2, 1.25, 1.3)


def run(*command: object) -> None:
    sys.stdout.flush()
    subprocess.run([str(word) for word in command], check=True)


def soft_and_hard(build: Build, original: Original, heard: bytes) -> list[float]:
    with TemporaryDirectory() as folder:
        received = build.jscc("receive", "--json", "-o", folder, "-", stdin=heard).json["file"]
        figures = []
        for flags in ([], ["--hard"]):
            build.jscc("decode", *flags, received, original.output)
            figures.append(original.psnr(pictures.load(original.output)))
    return figures


def print_shortened(build: Build, original: Original, profile: str, ideal_bits: float,
                    seeds: int) -> None:
    """A stream that is cut short, or topped up, changes every codeword by the same share."""
    coded = build.jscc("encode", "--profile", profile, "--psnr", PAPER_PSNR, original.path,
                       "-").stdout
    stream = build.jscc("transmit", "--extra", 0.5, "-", "-", stdin=coded).stdout
    print("overhead,air_bpp,efficiency,soft_psnr,hard_psnr")
    for overhead in OVERHEADS:
        sent = stream[:int(overhead * ideal_bits) // 8]
        trials = [soft_and_hard(build, original, flip_bits(sent, 0.05, seed))
                  for seed in range(seeds)]
        rate = 8 * len(sent) / original.pixels
        soft, hard = map(mean, zip(*trials))
        print(f"{overhead},{rate:.4f},{1 / rate:.4f},{soft:.2f},{hard:.2f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="run paper", description=__doc__)
    parser.add_argument("--seeds", type=int, default=2, help="trials at each efficiency (2)")
    parser.add_argument("goldhill", type=Path)
    options = parser.parse_args()
    build = Build()

    with TemporaryDirectory() as work:
        grey = Path(work, "grey.pgm")
        run("convert", options.goldhill, "-strip", grey)
        original = Original(grey, Path(work))
        psnr = original.psnr(Codestream.of_bits(original, 3.5 * original.pixels).decode())
        print(f"OpenJPEG at 3.5 bpp: {psnr:.2f} dB (the paper: {PAPER_PSNR})")
        run(build.folder / "tests/train/paper-figures", grey)
        peer_bytes = Codestream.of_psnr(original, PAPER_PSNR, *RESILIENCE).path.stat().st_size
        for profile in ("fresia-caire", "default"):
            print(f"\nThe joint scheme over bsc:0.05, profile {profile}")
            print_shortened(build, original, profile, 8 * peer_bytes / capacity("bsc:0.05"),
                            options.seeds)
        print("\nProfile fresia-caire with one overhead for all planes")
        run(build.folder / "uninstalled", "jscc", "sweep", "--quiet", "--profile", "fresia-caire",
            "--psnr", PAPER_PSNR, "--overheads", "1,1.1,1.2,1.3,2",
            "--test-channels", "bsc:0.05", "--seeds", options.seeds, grey)
        print("\nThe separated scheme over bsc:0.05")
        run(sys.executable, Path(__file__).with_name("separated.py"), "--psnr", PAPER_PSNR,
            "--overheads", ",".join(map(str, OVERHEADS)), "--seeds", options.seeds, grey)


if __name__ == "__main__":
    main()
