"""The shared library, and what jscc.h declares. ctypes releases the GIL for every call."""

import ctypes
import itertools
import sys
from ctypes import (CFUNCTYPE, POINTER, c_bool, c_char, c_char_p, c_double, c_int, c_int64,
                    c_size_t, c_uint32, c_uint64, c_void_p)
from pathlib import Path
from typing import Any, Callable, Iterator, Optional

from ._errors import BY_STATUS, Error


def _fields(*groups: tuple[str, Any]) -> list[tuple[str, Any]]:
    return [(name, kind) for names, kind in groups for name in names.split()]


class jscc_error(ctypes.Structure):
    _fields_ = _fields(("message", c_char * 256))


class jscc_picture(ctypes.Structure):
    _fields_ = _fields(("width height components depth", c_uint32), ("colour", c_int),
                       ("has_alpha is_signed", c_bool), ("samples", c_void_p))


class jscc_metadata(ctypes.Structure):
    _fields_ = _fields(("name", c_char_p), ("bytes", c_void_p), ("size", c_size_t))


class jscc_layer(ctypes.Structure):
    _fields_ = _fields(("is_sign", c_bool), ("plane codewords", c_uint32),
                       ("source_length entropy_bits channel_bits", c_uint64))


class jscc_capture(ctypes.Structure):
    _fields_ = _fields(("time station frequency note", c_char_p), ("received_bits", c_uint64),
                       ("is_soft", c_bool), ("snr tuning_error", c_double))


class jscc_info(ctypes.Structure):
    _fields_ = _fields(
        ("picture", POINTER(jscc_picture)), ("profile channel worst identity", c_char_p),
        ("format_version", c_uint32), ("is_lossless", c_bool), ("step psnr", c_double),
        ("packet_size", c_uint32), ("air_bits source_bits header_bits", c_uint64),
        ("layer_count capture_count", c_size_t), ("sender", c_char_p),
        ("seconds residual", c_double), ("taken position", c_char_p),
        ("latitude longitude altitude", c_double), ("id_count", c_size_t),
        ("has_joint_layers", c_bool))


class jscc_report(ctypes.Structure):
    _fields_ = _fields(("complete", c_bool), ("layers_total layers_ok", c_size_t),
                       ("layer_ok", POINTER(c_bool)), ("channel_estimate", c_char_p),
                       ("expected_psnr", c_double), ("restored", c_bool),
                       ("share_needed packets_needed seconds_needed", c_double))


class jscc_arrival(ctypes.Structure):
    _fields_ = _fields(("id", c_uint32), ("format", c_char_p), ("packet_size", c_uint32),
                       ("is_final", c_bool), ("share", c_double),
                       ("packets damaged_packets slips flips gaps", c_uint64),
                       ("snr tuning_error", c_double))


jscc_progress = CFUNCTYPE(c_bool, c_void_p, c_double)
jscc_sink = CFUNCTYPE(c_bool, c_void_p, c_void_p, c_size_t)
jscc_found = CFUNCTYPE(c_bool, c_void_p, c_void_p, POINTER(jscc_arrival))


def _load() -> ctypes.CDLL:
    """An installation names its own library in the file `library-path`, from this folder."""
    folder = Path(__file__).parent
    name = {"darwin": "libjscc.1.dylib", "win32": "libjscc-1.dll"}.get(sys.platform, "libjscc.so.1")
    if (folder / "library-path").exists():
        own = folder / (folder / "library-path").read_text().rstrip("\n")
        name = str(own) if own.exists() else name
    try:
        return ctypes.CDLL(name)
    except OSError as cause:
        raise ImportError(f"jscc cannot load its library: {cause}") from cause


_library = _load()


def _function(name: str, result: Any, *arguments: Any) -> Callable[..., Any]:
    try:
        function = _library["jscc_" + name]
    except AttributeError as cause:
        raise ImportError(f"the library is older than the package jscc: {cause}") from cause
    function.restype, function.argtypes = result, arguments
    return function


def _checked(name: str, *arguments: Any) -> Callable[..., None]:
    """A function that ends in a jscc_error and returns a status, as one that raises."""
    function = _function(name, c_int, *arguments, POINTER(jscc_error))

    def call(*values: Any) -> None:
        error = jscc_error()
        status = function(*values, error)
        if status != 0:
            raise BY_STATUS.get(status, Error)(text(error.message))
    return call


class Handle:
    """Owns an object of the library. Calls take it as the pointer, and fill in its `address`."""

    def __init__(self, release: Callable[..., None], address: Optional[int] = None) -> None:
        self._release = release
        self._as_parameter_ = self.address = c_void_p(address)

    def __del__(self) -> None:
        if hasattr(self, "address"):
            self._release(self.address)

    def view(self, structure: Any) -> Any:
        """Its fields, which are valid only while this handle lives."""
        return ctypes.cast(self.address, POINTER(structure)).contents


