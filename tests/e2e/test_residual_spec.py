"""spec/residual.md and spec/voice.md are enough: tests/reference agrees with jscc.

Run as a program, this writes the checkpoints into those pages.
"""

import math
import re
import struct
import sys
import zlib
from pathlib import Path

import numpy as np
import pytest

sys.path.append(str(Path(__file__).resolve().parents[1]))
from reference import (code, fields, model_default, picture, residual, transform,  # noqa: E402
                       voice)
from test_reference import encode, parse  # noqa: E402
from test_spec_pages import SPEC, lines  # noqa: E402

FIGURE = re.compile(r"^```\n(.*?)```$", re.MULTILINE | re.DOTALL)


def stored_cells(file):
    """The value and the precision of each planned bit's cell."""
    spans = {struct.unpack(">H", content[6:8])[0]: np.frombuffer(content[24:], np.int8)
             for kind, content in file.chunks if kind == b"SOFT"}
    return [residual.stored_cell(int(value), int(precision)) for word in range(len(file.codewords))
            for value, precision in zip(spans[word], spans[32768 + word], strict=True)]


def refined(parsed, file):
    """By the plain estimate of the page, without the restoring filter."""
    indices = picture.read_indices(parsed, file.codewords)
    bits = [bit for codeword in file.codewords for bit in codeword]
    classes = residual.classes(parsed, indices)
    amplitude = math.sqrt(1 - parsed.residual.share / 64)
    sums = {place: np.zeros(2) for place in classes}
    symbols = residual.symbols(parsed, classes, len(bits))
    for bit, (y, p), (place, gain) in zip(bits, stored_cells(file), symbols, strict=True):
        sums[place] += p * gain * (y - amplitude * (2 * bit - 1)), p * gain * gain
    values = model_default.estimates(parsed, indices)
    plain = transform.reconstruct(parsed, values)
    for place, (s, q) in sums.items():
        v = residual.variance(parsed, classes[place])
        values[place] = values.get(place, 0) + s * v / (1 + q * v) / transform.step(parsed)
    return np.array(plain), np.array(transform.reconstruct(parsed, values))


@pytest.mark.parametrize("shape, step", [((37, 35, 1, 8), 30), ((19, 13, 3, 8), 25),
                                         ((7, 6, 5, 16), 6000)])
def test_the_cells_of_a_file_give_back_the_original(jscc, shape, step):
    # Elimination has no priors, so it needs many more channel bits than a decoder does.
    samples, data = encode(jscc, shape, f"--step {step} --residual 0.3 --channel awgn:-10 "
                                        "--worst same")
    file, parsed = parse(data)
    assert (parsed.version, parsed.residual.share) == (3, 19)
    plain, better = (np.mean((result - samples)**2) for result in refined(parsed, file))
    assert better < plain / 200


def residual_figure():
    made_up = fields.Header(width=20, height=14, components=2, levels=3, step_code=18432)
    made_up.residual = fields.Residual(16, variances=[6 + 5 * k % 11 for k in range(49)])
    indices = transform.Indices()
    for place in transform.places(made_up):
        c, b, x, y = place
        indices.magnitude[place] = code.mix(1000 * c + 100 * b + 10 * y + x) % (2 + 3 * b) == 0
    classes = residual.classes(made_up, indices)
    symbols = residual.symbols(made_up, classes, 400)
    return lines(("indices not 0", sum(indices.magnitude.values())),
                 *((f"classes {c}, {b}, row 1", *(classes[c, b, x, 1] for x in range(width)))
                   for c, b, width in ((0, 0, 3), (0, 4, 5), (0, 7, 10), (1, 9, 10))),
                 ("CRC-32 of classes", f"{zlib.crc32(bytes(classes.values())):08x}"),
                 *((f"symbol {j}", "c, b, x, y =", *symbols[j].place,
                    f"gain = {symbols[j].gain:.5f}") for j in (0, 1, 2, 399)),
                 ("Y = -40, P = 60", "y = {:.5f} p = {:g}".format(*residual.stored_cell(-40, 60))))


def voice_figure():
    count = 132 * 277
    slots = voice.slots([math.sqrt(2) * (132 * 999 + i) for i in range(count)], 999)
    return lines(("message", f"{voice.message(0x123456789AB, True, 999):015x}"),
                 ("S, K", count, voice.stride(count)),
                 ("slots 0 to 7 hold", *(round(abs(slot)) for slot in slots[:8])),
                 ("their signs", *("-" if slot < 0 else "+" for slot in slots[:8])))


PAGES = {"residual.md": residual_figure, "voice.md": voice_figure}


@pytest.mark.parametrize("page", PAGES)
def test_the_checkpoints_are_those_of_the_reference(page):
    assert FIGURE.findall((SPEC / page).read_text()) == [PAGES[page]() + "\n"]


if __name__ == "__main__":
    for name, figure in PAGES.items():
        (SPEC / name).write_text(FIGURE.sub(f"```\n{figure()}\n```", (SPEC / name).read_text()))
