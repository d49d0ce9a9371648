"""What a station tells its operator, and what its folder remembers."""

import json
import os
import pty
import re
import select
import shutil
import subprocess
import time
import wave
from datetime import datetime
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

import pictures
from air.station import wait_until
from harness import SOURCE
from test_gallery import Page, texts

pytest_plugins = ["air.fixtures"]
PLAN = ("--size", 4096, "--packet-size", 64, "--channel", "erasure:0.2", "--sender", "N0CALL")


@pytest.fixture(scope="module")
def small(station):
    picture = pictures.save(station.fresh_path("small.ppm"), pictures.natural(128, 96))
    return station.encode(picture, *PLAN, "--position", "48.1,-11.5")


@pytest.fixture(scope="module")
def other(station):
    samples = pictures.natural(32, 24)
    Image.fromarray(samples).convert("RGBA").rotate(30).save(path := station.fresh_path("a.png"))
    return station.encode(path, "--size", 1024, "--packet-size", 64)


@pytest.fixture(scope="module")
def lines(station, small):
    """The 64 planned packets, and as many of a top-up."""
    return hex_of(station, small, "--id", 3, "--extra", 1).splitlines(keepends=True)


def hex_of(station, path, *options):
    return station.transmit(path, "--format", "hex", *options)


def receive(jscc, rows, *options, name="log", status=0):
    Path(name).write_bytes(b"".join(rows))
    return jscc("receive", "--json", *options, "-o", "out", name, status=status)


def dated(when, rows):
    return [b"%s|%s" % (when.encode(), row) for row in rows]


def listening(jscc, *options, stderr=subprocess.PIPE):
    command = [*jscc.command, "receive", "--interval", "0", *options, "-o", "out", "-"]
    return subprocess.Popen(command, env={**jscc.env, "TERM": "xterm"}, stdin=subprocess.PIPE,
                            stdout=subprocess.PIPE, stderr=stderr, bufsize=0)


def next_line(pipe):
    assert select.select([pipe], [], [], 120)[0], "waited in vain"
    return pipe.readline()


def snapshot():
    return {path: (path.read_bytes(), path.stat().st_mtime_ns)
            for path in Path("out").rglob("*") if path.is_file()}


def test_a_line_comes_when_the_picture_is_complete_or_has_ended(station, jscc, lines, other):
    with listening(jscc, "--json") as receiver:
        assert b"listening to standard input" in next_line(receiver.stderr)
        start = time.time()
        receiver.stdin.write(b"".join(lines[:36]) + hex_of(station, other))
        assert json.loads(next_line(receiver.stdout))["complete"]
        heard = time.time()
        weak = json.loads(next_line(receiver.stdout))
        assert not weak["complete"] and weak["packets"] == 36 and time.time() > start + 9
        receiver.stdin.write(b"\n")
        assert receiver.communicate()[0] == b"", "nothing is told twice"
    (capture,) = jscc("info", "--json", weak["file"]).json["captures"]
    assert start - 1 <= datetime.fromisoformat(capture["time"]).timestamp() <= heard


def test_a_terminal_shows_what_is_being_heard(jscc, lines):
    screen, terminal = pty.openpty()
    with listening(jscc, stderr=terminal) as receiver:
        shown = b""
        for wanted, then in ((b"nothing heard yet", lines[:40]), (b"id 3 is arriving", [])):
            while wanted not in shown:
                assert select.select([screen], [], [], 120)[0]
                shown += os.read(screen, 4096)
            receiver.stdin.write(b"".join(then))
        receiver.communicate()
    os.close(screen)
    os.close(terminal)


def test_a_folder_that_cannot_be_written_is_refused_at_the_start(jscc):
    if not Path("/proc/self").exists():
        pytest.skip("it takes a folder that not even root can write to")
    assert "cannot write" in jscc("receive", "-o", "/proc", "-", status=1).stderr


@pytest.mark.parametrize("again", ["log", "-"])
def test_a_capture_that_is_given_again_changes_nothing(jscc, lines, again):
    receive(jscc, lines[:50], "--gallery")
    before = snapshot()
    jscc("receive", "--gallery", "-o", "out", again, stdin=Path("log").read_bytes())
    assert snapshot() == before


def test_every_id_is_kept_with_its_time(station, jscc, other):
    rows = [row for number, when in ((6, "2026-03-04 01:00:00"), (3, "2026-03-04 02:00:00"))
            for row in dated(when, hex_of(station, other, "--id", number).splitlines(True))]
    found = receive(jscc, rows, "--gallery", name="night.txt").json
    info = jscc("info", "--json", found["file"]).json
    assert found["ids"] == info["ids"] == [3, 6]
    assert info["id_times"] == ["2026-03-04T02:00:00Z", "2026-03-04T01:00:00Z"]
    assert [each["source"] for each in info["captures"]] == ["night.txt"]
    assert "6 at 2026-03-04T01:00:00Z" in jscc("info", found["file"]).text
    (card,) = Page().cards
    assert texts(card, ".//details/*") == ["Heard as ids 3, 6", "id 3 2026-03-04 02:00:00 UTC",
                                           "id 6 2026-03-04 01:00:00 UTC"]
    assert texts(card, ".//p[@class='when']") == ["2026-03-04 01:00:00 UTC"]


