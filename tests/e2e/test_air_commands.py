"""Top-ups, combining, the folder of pictures, live input and the messages of the air commands."""

import json
import os
import shutil
import signal
import subprocess
import wave
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import pictures
from air.captures import kiss_frame, packets_of, stored, survivors, symbols_of, through
from air.station import wait_until

pytest_plugins = ["air.fixtures"]
PLAN = ("--packet-size", 256, "--channel", "erasure:0.2")


@pytest.fixture
def weak(station, encoded, random):
    """The path of a capture that does not decode completely."""
    heard = through(symbols_of(station.transmit(encoded())), "awgn:-2", random)
    return station.keep(stored(heard, "int8"))


@pytest.mark.parametrize("options", [(), ("--packet-size", 100), ("--order", "progressive")])
def test_a_later_run_continues_where_the_last_stopped(station, encoded, options):
    def send(*more):
        return station.transmit(encoded(), *options, *more)
    assert (send() + send("--resume", 0, "--extra", 0.3) + send("--resume", 0.3, "--extra", 0.4)
            == send("--extra", 0.7))
    assert len(send("--extra", 0.7)) == pytest.approx(1.7 * len(send()), abs=100)


@pytest.mark.parametrize("version, extra", [(2, 0.7), (3, 0.8)])
def test_a_top_up_makes_up_for_heavy_loss(station, encoded, random, version, extra):
    """Format 3 has less to spare, so it needs a longer one."""
    path = encoded(*PLAN, "--format-version", version)
    sent = packets_of(station.transmit(path, "--extra", extra), 256)
    assert len({packet[10:] for packet in sent}) == len(sent)
    assert station.receive(b"".join(survivors(sent, 0.45, random)))["complete"]


def test_a_top_up_adds_to_a_progressive_stream(station, encoded, random):
    sent = station.transmit(encoded(), "--order", "progressive", "--extra", 1)
    heard = stored(through(symbols_of(sent), "bsc:0.08", random), "bits")
    assert not station.receive(heard[:10000])["complete"]
    assert station.receive(heard)["complete"]


def test_a_top_up_heard_later_completes_the_file_in_the_folder(station, encoded, jscc, weak):
    first = jscc("receive", "--json", "-o", "out", weak).json
    top_up = station.transmit(encoded(), "--resume", 0, "--extra", 0.35)
    second = jscc("receive", "--json", "-o", "out", "-", stdin=top_up).json
    assert not first["complete"] and second["complete"]
    assert (second["file"], second["captures"]) == (first["file"], 2)


def test_a_stream_and_packets_of_one_picture_combine(station, encoded, weak):
    packets = station.transmit(encoded(), "--packet-size", 64, "--resume", 0, "--extra", 0.35)
    assert station.receive(weak.read_bytes(), packets)["complete"]


def test_a_complete_reception_is_relayed_without_its_errors(station, encoded, random):
    sent = station.transmit(encoded(), "--extra", 0.2)
    heard = station.receive(stored(through(symbols_of(sent), "bsc:0.03", random), "bits"))
    assert station.transmit(heard["file"], "--extra", 0.2) == sent


def test_an_incomplete_file_is_not_sent(station, jscc, weak):
    failed = jscc("transmit", "--extra", 0.5, station.receive(weak.read_bytes())["file"], "air",
                  status=1)
    assert "layers decode" in failed.stderr and not Path("air").exists()


def test_a_capture_counts_once(jscc, weak):
    once = jscc("receive", "--json", "-o", "one", weak).json
    shutil.copy(weak, "copy")
    for _ in range(2):
        again = jscc("receive", "--json", "-o", "two", weak, "copy", weak).json
        assert Path(again["file"]).read_bytes() == Path(once["file"]).read_bytes()
    jscc("merge", "-o", "a.jscc", once["file"], again["file"])
    merged = jscc("merge", "-o", "b.jscc", "a.jscc", once["file"])
    assert Path("b.jscc").read_bytes() == Path(once["file"]).read_bytes()
    assert merged.stderr.count("degraded") == 1


