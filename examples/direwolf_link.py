#!/usr/bin/python3
"""Packet radio through two Direwolf modems, with noisy audio between them in place of radios.

    jscc transmit --format kiss --callsign N0CALL photo.jscc sent.kiss
    direwolf_link.py sent.kiss heard.kiss
    jscc receive -o pictures heard.kiss

Direwolf sends in real time: about a second for each kilobyte at 9600 baud.
"""

import argparse
import contextlib
import random
import socket
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import Iterator

import numpy as np
from numpy.typing import NDArray

Audio = NDArray[np.int16]

RATE = 48000
FRAME_END = b"\xc0"
# Direwolf throws frames away once a hundred are waiting to be sent.
FRAMES_AHEAD = 50
QUIET_SECONDS = 1.5
MORE_THAN_A_PIPE_HOLDS = 1 << 17


def free_port() -> int:
    """Direwolf takes no port from the range that the system hands out."""
    for port in random.sample(range(20000, 30000), 100):
        with socket.socket() as trial, contextlib.suppress(OSError):
            trial.bind(("", port))
            return port
    sys.exit("there is no free port for KISS")


class Modem:
    """A running Direwolf that takes its audio from `audio_input`, and its KISS connection."""

    def __init__(self, process: subprocess.Popen[bytes], port: int) -> None:
        assert process.stdin is not None and process.stdout is not None
        self.audio_input = process.stdin
        self.messages = process.stdout
        self.wait_for(b"Ready to accept KISS TCP client application 0 on port %d" % port)
        # A frame that comes before it has started to listen to its audio can crash it.
        self.audio_input.write(bytes(MORE_THAN_A_PIPE_HOLDS))
        self.kiss = socket.create_connection(("127.0.0.1", port))
        self.wait_for(b"Attached to KISS TCP client")

    def wait_for(self, text: bytes) -> None:
        if not any(text in line for line in self.messages):
            sys.exit(f"direwolf ended before it said '{text.decode()}'")


@contextlib.contextmanager
def modem(folder: Path, baud: int, audio_output: str) -> Iterator[Modem]:
    port = free_port()
    (folder / "direwolf.conf").write_text(
        f"ADEVICE stdin {audio_output}\nARATE {RATE}\nMYCALL N0CALL\nMODEM {baud}\n"
        f"FULLDUP ON\nAGWPORT 0\nKISSPORT {port}\n")
    command = ["stdbuf", "-oL", "direwolf", "-t", "0", "-q", "hd", "-d", "o"]
    with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as process:
        try:
            running = Modem(process, port)
            with running.kiss:
                yield running
        finally:
            process.terminate()


def modulate(folder: Path, baud: int, kiss: bytes) -> Audio:
    """ALSA's file device stands in for the sound card."""
    frames = [FRAME_END + frame + FRAME_END for frame in kiss.split(FRAME_END) if frame]
    with modem(folder, baud, "file:audio.raw,raw") as sender:
        sender.kiss.sendall(b"".join(frames[:FRAMES_AHEAD]))
        for number in range(len(frames)):
            sender.wait_for(b"[0L]")
            sender.kiss.sendall(b"".join(frames[number + FRAMES_AHEAD:][:1]))
        # ALSA holds audio back until the transmitter is switched off.
        sender.wait_for(b"PTT 0 = 0")
    return np.fromfile(folder / "audio.raw", "<i2")


def demodulate(folder: Path, baud: int, audio: Audio) -> bytes:
    heard = b""
    with modem(folder, baud, "null") as receiver:
        threading.Thread(target=receiver.messages.read, daemon=True).start()
        feeder = threading.Thread(target=receiver.audio_input.write, args=[audio.tobytes()])
        feeder.start()
        receiver.kiss.settimeout(QUIET_SECONDS)
        while True:
            try:
                heard += receiver.kiss.recv(1 << 16) or sys.exit("direwolf has hung up")
            except TimeoutError:
                if not feeder.is_alive():
                    return heard


def add_noise(audio: Audio, decibels: float, seed: int) -> Audio:
    signal = np.concatenate([audio / audio.std(), np.zeros(RATE)])
    noise = np.random.default_rng(seed).normal(0, 10**(-decibels / 20), len(signal))
    return np.asarray(np.clip(4000 * (signal + noise), -32767, 32767), "<i2")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sent", type=Path, help="the output of jscc transmit, in the format kiss")
    parser.add_argument("heard", type=Path, help="the frames that came through, as KISS")
    parser.add_argument("--baud", type=int, default=9600, choices=[1200, 9600])
    parser.add_argument("--snr", type=float, default=6,
                        help="in dB, over all 24 kHz of the audio (default: 6)")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        audio = modulate(Path(folder), options.baud, options.sent.read_bytes())
        noisy = add_noise(audio, options.snr, options.seed)
        options.heard.write_bytes(demodulate(Path(folder), options.baud, noisy))


if __name__ == "__main__":
    main()