def test_a_log_that_grows_is_stored_once(jscc, lines):
    rows = [b"2026-03-04 10:00:%02d|%s" % (n, row) for n, row in enumerate(lines[:60])]
    path = Path(receive(jscc, rows).json["file"])
    once = path.read_bytes()
    shutil.rmtree("out")
    for count in (2, 5, 20, 21, 40, 60, 30):
        receive(jscc, rows[:count], status=None)
        receive(jscc, [b"".join(rows[:count])[:-41]], status=None)
    assert os.listdir("out") == [path.name] and path.read_bytes() == once


def test_a_later_pass_that_heard_more_does_not_replace_an_earlier_one(jscc, lines):
    receive(jscc, dated("2026-03-04 10:00:00", lines[:40]), name="monday")
    assert receive(jscc, dated("2026-03-05 10:00:00", lines), name="tuesday").json["captures"] == 2


def test_a_folder_that_is_moved_aside_is_made_again(station, jscc, lines, other):
    with listening(jscc, "--json", "--gallery") as receiver:
        receiver.stdin.write(b"".join(lines))
        first = Path(json.loads(next_line(receiver.stdout))["file"])
        wait_until(lambda: Page().cards)
        os.rename("out", "yesterday")
        later = Path(json.loads(receiver.communicate(hex_of(station, other))[0])["file"])
    assert receiver.returncode == 0 and Path("yesterday", first.name).exists()
    assert list(Path("out").glob("*.jscc")) == [later] and len(Page().cards) == 1
    assert Path("out/gallery/style.css").exists()


def test_the_packets_that_are_asked_for_complete_the_picture(jscc, lines):
    found = receive(jscc, lines[:38], "--gallery").json
    needed = found["packets_needed"]
    words = f"needs about {needed} more packets"
    assert jscc("check", "--json", found["file"], status=1).json["packets_needed"] == needed
    assert words in jscc("receive", "-o", "out", "log").text
    assert words in Path("out/index.html").read_text()
    assert not receive(jscc, lines[64:64 + needed - 8], name="few").json["complete"]
    assert receive(jscc, lines[64:64 + needed], name="enough").json["packets_needed"] == 0


def test_a_stream_asks_for_a_share_and_sound_for_seconds(station, jscc):
    picture = pictures.save("p.ppm", pictures.natural(128, 96))
    path = station.encode(picture, "--size", 3000)
    found = receive(jscc, [station.transmit(path)[:1900]]).json
    assert found["packets_needed"] is None and found["seconds_needed"] is None
    assert "needs a top-up of about" in jscc("check", found["file"], status=1).text
    top_up = station.transmit(path, "--resume", 0, "--extra", f"{found['share_needed']:.3f}")
    assert receive(jscc, [top_up], name="top-up").json["complete"]

    jscc("encode", "--seconds", 10, picture, "voice.jscc")
    jscc("channel", "--channel", "voice:-3", "voice.jscc", "heard.jscc")
    assert 1 <= jscc("check", "--json", "heard.jscc", status=1).json["seconds_needed"] <= 20


def test_several_files_are_sent_in_a_row(station, jscc, small, other):
    both = jscc("transmit", "--format", "hex", "--id", 255, small, other, "-").stdout
    assert both == hex_of(station, small, "--id", 255) + hex_of(station, other, "--id", 0)
    kept = Path(shutil.copy(other, "last.jscc"))
    jscc("transmit", small, other, kept, status=1)
    jscc("transmit", small, kept, status=1)
    pictures.save("p.ppm", pictures.natural(8, 8))
    assert "encode it first" in jscc("transmit", "p.ppm", "out.bits", status=1).stderr
    jscc("transmit", small, "missing", "out.bits", status=1)
    assert kept.read_bytes() == other.read_bytes() and not Path("out.bits").exists()


def provenance(name):
    """By its keys, from a PNG's text or a TIFF's XMP."""
    with Image.open(name) as picture:
        if picture.format == "PNG":
            return {key[5:]: text for key, text in picture.text.items() if key.startswith("jscc:")}
        packet = ElementTree.fromstring(picture.tag_v2[700])
    return {each.tag.partition("}")[2]: each.text
            for each in packet.iterfind(".//{urn:jscc:provenance}*")}


@pytest.mark.parametrize("way", ["decode", "convert"])
@pytest.mark.parametrize("name", ["out.png", "out.tif"])
def test_a_decoded_picture_says_where_it_came_from(jscc, magick, lines, name, way):
    # ImageMagick puts UTF-8 into the PNG chunk that is meant for Latin-1.
    town = "Gavle" if (way, name) == ("convert", "out.png") else "Gävle"
    receive(jscc, dated("2026-03-04 10:00:00+02:00", lines[:20]), "--station", "<A&B>")
    found = receive(jscc, dated("2026-03-04 09:00:00", lines[20:38]), "--station", town).json
    wanted = {"sender": "N0CALL", "station": f"<A&B>, {town}", "time": "2026-03-04T08:00:00Z",
              "identity": found["identity"], "complete": "false"}
    if way == "decode":
        jscc("decode", found["file"], name)
    else:
        magick("convert")(found["file"], name)
        shown = magick("convert")(found["file"], "-format",
                                  "|".join(f"%[jscc:{key}]" for key in wanted), "info:")
        assert shown.text.split("|") == list(wanted.values())
    assert wanted.items() <= provenance(name).items()

    jscc("encode", "--no-verify", "--sender", "RELAY", name, "again.jscc")
    for again in ("again.png", "again.tif"):
        jscc("decode", "again.jscc", again)
        assert provenance(again)["sender"] == "RELAY"
        assert b"jscc:station" not in Path(again).read_bytes(), "the first way is not this one's"


