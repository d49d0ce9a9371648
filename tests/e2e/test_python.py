"""The Python package, against the utility."""

import concurrent.futures
import ctypes
import gc
import io
import math
import os
import pickle
import shlex
import signal
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import pictures
from binding_tools import code_blocks, decoded
from harness import SOURCE, Program

pytest_plugins = ["binding_fixtures"]

PHOTO = pictures.natural()
SMALL = pictures.natural(24, 16)


@pytest.fixture(scope="module")
def sent(package):
    return package.encode(PHOTO, rate=3, channel="bsc:0.05", sender="N0CALL")


@pytest.fixture
def sent_path(sent):
    sent.save("sent.jscc")
    return "sent.jscc"


def flags(keywords):
    return [word for name, value in keywords.items()
            for word in ["--" + name.replace("_", "-"), value][:1 if value is True else 2]]


def test_the_readme_runs(python):
    pictures.save("photo.png", PHOTO)
    lines = python("-W", "error", "-c", "".join(code_blocks("bindings/python/README.md", "python")))
    assert lines.text.startswith("True bsc:0.0")
    assert lines.text.endswith("RGB (32, 21) True\n")


def test_the_structures_are_those_of_the_header(build, package):
    structures = {name: kind for name, kind in vars(package._native).items()
                  if isinstance(kind, type) and issubclass(kind, ctypes.Structure)}
    assert len(structures) == 8
    Path("layout.c").write_text("#include <jscc.h>\n" + "".join(
        f"_Static_assert(offsetof({name}, {field}) == {getattr(kind, field).offset} && "
        f'sizeof(({name} *)0)->{field} == {getattr(kind, field).size}, "");\n'
        for name, kind in structures.items() for field, _ in kind._fields_))
    Program(shlex.split(build.variable("CC")), os.environ)(
        "-I", SOURCE / "format", "-fsyntax-only", "layout.c")


@pytest.mark.parametrize("settings", [
    {}, {"lossless": True}, {"rate": 1.5, "channel": "awgn:1", "no_verify": True},
    {"size": "2k", "packet_size": np.int64(64), "sender": "N0CALL"},
    {"psnr": np.float32(35), "profile": "fresia-caire"}])
def test_encoding_gives_the_utilitys_bytes(jscc, package, photo, settings):
    jscc("encode", *flags(settings), photo, "out.jscc")
    assert bytes(package.encode(PHOTO, quality=None, **settings)) == Path("out.jscc").read_bytes()


@pytest.mark.parametrize("settings", [{}, {"hard": True}, {"reduce": 1}])
def test_noise_and_decoding_are_the_utilitys(jscc, package, sent, sent_path, settings):
    jscc("channel", "--channel", "bsc:0.14", sent_path, "noisy.jscc")
    noisy = package.channel(sent, "bsc:0.14")
    assert bytes(noisy) == Path("noisy.jscc").read_bytes()
    assert bytes(sent) == Path(sent_path).read_bytes()
    picture = package.decode(noisy, **settings)
    assert np.array_equal(picture, decoded(jscc, "noisy.jscc", *flags(settings)))
    told = jscc("decode", "--json", *flags(settings), "noisy.jscc", "out.ppm").json
    for key in ("complete", "layers_ok", "layers_total", "channel_estimate"):
        assert getattr(picture.report, key) == told[key]
    assert sum(picture.report.layer_ok) == told["layers_ok"] < told["layers_total"]


def test_info_is_the_utilitys(jscc, package, sent, sent_path):
    told = jscc("info", "--json", sent_path).json
    for key in ("width", "height", "components", "depth", "identity", "air_bits", "sender"):
        assert getattr(sent.info, key) == told[key]
    assert sum(layer.codewords for layer in sent.info.layers) + 1 == len(package.codewords(sent))
    assert sent.xml.encode() in bytes(sent)
    assert package.read(bytes(sent)[:-5]).info.damage and not sent.info.damage


@pytest.mark.parametrize("options", [
    {}, {"format": "float32", "extra": 0.25}, {"format": "kiss", "packet_size": 64, "id": 7},
    {"order": "progressive", "format_version": 1}])
