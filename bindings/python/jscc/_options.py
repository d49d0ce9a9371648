"""Keywords as the library's settings and options. Only the library knows their names."""

from typing import Callable, Mapping, Optional, Union

import numpy as np

from . import _native
from ._errors import ArgumentError, OutOfMemoryError

Value = Union[bool, int, float, str, None]

SETTINGS = tuple(_native.text(name).replace("-", "_")
                 for name in _native.listed(_native.settings_name))


def c_text(value: object, what: str) -> bytes:
    if isinstance(value, (bool, np.bool_)):
        return b"true" if value else b"false"
    if "\0" in str(value):
        raise ArgumentError(f"{what} must not hold a zero byte")
    return str(value).encode(errors="replace")


def _filled(address: Optional[int], release: Callable[..., None], set_one: Callable[..., None],
            keywords: Mapping[str, Value]) -> _native.Handle:
    handle = _native.Handle(release, address)
    if address is None:
        raise OutOfMemoryError("out of memory")
    for name, value in keywords.items():
        if value is not None:
            set_one(handle, c_text(name.replace("_", "-"), "a name"), c_text(value, name))
    return handle


def new_settings(keywords: Mapping[str, Value]) -> _native.Handle:
    return _filled(_native.settings_new(), _native.settings_free, _native.settings_set, keywords)


def new_air_options(keywords: Mapping[str, Value]) -> _native.Handle:
    return _filled(_native.air_options_new(), _native.air_options_free, _native.air_options_set,
                   keywords)


def split_air(keywords: Mapping[str, Value]) -> tuple[dict[str, Value], dict[str, Value]]:
    """The options of a transmission or a capture, and the settings. packet_size names both."""
    settings = {name: value for name, value in keywords.items()
                if name.replace("-", "_") in set(SETTINGS) - {"packet_size"}}
    return {name: keywords[name] for name in keywords if name not in settings}, settings
