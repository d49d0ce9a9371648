"""Speed as ratios of the wall time of whole commands, each beside its target.

Both sides of a ratio have one thread, unless its title says otherwise. JSCC_SIMD=avx2 measures
that instruction set on a processor that has a better one.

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

from harness import Build, Program
from peers import FastestSeparated, Original, find_pictures
from workloads import HOPELESS_ERROR_RATE, TURBO_RATE, Job, Workload


@dataclass
class Result:
    ours: float
    theirs: float
    unit: str = "ms"
    remark: str = ""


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
        return Result(self.on_kodak(Workload.decode)[0], theirs, remark=f"code rate {TURBO_RATE}")

    def viterbi(self) -> Result:
        times = self.on_kodak(Workload.decode, Workload.fastest_separated_decode)
        ours = mean(load.psnr for load in self.kodak)
        theirs = mean(load.fastest_peer.checked_psnr() for load in self.kodak)
        return Result(*times, remark=f"code rate {FastestSeparated.CODE_RATE:.2f}, "
                                     f"{ours:.1f} / {theirs:.1f} dB at equal air bits")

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


# The name, what is divided by what, the greatest ratio wanted if any, and how to measure it.
ROWS: dict[str, tuple[str, float | None, Callable[[Bench], Result]]] = {
    "format-1": ("decode a file of release 1 / opj_decompress", 2,
                 kodak_row(Workload.decode_format_1, Workload.opj_decode)),
    "unfiltered": ("decode --restore off / opj_decompress", 3,
                   kodak_row(lambda load: load.decode("--restore", "off"), Workload.opj_decode)),
    "decode": ("decode / opj_decompress", 6, kodak_row(Workload.decode, Workload.opj_decode)),
    "portable": ("a file of release 1 in plain C / opj_decompress", 8,
                 kodak_row(Workload.decode_portably, Workload.opj_decode)),
    "hopeless": (f"decode at bsc:{HOPELESS_ERROR_RATE} / at the design channel", 1.5,
                 kodak_row(lambda load: load.decode(file=load.noisy(HOPELESS_ERROR_RATE)),
                           Workload.decode)),
    "encode": ("encode / opj_compress", 7, kodak_row(Workload.encode, Workload.opj_encode)),
    "light": ("encode --effort light / opj_compress", 0.3,
              kodak_row(lambda load: load.encode("--effort", "light"), Workload.opj_encode)),
    "turbo": ("decode / IT++'s turbo decoder and opj_decompress", 0.2, Bench.turbo),
    "viterbi": ("decode / VOLK's Viterbi, Reed-Solomon, opj_decompress", None, Bench.viterbi),
    "threads": ("12 MP decode, two threads / one", 0.6,
                lambda bench: bench.threads(bench.park.decode)),
    "threads-encode": ("12 MP encode, two threads / one", 0.6,
                       lambda bench: bench.threads(bench.park.encode)),
    "scale": ("decode time for each pixel, 12 MP / Kodak", 1,
              lambda bench: bench.per_pixel(Workload.decode)),
    "scale-encode": ("encode time for each pixel, 12 MP / Kodak", 1,
                     lambda bench: bench.per_pixel(Workload.encode)),
    "memory": ("12 MP decode, peak bytes / samples", 16,
               lambda bench: bench.memory(bench.park.decode())),
    "memory-encode": ("12 MP encode, peak bytes / samples", 16,
                      lambda bench: bench.memory(bench.park.encode())),
    "receive": ("receive bits / their duration at 1 Mbit/s", 1,
                lambda bench: bench.receive("bits")),
    "receive-soft": ("receive float32 / their duration at 1 Mbit/s", 1,
                     lambda bench: bench.receive("float32")),
    "paper": ("Goldhill at the paper's settings / opj_decompress", 10, lambda bench: Result(
        *bench.times(bench.goldhill.decode(), bench.goldhill.opj_decode()))),
}
AVX512_TARGETS = {"format-1": 1, "unfiltered": 1.5, "decode": 3.5, "encode": 4}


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
        version = bench.build.jscc("--version").text.strip()
        print(version)
        print(f"{'row':15}{'':54}{'ratio':>7}{'target':>8}")
        for name in options.rows or ROWS:
            title, target, measure = ROWS[name]
            target = AVX512_TARGETS.get(name, target) if "avx512" in version else target
            result = measure(bench)
            ratio = result.ours / result.theirs
            verdict = "" if target is None else "met" if ratio <= target else "MISSED"
            details = f"{result.ours:.1f} / {result.theirs:.1f} {result.unit}, {result.remark}"
            print(f"{name:15}{title:54}{ratio:7.3f}{target or '-':>8}  {verdict:8}"
                  + details.rstrip(", "), flush=True)


if __name__ == "__main__":
    main()
