"""The encoder and `transmit` write the bytes that tests/conformance/recorded.tsv records."""

import csv
import hashlib
from pathlib import Path

import pytest

from harness import SOURCE

STORED = SOURCE / "tests" / "conformance"
ROWS = list(csv.DictReader((STORED / "recorded.tsv").read_text().splitlines(), delimiter="\t"))


def digest(path):
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()[:16]


@pytest.mark.parametrize("row", ROWS, ids=[f"{row['picture']} {row['encode']}" for row in ROWS])
def test_recorded_bytes(jscc, row):
    jscc("decode", "--strict", STORED / row["picture"], "in.pam")
    jscc("encode", *row["encode"].split(), "in.pam", "out.jscc")
    assert digest("out.jscc") == row["file"]
    if row["transmit"] != "-":
        jscc("transmit", *row["transmit"].split(), "out.jscc", "out.air")
        assert digest("out.air") == row["air"]
