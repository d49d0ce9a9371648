#!/usr/bin/python3
"""Measures the air forms on the Kodak pictures at --rate 1, and says which goals are met.

JSCC_BUILD names the build tree, and JSCC_TEST_IMAGES the folder that holds kodak/.
"""

import argparse
import functools
import os
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Iterator, Optional

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))

import pictures  # noqa: E402
from air import captures  # noqa: E402
from air.station import Station  # noqa: E402
from harness import SOURCE, Build, Program  # noqa: E402

PACKETS = ("--packet-size", "256", "--channel", "erasure:0.2")
Link = Callable[[bytes, captures.Random], list[bytes]]
Figure = tuple[str, float, str, float]  # what, its value, "at least" or "at most", the goal


class Bench(Station):
    def __init__(self, folder: Path, kodak: list[Path], seeds: range) -> None:
        super().__init__(Build().jscc, folder)
        self.kodak, self.seeds = kodak, seeds

    @functools.cache
    def air_form(self, picture: Path, plan: tuple[str, ...], sending: tuple[str, ...]) -> bytes:
        rate = () if "--rate" in plan else ("--rate", "1")
        return self.transmit(self.encode(picture, *rate, *plan), *sending)

    def psnr(self, picture: Path, received: Optional[Path]) -> float:
        """A picture that does not come out counts as flat grey."""
        original = pictures.load(picture)
        if received is None:
            return pictures.psnr(original, np.full_like(original, 128))
        decoded = received.with_suffix(".ppm")
        self.jscc("decode", "--quiet", received, decoded)
        return pictures.psnr(original, pictures.load(decoded))

    def trials(self, plan: tuple[str, ...], link: Link, sending: tuple[str, ...] = (),
               want_psnr: bool = False) -> float:
        """The mean PSNR, or the percentage of complete decodes."""
        results = []
        for number, picture in enumerate(self.kodak):
            sent = self.air_form(picture, plan, sending)
            for seed in self.seeds:
                with tempfile.TemporaryDirectory() as folder:
                    found = Station(self.jscc, Path(folder)).receive_all(
                        *link(sent, np.random.default_rng([seed, number])))
                    only = found[0] if len(found) == 1 else {}
                    results.append(self.psnr(picture, Path(only["file"]) if only else None)
                                   if want_psnr else 100 * only.get("complete", False))
        return float(np.mean(results))


def stream_link(channel: str, kind: str, stations: int = 1, is_rough: bool = False) -> Link:
    def hear(sent: bytes, random: captures.Random) -> bytes:
        heard = captures.through(captures.symbols_of(sent), channel, random)
        return captures.stored(captures.rough_pass(heard, random) if is_rough else heard, kind)
    return lambda sent, random: [hear(sent, random) for _ in range(stations)]


def packet_link(lost_share: float) -> Link:
    return lambda sent, random: [
        b"".join(captures.survivors(captures.packets_of(sent, 256), lost_share, random))]


def streams(bench: Bench) -> Iterator[Figure]:
    for design, channel, kind in [("awgn:0", "awgn:3", "float32"), ("awgn:0", "awgn:3", "int8"),
                                  ("bsc:0.05", "bsc:0.01", "bits")]:
        share = bench.trials(("--channel", design), stream_link(channel, kind, is_rough=True))
        yield f"rough pass at {channel}, {kind}: % complete", share, "at least", 95


def packets(bench: Bench) -> Iterator[Figure]:
    for lost, goal in [(0.2, 33.0), (0.3, 29.0), (0.5, 22.5)]:
        psnr = bench.trials(PACKETS, packet_link(lost), want_psnr=True)
        yield f"{lost:.0%} of the packets lost: dB", psnr, "at least", goal


def combining(bench: Bench) -> Iterator[Figure]:
    share = bench.trials(("--channel", "awgn:0"), stream_link("awgn:-2", "int8", stations=2))
    yield "two stations 2 dB below the design: % complete", share, "at least", 100
    for version, extra in [("2", "0.7"), ("3", "0.7"), ("3", "0.85")]:
        share = bench.trials((*PACKETS, "--format-version", version), packet_link(0.45),
                             sending=("--extra", extra))
        yield f"45% lost with --extra {extra}, format {version}: % complete", share, "at least", 100


