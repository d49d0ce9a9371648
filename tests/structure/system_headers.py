#!/usr/bin/python3
"""Refuses a header of the operating system outside the two folders that deal with it.

Any header that is not listed here counts as one, so that no list of POSIX headers can fall short.
"""

import sys
from pathlib import PurePosixPath
from typing import Iterator

from sources import Source, read_sources, root_argument

SYSTEM_FOLDERS = ("codec/base/system", "tools/system")
STANDARD = """assert complex ctype errno float inttypes limits math setjmp stdalign stdarg stdatomic
    stdbool stddef stdint stdio stdlib string time""".split()
# These two are POSIX, but only compute, and MinGW has them.
COMPUTING = ["search", "strings"]
COMPILER = ["arm_neon", "emmintrin", "immintrin", "wasm_simd128"]
LIBRARIES = ["jscc", "jscc-sender", "png", "sndfile", "tiffio", "zlib"]
ALLOWED = {f"{name}.h" for name in STANDARD + COMPUTING + COMPILER + LIBRARIES}
ALLOWED_FOLDERS = ("libxml/", "magick/", "MagickCore/", "sanitizer/")


def is_allowed(header: str) -> bool:
    return header in ALLOWED or header.startswith(ALLOWED_FOLDERS)


def is_private(header: str) -> bool:
    """Whether it is in a folder for one system."""
    return any(str(PurePosixPath(header).parent).startswith(f"{folder}/")
               for folder in SYSTEM_FOLDERS)


def strays(source: Source) -> Iterator[str]:
    tokens = source.tokens
    for at in range(len(tokens) - 2):
        if tokens[at:at + 2] != ["#", "include"]:
            continue
        if tokens[at + 2] == "<":
            header = "".join(tokens[at + 3:tokens.index(">", at)])
            is_stray = not is_allowed(header)
        else:
            header = tokens[at + 2].strip('"')
            is_stray = is_private(header)
        if is_stray:
            yield f"{source.path}:{source.lines[at]}: {header}"


def main() -> None:
    found = [line for source in read_sources(root_argument(__doc__))
             if not any(source.path.is_relative_to(folder) for folder in SYSTEM_FOLDERS)
             for line in strays(source)]
    print(*found, f"{len(found)} headers of the system outside {' and '.join(SYSTEM_FOLDERS)}.",
          sep="\n")
    sys.exit(1 if found else 0)


if __name__ == "__main__":
    main()
