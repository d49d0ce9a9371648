"""A flight: very many frames of a fixed camera, which differ only in their sensor noise."""

import itertools

import numpy as np

import pictures
from air.captures import kiss_frame, packets_of

PACKET_SIZE = 128
SENDERS = 3


def encode_frames(station, count, seed=0):
    """Gives the identity of each file."""
    folder = station.fresh_path("frames").parent
    scene = pictures.natural(70, 46, seed=seed)[..., 1].astype(int)
    random = np.random.default_rng(seed)
    names = [pictures.save(folder / f"{number:04}.pgm",
                           (scene + random.integers(-6, 7, scene.shape)).clip(0, 255).astype("u1"))
             for number in range(count)]
    station.jscc("encode", "--effort", "light", "--size", 8 * PACKET_SIZE, "--packet-size",
                 PACKET_SIZE, "--channel", "erasure:0.2", "-o", folder, *names)
    files = [name.with_suffix(".jscc") for name in names]
    return {each["file"]: each["identity"]
            for each in station.jscc("info", "--json", *files).json_lines}


def send_packets(station, path, *options):
    return packets_of(station.transmit(path, *options), PACKET_SIZE)


def side_by_side(transmissions):
    """The packets of SENDERS senders take turns, and each has every so manieth picture."""
    senders = [itertools.chain(*transmissions[first::SENDERS]) for first in range(SENDERS)]
    return [packet for turn in itertools.zip_longest(*senders) for packet in turn if packet]


LOGS = {"plain": b"".join,
        "kiss": lambda packets: b"".join(map(kiss_frame, packets)),
        "hex": lambda packets: "".join(packet.hex() + "\n" for packet in packets).encode()}


def complete_identities(station, capture):
    return {each["identity"] for each in station.receive_all(capture) if each["complete"]}
