"""The product's C files as tokens, for the checks of its structure."""

import argparse
import re
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Iterator, Optional

FOLDERS = ("codec", "format", "radio", "imageio", "tools", "magick-coder")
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


def root_argument(description: Optional[str]) -> Path:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("root", nargs="?", type=Path, default=Path(__file__).resolve().parents[2])
    return Path(parser.parse_args().root)


def read_sources(root: Path, folders: tuple[str, ...] = FOLDERS) -> list[Source]:
    paths = sorted(path for folder in folders for path in (root / folder).rglob("*.[ch]"))
    if not paths:
        raise SystemExit(f"{root} has no C files in {', '.join(folders)}")
    return [tokenise(PurePosixPath(path.relative_to(root)), path.read_text()) for path in paths]


def directive_lines(source: Source) -> set[int]:
    marks = list(zip(source.tokens, source.lines))
    return ({line for token, line in marks if token == "#"}
            | {line + 1 for token, line in marks if token == "\\"})


def statements(source: Source) -> Iterator[tuple[list[str], list[str]]]:
    """Each declaration of the file: what precedes its body or its initialiser, and the rest."""
    skipped = directive_lines(source)
    head: list[str] = []
    body: list[str] = []
    depth = 0
    for token, line in zip(source.tokens, source.lines):
        if line in skipped:
            continue
        (body if body or token in ("{", "=") else head).append(token)
        depth += (token == "{") - (token == "}")
        if depth == 0 and token in ("}", ";"):
            yield head, body
            head, body = [], []


def called(tokens: list[str]) -> list[str]:
    """The names that stand before a parenthesis, members of structures apart."""
    return [name for before, name, after in zip(["", *tokens], tokens, tokens[1:])
            if after == "(" and name.isidentifier() and before not in (".", "->")]


def defined_function(head: list[str], body: list[str]) -> Optional[str]:
    return called(head)[-1] if head[-1:] == [")"] and body[:1] == ["{"] else None
