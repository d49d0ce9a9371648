"""Fixtures for the Python package and the gdk-pixbuf loader of a build tree."""

import ctypes
import importlib
import os
import sys
from pathlib import Path

import pytest

from binding_tools import preloading
from harness import SOURCE, Program

COMPILING = ("CC", "CFLAGS", "PIXBUF_CFLAGS", "LDFLAGS", "PIXBUF_LIBS")


def require_package(build):
    if not build.has("PYTHON"):
        pytest.skip("built without the Python package")
    if build.sanitized and "LD_PRELOAD" not in os.environ:
        pytest.skip("Python lacks the sanitizer's runtime")


@pytest.fixture(scope="session")
def package(build):
    """The package jscc, in this process."""
    require_package(build)
    # The package asks for the library by name, and so gets the one that is loaded already.
    ctypes.CDLL(str(build.folder / ".libs" / "libjscc.so.1"))
    sys.path.insert(0, str(SOURCE / "bindings" / "python"))
    return importlib.import_module("jscc")


@pytest.fixture(scope="session")
def python(build):
    """Another Python, which can import the package."""
    require_package(build)
    return Program([sys.executable], build.env)


@pytest.fixture(scope="session")
def loader_module(build):
    if not build.has("PIXBUF"):
        pytest.skip("built without gdk-pixbuf")
    return build.folder / "bindings" / "pixbuf" / ".libs" / "libpixbufloader-jscc.so"


@pytest.fixture(scope="session")
def load(build, loader_module, tmp_path_factory):
    """Runs pixbuf_load.c."""
    folder = tmp_path_factory.mktemp("pixbuf")
    query = Program([build.variable("PIXBUF_QUERY_LOADERS")], {**build.env, **preloading(build)})
    (folder / "loaders.cache").write_bytes(query(loader_module).stdout)
    Program(["sh", "-c"], os.environ)(
        '{} {} {} "$0" -o "$1" {} {}'.format(*map(build.variable, COMPILING)),
        Path(__file__).with_name("pixbuf_load.c"), folder / "load")
    program = Program([folder / "load"], {**build.env, "G_DEBUG": "fatal-warnings",
                                          "GDK_PIXBUF_MODULE_FILE": str(folder / "loaders.cache")})

    def run(path, piece=65536, size=(-1, -1), pause_at=0, status=0):
        return program(path, piece, *size, pause_at, status=status)
    return run
