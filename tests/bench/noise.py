"""What `jscc receive` spends on noise when it is told no format, beside another build."""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from harness import Build

# Each gives so many symbols of noise. Random bytes count as eight symbols each.
NOISES = {
    "bytes": lambda random, count: random.integers(256, size=count // 8, dtype="u1"),
    "int8": lambda random, count: random.normal(0, 30, count).clip(-127, 127).astype("i1"),
    "int16": lambda random, count: random.normal(0, 3000, count).astype("<i2"),
    "float32": lambda random, count: random.normal(0, 1, count).astype("<f4"),
    "complex": lambda random, count: random.normal(0, 1, 2 * count).astype("<f4"),
}
SYMBOLS_AT_ONCE = 1 << 16


def write_noise(path: Path, kind: str, symbols: int) -> None:
    """In small parts, since a child's peak of memory starts from that of this process."""
    random = np.random.default_rng(1)
    with path.open("wb") as capture:
        for start in range(0, symbols, SYMBOLS_AT_ONCE):
            capture.write(NOISES[kind](random, min(SYMBOLS_AT_ONCE, symbols - start)))


def cost(build: Build, capture: Path) -> tuple[float, float]:
    """Seconds of CPU, and the peak of memory in MB."""
    command = [*build.jscc.command, "receive", "--threads", "1", "-o", capture.parent, capture]
    with subprocess.Popen(command, env=build.env, stderr=subprocess.PIPE, text=True) as process:
        message = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) != 1:
        raise SystemExit(f"{build.folder} did not say that there is no picture:\n{message}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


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
            write_noise(capture, kind, int(arguments.symbols))
            (seconds, memory), (other_seconds, other_memory) = [cost(each, capture)
                                                                for each in builds]
            print(f"{kind:8}{seconds:8.2f}{other_seconds:8.2f}{seconds / other_seconds:7.2f}"
                  f"{memory:8.0f}{other_memory:8.0f}{memory / other_memory:7.2f}", flush=True)


if __name__ == "__main__":
    main()
