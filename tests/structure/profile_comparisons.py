#!/usr/bin/python3
"""Refuses code that asks which profile it has: what differs belongs in the profile's own value.

Every use of a profile's constant or name counts, unless it only defines, assigns or indexes, so a
`case`, a `strcmp` or a macro is no way round.
"""

import sys
from typing import Iterator

from sources import Source, read_sources, root_argument

MOST_COMPARISONS = 3
PROFILES = ("PROFILE_DEFAULT", "PROFILE_FRESIA_CAIRE", '"fresia-caire"', '"default"')


def is_comparison(tokens: list[str], at: int) -> bool:
    before, after = tokens[at - 1], tokens[at + 1]
    if before == "[" and after == "]":
        return False
    is_listed = before in ("{", ",") and enclosing_bracket(tokens, at) == "{"
    stands_alone = after in (",", ";", "}", "=")
    return not (stands_alone and (is_listed or before in ("=", "return")))


def enclosing_bracket(tokens: list[str], at: int) -> str:
    depth = 0
    for token in reversed(tokens[:at]):
        depth += (token in (")", "}")) - (token in ("(", "{"))
        if depth < 0:
            return token
    return ""


def comparisons(source: Source) -> Iterator[str]:
    tokens = [*source.tokens, ""]
    for at, token in enumerate(tokens):
        if token in PROFILES and is_comparison(tokens, at):
            yield f"{source.path}:{source.lines[at]}: {' '.join(tokens[max(at - 3, 0):at + 2])}"


def main() -> None:
    found = [line for source in read_sources(root_argument(__doc__))
             for line in comparisons(source)]
    print(*found, f"{len(found)} comparisons with a profile; {MOST_COMPARISONS} are allowed.",
          sep="\n")
    sys.exit(1 if len(found) > MOST_COMPARISONS else 0)


if __name__ == "__main__":
    main()
