#!/usr/bin/python3
"""Refuses circles of includes between the product's modules, its folders, and its parts.

x.c and x.h are one module. Between modules, a call counts as an include of the file that defines
the function, since a shared header would hide it. The parts are libjscc and each other top folder.
"""

import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Callable, Iterator, Optional

from sources import Source, called, defined_function, read_sources, root_argument, statements

LIBRARY_FOLDERS = ("codec", "format", "radio")


@dataclass(frozen=True)
class Dependence:
    user: PurePosixPath
    used: PurePosixPath
    reason: str


Graph = dict[str, dict[str, Dependence]]
Ends = Callable[[Dependence], tuple[str, str]]


def find_header(name: str, user: PurePosixPath,
                paths: set[PurePosixPath]) -> Optional[PurePosixPath]:
    """From the root or from the user's folder, or else by name alone, as the public headers are."""
    for path in (PurePosixPath(name), user.parent / name):
        if path in paths:
            return path
    return min((path for path in paths if path.name == name), default=None)


def includes(source: Source, paths: set[PurePosixPath]) -> Iterator[Dependence]:
    tokens = source.tokens
    for i in range(len(tokens) - 2):
        if tokens[i:i + 2] == ["#", "include"] and tokens[i + 2].startswith('"'):
            header = find_header(tokens[i + 2].strip('"'), source.path, paths)
            if header is not None:
                yield Dependence(source.path, header, f"includes {header}")


def calls(sources: list[Source]) -> Iterator[Dependence]:
    declared: set[str] = set()
    owners: dict[str, list[PurePosixPath]] = defaultdict(list)
    wanted: dict[PurePosixPath, set[str]] = {}
    for source in sources:
        own: set[str] = set()
        named: set[str] = set()
        for head, body in statements(source):
            if not body and source.path.suffix == ".h":
                declared.update(called(head))
            if name := defined_function(head, body):
                own.add(name)
                named.update(called(body))
                if "static" not in head:
                    owners[name].append(source.path)
        wanted[source.path] = named - own
    for user, names in wanted.items():
        for name in sorted(names & declared):
            # What several files define is private to each, as the kernels' vector operations are.
            if len(owners[name]) == 1:
                yield Dependence(user, owners[name][0], f"calls {name} in {owners[name][0]}")


def module_ends(dependence: Dependence) -> tuple[str, str]:
    return str(dependence.user.with_suffix("")), str(dependence.used.with_suffix(""))


def folder_ends(dependence: Dependence) -> tuple[str, str]:
    return f"{dependence.user.parent}/", f"{dependence.used.parent}/"


def part_of(path: PurePosixPath) -> str:
    return "libjscc" if path.parts[0] in LIBRARY_FOLDERS else path.parts[0]


def part_ends(dependence: Dependence) -> tuple[str, str]:
    return part_of(dependence.user), part_of(dependence.used)


def reachable(graph: Graph, start: str) -> set[str]:
    found: set[str] = set()
    waiting = [start]
    while waiting:
        fresh = graph.get(waiting.pop(), {}).keys() - found
        found |= fresh
        waiting += fresh
    return found


def circles(dependences: list[Dependence], ends: Ends) -> Iterator[str]:
    """Describes each largest set whose members all reach each other."""
    graph: Graph = defaultdict(dict)
    for dependence in dependences:
        user, used = ends(dependence)
        if user != used:
            graph[user].setdefault(used, dependence)
    reach = {node: reachable(graph, node) for node in graph}
    sets = {tuple(sorted(other for other in reach[node] if node in reach.get(other, ())))
            for node in graph if node in reach[node]}
    for members in sorted(sets):
        links = [link for user in members for used, link in graph[user].items() if used in members]
        yield "\n    ".join([f"A circle: {' '.join(members)}",
                             *(f"{link.user} {link.reason}" for link in links)])


def main() -> None:
    sources = read_sources(root_argument(__doc__))
    paths = {source.path for source in sources}
    included = [dependence for source in sources for dependence in includes(source, paths)]
    found = [*circles([*included, *calls(sources)], module_ends), *circles(included, folder_ends),
             *circles(included, part_ends)]
    print("\n".join(found) or f"There is no circle among {len(sources)} files.")
    sys.exit(1 if found else 0)


if __name__ == "__main__":
    main()
