"""Sound in the commands: their options, and recordings as people make them."""

import shutil
import struct
import subprocess
import wave
from pathlib import Path

import numpy as np
import pytest

import mock_radios
import pictures
import voice_links as links
from harness import Program
from voice_links import RATE

PHOTO = pictures.natural(128, 96)
SHORT = ("--seconds", 10, "--sample-rate", RATE)


@pytest.fixture(scope="module")
def folder(jscc, tmp_path_factory):
    """Has photo.ppm, sent.jscc, sent.wav, heard.wav at 15 dB, and its picture heard.ppm."""
    made = tmp_path_factory.mktemp("voice")
    pictures.save(made / "photo.ppm", PHOTO)
    jscc("encode", "--seconds", 10, "--sender", "N0CALL", "photo.ppm", "sent.jscc", cwd=made)
    jscc("transmit", "--sample-rate", RATE, "sent.jscc", "sent.wav", cwd=made)
    links.save(made / "heard.wav", links.ssb(links.load(made / "sent.wav"), 15) / 2)
    jscc("decode", "heard.wav", "heard.ppm", cwd=made)
    return made


def quality(path):
    return pictures.psnr(PHOTO, pictures.load(path))


def received(jscc, *arguments, **options):
    """The PSNR of the one picture that `receive` finds."""
    report = jscc("receive", "--json", "-o", "pictures", *arguments, **options).json
    jscc("decode", report["file"], "received.ppm")
    return quality("received.ppm")


def tool(name):
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed")
    return Program([name], {"PATH": str(Path(shutil.which(name)).parent)})


def chunk(tag, body, size=None):
    length = struct.pack("<I", len(body) if size is None else size)
    return tag + length + body + bytes(len(body) % 2)


def wav(samples, width=2, coding=1, size=None, before=b"", after=b"", rate=RATE):
    layout = struct.pack("<HHIIHH", coding, 1, rate, rate * width, width, 8 * width)
    chunks = before + chunk(b"fmt ", layout) + chunk(b"data", samples, size) + after
    return chunk(b"RIFF", b"WAVE" + chunks, size)


def test_one_step_is_encode_and_transmit(jscc, folder):
    done = jscc("transmit", *SHORT, "--sender", "N0CALL", "--format", "wav", "-", "-",
                stdin=(folder / "photo.ppm").read_bytes())
    assert done.stdout == (folder / "sent.wav").read_bytes() and done.stderr == ""


def test_the_defaults_are_36_seconds_at_48_khz(jscc):
    jscc("transmit", pictures.save("small.ppm", pictures.natural(32, 24)), "SMALL.WAV")
    with wave.open("SMALL.WAV") as sound:
        assert sound.getparams()[:3] == (1, 2, 48000) and sound.getnframes() <= 36 * 48000
    assert jscc("decode", "--json", "SMALL.WAV", "small.png").json["complete"]


@pytest.mark.parametrize("size, options, expected, has_note", [
    ((320, 240), (), (320, 240), False), ((640, 480), (), (320, 240), True),
    ((640, 480), ("--fit", "100x100"), (100, 75), False)])
def test_a_large_picture_is_scaled_down(jscc, size, options, expected, has_note):
    path = pictures.save("large.ppm", pictures.natural(*size))
    done = jscc("transmit", *SHORT, "--no-verify", *options, path, "large.wav")
    assert ("scaled down from 640x480 to 320x240" in done.stderr) == has_note
    report = jscc("receive", "--json", "-o", "pictures", "large.wav").json
    assert (report["width"], report["height"]) == expected


def test_fit_lets_no_hidden_colour_through(jscc):
    pixels = np.zeros((40, 60, 4), np.uint8)
    pixels[:, :30], pixels[:, 30:] = (200, 0, 0, 255), (0, 255, 0, 0)
    jscc("encode", "--fit", "15x15", "--psnr", 60, pictures.save("a.png", pixels), "a.jscc")
    jscc("decode", "a.jscc", "small.png")
    small = pictures.load("small.png").astype(int)
    assert small.shape == (10, 15, 4) and small[5, 7, 3] == pytest.approx(128, abs=2)
    assert np.abs(small[:, :8, :3] - (200, 0, 0)).max() <= 2


def test_the_coder_plans_for_sound_and_shows_what_was_heard(jscc, convert, folder):
    convert(folder / "photo.ppm", "-quality", 50, "-define", "jscc:seconds=10",
            "-define", "jscc:fit=32x32", "small.jscc")
    info = jscc("info", "--json", "small.jscc").json
    assert (info["width"], info["height"], info["channel"]) == (32, 24, "voice:0")
    report = jscc("receive", "--json", "-o", "pictures", folder / "heard.wav").json
    convert(report["file"], "shown.ppm")
    assert np.array_equal(pictures.load("shown.ppm"), pictures.load(folder / "heard.ppm"))
    assert report["expected_psnr"] == pytest.approx(quality("shown.ppm"), abs=1.5)