def test_a_line_says_which_figures_are_the_whole_file_s(jscc, lines):
    Path("one").write_bytes(b"".join(lines[:32]))
    Path("two").write_bytes(b"".join(lines[32:64]))
    jscc("receive", "-o", "out", "one")
    line = jscc("receive", "-o", "out", "two").text
    assert re.search(r"50% received from hex in this run .*the whole file: (\d+) of \1 ", line)


def test_info_says_how_long_a_voice_file_sounds(jscc, photo):
    jscc("encode", "--no-verify", "--seconds", 10, photo, "voice.jscc")
    jscc("transmit", "voice.jscc", "voice.wav")
    (seconds,) = re.findall(r"pixel, as (\S+) s of sound", jscc("info", "voice.jscc").text)
    with wave.open("voice.wav") as sound:
        assert abs(sound.getnframes() / sound.getframerate() - float(seconds)) < 0.1


def test_info_lists_a_folder_and_knows_a_scrap(station, jscc, lines, other):
    found = receive(jscc, lines, "--station", "North", "--time", "at dawn").json
    failed = receive(jscc, hex_of(station, other).splitlines(True)[:1], status=1).json
    assert failed["file"] == "log" and "too little" in failed["error"]
    picture, scrap = jscc("info", "out").text.splitlines()
    assert picture == f"{found['file']}: 128x96; id 3; sent by N0CALL; at dawn; heard by North"
    assert picture == jscc("info", "--list", found["file"]).text.strip()
    assert ".scrap: a scrap" in scrap and jscc("info", "--json", "out").json_lines[1]["scrap"]


def test_an_audit_tells_a_weak_reception_from_damage(jscc, lines, small):
    weak = receive(jscc, lines[:38]).json["file"]
    Path("cut.jscc").write_bytes(Path(weak).read_bytes()[:-20])
    verdicts = jscc("check", "--json", small, weak, "cut.jscc", status=1).json_lines
    assert [(each["status"], each["damaged"]) for each in verdicts] == [
        ("whole", False), ("degraded", False), ("degraded", True)]
    assert "the reception is weak" in jscc("check", weak, status=1).text
    assert jscc("check", "--damaged", small, weak).text == ""
    assert jscc("check", "--damaged", "--json", weak, "cut.jscc", status=1).json["damaged"]
    assert "damaged" not in jscc("compare", small, weak).stderr
    assert "damaged" in jscc("compare", small, "cut.jscc").stderr


def test_a_closed_pipe_and_an_endless_input_are_named(jscc, small):
    reader, writer = os.pipe()
    os.close(reader)
    assert "Broken pipe" in jscc("info", "--json", small, stdout=writer, status=1).stderr
    os.close(writer)
    assert "64 MiB" in jscc("check", "/dev/zero", status=1).stderr


def test_the_coder_refuses_an_endless_input_too(convert):
    assert "64 MiB" in convert("jscc:/dev/zero", "null:", status=1).stderr


def test_only_the_temporary_files_of_dead_runs_are_cleared(jscc, lines):
    Path("out").mkdir()
    with subprocess.Popen(["true"]) as dead:
        pass
    kept = [Path(f"out/.jscc-{os.getpid():x}-1"), Path("out/.jscc-notes")]
    for path in [*kept, Path(f"out/.jscc-{dead.pid:x}-1")]:
        path.touch()
    receive(jscc, lines)
    assert sorted(Path("out").glob(".*")) == kept


def test_a_card_keeps_its_place_and_counts_each_bit_once(station, jscc, lines, other):
    first = Path(receive(jscc, lines[:24], "--gallery", "--station", "North").json["file"])
    second = Path(receive(jscc, [hex_of(station, other)], "--gallery").json["file"])
    receive(jscc, lines[8:32], "--gallery", "--station", "North")
    newer, older = Page().cards
    assert (newer.get("id"), older.get("id")) == (second.name, first.name)
    assert texts(older, ".//data") == ["50%"]
    assert texts(older, ".//a[@download]") == [f"Download {first.name}"]
    assert "mlat=48.10000&mlon=-11.50000" in older.find(".//a[@class='map']").get("href")
    assert [card.find("a").get("class") for card in (newer, older)] == ["picture alpha", "picture"]
    assert ".alpha {" in (SOURCE / "tools/display/style.css").read_text()

    second.unlink()
    jscc("receive", "--gallery", "-o", "out")
    assert [card.get("id") for card in Page().cards] == [first.name]
