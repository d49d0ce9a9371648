"""The examples: pictures through modems that are not ours. Both are large to install."""

import importlib.util
import os
import shutil
import sys
from pathlib import Path

import pytest

from harness import SOURCE, Program

pytest_plugins = ["air.fixtures"]


def through_example(station, name, sent):
    Program([sys.executable, SOURCE / "examples" / name], os.environ)(station.keep(sent), "heard")
    return station.receive(Path("heard").read_bytes())


@pytest.mark.skipif(not importlib.util.find_spec("gnuradio"), reason="GNU Radio is not installed")
def test_gnu_radio(station, encoded):
    found = through_example(station, "gnuradio_link.py", station.transmit(encoded()))
    assert station.pixels(found["file"]) == station.pixels(encoded())
    assert found["channel_estimate"].startswith(("awgn:2.", "awgn:3"))


@pytest.mark.skipif(not shutil.which("direwolf"), reason="Direwolf is not installed")
def test_direwolf(station, photo):
    path = station.encode(photo, "--size", 2000, "--packet-size", 100, "--channel", "erasure:0.3")
    sent = station.transmit(path, "--format", "kiss", "--callsign", "N0CALL")
    found = through_example(station, "direwolf_link.py", sent)
    assert station.pixels(found["file"]) == station.pixels(path)
