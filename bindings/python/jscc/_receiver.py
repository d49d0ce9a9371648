"""Captures to files, as the data arrives."""

import collections
import functools
import threading
from dataclasses import dataclass
from datetime import datetime
from typing import IO, Any, Callable, Optional, Union

from numpy.typing import ArrayLike

from . import _native
from ._arrays import checked_rate, soft_values, sound_samples
from ._errors import ArgumentError, Error, InputError, NotJsccError
from ._file import Bytes, File, FilePath, Source, bytes_of, content_of, merge, read
from ._job import Job
from ._options import Value, c_text, new_air_options, split_air
from ._records import copy_record

# Bytes or samples that are pushed between two chances for Ctrl-C.
STRETCH = 1 << 21
LONGEST_STATION = 47


@dataclass(frozen=True)
class Arrival:
    """A picture, and how it was heard. `share` is of the bits that were planned.

    `snr` and `tuning_error` are in dB and Hz, and None unless it came as sound.
    """

    file: File
    id: int
    format: str
    packet_size: int
    is_final: bool
    share: float
    packets: int
    damaged_packets: int
    slips: int
    flips: int
    gaps: int
    snr: Optional[float] = None
    tuning_error: Optional[float] = None


class Receiver:
    """Finds the pictures in captures that are pushed into it, cut anywhere.

    The keywords are settings such as max_memory, and the first capture's options, such as format
    and station. Most pictures come out of finish(). When its memory is full it lets go of the
    oldest, so any call may return some, and one picture may come in parts that merge() joins.
    After a failure it takes no more. After Ctrl-C it goes on, and has lost no picture.

    With `keep_scraps`, what is too little to tell its picture collects in the list `scraps`.
    """

    def __init__(self, *, keep_scraps: bool = False, **keywords: Value) -> None:
        options, settings = split_air(keywords)
        scraps: list[bytes] = []
        arrivals: collections.deque[Arrival] = collections.deque()

        def keep_picture(address: int, arrival: Any) -> None:
            file = File(_native.Handle(_native.file_free, address))
            arrivals.append(copy_record(Arrival, arrival.contents, file=file))

        def keep_scrap(address: int, size: int) -> None:
            scraps.append(_native.copy_bytes(address, size))

        self.scraps, self._arrivals = scraps, arrivals
        self._job, self._lock = Job(settings), threading.Lock()
        self._is_reading, self._capture_count = False, 0
        self._failure: Optional[str] = None
        self._found = _native.jscc_found(self._job.callback(keep_picture))
        self._sink = _native.jscc_sink(self._job.callback(keep_scrap))
        self._options = new_air_options(options)
        self._handle = _native.Handle(_native.receiver_free)
        _native.receiver_new(self._job.settings, self._found, None, self._handle.address)
        if keep_scraps:
            _native.receiver_keep_scraps(self._handle, self._sink, None)

    def _run(self, call: Callable[[], None]) -> None:
        def run_alone() -> None:
            with self._lock:
                if self._failure is not None:
                    raise Error(f"this receiver has failed, and takes no more: {self._failure}")
                try:
                    call()
                except NotJsccError:  # It refuses a scrap, and can go on.
                    raise
                except BaseException as failure:
                    self._failure = str(failure)
                    raise
        # Ctrl-C cancels only this job, which the library does not see: a cancelled receiver fails.
        Job({}).run(run_alone)

    def _arrivals_after(self, *calls: Callable[[], None]) -> list[Arrival]:
        for call in calls:
            self._run(call)
        with self._lock:
            return [self._arrivals.popleft() for _ in range(len(self._arrivals))]

    def _begin(self, options: _native.Handle) -> None:
        _native.receiver_begin(self._handle, options)
        self._options, self._is_reading = options, True
        self._capture_count += 1

    def begin(self, **options: Value) -> list[Arrival]:
        """Ends any capture, and begins one with these options."""
        air_options = new_air_options(options)
        return self._arrivals_after(lambda: self._begin(air_options))

    def _push(self, call: Callable[..., None], values: Any, *more: Any) -> list[Arrival]:
        """`values` are bytes or an array of float32."""
        def push(start: int) -> None:
            if not self._is_reading:
                self._begin(self._options)
            stretch = values[start:start + STRETCH]
            call(self._handle, getattr(stretch, "ctypes", stretch), len(stretch), *more)
        starts = range(0, len(values), STRETCH)
        return self._arrivals_after(*(functools.partial(push, start) for start in starts))

    def push(self, data: Bytes) -> list[Arrival]:
        """Takes the next bytes, which may be a WAV file's, or an array of symbols."""
        return self._push(_native.receiver_push, bytes_of(data))

    def push_frame(self, frame: Bytes, *, time: Optional[datetime] = None,
                   station: str = "") -> list[Arrival]:
        """Takes one frame of a link, and guesses nothing about its format."""
        name = c_text(station, "a station")
        if len(name) > LONGEST_STATION:
            raise ArgumentError(f"a station's name must be at most {LONGEST_STATION} bytes long")
        milliseconds = 0 if time is None else round(1000 * time.timestamp())
        return self._push(_native.receiver_push_frame, bytes_of(frame), milliseconds, name)

    def push_llrs(self, llrs: ArrayLike) -> list[Arrival]:
        """Takes ln(P(1) / P(0)) for each symbol, and uses these values as they are."""
        return self._push(_native.receiver_push_llrs, soft_values(llrs, "push_llrs()"))

    def push_sound(self, sound: ArrayLike, sample_rate: int) -> list[Arrival]:
        """Takes the next samples of mono sound from a voice radio."""
        return self._push(_native.receiver_push_sound, sound_samples(sound),
                          checked_rate(sample_rate))

    def peek(self) -> list[Arrival]:
        """The pictures that have grown, as they stand. What comes later takes their place."""
        def peek() -> None:
            if self._is_reading:
                _native.receiver_peek(self._handle)
        return self._arrivals_after(peek)

    def finish(self) -> list[Arrival]:
        """Ends the capture, and gives every picture that is left."""
        def finish() -> None:
            _native.receiver_finish(self._handle)
            self._is_reading = False
        return self._arrivals_after(finish)

    def expect(self, source: Source) -> list[Arrival]:
        """Names a picture from an earlier pass, so that any scrap of it can be placed."""
        file = read(source)
        return self._arrivals_after(lambda: _native.receiver_expect(self._handle, file._handle))

    def add_scrap(self, scrap: Bytes) -> list[Arrival]:
        """Takes one of the `scraps` of an earlier receiver."""
        content = bytes_of(scrap)
        return self._arrivals_after(
            lambda: _native.receiver_add_scrap(self._handle, content, len(content)))

    @property
    def troubles(self) -> dict[int, str]:
        """After finish(): why a capture, counted from 0, gave less than all that it holds."""
        causes: list[Optional[bytes]] = []
        self._run(lambda: causes.extend(_native.receiver_trouble(self._handle, number)
                                        for number in range(self._capture_count)))
        return {number: _native.text(cause) for number, cause in enumerate(causes) if cause}


def _files_of(receiver: Receiver, arrivals: list[Arrival]) -> list[File]:
    files: dict[str, File] = {}
    for part in (arrival.file for arrival in arrivals + receiver.finish()):
        identity = part.info.identity
        files[identity] = merge(files[identity], part) if identity in files else part
    if not files:
        raise InputError("; ".join(receiver.troubles.values()) or "no capture was given")
    return list(files.values())


def receive(*captures: Union[Bytes, FilePath, IO[bytes]], **keywords: Value) -> list[File]:
    """A file for each picture in the captures. Where there is none, the error says why."""
    options, settings = split_air(keywords)
    receiver = Receiver(keep_scraps=False, **settings)
    arrivals = []
    for capture in captures:
        arrivals += receiver.begin(**options) + receiver.push(content_of(capture))
    return _files_of(receiver, arrivals)


def receive_sound(sound: ArrayLike, sample_rate: int, **keywords: Value) -> list[File]:
    """As receive(), for an array of mono sound."""
    receiver = Receiver(keep_scraps=False, **keywords)
    return _files_of(receiver, receiver.push_sound(sound, sample_rate))
