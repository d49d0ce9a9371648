"""spec/container.md: the XML header."""

from decimal import Decimal
from xml.etree import ElementTree

from .fields import Codeword, Header, Layer, Residual, Segment

Element = ElementTree.Element
CODEWORD_ATTRIBUTES = ("k", "n", "systematic", "stretch", "triples", "heavies", "heavy-class",
                       "doping", "outer", "seed", "signs", "sign-gain")


def _numbers(element: Element, *names: str) -> list[int]:
    texts = (element.get(name, "0") for name in names)
    return [int({"false": "0", "true": "1"}.get(text, text)) for text in texts]


def _list(element: Element) -> list[int]:
    return [int(word) for word in (element.text or "").split()]


def _psnr(text: str) -> int:
    return 2047 if text == "exact" else int(8 * Decimal(text))


def _channel(text: str) -> tuple[int, int]:
    kind, _, value = text.partition(":")
    kinds = ("clean", "bsc", "awgn", "erasure", "voice")
    return kinds.index(kind), int(Decimal(value or 0) * 10**6)


def _layer(element: Element) -> Layer:
    return Layer(element.get("kind") == "sign",
                 *_numbers(element, "plane", "first-pass", "passes", "gain", "bias",
                           "refinement-gain"),
                 _psnr(element.get("psnr", "0")), *_numbers(element, "entropy-bits"),
                 [Codeword(*_numbers(codeword, *CODEWORD_ATTRIBUTES)) for codeword in element],
                 element.get("kind") == "joint")


def parse(text: bytes) -> Header:
    root, h = ElementTree.fromstring(text), Header()

    def find(path: str) -> Element:
        return next(root.iterfind(path), Element("absent"))

    h.profile = ("default", "fresia-caire").index(root.attrib["profile"])
    h.version, h.digest = _numbers(root, "version", "digest")
    picture, link = find("picture"), find("link")
    h.width, h.height, h.components, h.depth = _numbers(picture, "width", "height", "components",
                                                        "depth")
    h.colour = ("grey", "rgb", "cmyk", "bands").index(picture.attrib["colour"])
    h.has_alpha, h.is_signed, h.alpha_snap = _numbers(picture, "alpha", "signed", "alpha-snap")
    h.sample_min, h.sample_max = _numbers(picture, "sample-min", "sample-max")
    h.reversible = int(find("transform").get("wavelet") == "5/3")
    h.levels, = _numbers(find("transform"), "levels")
    h.offsets = _list(find("transform/offsets"))
    h.rotation = tuple(_list(find("transform/rotation"))) or h.rotation
    h.step_code, h.planes, h.unfiltered = _numbers(find("quantiser"), "step-code", "planes",
                                                   "unfiltered")
    h.channel, h.worst = _channel(link.attrib["channel"]), _channel(link.attrib["worst"])
    h.packet_size, h.header_expansion = _numbers(link, "packet-size", "header-expansion")
    h.block_log2, = _numbers(find("model/activity"), "block-log2")
    h.activity = _list(find("model/activity"))
    h.thumbnail_planes, = _numbers(find("model/thumbnail"), "planes")
    h.thumbnail = bytes.fromhex(find("model/thumbnail").text or "")
    for segment in root.iterfind("model/segment"):
        plane, component, band, size = _numbers(segment, "plane", "component", "band",
                                                "stripes-per-group")
        h.segments[plane, component, band] = Segment(size, [_list(group) for group in segment])
    h.base_psnr = _psnr(find("layers").get("base-psnr", "0"))
    h.layers = [_layer(layer) for layer in find("layers")]
    h.attachment = bytes.fromhex(find("attachment").text or "")
    for residual in root.iterfind("residual"):
        h.residual = Residual(int(residual.attrib["share"]), _channel(residual.attrib["channel"]),
                              _channel(residual.attrib["worst"]), _list(residual))
    return h
