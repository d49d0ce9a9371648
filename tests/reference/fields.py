"""The header's fields, under the names of spec/header.md."""

from dataclasses import dataclass, field

DEFAULT, FRESIA_CAIRE = 0, 1
CLEAN, BSC, AWGN, ERASURE, VOICE = range(5)


@dataclass
class Codeword:
    source_length: int = 0
    channel_bits: int = 0
    systematic: int = 0
    stretch: int = 0
    triples: int = 0
    heavies: int = 0
    heavy_class: int = 0
    doping: int = 0
    outer: int = 0
    seed: int = 0
    signs: int = 0
    sign_gain: int = 0


@dataclass
class Layer:
    is_sign: bool = False
    plane: int = 0
    first_pass: int = 0
    passes: int = 0
    gain: int = 0
    bias: int = 0
    refinement_gain: int = 0
    psnr: int = 0
    entropy_bits: int = 0
    codewords: list[Codeword] = field(default_factory=list)
    is_joint: bool = False


@dataclass
class Segment:
    stripes_per_group: int = 1
    # The levels of each group; none for an inactive one.
    groups: list[list[int]] = field(default_factory=list)


@dataclass
class Residual:
    share: int = 0
    channel: tuple[int, int] = (CLEAN, 0)
    worst: tuple[int, int] = (CLEAN, 0)
    variances: list[int] = field(default_factory=list)


@dataclass
class Header:
    version: int = 1
    profile: int = DEFAULT
    digest: int = 0
    width: int = 0
    height: int = 0
    components: int = 0
    depth: int = 0
    colour: int = 0
    has_alpha: int = 0
    is_signed: int = 0
    sample_min: int = 0
    sample_max: int = 0
    alpha_snap: int = 0
    offsets: list[int] = field(default_factory=list)
    reversible: int = 0
    levels: int = 0
    rotation: tuple[int, ...] = (0, 0, 0, 0)
    step_code: int = 0
    planes: int = 0
    block_log2: int = 0
    thumbnail_planes: int = 0
    unfiltered: int = 0
    base_psnr: int = 0
    # A kind, and a value in millionths.
    channel: tuple[int, int] = (CLEAN, 0)
    worst: tuple[int, int] = (CLEAN, 0)
    packet_size: int = 0
    header_expansion: int = 0
    activity: list[int] = field(default_factory=list)
    thumbnail: bytes = b""
    # By plane, component and subband.
    segments: dict[tuple[int, int, int], Segment] = field(default_factory=dict)
    layers: list[Layer] = field(default_factory=list)
    attachment: bytes = b""
    residual: Residual = field(default_factory=Residual)