def test_merge_refuses_another_picture_and_its_own_input(jscc, encoded):
    failed = jscc("merge", "-o", "out.jscc", encoded(), encoded(*PLAN), status=1)
    assert "not the same picture" in failed.stderr and not Path("out.jscc").exists()
    shutil.copy(encoded(), "in.jscc")
    jscc("merge", "-o", "in.jscc", "in.jscc", status=1)
    jscc("merge", "in.jscc", status=2)


def test_notes_are_kept_and_never_name_a_file(station, encoded, jscc):
    rows = station.transmit(encoded(*PLAN), "--format", "hex").splitlines()
    export = b"time|frame|station\n" + b"".join(
        b"2024-05-06 07:08:09|%s|../../evil\x07\n" % row for row in rows)
    found = jscc("receive", "--json", "-o", "out", "--frequency", "437.5 MHz", "--note", "<a&b>",
                 "--time", "at dawn", "-", stdin=export).json
    assert [str(path) for path in Path().rglob("*.*")] == [f"out/{found['identity']}.jscc"]
    (notes,) = jscc("info", "--json", found["file"]).json["captures"]
    assert (notes["time"], notes["frequency"], notes["note"]) == ("at dawn", "437.5 MHz", "<a&b>")
    assert notes["station"].startswith("../../evil")


def test_a_stranger_with_the_pictures_name_is_left_alone(jscc, weak):
    path = Path(jscc("receive", "--json", "-o", "out", weak).json["file"])
    path.write_bytes(b"something else")
    assert jscc("receive", "--json", "-o", "out", weak).json["file"] == f"out/{path.stem}-2.jscc"
    assert path.read_bytes() == b"something else"


def test_a_bad_capture_does_not_stop_the_others(jscc, weak):
    Path("empty").touch()
    done = jscc("receive", "-o", "out", "empty", weak)
    assert "empty: warning: no picture found" in done.stderr and "100% received" in done.text
    failed = jscc("receive", "--json", "-o", "out", "missing", weak, status=1)
    missing, found = failed.json_lines
    assert "missing" in failed.stderr and Path(found["file"]).exists()
    assert missing["file"] == "missing" and "cannot open" in missing["error"]


def test_convert_opens_what_was_received(station, encoded, convert):
    convert(station.receive(station.transmit(encoded()))["file"], "out.png")
    assert pictures.psnr(pictures.load("out.png"), pictures.natural(256, 192)) > 30


@pytest.mark.parametrize("ending", ["end of input", "signal"])
def test_a_pipe_is_shown_as_it_arrives(station, encoded, jscc, ending):
    sent = station.transmit(encoded(), "--order", "progressive")
    command = [*jscc.command, "receive", "--json", "--interval", "0", "--preview", "now.ppm",
               "--time", "noon", "-o", "out", "-"]
    with subprocess.Popen(command, env=jscc.env, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          bufsize=0) as receiver:
        receiver.stdin.write(sent[:4000])
        wait_until(Path("now.ppm").exists)
        early, (path,) = Path("now.ppm").read_bytes(), Path("out").iterdir()
        receiver.stdin.write(sent[4000:])
        complete = station.pixels(encoded())
        wait_until(lambda: Path("now.ppm").read_bytes() == complete)
        if ending == "signal":
            receiver.send_signal(signal.SIGTERM)
        else:
            receiver.stdin.close()
        found = json.loads(receiver.stdout.readlines()[-1])
        assert receiver.wait() == (ending == "signal")
    assert early != complete and (found["file"], found["captures"]) == (str(path), 1)
    at_once = jscc("receive", "--json", "--time", "noon", "-o", "at-once", "-", stdin=sent).json
    assert path.read_bytes() == Path(at_once["file"]).read_bytes()


