#!/usr/bin/python3
"""Refuses a function of the product that no program, public function or table leads to.

It reads the sources, and so sees inline functions and the code of every system, as no linker would.
It goes by names alone, so it can miss a function that shares its name with something in use.
"""

import re
import sys
from collections import defaultdict

from sources import (FOLDERS, Source, defined_function, directive_lines, read_sources,
                     root_argument, statements)

# These programs need what they call. A unit test alone is no reason to keep a function.
USERS = ("bindings", "tests/bench", "tests/train")
# The C runtime, the library's callers and ImageMagick look for these.
ENTRY = re.compile(r"w?main|jscc_\w+|(Register|Unregister)JSCCImage")


def is_product(source: Source) -> bool:
    return source.path.parts[0] in FOLDERS


def unused(sources: list[Source]) -> list[str]:
    names_in: dict[str, set[str]] = defaultdict(set)
    places: list[tuple[str, str]] = []
    waiting = {token for source in sources if not is_product(source) for token in source.tokens}
    for source in filter(is_product, sources):
        directives = directive_lines(source)
        waiting |= {token for token, line in zip(source.tokens, source.lines) if line in directives}
        for head, body in statements(source):
            if name := defined_function(head, body):
                names_in[name].update(body)
                places.append((str(source.path), name))
                if ENTRY.fullmatch(name) or "constructor" in head:
                    waiting.add(name)
            elif body[:1] == ["="]:
                waiting.update(body)
    while waiting:
        waiting |= names_in.pop(waiting.pop(), set())
    return [f"{path}: {name}" for path, name in places if name in names_in]


def main() -> None:
    found = unused(read_sources(root_argument(__doc__), FOLDERS + USERS))
    print(*found, f"{len(found)} functions that nothing uses.", sep="\n")
    sys.exit(1 if found else 0)


if __name__ == "__main__":
    main()