def test_transmissions_are_the_utilitys(jscc, package, sent, sent_path, options):
    assert package.transmit(sent, **options) == jscc("transmit", *flags(options), sent_path,
                                                     "-").stdout


def test_bytes_pass_the_utilitys_channel(jscc, package):
    heard = jscc("channel", "--raw", "--channel", "awgn:0", "--seed", 5, "-", "-", stdin=bytes(99))
    assert package.channel(bytes(99), "awgn:0", seed=5) == heard.stdout != bytes(99)
    assert package.capacity("erasure:0.25") == 0.75


@pytest.mark.parametrize("samples", [
    SMALL[::-1, ::2, ::-1], np.asfortranarray(SMALL), SMALL.transpose(1, 0, 2), SMALL[..., 0],
    np.broadcast_to(SMALL[:1], (5, 24, 3)), SMALL[..., 0] > 128, SMALL.view(np.int8),
    pictures.natural(24, 16, 4, 16).astype(">u2"), pictures.natural(24, 16, 2, 16).view(np.int16),
    np.frombuffer(bytes(range(201)), np.uint16, offset=1).reshape(10, 10),
    pictures.natural(8, 8, 40)], ids=lambda samples: f"{samples.dtype}{samples.shape}")
def test_any_array_comes_back(package, samples):
    back = package.decode(package.encode(samples, lossless=True)).samples
    assert np.array_equal(back, samples) and back.flags.writeable
    assert back.itemsize == samples.itemsize


@pytest.mark.parametrize("components, given, meant", [
    (1, {}, ("grey", False)), (2, {}, ("grey", True)), (3, {}, ("rgb", False)),
    (4, {}, ("rgb", True)), (5, {}, ("bands", False)), (4, {"colour": "cmyk"}, ("cmyk", False)),
    (4, {"has_alpha": False}, ("bands", False)), (5, {"colour": "cmyk"}, ("cmyk", True))])
def test_what_the_components_mean(package, components, given, meant):
    picture = package.Picture(pictures.natural(8, 8, components), **given)
    back = package.decode(package.encode(picture))
    assert (back.colour, back.has_alpha) == meant


@pytest.mark.parametrize("kind, depth", [(np.int16, 12), (np.int16, 5), (np.uint8, 10)])
def test_depth_and_metadata_come_back(package, kind, depth):
    samples = np.arange(32).reshape(4, 8).astype(kind) - (16 if kind == np.int16 else 0)
    picture = package.Picture(samples, depth=depth, metadata={"comment": "é", "own": b"\0\1"})
    back = package.decode(package.encode(picture, lossless=True))
    assert np.array_equal(back, samples) and back.depth == depth
    assert back.metadata == {"comment": "é".encode(), "own": b"\0\1"}


@pytest.mark.parametrize("call, kind, cause", [
    (lambda j, f: j.encode(SMALL / 255), ValueError, "not float64"),
    (lambda j, f: j.encode(SMALL[0, 0]), ValueError, r"shape \(3,\)"),
    (lambda j, f: j.encode(SMALL[:0]), ValueError, "24x0"),
    (lambda j, f: j.encode(np.zeros((2, 2, 65), np.uint8)), ValueError, "65 components"),
    (lambda j, f: j.encode(j.Picture(SMALL, depth=4)), ValueError, "do not fit 4 bits"),
    (lambda j, f: j.encode(j.Picture(SMALL, colour="cmyk")), ValueError, "too few"),
    (lambda j, f: j.encode(j.Picture(SMALL, colour="lab")), ValueError, "not 'lab'"),
    (lambda j, f: j.encode(SMALL, qualty=1), ValueError, "no setting 'qualty'"),
    (lambda j, f: j.encode(SMALL, quality=101), ValueError, "from 1 to 100"),
    (lambda j, f: j.encode(SMALL, sender="A\0B"), ValueError, "zero byte"),
    (lambda j, f: j.encode(SMALL, size=j.smallest_size(SMALL) - 1), ValueError, "bytes"),
    (lambda j, f: j.decode(f, redce=1), ValueError, "redce"),
    (lambda j, f: j.decode(f, max_pixels=10), OSError, "max-pixels"),
    (lambda j, f: j.transmit(f, format="mp3"), ValueError, "not 'mp3'"),
    (lambda j, f: j.packets(f, format="bits"), ValueError, "not as 'bits'"),
    (lambda j, f: j.transmit(j.channel(f, "bsc:0.3")), Exception, "layers decode"),
    (lambda j, f: j.channel(f, "bsc:2"), ValueError, "bsc"),
    (lambda j, f: j.channel(f, "clean", seed=-1), ValueError, "seed"),
    (lambda j, f: j.merge(f, j.encode(SMALL)), ValueError, "not the same picture"),
    (lambda j, f: j.receive(bytes(5000)), OSError, "no picture found"),
    (lambda j, f: j.from_soft(f, [[1.0]]), ValueError, "values for 1"),
    (lambda j, f: j.from_soft(f, j.codewords(f)), ValueError, "for hard bits"),
    (lambda j, f: j.codewords(f, extra=-1), ValueError, "extra")])
