"""The links between the pages of spec/, and the figures of spec/checkpoints.md.

Run as a program, this writes those figures into the page.
"""

import base64
import hashlib
import re
import sys
import zlib
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
import plain_decoder  # noqa: E402
from reference import (code, container, header, model_default, network, picture,  # noqa: E402
                       transform)
from reference.arithmetic import Coder  # noqa: E402
from reference.notation import ceil_div, clamp, to_bits, to_bytes, value_of  # noqa: E402

SPEC = Path(__file__).resolve().parents[2] / "spec"
STORED = SPEC.parent / "tests" / "conformance"
FIGURE = re.compile(r"^```\n(.*?)\n```$", re.MULTILINE | re.DOTALL)


def lines(*rows):
    return "\n".join(f"{name:20}" + " ".join(map(str, cells)) for name, *cells in rows)


def noise(use, i):
    return code.mix((use * 2**32 + i) * code.GOLDEN)


def functions():
    return lines(("mix(1)", f"{code.mix(1):016x}"),
                 ("hash(0, 123456789)", f"{container.hash_of(0, b'123456789'):016x}"),
                 ("noise(1, 0)", f"{noise(1, 0):016x}"),
                 *((f"stride({n})", code.stride(n)) for n in (2, 100)),
                 *((f"log({v}, {k})", network._log(v, k)) for v, k in ((3, 2), (1000, 32))),
                 *((f"chance of {r}", model_default.chance(r)) for r in (0, 100, -1024)))


def first_row(indices, band, width):
    return [indices.signed(transform.Place(0, band, x, 0)) for x in range(width)]


def network_run(contexts, position):
    place = position.place
    features, guides = network._inputs(network.weights()[0], contexts.values, place,
                                       position.band.orientation)
    return lines(("subband, x, y", *place[1:]), ("features 0 to 12", *features[:13]),
                 ("features 13 to 25", *features[13:]), ("guides", *guides),
                 ("even, odd", *contexts.even_and_odd(position)),
                 ("uncorrected ratios", *contexts.ratios(position)))


def decode_layers(parsed, codewords, indices):
    """Fills in the indices. Gives the figures of one run of a network, and of all layers."""
    family = code.family_of(parsed)
    rows = ["plane  kind       positions  unknown   ratios  ones  CRC"]
    for layer, bits in zip(parsed.layers, codewords[1:]):
        positions = model_default.positions(parsed, layer.plane, layer.first_pass, layer.passes)
        if not layer.is_sign:
            contexts = model_default.Step(parsed, indices, layer.plane, layer.first_pass)
            pairs = [contexts.ratios(position) for position in positions]
        ratios = []
        for position, pair in zip(positions, pairs):
            r = pair[layer.is_sign]
            if layer.is_sign:
                r += r * layer.gain >> 3
            elif position.place in contexts.values:
                r += r * layer.refinement_gain >> 3
            else:
                r += ((r - 128) * layer.gain >> 4) + 8 * layer.bias
            is_known = layer.is_sign and indices.magnitude[position.place] >> layer.plane - 1 != 1
            ratios.append(None if is_known else clamp(r, -1024, 1024))
        source = plain_decoder.source_bits(family, *layer.codewords, ratios, bits)
        for position, bit in zip(positions, source):
            if layer.is_sign:
                indices.negative[position.place] |= bit
            else:
                indices.magnitude[position.place] |= bit << layer.plane - 1
        unknown = [r for r in ratios if r is not None]
        rows.append(f"{layer.plane:5}  {('magnitude', 'sign')[layer.is_sign]:9}  {len(source):9}"
                    f"  {len(unknown):7}  {sum(unknown):7}  {sum(source):4}"
                    f"  {zlib.crc32(to_bytes(source)):08x}")
    traced = max((p for p in positions if p.place.band == 5),
                 key=lambda p: abs(contexts.values.get(p.place, 0)))
    return [network_run(contexts, traced), "\n".join(rows)]


def first_codeword(parsed, bits):
    family, codeword = code.family_of(parsed), parsed.layers[0].codewords[0]
    groups = len(code.all_groups(family, codeword, [0] * codeword.source_length))
    stages, edges = code.step_count(family, codeword, groups), code.edges(codeword, 0, groups)
    words = plain_decoder.words_of(family, bits)[:8].tolist()
    return lines(("G, S, stride(S)", groups, stages, code.stride(stages)),
                 ("edges of branch 0", len(edges)),
                 ("their first groups", *(group for group, _ in edges[:8])),
                 ("and rotations", *(rotation for _, rotation in edges[:8])),
                 ("first words", *(to_bytes(word).hex() for word in words)),
                 ("first bytes", to_bytes(bits)[:16].hex(" ")))


