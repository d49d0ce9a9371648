"""The manual's examples run, and it names the same options as --help and the completion."""

import re
import shutil
from pathlib import Path

import pytest

import pictures
from harness import SOURCE, Program

MANUAL = SOURCE / "man"
COMMANDS = sorted(path.stem.removeprefix("jscc-") for path in MANUAL.glob("jscc-*.1"))
COMPLETION = SOURCE / "format/cli/completions/jscc"


def blocks_of(page):
    """The literal blocks under the heading of the examples."""
    text = (MANUAL / page).read_text()
    sections = re.findall(r"^\.S[sh] examples\n(.*?)(?=^\.S[sh] )", text, re.I | re.M | re.S)
    blocks = re.findall(r"^\.Bd -literal.*?\n(.*?)^\.Ed", "".join(sections), re.M | re.S)
    return [block.replace("\\&", "").replace("\\e", "\\") for block in blocks]


def script_of(page):
    """The commands after a prompt, with the lines that continue them."""
    return "".join(re.findall(r"^\$ ((?:.*[\\|]\n)*.*\n)", "".join(blocks_of(page)), re.M))


def options_in_page(page):
    items = re.findall(r"^\.It Fl .*", (MANUAL / page).read_text(), re.M)
    return {"-" + name for item in items for name in re.findall(r"(?<= )-[a-z][a-z0-9-]*", item)}


def options_in_help(jscc, *command):
    """The command's own, and the common ones."""
    parts = jscc(*command, "--help").text.split("Common options:")
    return [set(re.findall(r"^  (?:-., | {4})(--[a-z0-9-]+)", part, re.M)) for part in parts]


@pytest.fixture
def shell(magick, build):
    pictures.save("photo.png", pictures.natural(128, 96))
    Path("bin").mkdir()
    # Wrappers give ImageMagick's tools the environment in which they load this build's module.
    for tool in ("convert", "identify"):
        program = magick(tool)
        line = f"LD_PRELOAD={program.env.get('LD_PRELOAD', '')} exec {' '.join(program.command)}"
        wrapper = Path("bin", tool)
        wrapper.write_text(f'#!/bin/sh\n{line} "$@"\n')
        wrapper.chmod(0o755)
    # GNU parallel keeps files of its own in the home folder.
    env = {**build.env, "PATH": f"{Path.cwd()}/bin:{build.env['PATH']}", "HOME": str(Path.cwd())}
    return Program(["bash", "-e", "-o", "pipefail", "-c"], env)


@pytest.mark.parametrize("page", sorted(path.name for path in MANUAL.glob("*.[17]")
                                        if script_of(path.name)))
def test_examples_run(shell, page):
    if "parallel" in script_of(page) and not shutil.which("parallel"):
        pytest.skip("GNU parallel is not installed")
    shell(script_of(page))
    assert len(list(Path().iterdir())) > 2, "the examples wrote nothing"


def test_the_slurm_script_runs_as_any_job_of_its_array(shell):
    (script,) = [block for block in blocks_of("jscc-sweep.1") if "#SBATCH" in block]
    for task in "12":
        shell(script, env={"SLURM_ARRAY_TASK_ID": task, "SLURM_ARRAY_TASK_COUNT": "2"})
    (merge,) = re.findall("--wrap '(.*)'", "".join(blocks_of("jscc-sweep.1")))
    shell(merge)
    assert "bsc:0.05,soft" in Path("all.csv").read_text()


def completions(jscc, line):
    words = line.split(" ")
    script = '. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _jscc; echo "${COMPREPLY[@]}"'
    return set(Program(["bash", "-c", script, COMPLETION], jscc.env)(*words).text.split())


def test_every_command_has_a_page_and_completes(jscc):
    assert sorted(re.findall(r"^  ([a-z]+)  ", jscc("--help").text, re.M)) == COMMANDS
    assert completions(jscc, "jscc ") == set(COMMANDS)
    assert all(f".It Xr jscc-{name} 1" in (MANUAL / "jscc.1").read_text() for name in COMMANDS)
    assert options_in_help(jscc)[1] == options_in_page("jscc.1")


@pytest.mark.parametrize("command", COMMANDS)
def test_help_page_and_completion_name_the_same_options(jscc, command):
    own, common = options_in_help(jscc, command)
    assert own == options_in_page(f"jscc-{command}.1")
    assert completions(jscc, f"jscc {command} --") == own | common
    assert script_of(f"jscc-{command}.1"), "the page has no examples"
    assert max(map(len, jscc(command, "--help").text.splitlines())) <= 80


@pytest.mark.parametrize("line, expected", [
    ("jscc dec", {"decode"}), ("jscc encode --pro", {"--profile"}),
    ("jscc encode --profile f", {"fresia-caire"}), ("jscc encode --profile = d", {"default"}),
    ("jscc encode --worst s", {"same"}), ("jscc decode --type t", {"tif"}),
    ("jscc encode --rate ", set()), ("jscc encode --lossless --no", {"--no-verify"})])
def test_completion_of_words_and_values(jscc, line, expected):
    assert completions(jscc, line) == expected
