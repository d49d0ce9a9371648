"""Pictures through modems that are not ours. Both are large to install."""

import os
import shutil
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

import pictures
from binding_tools import decoded
from documents import blocks_of
from harness import SOURCE, Program

pytest_plugins = ["air.fixtures", "binding_fixtures"]


# What each of the tests' flow graphs starts with.
GRAPH = """
import time
import jscc, jscc_gnuradio, numpy, pmt
from gnuradio import blocks, gr

graph, news = gr.top_block(), blocks.message_debug()

def sink(*arguments, **keywords):
    block = jscc_gnuradio.Sink("pictures", *arguments, **keywords)
    graph.msg_connect(block, "pictures", news, "store")
    return block

def wait_for(is_wanted):
    while not any(is_wanted(pmt.to_python(news.get_message(number)))
                  for number in range(news.num_messages())):
        time.sleep(0.02)
"""


@pytest.fixture
def radio(python):
    """Runs shell commands where GNU Radio finds the blocks."""
    if not shutil.which("grcc"):
        pytest.skip("GNU Radio is not installed")
    path = f"{Path(sys.executable).parent}:{python.env['PATH']}"
    return Program(["sh", "-ec"], {**python.env, "HOME": str(Path.cwd()), "PATH": path})


@pytest.fixture
def flow_graph(radio):
    return lambda text: radio('python3 -c "$0"', GRAPH + textwrap.dedent(text), timeout=120)


def only_picture():
    (path,) = Path("pictures").glob("*.jscc")
    assert sorted(os.listdir("pictures")) == [path.name, path.with_suffix(".png").name]
    return path


def test_the_manuals_flow_graph_carries_a_picture(jscc, radio):
    (commands,) = [block.text for block in blocks_of("man/jscc-radio.7") if "grcc" in block.text]
    shutil.copy(SOURCE / "bindings" / "gnuradio" / "bpsk_link.grc", ".")
    pictures.save("photo.png", pictures.natural(256, 192))
    radio(commands)
    jscc("encode", "--channel", "awgn:0", "photo.png", "sent.jscc")
    report = jscc("decode", "--json", only_picture(), "heard.ppm").json
    assert report["complete"] and 1 < float(report["channel_estimate"].removeprefix("awgn:")) < 4
    for heard in ("heard.ppm", only_picture().with_suffix(".png")):
        assert np.array_equal(pictures.load(heard), decoded(jscc, "sent.jscc"))


def test_the_source_gives_the_transmission(jscc, flow_graph, encoded):
    flow_graph(f"""
        for output, size in [("packed", 1), ("bits", 1), ("symbols", 4)]:
            source = jscc_gnuradio.Source("{encoded()}", output, False, None, dict(extra=0.5))
            globals()[output] = source
            graph.connect(source, blocks.file_sink(size, output))
        again = jscc_gnuradio.Source("{encoded()}", repeat=True, options=dict(extra=0.5))
        graph.connect(again, blocks.head(1, 50000), blocks.file_sink(1, "again"))
        graph.run()
    """)
    sent = np.frombuffer(jscc("transmit", "--extra", 0.5, encoded(), "-").stdout, np.uint8)
    assert np.array_equal(np.fromfile("packed", np.uint8), sent)
    assert np.array_equal(np.fromfile("bits", np.uint8), np.unpackbits(sent))
    assert np.array_equal(np.fromfile("symbols", np.float32), 2.0 * np.unpackbits(sent) - 1)
    assert np.array_equal(np.fromfile("again", np.uint8), np.resize(sent, 50000))


def test_the_sink_shows_frames_live_and_adds_to_its_folder(jscc, flow_graph, encoded):
    earlier = jscc("transmit", "--format", "hex", "--packet-size", 64, encoded(), "-").stdout
    half = earlier[:len(earlier) // 2]
    jscc("receive", "--station", "earlier", "-o", "pictures", "-", stdin=half)
    flow_graph(f"""
        frames = sink("frames", 0.05, dict(station="now"))
        graph.start()
        packets = jscc.packets("{encoded()}", packet_size=64)
        half = len(packets) // 2
        for part, share in [(packets[:half], 0.4), (packets[half:], 0.99)]:
            for packet in part:
                frames.to_basic_block()._post(pmt.intern("frames"), pmt.cons(
                    pmt.PMT_NIL, pmt.init_u8vector(len(packet), list(packet))))
            wait_for(lambda told: told["share"] > share and not told["is_final"])
        graph.stop()
        graph.wait()
    """)
    captures = jscc("info", "--json", only_picture()).json["captures"]
    assert sorted(capture["station"] for capture in captures) == ["earlier", "now"]
    assert np.array_equal(pictures.load(only_picture().with_suffix(".png")),
                          decoded(jscc, encoded()))


def test_the_blocks_say_what_is_wrong(flow_graph):
    Path("notes.txt").write_text("no picture")
    result = flow_graph("""
        try:
            jscc_gnuradio.Source("notes.txt")
        except jscc.Error as error:
            print(error)
        silence = sink("byte")
        graph.connect(blocks.vector_source_b([0] * 9000), silence)
        graph.run()
    """)
    assert result.text.startswith("notes.txt: ") and "no picture found" in result.stderr


@pytest.mark.skipif(not shutil.which("direwolf"), reason="Direwolf is not installed")
def test_direwolf(station, photo):
    path = station.encode(photo, "--size", 2000, "--packet-size", 100, "--channel", "erasure:0.3")
    sent = station.transmit(path, "--format", "kiss", "--callsign", "N0CALL")
    Program([sys.executable, SOURCE / "examples" / "direwolf_link.py"], os.environ)(
        station.keep(sent), "heard")
    found = station.receive(Path("heard").read_bytes())
    assert station.pixels(found["file"]) == station.pixels(path)
