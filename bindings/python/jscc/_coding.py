"""Pixels to files, and back."""

import ctypes
from typing import NamedTuple, Optional

from . import _native
from ._file import File, Source, new_handle, read
from ._job import Job, Progress
from ._options import Value, new_settings, split_air
from ._picture import NativePicture, Picture, PictureLike, copy_picture
from ._records import copy_report


class Comparison(NamedTuple):
    psnr: float
    ssim: float


def encode(picture: PictureLike, *, progress: Optional[Progress] = None, **settings: Value) -> File:
    """Encodes an array, a Picture or a Pillow image, with settings such as rate=1.5.

    `progress` is called with the share that is done. An exception from it cancels the work.
    """
    job, file = Job(settings, progress), new_handle()
    native = NativePicture(picture)
    job.run(lambda: _native.encode(native, job.settings, file.address))
    return File(file)


def smallest_size(picture: PictureLike, **settings: Value) -> int:
    """The least `size` that the other settings allow, in bytes on the air."""
    job, size = Job(settings), ctypes.c_uint64()
    native = NativePicture(picture)
    job.run(lambda: _native.smallest_size(native, job.settings, size))
    return size.value


def decode(source: Source, *, progress: Optional[Progress] = None, **keywords: Value) -> Picture:
    """The best picture that a file or a capture gives, with settings such as reduce=1.

    A degraded picture is no error: its `report` says how the decode went.
    """
    job = Job(split_air(keywords)[1], progress)
    file = read(source, progress=None, **keywords)
    pixels, report = _native.Handle(_native.picture_free), _native.Handle(_native.report_free)
    job.run(lambda: _native.decode(file._handle, job.settings, pixels.address, report.address))
    picture = copy_picture(pixels)
    picture.report = copy_report(report)
    return picture


def decoded_size(file: File, reduce: int) -> tuple[int, int]:
    """Width and height. The decoder stops halving where a picture has no more levels."""
    shape = _native.decoded_shape(file._handle, new_settings({"reduce": reduce}))
    return shape.width, shape.height


def compare(first: PictureLike, second: PictureLike) -> Comparison:
    """The PSNR in dB, which is infinite for equal pictures, and the SSIM."""
    psnr, ssim = ctypes.c_double(), ctypes.c_double()
    _native.compare(NativePicture(first), NativePicture(second), psnr, ssim)
    return Comparison(psnr.value, ssim.value)
