"""Every block of code in the README, the guides and the manual is run.

A document's blocks run here in order, in one folder, unless ELSEWHERE says what else runs them.
"""

import os
import re
import shutil
import signal
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest

import mock_radios
import pictures
from documents import DOCUMENTS, blocks_of
from harness import SOURCE, Program

# By document and a pattern for the whole block: a step of .ci/run, or a test.
ELSEWHERE = {
    "README.md": {
        r"\./quickstart +#.*\n\./quickstart check +#.*\n": "step_check",
        r"autoreconf -i && \./configure && make && sudo make install\n": "step_distcheck",
        r"\./quickstart --packages deb && dpkg-buildpackage -b -us -uc\n": "step_install"},
    "docs/from-sstv.md": {
        r"\(\n +trap 'rigctl (?s:.*)": "test_a_keyed_rig_sends_through_a_sound_server",
        r"parec (?s:.*)": "test_a_keyed_rig_sends_through_a_sound_server"},
    "man/jscc.1": {
        r"autoreconf -i\n\./configure --host=x86_64-w64-mingw32 --without-xml\nmake\n":
            "step_windows"},
    "man/jscc-radio.7": {
        r"grcc (?s:.*)": "test_the_manuals_flow_graph_carries_a_picture"},
    "man/jscc-sweep.1": {
        r"#!/bin/sh\n#SBATCH (?s:.*)": "test_the_slurm_script_runs_as_any_job_of_its_array",
        r"job=\$\(sbatch .*\nsbatch .*\\\n.*\n":
            "test_the_slurm_script_runs_as_any_job_of_its_array"},
    "man/jscc-sender.3": {
        r"#include <jscc-sender\.h>(?s:.*)": "test_the_manuals_example_sends_a_picture"},
    "man/libjscc.3": {
        r"/\* sender\.c(?s:.*)": "test_the_manuals_sender_reaches_its_receiver",
        r"/\* receiver\.c(?s:.*)": "test_the_manuals_sender_reaches_its_receiver",
        r"/\* frame\.c(?s:.*)": "test_the_manuals_frame_goes_there_and_back"}}

# A block with one of these words is left out where one of the tools is not installed.
NEEDS = {"parallel": ["parallel"], "direwolf_link.py": ["direwolf"], "socat": ["socat", "pv"],
         "arecord": ["sox"], "rtl_fm": ["sox"], "rsync": ["rsync"],
         "bare-metal": ["arm-none-eabi-gcc", "qemu-system-arm"]}
SERIAL_PORT, TNC = "/dev/ttyUSB0", "localhost:8001"
RIG = "localhost:4532"
START_OF_WAYS_IN = "Ways in"


def blocks_run_here(document):
    patterns = ELSEWHERE.get(document, {})
    return [block for block in blocks_of(document)
            if not any(re.fullmatch(pattern, block.text) for pattern in patterns)]


@pytest.fixture
def shell(magick, build, tmp_path_factory):
    """Runs a script as in the shell that the README starts, but stops at the first failure."""
    home = tmp_path_factory.mktemp("home")
    # Wrappers give ImageMagick's tools the environment in which they load this build's module.
    for tool in ("convert", "identify"):
        program = magick(tool)
        line = f"LD_PRELOAD={program.env.get('LD_PRELOAD', '')} exec {' '.join(program.command)}"
        (home / tool).write_text(f'#!/bin/sh\n{line} "$@"\n')
        (home / tool).chmod(0o755)
    env = {name: value for name, value in build.env.items() if not name.startswith("MAKE")}
    return Program(["bash", "-e", "-o", "pipefail", "-c"], {
        **env, "PATH": f"{home}:{env['PATH']}", "HOME": str(home), "JSCC_BUILD": str(build.folder)})


