"""The manual names the same options as --help and the completion."""

import re

import pytest

from documents import blocks_of
from harness import SOURCE, Program

MANUAL = SOURCE / "man"
COMMANDS = sorted(path.stem.removeprefix("jscc-") for path in MANUAL.glob("jscc-*.1"))
COMPLETION = SOURCE / "tools/completions/jscc"


def options_in_page(page):
    items = re.findall(r"^\.It Fl .*", (MANUAL / page).read_text(), re.M)
    return {"-" + name for item in items for name in re.findall(r"(?<= )-[a-z][a-z0-9-]*", item)}


def options_in_help(jscc, *command):
    """The command's own, and the common ones."""
    parts = jscc(*command, "--help").text.split("Common options:")
    return [set(re.findall(r"^  (?:-., | {4})(--[a-z0-9-]+)", part, re.M)) for part in parts]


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
    assert blocks_of(f"man/jscc-{command}.1"), "the page has no examples"
    assert max(map(len, jscc(command, "--help").text.splitlines())) <= 80


@pytest.mark.parametrize("line, expected", [
    ("jscc dec", {"decode"}), ("jscc encode --pro", {"--profile"}),
    ("jscc encode --profile f", {"fresia-caire"}), ("jscc encode --profile = d", {"default"}),
    ("jscc encode --worst s", {"same"}), ("jscc decode --type t", {"tif"}),
    ("jscc encode --rate ", set()), ("jscc encode --lossless --no", {"--no-verify"})])
def test_completion_of_words_and_values(jscc, line, expected):
    assert completions(jscc, line) == expected
