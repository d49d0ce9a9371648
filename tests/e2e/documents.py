"""The blocks of code in the README, the guides and the manual."""

import re
from dataclasses import dataclass

from harness import SOURCE

DOCUMENTS = ["README.md", *(path.relative_to(SOURCE).as_posix()
                            for pattern in ("docs/*.md", "man/*.[1-9]")
                            for path in sorted(SOURCE.glob(pattern)))]


@dataclass(frozen=True)
class Block:
    heading: str
    text: str


def blocks_of(document: str) -> list[Block]:
    """Every literal block, whatever its language, without the manual's prompts."""
    text = (SOURCE / document).read_text()
    if document.endswith(".md"):
        pattern = r"^#+ ([^\n]*)|^ *```[^\n]*\n(.*?)^ *```"
    else:
        pattern = r"^\.S[hs] ([^\n]*)|^\.Bd [^\n]*\n(.*?)^\.Ed"
        text = re.sub(r"^\$ ", "", text, flags=re.M).replace("\\&", "").replace("\\e", "\\")
    blocks, heading = [], ""
    for title, code in re.findall(pattern, text, re.M | re.S):
        heading = title or heading
        if code:
            blocks.append(Block(heading, code))
    return blocks
