"""How well `packets_needed` foretells the top-up that completes a picture.

Each trial hears a random 55% to 85% of a picture's packets. It is *enough* if so many more complete
the picture, and *wasteful* if 8% of the plan fewer would have done. A trial whose picture is
complete at once is not counted, and one without a header counts as not enough.
"""

import argparse
import math
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from harness import Build
from library_station import LibraryStation

PLANS: list[dict[str, Any]] = [
    {"size": 8670, "packet_size": 255, "channel": "erasure:0.25"},
    {"size": 12000, "packet_size": 200, "channel": "erasure:0.1"},
    {"size": 4096, "packet_size": 64, "channel": "erasure:0.2"},
    {"size": 10000, "packet_size": 128},
    {"size": 8000, "packet_size": 128, "channel": "erasure:0.15", "effort": "light"},
]
TOLERANCE = 0.08


class Link:
    """One picture under one plan, with a top-up as long as the plan."""

    def __init__(self, jscc: Any, picture: Path, plan: dict[str, Any]) -> None:
        image = Image.open(picture).convert("RGB")
        image.thumbnail((320, 320))
        file = jscc.encode(np.asarray(image), threads=1, **plan)
        self.jscc, self.size = jscc, plan["packet_size"]
        self.planned = file.info.air_bits // (8 * self.size)
        sent = jscc.transmit(file, extra=1, threads=1)
        self.packets = [sent[at:at + self.size] for at in range(0, len(sent), self.size)]

    def first_pass(self, random: np.random.Generator) -> list[bytes]:
        count = round(random.uniform(0.55, 0.85) * self.planned)
        return [self.packets[i] for i in sorted(random.permutation(self.planned)[:count])]

    def report(self, heard: list[bytes], more: int) -> Any:
        """Of a decode after so many packets of the top-up. None if there is no header."""
        receiver = self.jscc.Receiver(threads=1)
        capture = b"".join(heard + self.packets[self.planned:][:more])
        for arrival in receiver.push(capture) + receiver.finish():
            return self.jscc.decode(arrival.file, threads=1, restore="off").report
        return None

    def trial(self, random: np.random.Generator) -> tuple[bool, bool]:
        """Whether the advice was enough, and whether it was wasteful."""
        report = None
        for _ in range(100):
            heard = self.first_pass(random)
            report = self.report(heard, 0)
            if report is None or not report.complete:
                break
        if report is None:
            return False, False
        needed = report.packets_needed
        fewer = needed - math.ceil(TOLERANCE * self.planned)
        return (self.report(heard, needed).complete,
                fewer >= 0 and self.report(heard, fewer).complete)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pictures", nargs="+", type=Path)
    parser.add_argument("--trials", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    jscc = LibraryStation(Build(), None).jscc
    random = np.random.default_rng(given.seed)
    each = math.ceil(given.trials / len(given.pictures) / len(PLANS))
    results = defaultdict(list)
    for picture in given.pictures:
        for plan in PLANS:
            link = Link(jscc, picture, plan)
            outcomes = [link.trial(random) for _ in range(each)]
            results[" ".join(f"{key}={value}" for key, value in plan.items())] += outcomes
    results["all"] = [outcome for outcomes in results.values() for outcome in outcomes]
    print("trials  enough  wasteful  plan")
    for name, outcomes in results.items():
        enough, wasteful = np.sum(outcomes, axis=0)
        print(f"{len(outcomes):6}  {enough:6}  {wasteful:8}  {name}")
    share_enough, share_wasteful = np.mean(results["all"], axis=0)
    return 0 if share_enough >= 0.9 and share_wasteful <= 0.1 else 1


if __name__ == "__main__":
    sys.exit(main())
