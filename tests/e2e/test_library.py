"""The library as a programmer meets it: the manual's programs, C++, and a foreign locale."""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from harness import SOURCE, Program

MANUAL = (SOURCE / "man" / "libjscc.3").read_text()
HEADERS = [SOURCE / "format" / "jscc.h", SOURCE / "format" / "jscc-air.h"]


def compile_program(build, compiler, source, *flags):
    command = shlex.split(build.variable(compiler)) + shlex.split(build.variable("CFLAGS"))
    Program(command, os.environ)(
        *flags, "-Wall", "-Wextra", "-Wpedantic", "-Werror", source, "-o", Path(source).stem,
        *(f"-I{header.parent}" for header in HEADERS), f"-L{build.folder / '.libs'}", "-ljscc")
    return Program([Path(source).resolve().with_suffix("")], build.env)


def example(build, name):
    text = re.search(rf"^/\* {name}\.c.*?(?=^\.Ed$)", MANUAL, re.DOTALL | re.MULTILINE).group()
    Path(f"{name}.c").write_text(text.replace("\\&", "").replace("\\e", "\\"))
    return compile_program(build, "CC", f"{name}.c", "-std=c11")


def test_the_manuals_sender_reaches_its_receiver(build):
    air = bytearray(example(build, "sender")().stdout)
    assert 0 < len(air) <= 6000
    for position in range(0, len(air), 5):
        air[position] ^= 0x10
    result = example(build, "receiver")(stdin=bytes(air))
    assert "complete" in result.stderr
    header = b"P5 320 240 255\n"
    assert result.stdout.startswith(header)
    expected = [(x // 40 + y // 40) % 2 * 100 + y // 2 for y in range(240) for x in range(320)]
    errors = [abs(a - b) for a, b in zip(result.stdout[len(header):], expected, strict=True)]
    assert sum(errors) / len(errors) < 8


def test_the_manuals_frame_goes_there_and_back(build):
    assert example(build, "frame")().stderr == ""


def test_each_function_is_exported_with_the_version_that_brought_it(build):
    if shutil.which("nm") is None or sys.platform != "linux":
        pytest.skip("it takes the GNU linker and nm")
    listing = Program(["nm"], os.environ)("-D", build.folder / ".libs" / "libjscc.so.1").text
    versions = dict(re.findall(r" T (\w+)@@JSCC_(\d+)", listing))
    header = HEADERS[0].read_text()
    assert set(versions) == set(re.findall(r"\b(jscc_\w+)\((?!\))", header))
    assert (versions["jscc_encode"], versions["jscc_decode_into"]) == ("1", "2")
    assert list(versions.values()).count("1") == 50
    assert f"#define JSCC_API_VERSION {max(versions.values())}\n" in header


@pytest.mark.parametrize("arguments", [["--version"], ["info", "missing.jscc"]])
def test_the_utility_refuses_an_unknown_instruction_set(jscc, arguments):
    result = jscc(*arguments, env={"JSCC_SIMD": "NONE"}, status=1)
    assert "JSCC_SIMD" in result.stderr and "none" in result.stderr


def test_the_header_is_cpp_too(build):
    if shutil.which(shlex.split(build.variable("CXX"))[0]) is None:
        pytest.skip("there is no C++ compiler")
    Path("user.cpp").write_text("""
        #include <jscc.h>
        #include <cstdio>
        int main() { jscc_air_options_free(nullptr); std::puts(jscc_version()); }
    """)
    program = compile_program(build, "CXX", "user.cpp", "-std=c++11")
    assert program().text.strip() == build.variable("PACKAGE_VERSION")


def test_the_manual_names_every_function_and_setting():
    declared = set()
    for header in HEADERS:
        declared |= set(re.findall(r"\b(jscc_\w+)\((?!\))", header.read_text()))
    assert declared == set(re.findall(r"^\.(?:It )?F[no] (jscc_\w+)", MANUAL, re.MULTILINE))
    table = (SOURCE / "format" / "settings" / "options.c").read_text()
    settings = re.findall(r'\{"([a-z-]+)", OPTION_[A-Z]+,', table)
    assert len(settings) > 20
    named = " ".join(re.findall(r"^\.Cm (.*)", MANUAL, re.MULTILINE)).split()
    assert [name for name in settings if name not in named] == []


def test_numbers_ignore_a_decimal_comma(build):
    program = build.folder / "tests" / "format" / "test_settings"
    if not program.exists() or shutil.which("localedef") is None:
        pytest.skip("it takes cmocka and localedef")
    Path("source").write_text(
        'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n')
    Path("map").write_text("<code_set_name> ASCII\nCHARMAP\n<U0000>..<U007F> \\x00\nEND CHARMAP\n")
    # It complains of the categories that are left out, and writes the one that is there.
    Program(["localedef"], os.environ)("-c", "-f", "./map", "-i", "./source", "./comma",
                                       status=None)
    result = Program([program], build.env)(
        env={"LOCPATH": os.getcwd(), "LC_ALL": "", "LC_NUMERIC": "comma"})
    assert "OK ] numbers_ignore_a_decimal_comma" in result.text
