"""Runs the programs of a build tree, and ImageMagick's with the module of that tree."""

import json
import os
import re
import subprocess
from pathlib import Path
from typing import Any, Mapping, Optional, Sequence

SOURCE = Path(__file__).resolve().parents[2]
TIMEOUT_SECONDS = 300


class Result(subprocess.CompletedProcess):
    """A finished command. `stdout` is bytes and `stderr` is text."""

    @property
    def text(self) -> str:
        return self.stdout.decode()

    @property
    def json_lines(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.stdout.splitlines()]

    @property
    def json(self) -> dict[str, Any]:
        (only,) = self.json_lines
        return only


class Program:
    """A command that is called like a function, and must end with the expected status."""

    def __init__(self, command: Sequence[Any], env: Mapping[str, str]) -> None:
        self.command = [str(word) for word in command]
        self.env = dict(env)

    def __call__(self, *arguments: Any, status: Optional[int] = 0, stdin: bytes = b"",
                 env: Optional[Mapping[str, str]] = None, **options: Any) -> Result:
        command = self.command + [str(argument) for argument in arguments]
        options.setdefault("stdout", subprocess.PIPE)
        options.setdefault("timeout", TIMEOUT_SECONDS)
        done = subprocess.run(command, input=stdin, stderr=subprocess.PIPE,
                              env={**self.env, **(env or {})}, **options)
        stderr = done.stderr.decode(errors="replace")
        if status is not None and done.returncode != status:
            raise AssertionError(f"{command} ended with {done.returncode}, not {status}:\n{stderr}")
        return Result(command, done.returncode, done.stdout, stderr)


class Build:
    """A configured and built tree: the one given, or else the one that JSCC_BUILD names."""

    def __init__(self, folder: Optional[Path] = None) -> None:
        self.folder = Path(folder or os.environ.get("JSCC_BUILD", SOURCE / "build")).resolve()
        self._makefile = (self.folder / "Makefile").read_text()
        listing = Program([self.folder / "uninstalled"], os.environ)("env", "-0").stdout
        self.env = dict(os.fsdecode(item).split("=", 1) for item in listing.split(b"\0") if item)
        # For a build for another machine, JSCC_EMULATOR names the qemu or Wine that runs it.
        emulator = os.environ.get("JSCC_EMULATOR", "").split()
        self.is_for_windows = self.variable("EXEEXT") == ".exe"
        program = self.folder / ("jscc.exe" if self.is_for_windows else ".libs/jscc")
        self.jscc = Program([*emulator, program], self.env)

    def variable(self, name: str) -> str:
        """What configure chose for a variable of the Makefile."""
        return re.search(rf"^{name} =(.*)$", self._makefile, re.MULTILINE).group(1).strip()

    def has(self, package: str) -> bool:
        """Whether a library such as MAGICK, TIFF, PNG or XML is built in."""
        return f"#define HAVE_{package} 1" in (self.folder / "config.h").read_text()

    @property
    def sanitized(self) -> bool:
        return "-fsanitize=" in self.variable("CFLAGS")

    def sanitizer_runtime(self, name: str) -> Optional[str]:
        """The shared library of asan, lsan or tsan, if the compiler has it."""
        compiler = Program(self.variable("CC").split(), os.environ)
        path = compiler(f"-print-file-name=lib{name}.so").text.strip()
        return path if os.path.isabs(path) else None

    def magick(self, tool: str) -> Program:
        """One of ImageMagick's tools, such as convert or identify."""
        main = Path(self.variable("MAGICK"))
        if main.name == "magick":
            command = [main] if tool == "convert" else [main, tool]
        else:
            command = [main.with_name(tool)]
        env = dict(self.env)
        if self.sanitized:
            # ImageMagick is not instrumented, so the runtime has to be there before the module.
            name = "tsan" if "thread" in self.variable("CFLAGS") else "asan"
            env["LD_PRELOAD"] = self.sanitizer_runtime(name) or ""
        return Program(command, env)