@pytest.fixture
def follow(shell, jscc, photo):
    """Does what the blocks say, with mocks for hardware. Gives the tools that were missing."""
    def run(blocks):
        missing = []
        for block in blocks:
            absent = [tool for word, tools in NEEDS.items() if word in block.text
                      for tool in tools if not shutil.which(tool)]
            missing += absent
            if not absent:
                with ExitStack() as mocks:
                    shell(with_mocks(block.text, mocks))
        return missing

    def with_mocks(script, mocks):
        if SERIAL_PORT in script:
            sent = jscc("encode", "--size", 1024, "--packet-size", 128, photo, "-").stdout
            heard = jscc("transmit", "--format", "hex", "-", "-", stdin=sent).stdout
            port = mocks.enter_context(mock_radios.serial_module(heard))
            script = script.replace(SERIAL_PORT, port)
        if "direwolf_link.py" in script:
            shutil.copy(SOURCE / "examples/direwolf_link.py", ".")
        if TNC in script:
            script = script.replace(TNC, mocks.enter_context(mock_radios.pair_of_tncs()))
        if "arecord" in script or "rtl_fm" in script:
            script = mock_radios.RECORDERS + script
        return script
    return run


def skip_for(missing):
    if missing:
        pytest.skip(f"{missing[0]} is not installed, so an example was left out")


def quality(original, received):
    return pictures.psnr(pictures.load(original), pictures.load(received))


@pytest.mark.parametrize("page", [name for name in DOCUMENTS
                                  if name.startswith("man/") and blocks_run_here(name)])
def test_a_pages_examples_run(follow, page):
    pictures.save("photo.png", pictures.natural(128, 96))
    missing = follow(blocks_run_here(page))
    assert len(os.listdir()) > 1, "the examples wrote nothing"
    skip_for(missing)


def test_the_slurm_script_runs_as_any_job_of_its_array(shell):
    pictures.save("photo.png", pictures.natural(128, 96))
    script, submission = [block.text for block in blocks_of("man/jscc-sweep.1")
                          if "sbatch" in block.text.lower()]
    for task in "12":
        shell(script, env={"SLURM_ARRAY_TASK_ID": task, "SLURM_ARRAY_TASK_COUNT": "2"})
    (merge,) = re.findall("--wrap '(.*)'", submission)
    shell(merge)
    assert "bsc:0.05,soft" in Path("all.csv").read_text()


# For each way in: the pictures that it promises, and their least PSNR where they are the photo.
WAYS_IN = {"You have a voice radio": {"heard.png": 27},
           "You fly a sender": {"heard.png": 25},
           "You receive": {"received.png": 22, "pictures/gallery/*.png": 22},
           "You archive": {"restored.png": float("inf")},
           "You study codes": {"channel.png": None, "bits.png": None}}
OPEN_SHELL, *README = blocks_run_here("README.md")


def test_the_readmes_shell_finds_the_utility_and_its_manual(build):
    Path("build").symlink_to(build.folder)
    outside = Program(["sh", "-c", OPEN_SHELL.text], {"PATH": os.environ["PATH"]})
    assert outside(stdin=b'cd / && test -x "$JSCC_BUILD/uninstalled" && jscc --version').text
    skip_for([] if shutil.which("man") else ["man"])
    for page in re.findall(r"`man ([\w-]+)`", (SOURCE / "README.md").read_text()):
        assert Path(outside(stdin=f"man -w {page}".encode()).text.strip()).stem == page


@pytest.mark.parametrize("way", sorted({block.heading for block in README} - {START_OF_WAYS_IN}))
def test_a_way_in_reaches_a_picture_by_itself(follow, way):
    assert not follow(block for block in README if block.heading in (START_OF_WAYS_IN, way))
    for pattern, least in WAYS_IN[way].items():
        (path,) = Path().glob(pattern)
        assert pictures.load(path).std() > 20
        assert least is None or quality("photo.png", path) >= least


def test_a_cameras_picture_reaches_the_ground(follow, jscc):
    missing = follow(blocks_run_here("docs/camera-to-ground.md"))
    assert quality("camera.jpg", "ground.png") > 25
    files = jscc("info", "--json", *Path("pictures").glob("*.jscc")).json_lines
    stations = {len(file["captures"]): {one["station"] for one in file["captures"]}
                for file in files}
    assert stations == {2: {"North", "South"}, 1: {"North"}}, "the second is the serial port's"
    named = max(files, key=lambda file: len(file["captures"]))
    assert (named["sender"], named["taken"]) == ("N0CALL", "2024-05-06T07:08:09Z")
    assert named["position"] == {"latitude": 52.473611, "longitude": 13.402778, "altitude": 31200}
    for alone in ("north.txt", "south.txt"):
        assert jscc("decode", "--strict", alone, "alone.png", status=None).returncode in (1, 3)
    skip_for(missing)


