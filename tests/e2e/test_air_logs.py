"""Logs: the ways to write packets as text, and the times and stations beside them."""

import base64
import csv
import io
import itertools
import json
import pprint
import struct
import textwrap
import urllib.parse

import pytest

import pictures
from air.captures import ax25_header, kiss_frame, packets_of, pieces

pytest_plugins = ["air.fixtures"]
NAME = 'Col d\'Été, "Süd" €'


@pytest.fixture(scope="module")
def small(station):
    picture = pictures.save(station.fresh_path("small.ppm"), pictures.natural(96, 64))
    return station.encode(picture, "--size", 4000, "--packet-size", 200, "--channel", "erasure:0.2")


@pytest.fixture(scope="module")
def sent(station, small):
    return packets_of(station.transmit(small), 200)


@pytest.fixture
def notes_of(station, jscc):
    """Gives the time and the station of each reception in a log."""
    def read(log):
        found = station.receive(log.encode() if isinstance(log, str) else log)
        assert found["complete"]
        captures = jscc("info", "--json", found["file"]).json["captures"]
        return [(each["time"], each["station"]) for each in captures]
    return read


def letters(row):
    return "".join(chr(byte) if 32 <= byte < 127 else "." for byte in row)


def dump(row_of, width=16):
    return lambda frame: "".join(row_of(width * index, row) + "\n"
                                 for index, row in enumerate(pieces(frame, width)))


def swapped(row):
    return " ".join(pair[::-1].hex() for pair in pieces(row, 2))


def listed(form, gap=" "):
    return lambda frame: "rx: " + gap.join(form % byte for byte in frame) + "\n"


def escaped(form, also):
    """Writes control bytes and these others in this form, and the rest as they are."""
    return lambda frame: b"".join(form % byte if byte < 32 or byte in also else bytes([byte])
                                  for byte in frame)


def csv_row(*columns):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(columns)
    return text.getvalue()


WRITERS = {
    "xxd": dump(lambda at, row: f"{at:08x}: {row.hex(' ', -2):39}  {letters(row)}"),
    "xxd -c 8": dump(lambda at, row: f"{at:08x}: {row.hex(' ', -2):19}  {letters(row)}", 8),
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
    "indented": lambda frame: json.dumps({"rssi": -97, "data": list(frame)}, indent=4) + "\n",
    "base64": lambda frame: base64.encodebytes(frame).decode(),
    "url-safe": lambda frame: f"rx={base64.urlsafe_b64encode(frame).decode().rstrip('=')}\n",
    "php": lambda frame: json.dumps({"d": base64.b64encode(frame).decode()}).replace("/", "\\/"),
    "kiss": lambda frame: base64.b64encode(kiss_frame(frame)).decode() + "\n",
    ".net": lambda frame: f'"{base64.b64encode(frame).decode()}"\n'.replace("+", "\\u002B"),
    "blank for zero": dump(lambda at, row: " ".join(f"{byte:2x}" for byte in row)),
    "blank for zero, with letters": dump(lambda at, row: f"{at:4x}: " + "".join(
        f"{byte:2X} " for byte in row).ljust(49) + letters(row)),
    "blank for zero, no gaps": listed("%2x", ""),
    "blank after 0x": listed("0x%2X", ", "),
    "0x, no gaps": listed("0x%X", ""),
    "0x but for zero": lambda frame: " ".join(hex(b) if b else "0" for b in frame) + "\n",
    "tabs": listed("%X", "\t"),
    "brackets": listed("[%02X]", ""),
    "assembler": listed("%02Xh", ","),
    "binary": lambda frame: " ".join(f"{byte:b}" for byte in frame) + "\n",
    "widened": lambda frame: " ".join(f"{b | 0xFFFFFF00 * (b > 127):02X}" for b in frame) + "\n",
    "after a column": lambda frame: f"10:00:01,-97,{frame.hex(' ')},7\n",
    "openssl": dump(lambda at, row: f"{at:04x} - " + "-".join(
        half.hex(" ") for half in pieces(row, 8)).ljust(50) + letters(row)),
    "od -A n -t u1": dump(lambda at, row: "".join(f"{byte:4}" for byte in row)),
    "od -b": dump(lambda at, row: f"{at:07o} " + " ".join(f"{byte:03o}" for byte in row)),
    "matlab": dump(lambda at, row: "".join(f"{byte:6}" for byte in row), 13),
    "java": lambda frame: f"{[byte - 256 * (byte > 127) for byte in frame]}\n",
    "python hex": lambda frame: f"{list(map(hex, frame))}\n",
    "python bytes": lambda frame: f"{ {'from': 7, 'decoded': {'payload': frame}, 'snr': 4.5} }\n",
    "pprint": lambda frame: pprint.pformat({"from": 7, "payload": frame}) + "\n",
    "bytearray": lambda frame: f"it's {bytearray(frame)}\nsignal -97 dBm\n",
    "bytes in csv": lambda frame: csv_row(7, frame, -97),
    "bytes in json": lambda frame: json.dumps({"data": str(frame)}) + "\n",
    "bytes unquoted": lambda frame: f"rx {str(frame)[2:-1]}\n",
    "json string": lambda frame: json.dumps({"data": frame.decode("latin-1")}) + "\n",
    "protobuf": lambda frame: 'payload: "' + escaped(b"\\%03o", [34, 92, *range(127, 256)])(
        frame).decode() + '"\n',
    "rust": lambda frame: 'rx "' + escaped(b"\\u{%x}", [34, 92, *range(127, 256)])(
        frame).decode() + '"\n',
    "braces": lambda frame: escaped(b"{%02X}", range(127, 256))(frame).decode() + "\n",
    "terminal": lambda frame: escaped(b"<%02X>", range(127, 256))(frame).decode() + "\n",
    "0x in brackets": lambda frame: escaped(b"[0x%02X]", range(127, 256))(frame).decode() + "\n",
    "xml": lambda frame: escaped(b"&#x%02x;", [38, *range(127, 256)])(frame).decode() + "\n",
    "base64 in a url": lambda frame: f"data={urllib.parse.quote(base64.b64encode(frame))}\n",
    "url": lambda frame: f"GET /rx?data={urllib.parse.quote(frame)}\n",
}