def test_errors_name_the_cause(package, sent, call, kind, cause):
    with pytest.raises(package.Error, match=cause) as raised:
        call(package, sent)
    assert isinstance(raised.value, kind)


def test_sources_of_every_kind(package, sent, sent_path):
    content = bytes(sent)
    for source in (sent_path, Path(sent_path), bytearray(content), memoryview(content),
                   io.BytesIO(content), pickle.loads(pickle.dumps(sent))):
        assert bytes(package.read(source)) == content
    symbols = np.frombuffer(package.transmit(sent, format="float32"), np.float32)
    assert package.read(symbols.astype(">f8")[::-1][::-1]).info.identity == sent.info.identity
    with pytest.raises(TypeError, match="not int"):
        package.read(5)


def test_saving_keeps_links_and_modes(sent):
    Path("real").write_text("old")
    Path("real").chmod(0o640)
    Path("link").symlink_to("real")
    sent.save("link")
    assert Path("real").read_bytes() == bytes(sent) and Path("real").stat().st_mode & 0o777 == 0o640
    with pytest.raises(FileNotFoundError, match="missing/file"):
        sent.save("missing/file")
    assert sorted(os.listdir()) == ["link", "real"]


def test_two_weak_stations_add_up(package, sent):
    air = package.transmit(sent)
    captures = [package.channel(air, "bsc:0.1", seed=seed) for seed in (1, 2)]
    alone = [package.read(capture) for capture in captures]
    assert not any(package.decode(file).report.complete for file in alone)
    (together,) = package.receive(*captures)
    assert package.decode(together).report.complete
    merged = package.merge(*alone)
    assert len(merged.info.captures) == 2
    assert bytes(package.withdraw(merged, alone[1])) == bytes(alone[0])


