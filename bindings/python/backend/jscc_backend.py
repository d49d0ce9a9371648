"""The build backend for pip (PEP 517). It builds the library in a copy of the source, and puts it
into the wheel beside the Python. It takes the tools of a plain build, and nothing from an index.
"""

import base64
import hashlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Mapping, Optional, Sequence

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

PACKAGES = ("bindings/python/jscc", "bindings/gnuradio/jscc_gnuradio")
UNWANTED = ("magick", "tiff", "png", "sndfile", "cmocka", "pytest", "python", "pixbuf")
BUILD_PRODUCTS = (".git", "build", "autom4te.cache", "__pycache__", ".deps", ".libs", ".dirstamp",
                  "config.status", "config.h", "stamp-h1", "*.o", "*.lo", "*.la")
ADVICE = ("Building jscc takes a C compiler, make, autoconf, automake, libtool, pkg-config and "
          "libxml2 (Debian: build-essential autoconf automake libtool pkgconf libxml2-dev).")


def _version() -> str:
    return str(re.findall(r"AC_INIT\(\[jscc\], \[(.*?)\]", Path("configure.ac").read_text())[0])


def _metadata() -> bytes:
    project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
    lines = ["Metadata-Version: 2.1", f"Name: {project['name']}", f"Version: {_version()}",
             f"Summary: {project['description']}", f"Requires-Python: {project['requires-python']}",
             "Description-Content-Type: text/markdown"]
    lines += [f"Requires-Dist: {needed}" for needed in project["dependencies"]]
    for extra, wanted in project["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}"]
        lines += [f'Requires-Dist: {needed}; extra == "{extra}"' for needed in wanted]
    return "\n".join([*lines, "", ""]).encode() + Path(project["readme"]).read_bytes()


def _copy_source(target: Path) -> None:
    if not Path(".git").exists() or not shutil.which("git"):
        shutil.copytree(".", target, symlinks=True, ignore=shutil.ignore_patterns(*BUILD_PRODUCTS))
        return
    listing = subprocess.check_output(["git", "ls-files", "-z"])
    for name in filter(os.path.isfile, os.fsdecode(listing).split("\0")):
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(name, target / name)


def _run(command: Sequence[str], folder: Path) -> None:
    # libtool runs for every file, and much faster under this shell than under bash.
    environment = {"CFLAGS": "-O2", "CONFIG_SHELL": "/bin/sh", **os.environ}
    try:
        subprocess.run(command, cwd=folder, env=environment, check=True)
    except (OSError, subprocess.CalledProcessError) as failure:
        sys.exit(f"{failure}\n{ADVICE}")


def _build_library(tree: Path) -> Path:
    if not (tree / "configure").exists():
        _run(["autoreconf", "--install"], tree)
    _run(["sh", "configure", "--disable-dependency-tracking",
          *(f"--without-{part}" for part in UNWANTED)], tree)
    jobs = [] if "MAKEFLAGS" in os.environ else [f"-j{os.cpu_count() or 1}"]
    _run(["make", *jobs, "libjscc.la"], tree)
    (name,) = re.findall(r"^dlname='(.*)'", (tree / "libjscc.la").read_text(), re.MULTILINE)
    return tree / ".libs" / str(name)


def _record(files: Mapping[str, bytes], own_name: str) -> bytes:
    def line(name: str, content: bytes) -> str:
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        return f"{name},sha256={digest},{len(content)}\n"
    return ("".join(line(*item) for item in files.items()) + f"{own_name},,\n").encode()


def prepare_metadata_for_build_wheel(metadata_directory: str,
                                     config_settings: object = None) -> str:
    folder = Path(metadata_directory, f"jscc-{_version()}.dist-info")
    folder.mkdir()
    (folder / "METADATA").write_bytes(_metadata())
    return folder.name


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: Optional[str] = None) -> str:
    files = {f"{package.name}/{path.name}": path.read_bytes() for package in map(Path, PACKAGES)
             for path in sorted([*package.glob("*.py"), package / "py.typed"])}
    with tempfile.TemporaryDirectory() as folder:
        _copy_source(Path(folder, "jscc"))
        library = _build_library(Path(folder, "jscc"))
        files[f"jscc/{library.name}"] = library.read_bytes()
        files["jscc/library-path"] = library.name.encode()
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    about = f"jscc-{_version()}.dist-info"
    files[f"{about}/LICENSE"] = Path("LICENSE").read_bytes()
    files[f"{about}/METADATA"] = _metadata()
    files[f"{about}/WHEEL"] = ("Wheel-Version: 1.0\nGenerator: jscc_backend\n"
                               f"Root-Is-Purelib: false\nTag: {tag}\n").encode()
    files[f"{about}/RECORD"] = _record(files, f"{about}/RECORD")
    path = Path(wheel_directory, f"jscc-{_version()}-{tag}.whl")
    with zipfile.ZipFile(path, "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"jscc-{_version()}"
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder, name)
        _copy_source(tree)
        (tree / "PKG-INFO").write_bytes(_metadata())
        with tarfile.open(Path(sdist_directory, f"{name}.tar.gz"), "w:gz") as archive:
            archive.add(tree, name)
    return f"{name}.tar.gz"
