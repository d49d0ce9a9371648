"""What jscc.exe has to do by itself, or differently. tests/portable/windows runs these in Wine."""

import json
import os
import pty
import signal
import subprocess
import termios
from pathlib import Path

import pytest

from air.station import wait_until
from harness import SOURCE

AIR = SOURCE / "tests" / "conformance" / "air"
PACKETS = (AIR / "packets.kiss").read_bytes()


@pytest.fixture(autouse=True)
def _only_for_windows(build):
    if not build.is_for_windows:
        pytest.skip("not a build for Windows")


def listening(jscc, *arguments, **options):
    return subprocess.Popen([*jscc.command, "receive", "--json", "--interval", "0", *arguments],
                            env=jscc.env, stdout=subprocess.PIPE, bufsize=0, **options)


def test_standard_streams_carry_every_byte(jscc):
    data = bytes(range(256)) * 300 + b"\r\n\x1a\n"
    assert jscc("channel", "--raw", "--channel", "clean", "-", "-", stdin=data).stdout == data


def test_names_and_arguments_are_unicode(jscc):
    capture, station = Path("Łódź 東京 🎈.kiss"), "Gävle Ω 🛰"
    capture.write_bytes(PACKETS)
    found = jscc("receive", "--json", "--station", station, "-o", "снимки\\új", capture).json
    (path,) = Path("снимки/új").iterdir()
    assert found["file"] == f"снимки\\új/{path.name}"
    assert station in jscc("info", path).text
    assert "пусто.jscc: cannot open it: No such file" in jscc("info", "пусто.jscc", status=1).stderr


def test_wildcards_are_expanded_and_backslashes_part_names(jscc):
    Path("in").mkdir()
    for name in ("a.jscc", "é.jscc", "c.other"):
        Path("in", name).write_bytes((AIR / "source.jscc").read_bytes())
    jscc("decode", "-o", "out\\", "in\\*.jscc")
    assert sorted(os.listdir("out")) == ["a.png", "é.png"]


def test_a_path_may_be_longer_than_260_characters(jscc):
    folder = Path(*["x" * 100] * 3)
    jscc("receive", "-o", folder, AIR / "packets.kiss")
    assert len(list(folder.glob("*.jscc"))) == 1


def test_a_file_is_replaced_whole_and_an_input_never(jscc):
    Path("out.pam").write_bytes(b"old" * 100000)
    jscc("decode", AIR / "source.jscc", "out.pam")
    new = Path("out.pam").read_bytes()
    assert new == jscc("decode", "--type", "pam", AIR / "source.jscc", "-").stdout
    refusal = jscc("channel", "--raw", "--channel", "bsc:0.1", "out.pam", ".\\OUT.PAM", status=1)
    assert "refusing to overwrite" in refusal.stderr
    assert Path("out.pam").read_bytes() == new and os.listdir() == ["out.pam"]


def test_nul_takes_anything_and_a_folder_is_named(jscc):
    jscc("decode", AIR / "source.jscc", "NUL")
    assert os.listdir() == []
    assert "Is a directory" in jscc("check", ".", status=1).stderr


def test_receivers_share_a_folder(jscc):
    names = [f"station-{number}" for number in range(6)]
    receivers = [listening(jscc, "--station", name, "-o", "out", "-", stdin=subprocess.PIPE)
                 for name in names]
    lines = (AIR / "packets.hex").read_bytes().splitlines(keepends=True)
    for number, receiver in enumerate(receivers):
        receiver.stdin.write(b"".join(lines[:number] + lines[number + 1:]))
    for receiver in receivers:
        receiver.stdin.close()
    for receiver in receivers:
        with receiver:
            assert receiver.wait() == 0
    (path,) = Path("out").iterdir()
    captures = jscc("info", "--json", path).json["captures"]
    assert sorted(each["station"] for each in captures) == names


def test_ctrl_c_keeps_what_a_pipe_has_brought(jscc):
    with listening(jscc, "-o", "out", "-", stdin=subprocess.PIPE) as receiver:
        receiver.stdin.write(PACKETS)
        wait_until(lambda: list(Path().glob("out/*.jscc")))
        receiver.send_signal(signal.SIGINT)
        assert json.loads(receiver.stdout.readline())["complete"]


def test_a_com_port_is_read_at_its_speed(jscc):
    radio, port = pty.openpty()
    link = Path(os.environ["WINEPREFIX"], "dosdevices", "com12")
    link.unlink(missing_ok=True)
    link.symlink_to(os.ttyname(port))
    options = ["--baud", "57600", "--preview", "now.png", "-o", "out"]
    with listening(jscc, *options, "COM12") as receiver:
        try:
            wait_until(lambda: termios.tcgetattr(port)[4] == termios.B57600
                       or receiver.poll() is not None)
            os.write(radio, PACKETS)
            wait_until(lambda: Path("now.png").exists() or receiver.poll() is not None)
        finally:
            receiver.send_signal(signal.SIGINT)
        found = json.loads(receiver.stdout.read())
    assert found["complete"] and found["damaged_packets"] == 0
    assert termios.tcgetattr(port)[4] != termios.B57600
