"""What `jscc receive` spends on noise when it is told no format, beside another build."""

import argparse
import tempfile
from pathlib import Path

import numpy as np

from harness import Build, Program

# Each gives so many symbols of noise. Random bytes count as eight symbols each.
NOISES = {
    "bytes": lambda random, count: random.integers(256, size=count // 8, dtype="u1"),
    "int8": lambda random, count: random.normal(0, 30, count).clip(-127, 127).astype("i1"),
    "int16": lambda random, count: random.normal(0, 3000, count).astype("<i2"),
    "float32": lambda random, count: random.normal(0, 1, count).astype("<f4"),
    "complex": lambda random, count: random.normal(0, 1, 2 * count).astype("<f4"),
}


def cost(build: Build, capture: Path) -> tuple[float, float]:
    """Seconds of CPU, and the peak of memory in MB."""
    timed = Program(["/usr/bin/time", "--format", "%U %S %M", *build.jscc.command], build.env)
    done = timed("receive", "--threads", 1, "-o", capture.parent, capture, status=1, timeout=None)
    user, system, kibibytes = map(float, done.stderr.splitlines()[-1].split())
    return user + system, kibibytes * 1024 / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/run noise", description=__doc__)
    parser.add_argument("other", type=Path, help="the build tree to compare with")
    parser.add_argument("--build", type=Path, help="the build tree to measure")
    parser.add_argument("--symbols", type=float, default=30e6, help="such as 3e6")
    parser.add_argument("--kinds", nargs="+", choices=NOISES, default=NOISES)
    arguments = parser.parse_args()
    builds = Build(arguments.build), Build(arguments.other)

    print("noise    seconds   other  ratio      MB   other  ratio")
    with tempfile.TemporaryDirectory() as folder:
        capture = Path(folder) / "capture"
        for kind in arguments.kinds:
            NOISES[kind](np.random.default_rng(1), int(arguments.symbols)).tofile(capture)
            (seconds, memory), (other_seconds, other_memory) = [cost(each, capture)
                                                                for each in builds]
            print(f"{kind:8}{seconds:8.2f}{other_seconds:8.2f}{seconds / other_seconds:7.2f}"
                  f"{memory:8.0f}{other_memory:8.0f}{memory / other_memory:7.2f}", flush=True)


if __name__ == "__main__":
    main()