def test_a_lead_in_and_morse_lengthen_the_sound(jscc, folder):
    lengths = []
    for options in ((), ("--lead-in", 1), ("--lead-in", 1, "--morse")):
        jscc("transmit", "--sample-rate", RATE, *options, folder / "sent.jscc", "sent.wav")
        lengths.append(len(links.load("sent.wav")) / RATE)
    assert lengths[1] - lengths[0] == pytest.approx(1, abs=0.04) and lengths[2] > lengths[1] + 2
    assert received(jscc, "sent.wav") > quality(folder / "heard.ppm")


@pytest.mark.parametrize("words, message", [
    ("transmit --seconds 20 sent.jscc out.wav", "encoded already"),
    ("transmit --seconds 5 photo.ppm out.wav", "from 10 to 300"),
    ("transmit --sample-rate 4000 sent.jscc out.wav", "from 8000"),
    ("transmit --morse sent.jscc out.bits", "need the format wav"),
    ("encode --fit 320 photo.ppm out.jscc", "such as 320x240"),
    ("encode --fit 32x32 --lossless photo.ppm out.jscc", "does not go with fit"),
    ("channel --channel bsc:0.1 --fading poor sent.jscc out.jscc", "needs a channel voice:DB"),
    ("channel --channel voice:3 --fading awful sent.wav out.wav", "good|moderate|poor"),
    ("sweep --seconds 10 --through raw photo.ppm", "carries sound")])
def test_a_wrong_command_line_is_explained(jscc, folder, words, message):
    assert message in jscc(*words.split(), status=2, cwd=folder).stderr
    assert not list(folder.glob("out.*"))


def as_24_bits(sound):
    return (sound * 2**31).astype("<i4").view("u1").reshape(-1, 4)[:, 1:].tobytes()


NOTES = chunk(b"LIST", b"INFOICMT\3\0\0\0hi\0")
WAVS = {
    "8 bits": lambda sound: wav((128.5 + 127 * sound).astype("u1")[1:].tobytes(), 1, after=NOTES),
    "24 bits": lambda sound: wav(as_24_bits(sound), 3, before=chunk(b"JUNK", bytes(70001))),
    "32 bits": lambda sound: wav((sound * 2**31).astype("<i4").tobytes(), 4),
    "floats": lambda sound: wav(sound.astype("<f4").tobytes(), 4, 3, after=NOTES),
    "doubles": lambda sound: wav(sound.astype("<f8").tobytes(), 8, 3),
    "no length": lambda sound: wav(links.as_samples(sound), size=0),
    "too long": lambda sound: wav(links.as_samples(sound), size=2**32 - 1),
    "too short": lambda sound: wav(as_24_bits(sound), 3, size=100001),
    "two files": lambda sound: wav(bytes(999), 1, after=NOTES, rate=11025)
    + wav(links.as_samples(sound))}


@pytest.mark.parametrize("kind", WAVS)
def test_any_wav_comes_through_a_pipe(jscc, folder, kind):
    recording = WAVS[kind](links.load(folder / "heard.wav"))
    assert received(jscc, "-", stdin=recording) > quality(folder / "heard.ppm") - 0.15


def test_samples_without_a_header_need_their_rate(jscc, folder):
    sound = links.load(folder / "heard.wav")
    Path("raw").write_bytes(links.as_samples(sound))
    jscc("decode", "--sample-rate", RATE, "raw", "raw.ppm")
    assert quality("raw.ppm") == pytest.approx(quality(folder / "heard.ppm"), abs=0.05)
    assert received(jscc, "--sample-rate", RATE, "--format", "float32", "-",
                    stdin=sound.astype("<f4").tobytes()) > quality("raw.ppm") - 0.05


STEREO = {"left": lambda x, other: (x, 0 * x), "right": lambda x, other: (0 * x, x),
          "both": lambda x, other: (x, x), "opposite": lambda x, other: (x, -x),
          "beside louder speech": lambda x, other: (5 * other, x)}


@pytest.mark.parametrize("kind", STEREO)
def test_the_signal_may_be_in_either_channel(jscc, folder, kind):
    sound = links.load(folder / "heard.wav")
    other = links.ssb(links.speech(10), 10)[:len(sound)] * sound.std()
    links.save("stereo.wav", np.stack(STEREO[kind](sound, other), 1))
    report = jscc("decode", "--json", "stereo.wav", "stereo.ppm").json
    assert quality("stereo.ppm") == pytest.approx(quality(folder / "heard.ppm"), abs=0.2)
    assert report["snr"] == pytest.approx(15, abs=1.5)


@pytest.mark.parametrize("command, loss", [
    ("sox IN -r 44100 -c 2 -b 24 a.flac gain -3", 0.1), ("sox IN -r 22050 -C 8 a.ogg gain -3", 1.5),
    ("sox IN -e u-law a.wav", 0.2), ("sox IN -r 96000 -b 24 a.wav gain -3", 0.1),
    ("lame --quiet -b 32 IN a.mp3", 1.5), ("opusenc --quiet --bitrate 96 IN a.opus", 1.5)])