def test_a_long_pipe_needs_no_more_memory(build, jscc, random):
    if build.sanitized:
        pytest.skip("the sanitizers keep freed memory")
    with subprocess.Popen([*jscc.command, "receive", "--format", "int8", "-o", "out", "-"],
                          env=jscc.env, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as receiver:
        noise = random.bytes(1 << 20)
        for _ in range(80):
            receiver.stdin.write(noise)
        status = Path(f"/proc/{receiver.pid}/status").read_text()
        assert b"no picture" in receiver.communicate()[1]
    assert int(status.split("VmHWM:")[1].split()[0]) < 40000


def ssdv_packet(random):
    body = b"\x67" + random.bytes(250)
    return b"\x55" + body + zlib.crc32(body).to_bytes(4, "big")


def strangers(random):
    time_axis = np.arange(40000)
    tone = np.sin(0.2 * time_axis) + random.normal(0, 0.2, len(time_axis))
    carrier = (np.repeat(random.choice([-1, 1], 5000), 8) * np.exp(0.05j * time_axis)).view(float)
    with wave.open("tone.wav", "wb") as recording:
        recording.setparams((1, 2, 48000, 0, "NONE", ""))
        recording.writeframes((8000 * tone).astype("<i2").tobytes())
    return [("seconds of sound", Path("tone.wav").read_bytes()),
            ("like audio", (8000 * tone).astype("<i2").tobytes()),
            ("like I/Q", carrier.astype("<f4").tobytes()),
            ("I/Q", (128 + 90 * carrier).astype(np.uint8).tobytes()),
            ("SSDV", b"".join(ssdv_packet(random) for _ in range(5))),
            ("SSDV", ssdv_packet(random).hex().encode()),
            ("noise", random.bytes(300000)),
            ("noise", stored(random.normal(size=50000), "float32")),
            ("stuck", b"\xff" * 5000),
            ("KISS frames", b"".join(kiss_frame(random.bytes(99)) for _ in range(50))),
            ("frames in hex", b"\n".join(random.bytes(99).hex().encode() for _ in range(9))),
            ("text", b"Dear station,\nhere is nothing.\n"),
            ("empty", b"")]


def test_it_says_what_other_input_looks_like(jscc, photo, encoded, random):
    files = [("picture file", photo.read_bytes()), (".jscc file", encoded().read_bytes())]
    for verdict, content in strangers(random) + files:
        failed = jscc("receive", "-q", "-o", "out", "-", stdin=content, status=1)
        assert verdict in failed.stderr and failed.stderr.count("\n") == 1
    assert os.listdir("out") == []


@pytest.mark.parametrize("options, named", [
    (("--format", "mp3"), "--format"), (("--packet-size", 31), "--packet-size"),
    (("--packet-size", 4097), "--packet-size"), (("--id", 256), "--id"),
    (("--extra", -1), "--extra"), (("--resume", 0.5), "--resume"), (("--order", "up"), "--order"),
    (("--format", "int8", "--packet-size", 64), "--packet-size"),
    (("--format", "kiss", "--callsign", "TOOLONG"), "--callsign"),
    (("--callsign", "N0CALL"), "--callsign")])
def test_bad_options_are_named(jscc, encoded, options, named):
    assert named in jscc("transmit", *options, encoded(), "air", status=2).stderr
    assert not Path("air").exists()


def test_transmit_keeps_its_input_and_notices_a_full_disk(jscc, encoded):
    shutil.copy(encoded(), "in.jscc")
    jscc("transmit", "in.jscc", "in.jscc", status=1)
    assert Path("in.jscc").read_bytes() == encoded().read_bytes()
    assert "space" in jscc("transmit", "in.jscc", "/dev/full", status=1).stderr


@pytest.mark.parametrize("name, options, warns", [
    (b"wide gamut", (), True), (b"sRGB", (), False), (b"wide gamut", ("--air-metadata",), False)])
def test_transmit_warns_of_a_profile_that_it_leaves_out(build, station, jscc, name, options, warns):
    if not build.has("TIFF"):
        pytest.skip("built without libtiff")
    Image.fromarray(pictures.natural()).save("tagged.tif", icc_profile=name.rjust(140, b"\0"))
    done = jscc("transmit", station.encode("tagged.tif", *options), "air")
    assert ("colour profile" in done.stderr) == warns


@pytest.mark.parametrize("plan", [(), PLAN])
def test_the_sender_is_named_within_the_budget(station, encoded, jscc, plan):
    path = encoded(*plan, "--sender", "N0CALL-11")
    named, plain = [jscc("info", "--json", each).json for each in [path, encoded(*plan)]]
    assert (named["sender"], plain["sender"]) == ("N0CALL-11", None)
    assert named["header_bits"] - plain["header_bits"] < 8 * 50
    assert named["format_version"] == 3
    sent = station.transmit(path)
    assert len(sent) <= 10000 and station.receive(sent[2560:])["sender"] == "N0CALL-11"


@pytest.mark.parametrize("name", ["", "x" * 32, "Zoë", "a\tb"])
def test_a_bad_sender_is_refused(jscc, photo, name):
    assert "sender must be" in jscc("encode", "--sender", name, photo, "out.jscc", status=2).stderr


SHORT = ("--packet-size", 250, "--channel", "erasure:0.1", "--worst", "erasure:0.45")


@pytest.mark.parametrize("order", ["spread", "progressive"])
def test_the_header_of_a_short_transmission_outlives_its_worst(station, encoded, random, order):
    """Of 40 packets 22 arrive on average, and 17 or fewer once in thirteen times."""
    sent = packets_of(station.transmit(encoded(*SHORT), "--order", order), 250)
    for _ in range(6):
        heard = survivors(sent, 1 - (16 if order == "spread" else 22) / 40, random)
        assert station.receive(b"".join(heard))["packets"] == len(heard)


@pytest.mark.parametrize("plan", [(), SHORT])
def test_progressive_order_bears_a_late_start_and_an_early_end(station, encoded, plan):
    sent = station.transmit(encoded(*plan), "--order", "progressive")
    assert station.receive(sent[1000:])["share"] == pytest.approx(0.9, abs=0.01)
    assert station.receive(sent[:2500])["layers_ok"] >= 2
    first = station.transmit(encoded(*plan), "--order", "progressive", "--format-version", 1)
    assert station.receive(first)["complete"] and station.receive_all(first[1000:]) == []


@pytest.mark.parametrize("packets", [10, 20, 30])
def test_an_early_end_is_estimated_as_its_share_of_losses(station, encoded, packets):
    """The estimate is of the layers, and the header has more than its share of the start."""
    sent = station.transmit(encoded(*SHORT), "--order", "progressive")
    found = station.receive(sent[:250 * packets])
    kind, lost = found["channel_estimate"].split(":")
    assert kind == "erasure" and float(lost) == pytest.approx(1 - found["share"], abs=0.04)


def test_a_long_header_bears_a_late_start_too(station, encoded, random):
    comment = random.bytes(550).hex()
    path = encoded("--size", 30000, "--comment", comment, "--air-metadata")
    sent, first = [station.transmit(path, "--order", "progressive", "--format-version", version)
                   for version in (2, 1)]
    assert station.receive(sent)["complete"] and station.receive_all(first[3600:]) == []
    assert station.receive(sent[3600:])["share"] == pytest.approx(0.88, abs=0.01)


@pytest.mark.parametrize("file_version, more", [(2, 5), (3, 3)])
def test_protection_for_a_worse_link_delays_no_picture(station, encoded, file_version, more):
    """Summed over every early end, more layers show than where each comes whole. A joint
    layer stands for two of format 2."""
    path = encoded(*SHORT, "--format-version", file_version)
    staged, whole = [
        [station.receive(sent[:end])["layers_ok"] for end in range(2000, 10000, 750)] for sent in
        [station.transmit(path, "--order", "progressive", "--format-version", version)
         for version in (2, 1)]]
    assert all(a >= b for a, b in zip(staged, whole)) and sum(staged) >= sum(whole) + more


def test_a_budget_without_a_real_picture_gets_a_warning(jscc, photo):
    options = ["encode", "--channel", "clean", "--packet-size", 120, "--size"]
    assert "no real picture" in jscc(*options, 120, photo, "blur.jscc").stderr
    assert jscc("info", "--json", "blur.jscc").json["layers"] == []
    assert jscc(*options, 1200, photo, "real.jscc").stderr == ""


@pytest.mark.parametrize("channel", ["clean", "bsc:0.001", "erasure:0.02", "bsc:0.02"])
def test_a_file_without_a_trial_decodes(jscc, channel):
    for seed in range(3):
        samples = pictures.natural(96, 64, seed=seed) // 64 * 64
        jscc("encode", "--lossless", "--channel", channel, "--worst", "same", "--no-verify",
             pictures.save("in.ppm", samples), "out.jscc")
        jscc("decode", "--strict", "out.jscc", "out.ppm")
        assert np.array_equal(pictures.load("out.ppm"), samples)