def test_a_receiver_shows_a_picture_grow(package, sent):
    receiver, packets = package.Receiver(station="Hill Top"), package.packets(sent, packet_size=64)
    assert {len(packet) for packet in packets} == {64} and receiver.peek() == []
    for packet in packets[:len(packets) * 3 // 4]:
        assert receiver.push(packet) == []
    (early,) = receiver.peek()
    receiver.push(b"".join(packets[len(packets) * 3 // 4:]))
    receiver.begin(note="nothing")
    receiver.push(bytes(5000))
    (final,) = receiver.finish()
    assert list(receiver.troubles) == [1]
    del receiver
    gc.collect()
    assert (early.is_final, final.is_final, final.packets) == (False, True, len(packets))
    assert 0.7 < early.share < 0.8 and final.file.info.captures[0].station == "Hill Top"
    assert np.array_equal(package.decode(final.file), package.decode(sent))


def test_scraps_count_later(package, sent):
    packets = package.packets(sent, packet_size=64)
    first = package.Receiver(keep_scraps=True)
    assert first.push(b"".join(packets[5:8])) + first.finish() == []
    second = package.Receiver()
    with pytest.raises(package.NotJsccError):
        second.add_scrap(b"no scrap")
    second.add_scrap(*first.scraps)
    second.expect(sent)
    (arrival,) = second.finish()
    assert arrival.packets == 3


def through_noise(words, deviation):
    random = np.random.default_rng(3)
    return [2.0 * bits - 1 + random.normal(0, deviation, bits.size) for bits in words]


@pytest.mark.parametrize("scale", [1e-20, 1, -1e20])
def test_soft_values_on_any_scale(package, sent, scale):
    words = package.codewords(sent)
    assert sum(map(len, words[1:])) == sum(layer.channel_bits for layer in sent.info.layers)
    values = [scale * row for row in through_noise(words, 0.5**0.5 / 10**(2 / 20))]
    values[1][:3] = math.nan, math.copysign(math.inf, values[1][1]), values[1][2] * 1e15
    heard = package.from_soft(sent, values, station="bench")
    picture = package.decode(heard)
    assert np.array_equal(picture, package.decode(sent))
    assert picture.report.channel_estimate.startswith("awgn:")
    assert float(picture.report.channel_estimate[5:]) == pytest.approx(2, abs=0.3)
    assert heard.info.captures[0].station == "bench"
    assert all(map(np.array_equal, package.codewords(heard), words))


def test_a_top_up_saves_what_the_plan_loses(package, sent):
    words = package.codewords(sent)
    values = through_noise(package.codewords(sent, extra=1), 0.9)
    assert package.decode(package.from_soft(sent, values)).report.complete
    planned = [row[:len(bits)] for row, bits in zip(values, words)]
    assert not package.decode(package.from_soft(sent, planned)).report.complete
    for nothing in (np.zeros(0), np.zeros(50)):
        assert package.decode(package.from_soft(sent, [nothing] * len(words))).report.layers_ok == 0


def test_compare(package):
    assert package.compare(PHOTO, PHOTO) == (math.inf, pytest.approx(1))
    assert package.compare(PHOTO, PHOTO ^ 4).psnr == pytest.approx(pictures.psnr(PHOTO, PHOTO ^ 4))


def test_progress_comes_on_the_callers_thread(package):
    calls = []
    package.encode(PHOTO, progress=lambda done: calls.append((done, threading.get_ident())))
    shares, threads = zip(*calls)
    assert list(shares) == sorted(shares) and shares[-1] == 1
    assert set(threads) == {threading.get_ident()}


@pytest.mark.parametrize("stop, kind", [
    (lambda: 1 / 0, ZeroDivisionError),
    (lambda: signal.raise_signal(signal.SIGINT), KeyboardInterrupt)])
def test_a_long_call_is_cancelled(package, monkeypatch, stop, kind):
    """Python code runs here while the library does, so this also needs the GIL to be released."""
    outcomes, encode = [], package._native.encode

    def watched(*arguments):
        try:
            encode(*arguments)
        except package.Error as error:
            outcomes.append(str(error))
            raise
    monkeypatch.setattr(package._native, "encode", watched)
    with pytest.raises(kind):
        package.encode(np.tile(PHOTO, (16, 16, 1)), lossless=True, progress=lambda _: stop())
    assert outcomes == ["cancelled"]
    assert [thread for thread in threading.enumerate() if thread.name == "jscc"] == []


def test_a_receiver_loses_nothing_to_ctrl_c(package, sent, monkeypatch):
    finish, main = package._native.receiver_finish, threading.get_ident()

    def interrupted(*arguments):
        signal.pthread_kill(main, signal.SIGINT)
        time.sleep(0.05)
        finish(*arguments)
    receiver = package.Receiver()
    receiver.push(package.transmit(sent))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(package._native, "receiver_finish", interrupted)
        receiver.finish()
    (arrival,) = receiver.finish()
    assert package.decode(arrival.file).report.complete


def test_threads_share_a_file(package, sent):
    def trial(seed):
        return package.decode(package.channel(sent, "bsc:0.07", seed=seed % 2)).samples.tobytes()
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        assert list(pool.map(trial, range(4))) == [trial(0), trial(1)] * 2


def test_it_works_without_pillow_and_at_exit(python):
    result = python("-c", """if True:
        import atexit, sys
        sys.modules["PIL"] = None
        import jscc, numpy
        file, receiver = jscc.encode(numpy.eye(9, dtype=bool), lossless=True), jscc.Receiver()
        atexit.register(lambda: print(jscc.decode(file).samples.trace(), jscc.__version__))
    """)
    assert (result.text.split()[0], result.stderr) == ("9", "")