def quality(bench: Bench) -> Iterator[Figure]:
    for rate, goal in [("0.5", 30.45), ("1", 33.8)]:
        plan = ("--rate", rate, "--worst", "same")
        psnr = bench.trials(plan, stream_link("bsc:0.05", "bits"), want_psnr=True)
        yield f"--rate {rate} --worst same at bsc:0.05: dB", psnr, "at least", goal
    share = bench.trials(plan, stream_link("bsc:0.05", "bits"))
    yield "--rate 1 --worst same at bsc:0.05: % complete", share, "at least", 98
    for error_rate, goal in [(0.05, 33.0), (0.07, 29.0), (0.10, 26.0), (0.13, 23.0)]:
        psnr = bench.trials(("--channel", "bsc:0.05"), stream_link(f"bsc:{error_rate}", "bits"),
                            want_psnr=True)
        yield f"default protection at bsc:{error_rate}: dB", psnr, "at least", goal


def crowds(bench: Bench) -> Iterator[Figure]:
    small = []
    for number in range(300):
        whole = pictures.load(bench.kodak[number % len(bench.kodak)])
        top = number // len(bench.kodak)
        crop = pictures.save(bench.fresh_path("crop.ppm"), whole[top:top + 48, 200:264])
        small.append(bench.encode(crop, "--rate", "2"))
    for kind in ["bits", "kiss"]:
        capture = b"".join(bench.transmit(path, "--format", kind, "--id", number % 256)
                           for number, path in enumerate(small))
        files = {found["file"] for found in bench.receive_all(capture) if found["complete"]}
        yield f"300 pictures in one capture, {kind}: files", len(files), "at least", 300


def noise(bench: Bench) -> Iterator[Figure]:
    random = np.random.default_rng(bench.seeds[0])
    for kind, symbols in [("bits", 8e8), ("float32", 2.5e7)]:
        capture = (random.bytes(10**8) if kind == "bits"
                   else captures.stored(random.normal(size=int(symbols)), kind))
        start = time.monotonic()
        found = bench.receive_all(capture)
        seconds = time.monotonic() - start
        yield f"100 MB of noise, {kind}: files", len(found), "at most", 0
        yield "  its time against real time at 1 Mbit/s", seconds / symbols * 1e6, "at most", 0.5


def example_link(bench: Bench, name: str, *options: Any) -> Link:
    def hear(sent: bytes, random: captures.Random) -> list[bytes]:
        heard = bench.fresh_path("heard")
        Program([sys.executable, SOURCE / "examples" / name], os.environ)(
            *options, "--seed", random.integers(1 << 20), bench.keep(sent), heard)
        return [heard.read_bytes()]
    return hear


def flow_graph_link(bench: Bench, snr: float) -> Link:
    env = {**bench.jscc.env, "HOME": str(bench.folder)}
    Program(["grcc"], env)("-o", bench.folder, SOURCE / "bindings" / "gnuradio" / "bpsk_link.grc")

    def hear(sent: bytes, random: captures.Random) -> list[bytes]:
        heard = bench.fresh_path("heard")
        Program([sys.executable, bench.folder / "bpsk_link.py"], env)(
            "--picture", bench.keep(sent), "--snr", snr, "--seed", random.integers(1 << 20),
            "--symbols", heard, "--folder", heard.parent)
        return [heard.read_bytes()]
    return hear


def modems(bench: Bench) -> Iterator[Figure]:
    link = flow_graph_link(bench, 2)
    share = bench.trials(("--channel", "awgn:0"), link)
    yield "GNU Radio at 2 dB, 100 ppm: % complete", share, "at least", 95
    # Direwolf sends in real time, so one picture has to do.
    sent = bench.air_form(bench.kodak[0], PACKETS, ("--format", "kiss", "--callsign", "N0CALL"))
    link = example_link(bench, "direwolf_link.py")
    found = bench.receive(*link(sent, np.random.default_rng(bench.seeds[0])))
    yield (f"Direwolf, {1 - found['share']:.0%} of the frames lost: % complete",
           100 * found["complete"], "at least", 100)


def main() -> int:
    parts = {part.__name__: part
             for part in [streams, packets, combining, quality, crowds, noise, modems]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"any of {', '.join(parts)} (default: all)")
    parser.add_argument("--pictures", type=int, default=24)
    parser.add_argument("--seeds", type=int, default=2, help="for each picture (default: 2)")
    parser.add_argument("--first-seed", type=int, default=1)
    options = parser.parse_args()
    if not set(options.parts) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    kodak = sorted(Path(os.environ.get("JSCC_TEST_IMAGES", "")).glob("kodak/*.png"))
    if not kodak:
        parser.error("JSCC_TEST_IMAGES has to name the folder that holds kodak/")

    misses = 0
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), kodak[:options.pictures],
                      range(options.first_seed, options.first_seed + options.seeds))
        for name in options.parts or parts:
            for what, value, bound, goal in parts[name](bench):
                is_met = value >= goal if bound == "at least" else value <= goal
                misses += not is_met
                print(f"{what:52}{value:9.4g}  {bound} {goal:<6}{'' if is_met else 'MISSED'}",
                      flush=True)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
