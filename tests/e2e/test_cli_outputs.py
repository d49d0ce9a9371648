"""Outputs appear whole or not at all, never replace an input, and suit a terminal."""

import os
import pty
import resource
import shutil
import signal
import stat
import subprocess
import time
from pathlib import Path

import pytest

WRITERS = [["encode", "photo.ppm"], ["decode", "--type", "ppm", "good.jscc"],
           ["repair", "good.jscc"], ["channel", "--channel", "clean", "good.jscc"],
           ["channel", "--raw", "--channel", "clean", "good.jscc"]]


@pytest.fixture(scope="module")
def good(jscc, photo):
    return jscc("encode", photo, "-").stdout


@pytest.fixture(autouse=True)
def _files(_work_in_an_empty_folder, good, photo):
    Path("good.jscc").write_bytes(good)
    shutil.copy(photo, "photo.ppm")


def folder_content():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@pytest.mark.parametrize("command", WRITERS)
def test_no_input_is_overwritten_under_any_name(jscc, command):
    source = command[-1]
    os.rename(source, "input")
    os.symlink("input", "soft")
    os.link("input", "hard")
    before = folder_content()
    for name in ("input", "soft", "hard"):
        assert "an input" in jscc(*command[:-1], "input", name, status=1).stderr
    with open("input", "ab") as stream:
        assert "an input" in jscc(*command[:-1], "input", "-", stdout=stream, status=1).stderr
    with open("input", "rb") as stream:
        done = subprocess.run(jscc.command + command[:-1] + ["-", "input"], stdin=stream,
                              env=jscc.env, capture_output=True)
    assert done.returncode == 1 and b"an input" in done.stderr
    assert folder_content() == before


def test_a_folder_of_outputs_spares_later_inputs(jscc):
    shutil.copy("photo.ppm", "good.ppm")
    before = folder_content()
    jscc("encode", "-o", ".", "good.ppm", "good.jscc", status=1)
    assert folder_content() == before


@pytest.mark.parametrize("command", WRITERS)
def test_a_full_disk_leaves_the_old_file(jscc, command):
    Path("out").write_text("the old one")
    before = folder_content()
    result = jscc(*command, "out", status=1,
                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert "out: cannot write" in result.stderr
    assert folder_content() == before


@pytest.mark.parametrize("command", [writer + ["-"] for writer in WRITERS] + [
    ["info", "good.jscc"], ["check", "--json", "good.jscc"], ["--help"],
    ["compare", "photo.ppm", "photo.ppm"]])
def test_a_closed_pipe_or_full_device_is_an_error(jscc, command):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe, open("/dev/full", "wb") as full:
        for stream in (pipe, full):
            assert "cannot write" in jscc(*command, stdout=stream, status=1).stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_the_old_file_and_nothing_else(jscc, number):
    Path("out.csv").write_text("the old one")
    before = folder_content()
    # A sweep opens its outputs first, and then waits for this picture.
    with subprocess.Popen(jscc.command + ["sweep", "--csv", "out.csv", "-"], env=jscc.env,
                          stdin=subprocess.PIPE) as process:
        wait_for(lambda: list(Path().glob(".jscc-*")))
        process.send_signal(number)
        assert process.wait() == -number
    assert folder_content() == before


def test_links_and_modes_are_kept(jscc, good):
    jscc("repair", "good.jscc", "new", preexec_fn=lambda: os.umask(0o027))
    assert stat.S_IMODE(os.stat("new").st_mode) == 0o640
    Path("old").touch(0o600)
    os.symlink("old", "link")
    jscc("repair", "good.jscc", "link")
    assert Path("link").is_symlink() and Path("old").read_bytes() == good
    assert stat.S_IMODE(os.stat("old").st_mode) == 0o600


def test_a_named_pipe_is_written_directly(jscc, good):
    os.mkfifo("pipe")
    command = jscc.command + ["repair", "-q", "good.jscc", "pipe"]
    with subprocess.Popen(command, env=jscc.env) as job:
        assert Path("pipe").read_bytes() == good
    assert job.returncode == 0 and Path("pipe").is_fifo()


@pytest.mark.parametrize("name", ["missing/out", ".", "", "x" * 300])
def test_an_impossible_name_is_an_error(jscc, name):
    before = folder_content()
    assert "cannot write" in jscc("repair", "good.jscc", name, status=1).stderr
    assert folder_content() == before


def test_the_longest_name_works(jscc, good):
    jscc("repair", "good.jscc", "x" * 255)
    assert Path("x" * 255).read_bytes() == good


def shown_on_a_terminal(jscc, *arguments):
    """What a slow command prints there. It is slow because its input is late."""
    ours, theirs = pty.openpty()
    os.mkfifo("late")
    with subprocess.Popen(jscc.command + list(arguments), stdout=theirs, stderr=theirs,
                          env={**jscc.env, "TERM": "xterm"}):
        os.close(theirs)
        with open("late", "wb") as late:
            time.sleep(0.35)
            late.write(Path("photo.ppm").read_bytes())
        shown = b""
        try:
            while piece := os.read(ours, 4096):
                shown += piece
        except OSError:  # how a terminal says that its other end is closed
            pass
    os.close(ours)
    os.unlink("late")
    return shown.decode()


def test_the_progress_bar_shows_on_a_terminal_and_is_cleared(jscc):
    shown = shown_on_a_terminal(jscc, "encode", "late", "out.jscc")
    assert "#" in shown and "% late" in shown and shown.endswith("\r\x1b[K")
    assert not shown_on_a_terminal(jscc, "encode", "--quiet", "late", "out.jscc")


def test_binary_data_stays_off_a_terminal(jscc):
    assert "refusing to write binary" in shown_on_a_terminal(jscc, "encode", "-q", "late", "-")
