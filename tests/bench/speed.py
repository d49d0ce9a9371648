"""Speed as ratios of the wall time of whole commands on two cores, each beside its target.

JSCC_TEST_IMAGES names a folder with kodak/*.png, classic/goldhill.png and field/park_12mp.jpg.
"""

import argparse
import os
import shutil
import subprocess
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory
from typing import Callable

from harness import SOURCE, Build, Program
from peers import Original, find_pictures
from workloads import HOPELESS_ERROR_RATE, Job, Workload


@dataclass
class Result:
    ours: float
    theirs: float
    unit: str = "ms"


class Bench:
    def __init__(self, options: argparse.Namespace, work: Path) -> None:
        self.options, self.work, self.build = options, work, Build()
        self.images = Path(os.environ["JSCC_TEST_IMAGES"])

    def _workload(self, path: Path, *setting: object) -> Workload:
        return Workload(self.build, Original(path, self.work), *setting)

    @cached_property
    def kodak(self) -> list[Workload]:
        paths = find_pictures([self.images / "kodak"])
        count = min(self.options.pictures, len(paths))
        return [self._workload(paths[i * len(paths) // count], "--rate", 1) for i in range(count)]

    @cached_property
    def park(self) -> Workload:
        return self._workload(self.images / "field/park_12mp.jpg", "--rate", 1)

    @cached_property
    def goldhill(self) -> Workload:
        return self._workload(self.images / "classic/goldhill.png",
                              "--profile", "fresia-caire", "--psnr", 49.5)

    @cached_property
    def plain_build(self) -> Build:
        """The same source and flags, in plain C without auto-vectorisation."""
        folder = self.build.folder / "bench-plain"
        folder.mkdir(exist_ok=True)
        flags = self.build.variable("CFLAGS") + " -fno-tree-vectorize -fno-tree-slp-vectorize"
        Program([SOURCE / "configure"], os.environ)(
            "--disable-simd", "--without-magick", "--without-tiff", "--without-png",
            f"CC={self.build.variable('CC')}", f"CFLAGS={flags}", cwd=folder)
        Program(["make"], os.environ)("-j2", cwd=folder)
        return Build(folder)

    def _once(self, job: Job) -> float:
        for earlier_output in self.work.glob("*/received"):
            shutil.rmtree(earlier_output)
        start = time.perf_counter()
        for command in job:
            # No timeout here: waiting with one polls, and would round the times up.
            done = subprocess.run([str(word) for word in command], env=self.build.env,
                                  stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
            if done.returncode != 0:
                raise SystemExit(f"{done.args} failed:\n{done.stderr}")
        return 1000 * (time.perf_counter() - start)

    def times(self, *jobs: Job) -> list[float]:
        """The median of each job's runs. They take turns, after one round to warm up."""
        rounds = [[self._once(job) for job in jobs] for _ in range(1 + self.options.repeats)]
        return [median(column) for column in zip(*rounds[1:])]

    def on_kodak(self, *jobs: Callable[[Workload], Job]) -> list[float]:
        rows = [self.times(*(job(load) for job in jobs)) for load in self.kodak]
        return [sum(column) / len(rows) for column in zip(*rows)]

    def turbo(self) -> Result:
        """The peer takes seconds, so one run of it on each picture is enough."""
        theirs = mean(self._once(load.separated_decode()) for load in self.kodak)
        return Result(self.on_kodak(Workload.decode)[0], theirs)

    def simd(self) -> Result:
        return Result(*self.on_kodak(lambda load: load.decode_with(self.build),
                                     lambda load: load.decode_with(self.plain_build)))

    def avx2(self) -> Result:
        return Result(*self.times(self.goldhill.decode_with(self.build, "avx2"),
                                  self.goldhill.decode_with(self.plain_build)))

    def per_pixel(self, job: Callable[[Workload], Job]) -> Result:
        return Result(1e6 * self.times(job(self.park))[0] / self.park.original.pixels,
                      1e6 * self.on_kodak(job)[0] / self.kodak[0].original.pixels, "ns/pixel")

    def threads(self, job: Callable[..., Job]) -> Result:
        return Result(*self.times(job("--threads", 2), job("--threads", 1)))

    def memory(self, job: Job) -> Result:
        # Measured from a small parent: a child's peak includes that of the process that forked it.
        report = Program(["/usr/bin/time", "-f", "%M"], self.build.env)(*job[0]).stderr
        return Result(int(report.split()[-1]) * 1024 / 1e6, self.park.original.samples.size / 1e6,
                      "MB, Msamples")

    def receive(self, form: str) -> Result:
        milliseconds = sum(load.air_bits for load in self.kodak) / len(self.kodak) / 1000
        return Result(self.on_kodak(lambda load: load.receive(form))[0], milliseconds)


def kodak_row(ours: Callable, theirs: Callable) -> Callable[[Bench], Result]:
    return lambda bench: Result(*bench.on_kodak(ours, theirs))


# The name, what is divided by what, the greatest ratio that is wanted, and how to measure it.
ROWS: dict[str, tuple[str, float, Callable[[Bench], Result]]] = {
    "decode": ("decode at the design channel / opj_decompress", 5,
               kodak_row(Workload.decode, Workload.opj_decode)),
    "undamaged": ("decode undamaged / opj_decompress", 3,
                  kodak_row(lambda load: load.decode(file=load.sent), Workload.opj_decode)),
    "hopeless": (f"decode at bsc:{HOPELESS_ERROR_RATE} / at the design channel", 1.5,
                 kodak_row(lambda load: load.decode(file=load.noisy(HOPELESS_ERROR_RATE)),
                           Workload.decode)),
    "encode": ("encode --no-verify / opj_compress", 1.5,
               kodak_row(lambda load: load.encode("--no-verify"), Workload.opj_encode)),
    "turbo": ("decode / IT++'s turbo decoder and opj_decompress", 0.2, Bench.turbo),
    "simd": ("decode with SIMD / plain C", 0.25, Bench.simd),
    "threads": ("12 MP decode, two threads / one", 0.6,
                lambda bench: bench.threads(bench.park.decode)),
    "threads-encode": ("12 MP encode, two threads / one", 0.6,
                       lambda bench: bench.threads(bench.park.encode)),
    "scale": ("decode time for each pixel, 12 MP / Kodak", 1.2,
              lambda bench: bench.per_pixel(Workload.decode)),
    "scale-encode": ("encode time for each pixel, 12 MP / Kodak", 1.2,
                     lambda bench: bench.per_pixel(Workload.encode)),
    "memory": ("12 MP decode, peak bytes / samples", 16,
               lambda bench: bench.memory(bench.park.decode())),
    "memory-encode": ("12 MP encode, peak bytes / samples", 16,
                      lambda bench: bench.memory(bench.park.encode())),
    "receive": ("receive bits / their duration at 1 Mbit/s", 0.5,
                lambda bench: bench.receive("bits")),
    "receive-soft": ("receive float32 / their duration at 1 Mbit/s", 0.5,
                     lambda bench: bench.receive("float32")),
    "paper": ("Goldhill at the paper's settings / opj_decompress", 10, lambda bench: Result(
        *bench.times(bench.goldhill.decode(), bench.goldhill.opj_decode()))),
    "avx2": ("Goldhill at the paper's settings, AVX2 / plain C", 0.25, Bench.avx2),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="run speed", description=__doc__)
    parser.add_argument("--pictures", type=int, default=24, help="how many of Kodak's (24)")
    parser.add_argument("--repeats", type=int, default=3, help="timed runs of each command (3)")
    parser.add_argument("--keep", type=Path, metavar="DIR",
                        help="leave the files in this new folder, to profile with")
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of: {' '.join(ROWS)} (all)")
    options = parser.parse_args()
    if set(options.rows) - set(ROWS):
        parser.error(f"the rows are: {' '.join(ROWS)}")
    if not os.environ.get("JSCC_TEST_IMAGES"):
        print("Skipped: JSCC_TEST_IMAGES is not set.")
        return
    if options.keep:
        options.keep.mkdir(parents=True)

    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    with TemporaryDirectory() as work:
        bench = Bench(options, options.keep or Path(work))
        print(bench.build.jscc("--version").text.strip())
        print(f"{'row':15}{'':52}{'ratio':>7}{'target':>8}")
        for name in options.rows or ROWS:
            title, target, measure = ROWS[name]
            result = measure(bench)
            ratio = result.ours / result.theirs
            verdict = "met" if ratio <= target else "MISSED"
            print(f"{name:15}{title:52}{ratio:7.3f}{target:8}  {verdict:8}"
                  f"{result.ours:.1f} / {result.theirs:.1f} {result.unit}", flush=True)


if __name__ == "__main__":
    main()