@pytest.mark.parametrize("writer", WRITERS)
def test_text_of_the_usual_programs(station, sent, random, writer):
    frames = [ax25_header("CQ", "DL0ABC") + data for packet in sent
              for data in [packet, random.bytes(2 * random.integers(10, 60))]]
    for text in ["".join(map(WRITERS[writer], frames)), WRITERS[writer](b"".join(sent))]:
        encoding = random.choice(["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
        found = station.receive(("Station é\n" + text).replace("\n", "\r\n").encode(encoding))
        assert (found["packets"], found["damaged_packets"]) == (len(sent), 0)


@pytest.mark.parametrize("also", [(127, 254, 255), range(127, 256)])
def test_the_console_of_direwolf(station, sent, also):
    log = b"".join(b"\nN0CALL audio level = 50(+99/-99)\n\x1b[38;2;0;192;0m[0.4] N0CALL>CQ:"
                   + escaped(b"<0x%02x>", also)(packet) + b"\n" for packet in sent)
    found = station.receive(log)
    assert (found["packets"], found["damaged_packets"]) == (len(sent), 0)


def test_base64_has_a_packet_on_each_line(station, small, sent):
    text = station.transmit(small, "--format", "base64")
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
    (lambda rows: as_csv(rows, ","), "utf-8"), (lambda rows: as_csv(rows, ";"), "utf-8-sig"),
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


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("export", [
    lambda rows: "".join(f"{when}|{frame}|{number}|{name}\n" for (when, frame, name), number in
                         zip(rows, itertools.cycle(["7", "NaN", "-inf", "n/a", "#DIV/0!"]))),
    lambda rows: "station,frame\n" + "".join(f"{name}\0\0,{frame}\n" for _, frame, name in rows),
    lambda rows: as_json(rows, ensure_ascii=False)])
def test_what_nobody_sees_makes_no_other_station(notes_of, sent, export, encoding):
    names = itertools.cycle(["Col à Été", " Col\xa0à Été ", "Col à\tÉté"])
    rows = [("2026-03-04 10:00:00", packet.hex(), name) for packet, name in zip(sent, names)]
    assert [name for _, name in notes_of(export(rows).encode(encoding))] == ["Col à Été"]


def test_letters_that_are_not_unicode_are_not_guessed(notes_of, sent):
    log = "".join(f"{packet.hex()};Höhe 7\n" for packet in sent)
    assert notes_of(log.encode("cp1252")) == [(None, "H?he 7")]


@pytest.mark.parametrize("line, end, encoding", [
    ("{time}|{upper}|1234|Höhe € 7", "\r\n", "utf-8-sig"),
    ("{time},{lower},1.2E+03,Höhe € 7", "\n", "utf-16"),
    ('"{time}";"{upper}";"Höhe € 7"', "\r", "utf-8"),
    ("{time}\t{spaced}\tHöhe € 7", "\n", "utf-16-be"),
    ("{time} | 0x{lower} | Höhe € 7 | 9", "\n\n", "utf-32")])
def test_satnogs_exports(station, jscc, sent, random, line, end, encoding):
    frames = [ax25_header("CQ", "DL0ABC") + data
              for packet in sent for data in [packet, random.bytes(90)]]
    rows = [line.format(time=f"2024-05-06 07:{8 + second // 60:02}:{second % 60:02}",
                        upper=frame.hex().upper(), lower=frame.hex(), spaced=frame.hex(" "))
            for second, frame in enumerate(frames)]
    found = station.receive(end.join(["timestamp|frame", *reversed(rows)]).encode(encoding))
    assert found["complete"] and (found["format"], found["packets"]) == ("hex", len(sent))
    (notes,) = jscc("info", "--json", found["file"]).json["captures"]
    assert (notes["time"], notes["station"]) == ("2024-05-06T07:08:00Z", "Höhe € 7")


@pytest.mark.parametrize("written, kept", [
    *((written, "2026-12-25T15:08:09Z") for written in [
        "2026/12/25 15:08:09", "2026.12.25_15:08:09", "2026-12-25 15:08:09,123", "20261225T150809Z",
        "2026-12-25T17:08:09.25+02:00", "2026-12-25T17:08:09+0200", "2026-12-25 17:08:09+02",
        "2026-12-25 09:38:09 -0530", "2026-12-26 00:08:09 GMT+9", "2026-12-25 15:08:09 UTC",
        "2026-12-25 03:08:09 PM", "12/25/2026 3:08:09 pm", "12/25/2026, 3:08:09\u202fPM",
        "25/12/2026 3:08:09 p. m.", "25.12.2026 15:08:09", "25-12-2026 15:08:09",
        "2026-12-25 04:08:09 PM +01:00", "[25/Dec/2026:15:08:09 +0000]", "2026-12-25,15:08:09",
        "Fri Dec 25 15:08:09 2026", "Fri, 25 Dec 2026 15:08:09 GMT", "December 25, 2026 3:08:09 PM",
        "2026-12-25 15:08:09 INFO", "2026-12-25 15:08:09 -97 dBm", "2026-12-25 15:08:09 -1200 Hz",
        "2026-12-25 17:08:09  +0200", "2026-12-25 17:08:09 (UTC+2)", "2026-12-25 03:08:09:250 PM",
        "2026-12-25 17:08:09 UTC +02:00"]),
    ("2026-12-25 12:08:09 AM", "2026-12-25T00:08:09Z"),
    ("2024-02-29 12:00:00 PM", "2024-02-29T12:00:00Z"),
    ("05.06.2024 07:08", "2024-06-05T07:08:00Z"),
    *((written, None) for written in [
        "06/05/2024 07:08", "45418.3", "2024-99-99 77:88:99", "2026-02-29 10:00:00", "10:00:00",
        "2026-12-25 24:61:00", "2026-12-25 15:08:09 PM", "2026-12-25 15:08:09 CET",
        "Fri Dec 25 15:08:09 EST 2026", "1970-01-01 00:00:12", "12/25/26 15:08:09",
        "2026-12-25 15:08:09 (CET)", "2026-12-25 15:08:09 Europe/Berlin",
        "2026-12-25 15:08:09 Pacific Standard Time", "2026-12-25 15:08:09 UTC +2",
        "2019-07-05 05:41:46,2026-12-25 15:08:09"])])
def test_a_time_is_kept_only_when_it_is_certain(notes_of, sent, written, kept):
    assert notes_of("".join(f"{written},{packet.hex()}\n" for packet in sent)) == [(kept, None)]


@pytest.mark.parametrize("first, later, kept", [
    ("30/11/2026 23:59:52", "01/12/2026 00:00:00", "2026-11-30T23:59:52Z"),
    ("2026-12-25T11:00:00+02:00", "2026-12-25T10:00:00Z", "2026-12-25T09:00:00Z"),
    ("2026-12-25 11:59:00 AM", "2026-12-25 01:00:00 PM", "2026-12-25T11:59:00Z")])
def test_the_earliest_instant_is_kept(notes_of, sent, first, later, kept):
    log = "".join(f"{when},{packet.hex()}\n"
                  for when, packet in zip(itertools.cycle([later, first]), sent))
    assert notes_of(log) == [(kept, None)]


LAUNCH, HEARD = "2019-07-05T05:41:46Z", "2026-12-25T10:00:00Z"


@pytest.mark.parametrize("heading, row, notes", [
    ("", lambda data: json.dumps({"launched": LAUNCH, "frame": data.hex()}), (None, None)),
    ("", lambda data: json.dumps({"satellite": {"date": LAUNCH, "station": "ISS"},
                                  "frame": data.hex(), "rx_time": HEARD}), (HEARD, None)),
    ("", lambda data: f"{HEARD} {json.dumps({'launch': LAUNCH, 'data': list(data)})}",
     (HEARD, None)),
    ("", lambda data: str({"time": HEARD, "data": data, "gateway": "North"}), (HEARD, "North")),
    ("", lambda data: json.dumps({"time": HEARD, "data": list(data), "gateway": "North"}, indent=8),
     (HEARD, "North")),
    ("", lambda data: json.dumps({"launch": LAUNCH, "frames": ["", data.hex()]}), (None, None)),
    ("Packet 1, RSSI -90\n", lambda data: f"{HEARD} {data.hex()}", (HEARD, None)),
    ("launch,frame\n", lambda data: f"{LAUNCH},{data.hex()}", (None, None)),
    ("Pass 12\n\nLaunch;Time (UTC);Data;Mode\n", lambda data: f"{LAUNCH};{HEARD};{data.hex()};Slow",
     (HEARD, None)),
    ("date,time,frame,observer\n", lambda data: f"2026-12-25,10:00:00,{data.hex()},42",
     (HEARD, "42"))])
def test_names_say_which_time_and_station_are_meant(notes_of, sent, heading, row, notes):
    assert notes_of(heading + "".join(row(packet) + "\n" for packet in sent)) == [notes]


@pytest.mark.parametrize("column", [
    "-{} dBm", "RSSI -{} dBm", "RSSI {}", "rssi={}", "SNR: {}", "{}dB", "437.{} MHz", "Temp 2.{}",
    "{}%", "0x{}", "#{}", "CRC OK", "true", "SF7", "S{}", "S9+{}", "\u2212{}", "packet {}",
    "SF7BW125"])
def test_a_measurement_is_no_station(notes_of, sent, column):
    rows = [f"{HEARD},{packet.hex()},{column.format(90 + i)}" for i, packet in enumerate(sent)]
    assert notes_of("\n".join(rows)) == [(HEARD, None)]


@pytest.mark.parametrize("name", ["OK1AA", "DB0AA-10", "9A1AA-JN85", "Station 2", "Тверь 𝄞"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_name_after_a_measurement_is_the_station(notes_of, sent, name, encoding):
    log = "".join(f"{HEARD},{packet.hex()},-90 dBm,{name}\n" for packet in sent)
    assert notes_of(log.encode(encoding)) == [(HEARD, name)]


@pytest.mark.parametrize("write, cause", [
    (lambda packet: "".join(f"{byte:X}" for byte in packet), "leading zeros"),
    (lambda packet: "".join(f"{byte}" for byte in packet), "leading zeros"),
    (lambda packet: packet.decode("latin-1"), "saved as UTF-8"),
    (lambda packet: packet.decode(errors="replace"), "saved as UTF-8"),
    (lambda packet: json.dumps(packet.decode(errors="replace")), "saved as UTF-8"),
    (lambda packet: '"' + escaped(b"\\u{%x}", [34, 92, *range(127, 161)])(packet).decode("latin-1")
     + '"', "saved as UTF-8"),
    (lambda packet: " ".join(f"{word:06o}" for word, in struct.iter_unpack("<H", packet)),
     "several to a number"),
    (lambda packet: "\n".join(textwrap.wrap(packet.hex(), 79)), "the way it was written"),
    (lambda packet: "".join(chr(byte) if 32 <= byte < 127 else f"#{byte:03o}" for byte in packet),
     "on one line"),
    (lambda packet: "\n".join(map(str, packet)), "on one line"),
    (lambda packet: "".join(f"{byte:12}\n" for byte in packet), "on one line")])
def test_a_log_that_cannot_be_read_gets_its_cause(jscc, sent, write, cause):
    log = "".join(write(packet) + "\r\n" for packet in sent)
    assert cause in jscc("receive", "-o", "out", "-", stdin=log.encode(), status=1).stderr


def test_too_few_packets_are_not_blamed_on_the_log(jscc, sent):
    log = "".join(packet.hex() + "\n" for packet in sent[3:5])
    assert "too little" in jscc("receive", "-o", "out", "-", stdin=log.encode(), status=1).stderr


def test_a_log_is_found_among_binary_data(station, sent, random):
    log = b"".join(random.bytes(300) + b"\n" + packet.hex().encode() + b"\n" for packet in sent)
    assert station.receive(log)["packets"] == len(sent)


@pytest.mark.parametrize("line", ["999 " * 50000, "zZ+" * 20000 + "1" * 1000000],
                         ids=["numbers", "base64"])
def test_a_long_line_of_other_text_is_passed_over(station, sent, line):
    """If each word were read to the end of the line, these would take minutes."""
    log = line + "\n" + "".join(packet.hex() + "\n" for packet in sent)
    assert station.receive(log.encode())["packets"] == len(sent)