def test_other_types_of_recording(jscc, build, folder, command, loss):
    if not build.has("SNDFILE"):
        pytest.skip("built without libsndfile")
    name, *words = command.split()
    tool(name)(*[folder / "heard.wav" if word == "IN" else word for word in words])
    (recording,) = Path().glob("a.*")
    assert received(jscc, recording) > quality(folder / "heard.ppm") - loss
    jscc("decode", "-", "piped.ppm", stdin=recording.read_bytes())
    assert np.array_equal(pictures.load("piped.ppm"), pictures.load("received.ppm"))


NOISE = np.random.default_rng(1).normal(size=3 * RATE)
NO_PICTURE = {
    "ffmpeg -i IN OUT.wav": b"\0\0\0\x1cftypM4A " + bytes(500),
    "header is damaged": wav(bytes(500), coding=0x7777),
    "without any sound": wav(b""),
    "4000 samples a second": wav(links.as_samples(NOISE), rate=4000),
    "is silent": wav(bytes(RATE), after=NOTES),
    "is clipped": wav(links.as_samples(NOISE.clip(-1, 1))),
    "neither silent nor clipped": wav(links.as_samples(NOISE))}


@pytest.mark.parametrize("message", NO_PICTURE)
def test_sound_without_a_picture_is_described(jscc, message):
    Path("recording").write_bytes(NO_PICTURE[message])
    assert message in jscc("decode", "recording", "out.png", status=1).stderr
    assert message in jscc("receive", "-o", "out", "recording", status=1).stderr


@pytest.mark.parametrize("kind, layout, silence", [
    ("float32", (4, 3), 0), ("float32", (4, 3), 5 << 20), ("int16", (2, 1), 5 << 20)])
def test_a_wav_may_still_hold_a_demodulators_symbols(jscc, photo, kind, layout, silence):
    jscc("encode", "--size", 2000, photo, "sent.jscc")
    symbols = jscc("transmit", "--format", kind, "sent.jscc", "-").stdout
    Path("symbols.wav").write_bytes(wav(bytes(silence) + symbols, *layout, rate=9600))
    report = jscc("receive", "--json", "-o", "pictures", "symbols.wav").json
    assert report["complete"] and (report["format"], report["snr"]) == (kind, None)


def test_a_stream_without_a_label_does_not_make_a_recording_symbols(jscc, folder):
    stream = jscc("transmit", "--format", "int16", folder / "sent.jscc", "-").stdout
    sound = jscc("transmit", folder / "sent.jscc", "--format", "wav", "-").stdout
    Path("late.wav").write_bytes(wav(stream[:2 * 1700] + bytes(2500000) + sound[44:], 2, 1,
                                     rate=48000))
    done = jscc("receive", "--json", "-o", "pictures", "late.wav")
    assert done.json["complete"] and done.json["format"] == "wav"


def test_a_live_picture_shows_before_the_sound_ends(jscc, folder):
    command = ["receive", "--interval", "0", "--preview", "latest.ppm", "-o", "live", "-"]
    with subprocess.Popen([*jscc.command, *command], env=jscc.env, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as station:
        station.stdin.write((folder / "heard.wav").read_bytes()[:9 * 2 * RATE])
        station.stdin.flush()
        mock_radios.wait_until(Path("latest.ppm").exists)
        assert quality("latest.ppm") > 20
        line = station.communicate()[0].decode()
    assert "from wav in this run (SNR 1" in line and "tuning error +0 Hz" in line


@pytest.mark.parametrize("name", ["sent.jscc", "sent.wav"])
def test_channel_simulates_a_voice_radio(jscc, folder, name):
    qualities = []
    for options in ((), ("--fading", "poor")):
        jscc("channel", "--channel", "voice:12", *options, folder / name, name)
        assert jscc("decode", "--json", name, "heard.ppm").json["complete"]
        qualities.append(quality("heard.ppm"))
    assert quality(folder / "heard.ppm") - 0.5 > qualities[0] > qualities[1] + 0.5


@pytest.mark.parametrize("route", ["codewords", "air"])
def test_sweep_simulates_voice_radios(jscc, folder, route):
    options = ("--seconds", 10, "--fit", "96x96", "--no-verify", "--seeds", 1, "--json",
               "--through", route, folder / "photo.ppm")
    points = jscc("sweep", "--svg", "plot.svg", *options).json_lines
    assert [point["channel"] for point in points] == [
        f"voice:{n}" for n in (20, 10, 6, 3, 0, -2, -5)]
    assert points[0]["psnr"] > points[1]["psnr"] + 2 > points[3]["psnr"] + 3
    assert not any(point["wrong"] for point in points) and "SNR" in Path("plot.svg").read_text()
    faded = jscc("sweep", "--test-channels", "voice:10", "--fading", "poor", *options).json
    assert faded["psnr"] < points[1]["psnr"] - 0.5