def text(value: bytes) -> str:
    return value.decode(errors="replace")


def copy_bytes(address: Optional[int], size: int) -> bytes:
    """ctypes.string_at() stops at 2 GiB."""
    return bytes((c_char * size).from_address(address)) if address else b""


def listed(item: Callable[..., Any], *owner: Any) -> Iterator[Any]:
    """What a function gives for each index, up to NULL."""
    return itertools.takewhile(bool, (item(*owner, index) for index in itertools.count()))


_any = c_void_p
_out = POINTER(c_void_p)

version = _function("version", c_char_p)
free = _function("free", None, _any)

settings_new = _function("settings_new", _any)
settings_free = _function("settings_free", None, _any)
settings_name = _function("settings_name", c_char_p, c_size_t)
settings_set = _checked("settings_set", _any, c_char_p, c_char_p)
settings_set_progress = _function("settings_set_progress", None, _any, jscc_progress, _any)
air_options_new = _function("air_options_new", _any)
air_options_free = _function("air_options_free", None, _any)
air_options_set = _checked("air_options_set", _any, c_char_p, c_char_p)

picture_wrap = _checked("picture_wrap", POINTER(jscc_picture), c_size_t, _out)
picture_free = _function("picture_free", None, _any)
picture_set_metadata = _checked("picture_set_metadata", _any, c_char_p, c_char_p, c_size_t)
picture_metadata = _function("picture_metadata", POINTER(jscc_metadata), _any, c_size_t)
compare = _checked("compare", _any, _any, POINTER(c_double), POINTER(c_double))

has_signature = _function("has_signature", c_bool, c_char_p, c_size_t)
file_read = _checked("file_read", c_char_p, c_size_t, _any, _out)
file_write = _checked("file_write", _any, _out, POINTER(c_size_t))
file_free = _function("file_free", None, _any)
file_info = _function("file_info", POINTER(jscc_info), _any)
file_layer = _function("file_layer", POINTER(jscc_layer), _any, c_size_t)
file_capture = _function("file_capture", POINTER(jscc_capture), _any, c_size_t)
file_damage = _function("file_damage", c_char_p, _any, c_size_t)
file_xml = _checked("file_xml", _any, _out)
file_merge = _checked("file_merge", _any, _any)
file_withdraw = _function("file_withdraw", None, _any, _any)
file_codeword_count = _function("file_codeword_count", c_size_t, _any)
file_codeword_length = _function("file_codeword_length", c_uint32, _any, c_size_t)
file_get_bits = _checked("file_get_bits", _any, _any, _any, _any)
file_from_values = _checked("file_from_values", _any, _any, _any, _any, _out)
file_get_symbols = _checked("file_get_symbols", _any, _any, _any, _any)
file_from_symbols = _checked("file_from_symbols", _any, _any, _any, _any, _any, _out)

encode = _checked("encode", _any, _any, _out)
smallest_size = _checked("smallest_size", _any, _any, POINTER(c_uint64))
decode = _checked("decode", _any, _any, _out, _out)
decoded_shape = _function("decoded_shape", jscc_picture, _any, _any)
report_free = _function("report_free", None, _any)

channel_capacity = _checked("channel_capacity", c_char_p, POINTER(c_double))
channel_apply = _checked("channel_apply", _any, c_char_p, c_uint64)
channel_apply_raw = _checked("channel_apply_raw", _any, c_size_t, c_char_p, c_uint64)
channel_apply_sound = _checked("channel_apply_sound", _any, c_size_t, c_uint32, c_char_p, c_uint64)

transmit_sound = _checked("transmit_sound", _any, _any, _any, _out, POINTER(c_size_t))
transmit = _checked("transmit", _any, _any, _any, jscc_sink, _any)
receive_bytes = _checked("receive_bytes", c_char_p, c_size_t, _any, _any, _out)
receiver_new = _checked("receiver_new", _any, jscc_found, _any, _out)
receiver_free = _function("receiver_free", None, _any)
receiver_expect = _checked("receiver_expect", _any, _any)
receiver_keep_scraps = _function("receiver_keep_scraps", None, _any, jscc_sink, _any)
receiver_add_scrap = _checked("receiver_add_scrap", _any, c_char_p, c_size_t)
receiver_begin = _checked("receiver_begin", _any, _any)
receiver_push = _checked("receiver_push", _any, c_char_p, c_size_t)
receiver_push_frame = _checked("receiver_push_frame", _any, c_char_p, c_size_t, c_int64, c_char_p)
receiver_push_llrs = _checked("receiver_push_llrs", _any, _any, c_size_t)
receiver_push_sound = _checked("receiver_push_sound", _any, _any, c_size_t, c_uint32)
receiver_peek = _checked("receiver_peek", _any)
receiver_finish = _checked("receiver_finish", _any)
receiver_trouble = _function("receiver_trouble", c_char_p, _any, c_size_t)
