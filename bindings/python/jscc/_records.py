"""Copies of the library's structures, with the names that jscc.h gives to their fields."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any, Literal, Optional, TypeVar

from . import _native

Colour = Literal["grey", "rgb", "cmyk", "bands"]
COLOURS: tuple[Colour, ...] = ("grey", "rgb", "cmyk", "bands")
Record = TypeVar("Record")


@dataclass(frozen=True)
class Report:
    """How a decode went."""

    complete: bool
    layers_total: int
    layers_ok: int
    layer_ok: tuple[bool, ...]
    channel_estimate: str
    expected_psnr: float
    restored: bool
    # The top-up that should complete it; None for a form that the picture does not have.
    share_needed: Optional[float] = None
    packets_needed: Optional[int] = None
    seconds_needed: Optional[float] = None


@dataclass(frozen=True)
class Layer:
    """A bit-plane, or a part of one, and the codewords that carry it."""

    is_sign: bool
    plane: int
    codewords: int
    source_length: int
    entropy_bits: int
    channel_bits: int


@dataclass(frozen=True)
class Capture:
    """One reception of a picture. Text that is not known is empty, and a number None."""

    time: str
    station: str
    frequency: str
    note: str
    received_bits: int
    is_soft: bool
    snr: Optional[float] = None
    tuning_error: Optional[float] = None


@dataclass(frozen=True)
class Info:
    """What a file says without being decoded."""

    width: int
    height: int
    components: int
    depth: int
    colour: Colour
    has_alpha: bool
    is_signed: bool
    profile: str
    channel: str
    worst: str
    identity: str
    format_version: int
    is_lossless: bool
    step: float
    psnr: float
    packet_size: int
    air_bits: int
    source_bits: int
    header_bits: int
    sender: str
    taken: str
    position: str
    layers: tuple[Layer, ...] = dataclasses.field(repr=False)
    captures: tuple[Capture, ...]
    damage: tuple[str, ...]
    metadata: dict[str, bytes] = dataclasses.field(repr=False)
    seconds: float = 0
    residual: float = 0
    has_joint_layers: bool = False


def copy_record(kind: type[Record], *structures: Any, **given: Any) -> Record:
    """Each field that is not given comes from the first structure that has it."""
    for name in kind.__annotations__.keys() - given.keys():
        value = next(getattr(each, name) for each in structures if hasattr(each, name))
        if kind.__annotations__[name] == Optional[float] and math.isnan(value):
            value = None
        given[name] = _native.text(value) if isinstance(value, bytes) else value
    return kind(**given)


def copy_metadata(picture: Any) -> dict[str, bytes]:
    items = (item.contents for item in _native.listed(_native.picture_metadata, picture))
    return {_native.text(item.name): _native.copy_bytes(item.bytes, item.size) for item in items}


def copy_report(handle: _native.Handle) -> Report:
    report = handle.view(_native.jscc_report)
    share, packets, seconds = report.share_needed, report.packets_needed, report.seconds_needed
    return copy_record(Report, report, layer_ok=tuple(report.layer_ok[:report.layers_total]),
                       share_needed=None if math.isnan(share) else share,
                       packets_needed=None if math.isnan(packets) else int(packets),
                       seconds_needed=None if math.isnan(seconds) else seconds)


def copy_info(file: _native.Handle) -> Info:
    info = _native.file_info(file).contents
    return copy_record(
        Info, info, info.picture.contents, colour=COLOURS[info.picture.contents.colour],
        layers=tuple(copy_record(Layer, each.contents)
                     for each in _native.listed(_native.file_layer, file)),
        captures=tuple(copy_record(Capture, each.contents)
                       for each in _native.listed(_native.file_capture, file)),
        damage=tuple(map(_native.text, _native.listed(_native.file_damage, file))),
        metadata=copy_metadata(info.picture))
