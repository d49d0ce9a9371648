"""receive --gallery, and the previews of a live capture."""

import contextlib
import json
import os
import select
import shutil
import subprocess
import threading
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import pictures
from air.station import wait_until
from harness import SOURCE, Program

pytest_plugins = ["air.fixtures"]

STORED = SOURCE / "tests" / "conformance"
SENDERS_PACKETS = (STORED / "air" / "staged.base64").read_text().split()
HOSTILE = """</bdi><script>document.title='owned'</script><img src=x onerror="a()">'); b('\\ &lt;"""


class Page(HTMLParser):
    """The elements of a page as a tree. Tags have to nest."""

    EMPTY = {"meta", "link", "img"}

    def __init__(self, text=None):
        super().__init__()
        self.builder, self.open = ElementTree.TreeBuilder(), []
        self.feed(text or Path("out/index.html").read_text(encoding="utf-8"))
        assert not self.open, "the page is cut short"
        self.root = self.builder.close()
        self.cards = self.root.findall("body/main/article")

    def handle_starttag(self, tag, attrs):
        self.builder.start(tag, {name: value or "" for name, value in attrs})
        self.open.append(tag)
        if tag in self.EMPTY:
            self.handle_endtag(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag
        self.builder.end(tag)

    def handle_data(self, data):
        self.builder.data(data)


def texts(element, path):
    return ["".join(each.itertext()).strip() for each in element.iterfind(path)]


def linked(url):
    return Path("out", unquote(urlsplit(url).path))


def preview_of(card):
    return np.asarray(Image.open(linked(card.find("a/img").get("src"))))


def receive(jscc, *options, capture=STORED / "air" / "packets.kiss", **keywords):
    return jscc("receive", "--gallery", "-o", "out", *options, capture, **keywords)


def listening(jscc, *options):
    command = [*jscc.command, "receive", "-q", "--interval", "0", *options, "-o", "out", "-"]
    return subprocess.Popen(command, env=jscc.env, stdin=subprocess.PIPE)


def log_of(*rows):
    Path("log.json").write_text(json.dumps(
        [{"observer": name, "timestamp": when, "frame": packet}
         for name, when, packets in rows for packet in packets]))
    return "log.json"


def test_a_card_has_the_picture_its_sender_stations_time_and_completeness(jscc):
    half = SENDERS_PACKETS[:len(SENDERS_PACKETS) // 2]
    found = receive(jscc, "--json", capture=log_of(("Gävle", "2026-03-04 10:00:07", half),
                                                   ("North", "2026-03-04 10:00:09",
                                                    SENDERS_PACKETS))).json
    page = Page()
    (card,) = page.cards
    assert texts(page.root, "body/header/p") == ["1 picture, 1 complete"]
    assert texts(card, ".//header/*") == ["N0CALL-11", "Complete"]
    assert texts(card, ".//p[@class='when']") == ["2026-03-04 10:00:07 UTC"]
    assert texts(card, ".//li/bdi") == ["North", "Gävle"]
    shares = [float(each.get("value")) for each in card.iter("data")]
    assert shares == pytest.approx([100, 50], abs=5)
    assert linked(card.find(".//a[@download]").get("href")) == Path(found["file"])
    jscc("decode", found["file"], "decoded.png")
    assert np.array_equal(preview_of(card), Image.open("decoded.png"))


def test_earlier_files_are_shown_newest_first_until_they_are_deleted(jscc):
    Path("out").mkdir()
    for age, name in enumerate(["damaged/heavy-noise", "malformed/noise", "unusual/cmyk"]):
        os.utime(shutil.copy(STORED / f"{name}.jscc", "out"), (1e9 - age, 1e9 - age))
    receive(jscc)
    _, noisy, noise, cmyk = Page().cards
    report = jscc("decode", "--json", "out/heavy-noise.jscc", "noisy.pam").json
    assert texts(noisy, ".//header/span") == [f"{report['layers_ok']} of 8 layers"]
    assert len(noisy.findall(".//i[@class='missing']")) == 8 - report["layers_ok"] > 0
    assert texts(noisy, ".//time") == ["2001-09-09 01:46:40 UTC"]
    assert "not a JSCC file" in texts(noise, ".//p")[0] and preview_of(cmyk).shape[2] == 3
    assert texts(Page().root, "body/header/p") == ["4 pictures, 2 complete"]

    kept = Path("out/gallery/cmyk.jscc.png").stat().st_mtime_ns
    Path("out/heavy-noise.jscc").unlink()
    receive(jscc)
    assert len(Page().cards) == 3 and not list(Path("out/gallery").glob("heavy*"))
    assert Path("out/gallery/cmyk.jscc.png").stat().st_mtime_ns == kept


def test_a_large_picture_gets_a_smaller_preview(jscc):
    Path("out").mkdir()
    samples = pictures.natural(2001, 16)
    jscc("encode", "--lossless", pictures.save("wide.ppm", samples), "out/wide.jscc")
    receive(jscc)
    preview = preview_of(Page().cards[1])
    assert preview.shape == (8, 1001, 3)
    means = samples[:, :2000].reshape(8, 2, 1000, 2, 3).mean(axis=(1, 3))
    assert np.abs(preview[:, :1000] - means).max() <= 0.5


def test_it_follows_a_pipe_and_other_receivers_and_is_always_whole(station, encoded, jscc):
    sent = station.transmit(encoded(), "--order", "progressive")
    with listening(jscc, "--gallery") as receiver:
        wait_until(Path("out/index.html").exists)
        assert Page().cards == []
        receiver.stdin.write(sent[:4000])
        receiver.stdin.flush()
        wait_until(lambda: Page().cards)
        (early,) = Page().cards
        receiver.stdin.write(sent[4000:])
        receiver.stdin.flush()
        wait_until(lambda: texts(Page().root, ".//header/span") == ["Complete"])
        (late,) = Page().cards
        jscc("receive", "-o", "out", STORED / "air" / "staged.base64")
        wait_until(lambda: "N0CALL-11" in texts(Page().root, ".//h2"))
    assert receiver.returncode == 0 and early.get("class") == "partial"
    assert early.find("a/img").get("src") != late.find("a/img").get("src")


def test_receivers_keep_one_gallery_together(jscc):
    names = ["packets.kiss", "staged.base64", "staged.bits", "progressive.bits", "stream.bits"]
    with contextlib.ExitStack() as stack:
        receivers = [stack.enter_context(listening(jscc, "--gallery", "--station", name))
                     for name in names]
        for name, receiver in zip(names, receivers):
            receiver.stdin.write((STORED / "air" / name).read_bytes())
            receiver.stdin.close()
    assert [receiver.returncode for receiver in receivers] == [0] * len(names)
    assert sorted(texts(Page().root, ".//li/bdi")) == sorted(names)


def test_an_index_of_someone_else_is_left_alone(jscc):
    Path("out").mkdir()
    Path("out/index.html").write_text("<h1>Our club</h1>")
    assert "out/index.html: --gallery would replace it" in receive(jscc, status=1).stderr
    assert os.listdir("out") == ["index.html"]
    assert Path("out/index.html").read_text() == "<h1>Our club</h1>"


def test_a_preview_that_cannot_be_written_costs_no_capture(jscc):
    name = Path(jscc("receive", "--json", "-o", "first", STORED / "air/packets.kiss").json["file"])
    Path("out/gallery", f"{name.name}.png").mkdir(parents=True)
    assert f"{name.name}.png: cannot write it" in receive(jscc, status=1).stderr
    assert Path("out", name.name).read_bytes() == name.read_bytes()


def receive_hostile_text(build, jscc):
    """In every place that the page shows. Returns the name of the file with the comment."""
    notes = [word for name in ("time", "frequency", "note") for word in (f"--{name}", HOSTILE)]
    Path("in.pgm").write_bytes(f"P5\n# {HOSTILE}\n8 8\n255\n".encode() + bytes(64))
    name = "a' onclick=a() &amp;#%41.jscc"
    if not build.is_for_windows:
        name = "javascript:a() <b>'\"#?%41\\.jscc"
    Path("out").mkdir(exist_ok=True)
    jscc("encode", "in.pgm", Path("out", name))
    receive(jscc, "--station", HOSTILE, *notes)
    receive(jscc, capture=log_of(("<b onclick='a()'>&amp;\u202e", "", SENDERS_PACKETS)))
    return name


def assert_hostile_text_is_text(page, name):
    logged, given, commented = page.cards[:3]
    (station,) = texts(logged, ".//li/bdi")
    assert station.startswith("<b onclick='a()'>&amp;") and "\u202e" not in station
    assert texts(given, ".//li//bdi") + texts(given, ".//p[@class='when']") == [HOSTILE] * 5
    assert texts(commented, ".//p[@class='comment']") == [HOSTILE]
    assert texts(commented, ".//a[@download]") == [f"Download {name}"]
    body = page.root.find("body")
    assert not {"script", "b"} & {each.tag for each in body.iter()}
    assert not [key for each in body.iter() for key in each.attrib if key.startswith("on")]
    urls = [each.get("href") or each.get("src") for each in body.iter() if each.tag in ("a", "img")]
    assert all(not urlsplit(url).scheme and linked(url).is_file() for url in urls)


def test_hostile_text_stays_text(build, jscc):
    name = receive_hostile_text(build, jscc)
    assert_hostile_text_is_text(Page(), name)


def test_an_open_page_catches_up_from_a_file_url(build, jscc):
    browser = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    if browser is None:
        pytest.skip("needs Chromium")
    receive(jscc, capture=STORED / "air" / "staged.bits")
    os.rename("out/index.html", "out/opened-earlier.html")
    name = receive_hostile_text(build, jscc)
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
             "--disable-background-networking", "--disable-component-update",
             f"--user-data-dir={Path.cwd()}/profile", *["--no-sandbox"] * (os.geteuid() == 0)]
    url = Path("out/opened-earlier.html").resolve().as_uri()
    chromium = Program([browser, *flags], os.environ)
    page = Page(chromium("--virtual-time-budget=3000", "--dump-dom", url).text)
    assert texts(page.root, "head/title") == ["Received pictures"]
    assert texts(page.root, "body/header/p") == ["4 pictures, 4 complete"]
    assert_hostile_text_is_text(page, name)


def test_a_slow_preview_holds_up_no_input_and_later_ones_are_skipped(build, station, encoded, jscc):
    """The preview goes into a pipe that is too small for it, and so takes as long as we like."""
    if build.is_for_windows:
        pytest.skip("Windows has no such pipe")
    sent = station.transmit(encoded(), "--order", "progressive", "--format", "float32")
    complete = station.pixels(encoded())
    os.mkfifo("now.ppm")
    viewer = os.open("now.ppm", os.O_RDWR)
    with listening(jscc, "--format", "float32", "--preview", "now.ppm") as receiver:
        receiver.stdin.write(sent[:len(sent) // 2])
        receiver.stdin.flush()
        assert select.select([viewer], [], [], 60)[0]
        three_seconds = sent[len(sent) // 2:] + bytes(12_000_000)
        radio = threading.Thread(target=receiver.communicate, args=[three_seconds])
        radio.start()
        try:
            wait_until(lambda: receiver.stdin.closed)
        finally:
            previews = b""
            while radio.is_alive() or select.select([viewer], [], [], 0)[0]:
                if select.select([viewer], [], [], 0.05)[0]:
                    previews += os.read(viewer, 1 << 20)
    os.close(viewer)
    assert previews[len(complete):] == complete != previews[:len(complete)]


def test_lines_that_were_put_off_are_all_told(station, jscc):
    """With little memory, pictures are handed out while much of the pipe is still waiting."""
    sent = b"".join(station.transmit(STORED / name, "--format", "float32", "--extra", 20)
                    for name in ("clean/grey.jscc", "air/source.jscc"))
    capture = bytes(4_000_000) + sent + bytes(12_000_000)
    options = ["receive", "--json", "--format", "float32", "--max-memory", "1M", "--interval", 600]
    piped = jscc(*options, "--gallery", "-o", "out", "-", stdin=capture).json_lines
    stored = jscc(*options, "-o", "direct", station.keep(capture)).json_lines
    for key in ("identity", "share", "format", "complete"):
        assert [line[key] for line in piped] == [line[key] for line in stored]
    assert len({line["identity"] for line in piped}) == len(Page().cards) == 2
