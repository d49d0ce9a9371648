"""A .jscc file in memory, and the ways to come by one."""

import ctypes
import functools
import os
from pathlib import Path
from typing import IO, Any, Optional, Union

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import NotJsccError
from ._job import Job, Progress
from ._options import Value, new_air_options, split_air
from ._records import Info, copy_info
from ._replace import replace_file

Bytes = Union[bytes, bytearray, memoryview, NDArray[Any]]
FilePath = Union[str, "os.PathLike[str]"]


class File:
    """A header, metadata, and all that is known about the codewords.

    It comes from encode(), read() or a Receiver. It never changes, so threads may share it.
    bytes(file) is its content as a .jscc file.
    """

    def __init__(self, handle: _native.Handle) -> None:
        if not isinstance(handle, _native.Handle):
            raise TypeError("a jscc.File comes from jscc.read() or jscc.encode()")
        self._handle = handle

    @functools.cached_property
    def info(self) -> Info:
        return copy_info(self._handle)

    @property
    def xml(self) -> str:
        """The header as XML."""
        xml = _native.Handle(_native.free)
        _native.file_xml(self._handle, xml.address)
        return _native.text(ctypes.string_at(xml.address))

    def __bytes__(self) -> bytes:
        content, size = _native.Handle(_native.free), ctypes.c_size_t()
        _native.file_write(self._handle, content.address, size)
        return _native.copy_bytes(content.address.value, size.value)

    def save(self, path: FilePath) -> None:
        """An earlier file of that name stays whole until the new one is."""
        replace_file(Path(path), bytes(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (bytes(self),)

    def __repr__(self) -> str:
        info = self.info
        return (f"<jscc.File {info.identity}, {info.width}x{info.height}, "
                f"{info.air_bits} bits on the air, planned for {info.channel}>")


Source = Union[File, Bytes, FilePath, IO[bytes]]


def _unpickle(content: bytes) -> File:
    return read(content, max_pixels=0, max_memory=0, max_layers=0, max_metadata=0, max_work=0)


def new_handle() -> _native.Handle:
    return _native.Handle(_native.file_free)


def copy_handle(file: File) -> _native.Handle:
    copy = new_handle()
    _native.file_from_values(file._handle, None, None, None, copy.address)
    _native.file_merge(copy, file._handle)
    return copy


def bytes_of(data: Bytes) -> bytes:
    """An array's samples go in the order of its indexes, as little-endian numbers."""
    if isinstance(data, np.ndarray):
        return data.astype(data.dtype.newbyteorder("<"), copy=False).tobytes()
    return data if isinstance(data, bytes) else bytes(memoryview(data))


def content_of(source: Union[Bytes, FilePath, IO[bytes]]) -> bytes:
    if isinstance(source, (str, os.PathLike)):
        return Path(source).read_bytes()
    if isinstance(source, (bytes, bytearray, memoryview, np.ndarray)):
        return bytes_of(source)
    if not hasattr(source, "read"):
        raise TypeError("expected bytes, an array, a path or a binary file, not "
                        + type(source).__name__)
    return bytes_of(source.read())


def read(source: Source, *, progress: Optional[Progress] = None, **keywords: Value) -> File:
    """A .jscc file, however damaged, or the one picture of a capture.

    The keywords are settings such as max_pixels, and options of a capture such as station.
    """
    options, settings = split_air(keywords)
    job, air_options = Job(settings, progress), new_air_options(options)
    if isinstance(source, File):
        return source
    content, file = content_of(source), new_handle()

    def read_either() -> None:
        try:
            _native.file_read(content, len(content), job.settings, file.address)
            return
        except NotJsccError as as_file:
            refusal = str(as_file)
        try:
            _native.receive_bytes(content, len(content), air_options, job.settings, file.address)
        except NotJsccError:
            # Of sound, the receiver says more.
            if content[8:12] == b"WAVE" or options.get("sample_rate"):
                raise
            raise NotJsccError(refusal) from None
    job.run(read_either)
    return File(file)


def merge(first: Source, *others: Source) -> File:
    """All receptions of one picture in one file. Each counts once."""
    merged = copy_handle(read(first))
    for other in others:
        _native.file_merge(merged, read(other)._handle)
    return File(merged)


def withdraw(file: Source, other: Source) -> File:
    """`file` without the receptions that `other` holds too, such as those of an earlier peek."""
    rest = copy_handle(read(file))
    _native.file_withdraw(rest, read(other)._handle)
    return File(rest)
