"""How often the receiver finds each link of tests/e2e/air/links.py, over many seeds.

It prints a table, which --against takes later. Release 2's is acquisition-release-2.tsv.
"""

import argparse
import csv
import math
import multiprocessing
import re
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from air.links import EDGE_LINKS, LINKS
from harness import Build
from library_station import LibraryStation

ALL_LINKS = {**LINKS, **EDGE_LINKS}
# The chance that a receiver which is as good as the recorded one is called worse on any link.
FALSE_ALARM = 0.05


@dataclass
class Rate:
    found: int
    seeds: int


def chance_of_so_few(now: Rate, before: Rate) -> float:
    """Fisher's exact test, one-sided: that equal receivers would leave so many failures to now."""
    failures_now = now.seeds - now.found
    failures = failures_now + before.seeds - before.found
    ways = sum(math.comb(now.seeds, count) * math.comb(before.seeds, failures - count)
               for count in range(failures_now, failures + 1))
    return ways / math.comb(now.seeds + before.seeds, failures)


def total(rates: list[Rate]) -> Rate:
    return Rate(sum(rate.found for rate in rates), sum(rate.seeds for rate in rates))


def read_table(path: Path) -> dict[str, Rate]:
    with path.open(newline="") as table:
        return {row["link"]: Rate(int(row["found"]), int(row["seeds"]))
                for row in csv.DictReader(table, delimiter="\t")}


def compare(measured: dict[str, Rate], recorded: dict[str, Rate]) -> bool:
    """Names the links that fell. True if all are recorded, and chance explains every fall."""
    unrecorded = sorted(measured.keys() - recorded.keys())
    for name in unrecorded:
        print(f"not recorded: {name}", file=sys.stderr)
    pairs = {name: (rate, recorded[name]) for name, rate in measured.items() if name in recorded}
    # Small losses on many links show only in the sum.
    if len(pairs) > 1:
        pairs["all links"] = tuple(map(total, zip(*pairs.values())))
    worse = 0
    for name, (now, before) in pairs.items():
        chance = chance_of_so_few(now, before)
        is_worse = chance < FALSE_ALARM / len(pairs)
        worse += is_worse
        if now.found * before.seeds < before.found * now.seeds or name == "all links":
            print(f"{'WORSE' if is_worse else 'within chance'}: {name}: {now.found}/{now.seeds}, "
                  f"was {before.found}/{before.seeds}, p = {chance:.2g}", file=sys.stderr)
    print(f"{worse} of {len(pairs)} rates are lower by more than chance.", file=sys.stderr)
    return worse == 0 and not unrecorded


def start_station(arguments: argparse.Namespace) -> None:
    """The processes that measure inherit it."""
    global station
    station = LibraryStation(Build(arguments.build), arguments.format_version)


def holds(name: str, seed: int) -> bool:
    try:
        ALL_LINKS[name](station, np.random.default_rng(seed))
    except (AssertionError, station.jscc.InputError):
        return False
    return True


def measure(task: tuple[str, range]) -> tuple[list[int], float]:
    """The seeds that fail, and the seconds of CPU."""
    name, seeds = task
    start = time.process_time()
    failing = [seed for seed in seeds if not holds(name, seed)]
    return failing, time.process_time() - start


def print_table(names: list[str], arguments: argparse.Namespace) -> dict[str, Rate]:
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    rates = {}
    print("link", "found", "seeds", "cpu_ms_a_seed", "failing_seeds", sep="\t")
    with multiprocessing.get_context("fork").Pool(arguments.jobs) as pool:
        results = pool.imap(measure, [(name, seeds) for name in names])
        for name, (failing, seconds) in zip(names, results):
            rates[name] = Rate(len(seeds) - len(failing), len(seeds))
            print(name, rates[name].found, len(seeds), round(1000 * seconds / len(seeds)),
                  ",".join(map(str, failing)) or "-", sep="\t", flush=True)
    return rates


def save_capture(name: str, seed: int, path: Path) -> None:
    """A link that fails ends in its traceback, which shows the assertion."""
    try:
        ALL_LINKS[name](station, np.random.default_rng(seed))
    finally:
        path.write_bytes(station.last_capture)


def main() -> int:
    parser = argparse.ArgumentParser(prog="tests/bench/run acquisition", description=__doc__)
    parser.add_argument("links", nargs="*", default=[""], metavar="PATTERN",
                        help="only the links in whose names such a regular expression is found")
    parser.add_argument("--build", type=Path, help="the build tree to measure")
    parser.add_argument("--seeds", type=int, default=200, help="how many for each link")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1, help="processes")
    parser.add_argument("--format-version", type=int, help="of what is sent")
    parser.add_argument("--against", type=Path, metavar="TABLE",
                        help="fail if a rate is lower than in this table by more than chance")
    parser.add_argument("--save", type=Path, metavar="FILE",
                        help="only try one link with the first seed, and keep its capture")
    arguments = parser.parse_args()

    names = [name for name in ALL_LINKS if any(re.search(each, name) for each in arguments.links)]
    if not names or (arguments.save and len(names) > 1):
        parser.error(f"{len(names)} links match, of these:\n" + "\n".join(names or ALL_LINKS))
    recorded = read_table(arguments.against) if arguments.against else None
    start_station(arguments)
    if arguments.save:
        save_capture(names[0], arguments.first_seed, arguments.save)
        return 0
    measured = print_table(names, arguments)
    return 0 if recorded is None or compare(measured, recorded) else 1


if __name__ == "__main__":
    sys.exit(main())
