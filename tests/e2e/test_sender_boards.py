"""The folder for firmware projects, built for Cortex-M boards and run under qemu."""

import os
import re
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import pictures
from harness import SOURCE, Program

CPUS = ["cortex-m4", "cortex-m0plus"]
NOT_JPEG, JPEG_KIND = 6, 7


def tool(name):
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed")
    return Program([name], {"PATH": os.environ["PATH"]})


@pytest.fixture(scope="module")
def folder(build, tmp_path_factory):
    path = tmp_path_factory.mktemp("firmware") / "jscc-sender"
    tool("make")("-C", build.folder, "sender-library", f"SENDER_FOLDER={path}")
    return path


@pytest.fixture(scope="module")
def fly(folder):
    """Gives the board's report on a picture, and its packets."""
    tool("arm-none-eabi-gcc")
    tool("qemu-system-arm")

    def run(cpu, kind, path, size=8670, sides=(320, 240), status=0, version=""):
        shutil.copy(path, folder / "examples/bare-metal/picture")
        done = tool("make")("-s", "run", f"CPU={cpu}", f"INPUT={kind}",
                            f"ARGUMENTS=picture packets {size} {sides[0]} {sides[1]} {version}",
                            status=2 if status else 0, cwd=folder / "examples/bare-metal")
        lines = [line.split() for line in done.stderr.splitlines()]
        report = {line[0]: int(line[1]) for line in lines if len(line) == 2}
        assert report["status"] == status
        return report, (folder / "examples/bare-metal/packets").read_bytes()
    return run


def hosts_packets(jscc, path, size=8670, options=()):
    jscc("encode", "--effort", "light", "--size", size, "--packet-size", 255, *options,
         "--channel", "erasure:0.25", path, "host.jscc")
    return jscc("transmit", "host.jscc", "-").stdout


@pytest.mark.parametrize("cpu", CPUS)
def test_a_board_sends_the_hosts_packets_from_rows(jscc, fly, cpu):
    samples = pictures.natural(320, 240)
    Path("rows").write_bytes(samples.tobytes())
    report, packets = fly(cpu, "RGB888", "rows")
    assert packets == hosts_packets(jscc, pictures.save("picture.ppm", samples))
    assert report["workspace"] + report["stack"] <= 160 * 1024
    assert report["longest-call"] < report["instructions"] / 10


@pytest.mark.parametrize("cpu", CPUS)
def test_convert_opens_what_a_board_sent_from_a_jpeg(jscc, convert, fly, cpu):
    Image.fromarray(pictures.natural(640, 480)).save("camera.jpg", quality=85)
    report, packets = fly(cpu, "JPEG", "camera.jpg", 4 * 8670, (640, 480))
    assert packets == hosts_packets(jscc, "camera.jpg", 4 * 8670)
    assert report["workspace"] + report["stack"] <= 256 * 1024
    found = jscc("receive", "--json", "-o", "heard", "-", stdin=packets[30 * 255:]).json
    convert(found["file"], "out.ppm")
    assert found["complete"]
    assert pictures.psnr(np.asarray(Image.open("camera.jpg")), pictures.load("out.ppm")) > 30


@pytest.mark.parametrize("version", [2, 3])
def test_a_small_jpeg_is_cheap_on_the_m4(jscc, fly, folder, version):
    Image.fromarray(pictures.natural(320, 240)).save("camera.jpg", quality=85)
    report, packets = fly(CPUS[0], "JPEG", "camera.jpg", version=version)
    assert packets == hosts_packets(jscc, "camera.jpg", options=("--format-version", version))
    assert report["workspace"] <= 65536 and report["instructions"] <= 90e6
    sizes = tool("arm-none-eabi-size")(folder / "examples/bare-metal/cortex-m4-JPEG.elf").text
    assert int(sizes.split()[6]) <= 40000


def test_a_jpeg_that_cannot_be_read_gets_its_status(fly):
    Image.fromarray(pictures.natural()).save("camera.jpg", progressive=True)
    assert fly(CPUS[0], "JPEG", "camera.jpg", status=JPEG_KIND)[1] == b""
    Path("stub.jpg").write_bytes(Path("camera.jpg").read_bytes()[:100])
    assert fly(CPUS[0], "JPEG", "stub.jpg", status=NOT_JPEG)[1] == b""