def test_a_user_of_ssdv_sends_and_receives(follow, jscc):
    assert not follow(blocks_run_here("docs/from-ssdv.md"))
    assert Path("packets.bin").stat().st_size == 30 * 256 == 2 * Path("top-up.bin").stat().st_size
    assert 15 < quality("camera.jpg", "soft.png") < quality("camera.jpg", "complete.png")
    assert jscc("info", "--json", *Path("pictures").glob("*.jscc")).json["sender"] == "N0CALL"


def test_a_user_of_sstv_sends_and_receives(follow, jscc):
    missing = follow(blocks_run_here("docs/from-sstv.md"))
    assert quality("photo.png", "received.png") > 28
    skip_for(missing)
    for folder in ("pictures", "from-sdr"):
        assert jscc("info", "--json", *Path(folder).glob("*.jscc")).json["sender"] == "N0CALL"
    assert quality("photo.png", "latest.png") > 28


def test_a_keyed_rig_sends_through_a_sound_server(shell, jscc, photo):
    skip_for([tool for tool in ("pulseaudio", "paplay", "rigctld") if not shutil.which(tool)])
    send, listen = (next(block.text for block in blocks_of("docs/from-sstv.md")
                         if word in block.text) for word in ("paplay", "parec"))
    jscc("transmit", "--seconds", 10, photo, "photo.wav")
    with mock_radios.sound_server() as server, mock_radios.dummy_rig() as rig:
        env = {**shell.env, **server}
        with mock_radios.running([*shell.command, listen], env) as station:
            mock_radios.wait_until(lambda: Program(["pactl"], env)("list", "source-outputs").text)
            assert not mock_radios.is_keyed(rig)
            with subprocess.Popen([*shell.command, send.replace(RIG, rig)], env=env) as sender:
                mock_radios.wait_until(lambda: mock_radios.is_keyed(rig))
            assert sender.returncode == 0 and not mock_radios.is_keyed(rig)
            mock_radios.wait_until(Path("latest.png").exists)
            os.killpg(station.pid, signal.SIGINT)
            station.wait(mock_radios.PATIENCE)
    jscc("decode", *Path("pictures").glob("*.jscc"), "heard.png")
    assert quality(photo, "heard.png") > 28
    assert Path("pictures/index.html").exists()


def test_a_team_asks_for_more(follow, jscc):
    assert not follow(blocks_run_here("docs/asking-for-more.md"))
    assert '"complete": false' in Path("report.json").read_text()
    assert sorted(each["ids"] for each in jscc("info", "--json", "pictures").json_lines) == [
        [1], [100], [101], [102]]


def test_the_options_beside_ssdvs_exist(jscc):
    text = (SOURCE / "docs/from-ssdv.md").read_text()
    named = re.findall(r"`(encode|transmit|receive|channel) (--[a-z-]+)", text)
    assert len(named) > 5
    assert [pair for pair in named if f" {pair[1]} " not in jscc(pair[0], "--help").text] == []


def test_every_guide_has_a_test():
    guides = [name for name in DOCUMENTS if name.startswith("docs/") and blocks_of(name)]
    assert [name for name in guides if f'blocks_run_here("{name}")' not in
            Path(__file__).read_text()] == []


@pytest.mark.parametrize("document", ELSEWHERE)
def test_what_runs_elsewhere_is_still_there(document):
    runners = "".join(path.read_text() for files in (".ci/*steps", "tests/e2e/test_*.py")
                      for path in SOURCE.glob(files))
    for pattern, runner in ELSEWHERE[document].items():
        assert sum(bool(re.fullmatch(pattern, block.text)) for block in blocks_of(document)) == 1
        assert re.search(rf"^(def )?{runner}\(", runners, re.M)