def decoding(parsed, file):
    indices = transform.Indices()
    model_default._code_thumbnail(parsed, indices, Coder(parsed.thumbnail))
    figures = [lines(("subband 0, row 0", *first_row(indices, 0, 16)))]
    figures += decode_layers(parsed, file.codewords, indices)
    figures.append(first_codeword(parsed, file.codewords[1]))
    estimates = model_default.estimates(parsed, indices)
    rows = [[pixel[0] for pixel in row] for row in transform.reconstruct(parsed, estimates)]
    digest = hashlib.sha256(b"".join(map(bytes, rows))).hexdigest()[:16]
    assert re.search(rf"\nunusual/sender.jscc\t.*\t{digest}", (STORED / "expected.tsv").read_text())
    values = (estimates[0, 0, x, 0] * transform.step(parsed) for x in range(6))
    return figures + [lines(("subband 0, row 0", *first_row(indices, 0, 16)),
                            ("its first values", *(f"{value:.2f}" for value in values)),
                            ("subband 2, row 0", *first_row(indices, 2, 16)),
                            ("first samples", *rows[0][:16]), ("last samples", *rows[-1][-16:]),
                            ("SHA-256 begins", digest))]


def staged_row(parsed):
    """The early parts' lengths, and the codeword and bit at each planned position of the row."""
    bits = [layer.codewords[0].channel_bits for layer in parsed.layers]
    dropped = [max(layer.entropy_bits.bit_length() - 7, 0) for layer in parsed.layers]
    entropy = [layer.entropy_bits >> d << d for layer, d in zip(parsed.layers, dropped)]
    x = min(64 * sum(bits[-2:]) // (sum(entropy[-2:]) + 1), 2**16)
    early = [min((e + 96) * x // 64, n) for e, n in zip(entropy, bits)]
    row = []
    for t in range(len(bits) // 2 + 1):
        for i in range(2 * t, min(2 * t + 2, len(bits))):
            row += [(i + 1, j) for j in range(early[i])]
        for i in range(max(2 * t - 2, 0), 2 * t):
            row += [(i + 1, j) for j in range(early[i], bits[i])]
    return x, early, row


def receiving(parsed, file):
    text = (STORED / "air" / "staged.base64").read_text()
    packets = [base64.b64decode(line) for line in text.split()]
    key = int.from_bytes(packets[0][3:10], "big") ^ noise(3, 0) >> 8
    v = key % 2**44
    for _ in range(2):
        v = (v ^ v >> 22) * 0x18A4E8F1C5D % 2**44
    v ^= v >> 22
    label = iter(to_bits(v.to_bytes(6, "big"))[4:])
    fields = [value_of(next(label) for _ in range(n)) for n in (8, 1, 4, 5, 2, 3, 10, 11)]
    _, steep, slope, front, _, _, size, _ = fields
    b, r = (4, 16)[steep], (2 + slope % 2) * 2**(slope // 2)
    further = size * (8 + front % 8) * 2**(front // 8) // 2

    def taken(n):
        return (n * r + min(n * r * b, 1024 * further)) // 1024

    lengths, each = picture.lengths(parsed), 8 * (len(packets[0]) - 10)
    units = ceil_div(sum(lengths), each)
    x, early, row = staged_row(parsed)
    header_bits, payload = code.block(file.packed_header), []
    for n in range(units * each):
        if taken(n + 1) > taken(n):
            bit = next(header_bits)
        else:
            at = n - taken(n)
            bit = file.codewords[row[at][0]][row[at][1]] if at < len(row) else 0
        payload.append(bit ^ noise(1, n // 64) >> n % 64 & 1)
    assert to_bytes(payload) == b"".join(packet[10:] for packet in packets)
    return lines(("packet 0 begins", packets[0][:16].hex(" ")), ("key", f"{key:014x}"),
                 ("label", f"{v:011x}"), ("its fields", *fields), ("b, r, F", b, r, further),
                 ("B, U, A, H(A)", len(row), units, units * each, taken(units * each)),
                 ("X", x), ("early parts", *early))


def figures():
    file = container.read((STORED / "unusual" / "sender.jscc").read_bytes())
    parsed, packed = header.unpack(file.packed_header), file.packed_header
    rows = "\n".join(packed[at:at + 26].hex(" ") for at in range(0, len(packed), 26))
    return [functions(), file.xml.decode().strip(), rows,
            lines(("identity", f"{container.hash_of(0, packed):016x}"),
                  ("N(0)", picture.lengths(parsed)[0])),
            *decoding(parsed, file), receiving(parsed, file)]


def test_the_checkpoints_are_those_of_the_stored_files():
    assert FIGURE.findall((SPEC / "checkpoints.md").read_text()) == figures()


def anchors(page):
    titles = re.findall(r"^#+ (.*)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_within_the_specification_leads_somewhere():
    links = [(page, *link) for page in SPEC.glob("*.md")
             for link in re.findall(r"\]\(([\w.]*)(?:#([^)]*))?\)", page.read_text())]
    assert len(links) > 100
    for page, name, anchor in links:
        target = SPEC / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (page, name, anchor)


if __name__ == "__main__":
    fresh, checkpoints = iter(figures()), SPEC / "checkpoints.md"
    stale = checkpoints.read_text()
    checkpoints.write_text(FIGURE.sub(lambda _: f"```\n{next(fresh)}\n```", stale))
