"""Stations: their serial ports, their credit, and the folder that they share."""

import json
import os
import pty
import signal
import subprocess
import termios
from pathlib import Path

import pytest

from air.captures import kiss_frame, packets_of, stored, survivors, symbols_of, through
from air.station import wait_until

pytest_plugins = ["air.fixtures"]
PLAN = ("--packet-size", 200, "--channel", "erasure:0.2")


@pytest.fixture(scope="module")
def sent(station, encoded):
    return packets_of(station.transmit(encoded(*PLAN)), 200)


def stations_of(jscc, path):
    return sorted(each["station"] for each in jscc("info", "--json", path).json["captures"])


def test_stations_that_heard_the_same_bits_are_both_named(station, jscc, sent):
    capture = station.keep(b"".join(sent))
    for name in ["North", "South", "North"]:
        found = jscc("receive", "--json", "--station", name, "-o", "out", capture).json
    assert stations_of(jscc, found["file"]) == ["North", "South"]


def passes_of(form, station, encoded, random):
    """Five, each too weak for the header."""
    if form == "packets":
        packets = survivors(packets_of(station.transmit(encoded(*PLAN)), 200), 0, random)
        return [b"".join(packets[number::5]) for number in range(5)]
    symbols = symbols_of(station.transmit(encoded()))
    return [stored(through(symbols, "awgn:-7", random), "int8") for _ in range(5)]


@pytest.mark.parametrize("form", ["packets", "stream"])
def test_weak_passes_are_kept_until_they_add_up(station, encoded, jscc, random, form):
    passes = [station.keep(each) for each in passes_of(form, station, encoded, random)]
    for _ in range(2):
        first = jscc("receive", "--station", 0, "-o", "out", passes[0], status=1)
        assert "it is kept" in first.stderr
    assert [path.suffix for path in Path("out").iterdir()] == [".scrap"]
    Path("out/other.scrap").write_text("not ours")
    for number in range(1, 5):
        last = jscc("receive", "--json", "--station", number, "-o", "out", passes[number],
                    status=None)
    assert last.json["complete"] and stations_of(jscc, last.json["file"]) == list("01234")
    assert sorted(os.listdir("out")) == [Path(last.json["file"]).name, "other.scrap"]


def test_receivers_may_share_a_folder(station, encoded, jscc, random):
    receivers = [subprocess.Popen([*jscc.command, "receive", "-q", "--interval", "0", "--station",
                                   str(number), "-o", "out", "-"], env=jscc.env, bufsize=0,
                                  stdin=subprocess.PIPE, stderr=subprocess.DEVNULL)
                 for number in range(5)]
    for receiver, capture in zip(receivers, passes_of("packets", station, encoded, random)):
        receiver.stdin.write(capture)
    for receiver in receivers:
        receiver.stdin.close()
    assert 0 in [receiver.wait() for receiver in receivers]
    (path,) = Path("out").iterdir()
    assert stations_of(jscc, path) == list("01234")
    assert station.pixels(path) == station.pixels(encoded(*PLAN))


@pytest.mark.parametrize("options, speed", [
    ((), termios.B2400), (("--baud", "57600"), termios.B57600)])
def test_a_serial_port_is_set_raw_and_put_back(station, encoded, jscc, sent, options, speed):
    radio, port = pty.openpty()
    before = termios.tcgetattr(port)
    before[4:6] = termios.B2400, termios.B2400
    termios.tcsetattr(port, termios.TCSANOW, before)
    before = termios.tcgetattr(port)
    with subprocess.Popen([*jscc.command, "receive", "--json", "--interval", "0", *options,
                           "--preview", "now.ppm", "-o", "out", os.ttyname(port)], env=jscc.env,
                          stdout=subprocess.PIPE) as receiver:
        wait_until(lambda: not termios.tcgetattr(port)[3] & termios.ECHO)
        assert termios.tcgetattr(port)[4] == speed
        for packet in sent:
            os.write(radio, kiss_frame(packet))
        whole = station.pixels(encoded(*PLAN))
        wait_until(lambda: Path("now.ppm").exists() and Path("now.ppm").read_bytes() == whole)
        receiver.send_signal(signal.SIGINT)
        found = json.loads(receiver.communicate(timeout=60)[0])
    assert found["complete"] and found["damaged_packets"] == 0
    assert termios.tcgetattr(port) == before
    os.set_blocking(radio, False)
    with pytest.raises(BlockingIOError):
        os.read(radio, 1)


def test_a_wrong_speed_and_a_folder_are_named(jscc):
    assert "--baud" in jscc("receive", "--baud", 9601, "-o", "out", "-", status=2).stderr
    failed = jscc("receive", "-o", "out", ".", status=1)
    assert "it is a folder" in failed.stderr and failed.stderr.count("\n") == 1
