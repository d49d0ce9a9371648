"""How many frames of a long flight come out complete from one undamaged capture.

Three senders send at once, and each counts its ids from 0, so that these repeat.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

from air import flights
from air.station import Station
from harness import Build


def captures(station, files, order, ids, random):
    options = [("--order", order, "--id", number // flights.SENDERS % ids)
               for number in range(len(files))]
    sent = [flights.send_packets(station, path, *each) for path, each in zip(files, options)]
    labels = {packets[0][3:10] for packets in sent}
    print(f"{order} order: {len(files) - len(labels)} labels repeat", flush=True)
    packets = flights.side_by_side(sent)
    yield "packets in hex", flights.LOGS["hex"](packets)
    yield "packets in KISS, the last first", flights.LOGS["kiss"](packets[::-1])
    yield "plain packets, shuffled", b"".join(packets[i] for i in random.permutation(len(packets)))
    yield "streams", b"".join(station.transmit(path, "--format", "bits", *each)
                              for path, each in zip(files, options))


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/run flight", description=__doc__)
    parser.add_argument("--frames", type=int, default=2000)
    parser.add_argument("--ids", type=int, default=256, help="after which they repeat")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        station = Station(Build().jscc, Path(folder))
        identities = flights.encode_frames(station, arguments.frames, arguments.seed)
        wanted = set(identities.values())
        random = np.random.default_rng(arguments.seed)
        for order in ["spread", "progressive"]:
            for name, capture in captures(station, list(identities), order, arguments.ids, random):
                complete = flights.complete_identities(station, capture) & wanted
                print(f"  {name}: {len(complete)} of {len(wanted)}", flush=True)


if __name__ == "__main__":
    main()
