"""Stations: their logs, their serial ports, their credit, and the folder that they share."""

import base64
import csv
import io
import itertools
import json
import os
import pty
import signal
import subprocess
import termios
from pathlib import Path

import pytest

from air.captures import (ax25_header, kiss_frame, packets_of, pieces, stored,
                          survivors, symbols_of, through)
from air.station import wait_until

pytest_plugins = ["air.fixtures"]
PLAN = ("--packet-size", 200, "--channel", "erasure:0.2")
NAME = 'Col d\'Été, "Süd" €'


@pytest.fixture(scope="module")
def sent(station, encoded):
    return packets_of(station.transmit(encoded(*PLAN)), 200)


def stations_of(jscc, path):
    return sorted(each["station"] for each in jscc("info", "--json", path).json["captures"])


def letters(row):
    return "".join(chr(byte) if 32 <= byte < 127 else "." for byte in row)


def dump(row_of, width=16):
    return lambda frame: "".join(row_of(width * index, row) + "\n"
                                 for index, row in enumerate(pieces(frame, width)))


def swapped(row):
    return " ".join(pair[::-1].hex() for pair in pieces(row, 2))


WRITERS = {
    "xxd": dump(lambda at, row: f"{at:08x}: {row.hex(' ', -2):39}  {letters(row)}"),
    "xxd -p": dump(lambda at, row: row.hex(), 30),
    "hexdump": dump(lambda at, row: f"{at:07x} {swapped(row)}"),
    "hexdump -C": dump(lambda at, row: f"{at:08x}  {row[:8].hex(' '):23}  {row[8:].hex(' '):23}  "
                                       f"|{letters(row)}|"),
    "od": dump(lambda at, row: f"{at:07o} {row.hex(' ')}"),
    "wireshark": dump(lambda at, row: f"{at:04x} {row.hex(' '):47}   {letters(row)}"),
    "console": dump(lambda at, row: f"12:00:01.250 -> {row.hex(' ').upper()}", 32),
    "xxd -i": dump(lambda at, row: "  " + "".join(f"0x{byte:02x}, " for byte in row), 12),
    "arduino": lambda frame: f"RSSI -97 got {' '.join(f'{byte:X}' for byte in frame)}\n",
    "colours": lambda frame: f"\x1b[1;32m{frame.hex()}\x1b[0m\n",
    "coloured dump": dump(lambda at, row: f"{at:08x}: " + " ".join(
        f"\x1b[1;3{byte % 8}m{byte:02x}\x1b[0m" for byte in row)),
    "web page": dump(lambda at, row: f"{at:04x}  {row.hex(' ')}".replace(" ", "\xa0", 2 + at % 9)),
    "colons": lambda frame: f"[12:00:01] rx {frame.hex(':')}\n",
    "modem": lambda frame: f'+TEST: LEN:{len(frame)}, SNR:9\r\n+TEST: RX "{frame.hex()}"\r\n',
    "escapes": lambda frame: "".join(f"\\x{byte:02x}" for byte in frame) + "\n",
    "decimal": lambda frame: json.dumps({"type": "Buffer", "data": list(frame)}) + "\n",
    "base64": lambda frame: base64.encodebytes(frame).decode(),
    "url-safe": lambda frame: f"rx={base64.urlsafe_b64encode(frame).decode().rstrip('=')}\n",
    "php": lambda frame: json.dumps({"d": base64.b64encode(frame).decode()}).replace("/", "\\/"),
    "kiss": lambda frame: base64.b64encode(kiss_frame(frame)).decode() + "\n",
}


@pytest.mark.parametrize("writer", WRITERS)
def test_text_of_the_usual_programs(station, sent, random, writer):
    frames = [ax25_header("CQ", "DL0ABC") + data for packet in sent
              for data in [packet, random.bytes(2 * random.integers(10, 60))]]
    for text in ["".join(map(WRITERS[writer], frames)), WRITERS[writer](b"".join(sent))]:
        encoding = random.choice(["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
        found = station.receive(("Station é\n" + text).replace("\n", "\r\n").encode(encoding))
        assert (found["packets"], found["damaged_packets"]) == (len(sent), 0)


def test_base64_has_a_packet_on_each_line(station, encoded, sent):
    text = station.transmit(encoded(*PLAN), "--format", "base64")
    assert text == b"".join(base64.b64encode(packet) + b"\n" for packet in sent)
    assert station.receive(text, options=("--format", "base64"))["format"] == "base64"


def as_csv(rows, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        [("time", "Station", "frame", "snr"),
         *((when, name, frame, "n/a") for when, frame, name in rows)] if delimiter == ";"
        else [(when, frame, "7,5", name) for when, frame, name in rows])
    return text.getvalue()


def as_json(rows, **style):
    return json.dumps([{"observer": name, "frame": frame, "timestamp": when}
                       for when, frame, name in rows], **style)


@pytest.mark.parametrize("export, encoding", [
    (lambda rows: as_csv(rows, ","), "cp1252"), (lambda rows: as_csv(rows, ";"), "utf-8-sig"),
    (lambda rows: as_csv(rows, "\t"), "utf-16"), (as_json, "ascii"),
    (lambda rows: as_json(rows, indent=2, ensure_ascii=False), "utf-8")])
def test_each_station_of_an_export_keeps_its_credit(station, jscc, sent, random, export, encoding):
    names = random.permutation([NAME] * 3 + ["North"] * (len(sent) - 3))
    rows = [(f"2026-03-04 10:00:{second:02}", packet.hex(), name)
            for second, (packet, name) in enumerate(zip(sent, names))]
    found = station.receive(export(rows).encode(encoding))
    info = jscc("info", "--json", found["file"]).json
    captures = {each["station"]: each for each in info["captures"]}
    assert found["complete"] and set(captures) == {NAME, "North"}
    assert captures[NAME]["received_bits"] == pytest.approx(3 * 8 * 190, abs=100)
    assert captures[NAME]["time"] == f"2026-03-04T10:00:{list(names).index(NAME):02}Z"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("export", [
    lambda rows: "".join(f"{when}|{frame}|{number}|{name}\n" for (when, frame, name), number in
                         zip(rows, itertools.cycle(["7", "NaN", "-inf", "n/a", "#DIV/0!"]))),
    lambda rows: "station,frame\n" + "".join(f"{name}\0\0,{frame}\n" for _, frame, name in rows),
    lambda rows: as_json(rows, ensure_ascii=False)])
def test_what_nobody_sees_makes_no_other_station(station, jscc, sent, export, encoding):
    names = itertools.cycle(["Col à Été", " Col\xa0à Été ", "Col à\tÉté"])
    rows = [("2026-03-04 10:00:00", packet.hex(), name) for packet, name in zip(sent, names)]
    found = station.receive(export(rows).encode(encoding))
    assert found["complete"] and stations_of(jscc, found["file"]) == ["Col à Été"]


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