def test_it_needs_no_heap_no_floats_and_no_variables(folder):
    tool("arm-none-eabi-gcc")("-mcpu=cortex-m0plus", "-mthumb", "-O2", "-ffreestanding", "-c",
                              folder / "src/jscc-sender.c", "-o", "sender.o")
    symbols = [line.split()[-2:] for line in tool("arm-none-eabi-nm")("sender.o").text.splitlines()]
    whole_number_helpers = ("__aeabi_ui", "__aeabi_ul", "__aeabi_idiv", "__aeabi_l", "__clz",
                            "__ctz", "__popcount", "__parity", "__gnu_thumb1_case")
    needed = {name for kind, name in symbols if kind == "U"}
    assert {name for name in needed if not name.startswith(whole_number_helpers)} <= \
        {"memcpy", "memmove", "memset"}
    assert not [name for name in needed if name.endswith(("2d", "2f"))]
    assert {kind for kind, _ in symbols} == set("UTtr")
    assert all(name.startswith("jscc_sender_") for kind, name in symbols if kind == "T")


def test_cmake_builds_the_folder(folder):
    tool("cmake")("-S", folder, "-B", "built")
    tool("cmake")("--build", "built")
    assert b"jscc_sender_packet" in Path("built/libjscc-sender.a").read_bytes()


def test_the_zip_is_an_arduino_library(build):
    tool("make")("-C", build.folder, "sender-zip", f"SENDER_ZIP_FOLDER={Path.cwd()}")
    (path,) = Path().glob("jscc-sender-*.zip")
    names = zipfile.ZipFile(path).namelist()
    assert {name.split("/")[0] for name in names} == {"jscc-sender"}
    assert {"library.properties", "src/jscc-sender.c", "src/jscc-sender.h",
            "examples/Esp32Cam/Esp32Cam.ino"} <= {name.split("/", 1)[1] for name in names}


@pytest.fixture(scope="module")
def compiled(folder):
    """The compiler's arguments for a program on this machine that uses the sender."""
    tool("cc")("-c", folder / "src/jscc-sender.c", "-o", folder.parent / "sender.o")
    return folder.parent / "sender.o", "-I", folder / "src"


def test_the_manuals_example_sends_a_picture(jscc, compiled):
    page = (SOURCE / "man/jscc-sender.3").read_text()
    (example,) = re.findall(r"^\.Bd -literal.*?\n(.*?)^\.Ed", page, re.M | re.S)
    Path("example.c").write_text(example + """
        #include <stdio.h>
        static void put(const uint8_t *packet) { fwrite(packet, 255, 1, stdout); }
        int main(void) {
            static char jpeg[1 << 18];
            return !send_jpeg(jpeg, fread(jpeg, 1, sizeof jpeg, stdin), put);
        }""")
    tool("cc")(*compiled, "example.c", "-o", "example")
    for mode, turn in ("RGB", 1), ("RGB", 6), ("L", 3):
        exif = Image.Exif()
        exif[274] = turn
        Image.fromarray(pictures.natural(320, 240)).convert(mode).save("camera.jpg", exif=exif)
        sent = Program(["./example"], {})(stdin=Path("camera.jpg").read_bytes()).stdout
        assert sent == hosts_packets(jscc, "camera.jpg", options=("--sender", "N0CALL"))


@pytest.fixture
def sketch(folder, compiled):
    """Builds a sketch over the stand-ins of tests/sender/arduino.hpp."""
    for header in "RadioLib.h", "SPI.h", "esp_camera.h":
        Path(header).write_text(f'#include "{SOURCE}/tests/sender/arduino.hpp"')

    def build(name):
        tool("c++")(*compiled, "-I.", "-o", name, "-xc++", folder / f"examples/{name}/{name}.ino")
        return Program([f"./{name}"], {})
    return build


def test_the_sketch_for_rows_sends_a_whole_picture(jscc, sketch):
    sent = sketch("RadioLibPackets")().stdout
    assert len(sent) == 34 * 255
    assert jscc("receive", "--json", "-o", "heard", "-", stdin=sent[8 * 255:]).json["complete"]


def test_a_cameras_sketch_reaches_the_stations(jscc, sketch):
    Image.fromarray(pictures.natural(320, 240)).save("camera.jpg", subsampling=1)
    flight = sketch("Esp32Cam")()
    sending, waiting = map(int, flight.stderr.split()[-2:])
    assert 0.09 < sending / (sending + waiting) <= 0.1
    printed = sketch("GroundStation")(stdin=flight.stdout[8 * 255:]).stderr
    found = jscc("receive", "--json", "-o", "heard", "-", stdin=printed.encode()).json
    assert found["complete"] and found["sender"] == "N0CALL" and found["taken"]
