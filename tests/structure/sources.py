"""The product's C files as tokens, for the checks of its structure."""

import re
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

FOLDERS = ("codec", "format", "magick-coder")
TOKEN = re.compile(r"""/\*.*?\*/ | //[^\n]* | "(?:\\.|[^"\\\n])*" | '(?:\\.|[^'\\\n])*'
                       | \w+ | -> | [=!<>]= | << | >> | && | \|\| | \S""", re.DOTALL | re.VERBOSE)


@dataclass(frozen=True)
class Source:
    """`path` is relative to the root. `tokens` has no comments, and `lines` runs beside it."""

    path: PurePosixPath
    tokens: list[str]
    lines: list[int]


def tokenise(path: PurePosixPath, text: str) -> Source:
    source = Source(path, [], [])
    line, counted = 1, 0
    for match in TOKEN.finditer(text):
        line += text.count("\n", counted, match.start())
        counted = match.start()
        if not match.group().startswith(("/*", "//")):
            source.tokens.append(match.group())
            source.lines.append(line)
    return source


def read_sources(root: Path) -> list[Source]:
    paths = sorted(path for folder in FOLDERS for path in (root / folder).rglob("*.[ch]"))
    if not paths:
        raise SystemExit(f"{root} has no C files in {', '.join(FOLDERS)}")
    return [tokenise(PurePosixPath(path.relative_to(root)), path.read_text()) for path in paths]
