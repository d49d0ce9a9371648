"""The block that receives pictures."""

import contextlib
import queue
import sys
import threading
import time
from pathlib import Path
from typing import Any, Iterable, Mapping, Optional, Sequence

import jscc
import numpy as np
import pmt  # type: ignore[import]
from gnuradio import gr
from numpy.typing import NDArray

from ._folder import Folder, write_preview

SIGNATURES = {"float": [np.float32], "byte": [np.uint8], "frames": []}
# Buffers that may wait while a picture is decoded, before the flow graph has to.
MOST_WAITING = 8192


def _say(text: object) -> None:
    print(f"JSCC Sink: {text}", file=sys.stderr, flush=True)


class Sink(gr.sync_block):  # type: ignore[misc]
    """Keeps a .jscc file and a PNG of each picture in a folder, and tells of them by message.

    The receiver has a thread of its own, so that decoding does not hold up the radio.
    """

    def __init__(self, folder: str, input: str = "float", interval: float = 2,
                 options: Optional[Mapping[str, Any]] = None) -> None:
        if input not in SIGNATURES:
            raise jscc.ArgumentError(f"input must be float, byte or frames, not {input!r}")
        super().__init__("JSCC Sink", SIGNATURES[input], None)
        self._folder, self._interval = Folder(folder), interval
        self._options: dict[str, Any] = {"format": "hex" if input == "frames" else None,
                                         **(options or {})}
        self._receiver = jscc.Receiver(**self._options)
        # None ends the capture.
        self._waiting: queue.Queue[Optional[bytes]] = queue.Queue(MOST_WAITING)
        self._thread: Optional[threading.Thread] = None
        self.message_port_register_out(pmt.intern("pictures"))
        if input == "frames":
            self.message_port_register_in(pmt.intern("frames"))
            self.set_msg_handler(pmt.intern("frames"), self.take_frame)

    def start(self) -> bool:
        self._thread = threading.Thread(target=self._receive, name="JSCC Sink", daemon=True)
        self._thread.start()
        return True

    def stop(self) -> bool:
        if self._thread is not None:
            self._waiting.put(None)
            self._thread.join()
            self._thread = None
        return True

    def work(self, inputs: Sequence[NDArray[Any]], _outputs: object) -> int:
        self._waiting.put(inputs[0].tobytes())
        return len(inputs[0])

    def take_frame(self, message: Any) -> None:
        if not pmt.is_pair(message) or not pmt.is_u8vector(pmt.cdr(message)):
            _say("a message that is no PDU of bytes was left out")
            return
        self._waiting.put(bytes(pmt.u8vector_elements(pmt.cdr(message))).hex().encode() + b"\n")

    def _receive(self) -> None:
        try:
            for file in self._folder.newest():
                self._keep(self._receiver.expect(file))
            self._listen()
        except Exception as error:  # The flow graph would wait for ever on a full queue.
            _say(f"it receives no more: {error}")
            while self._waiting.get() is not None:
                pass
        else:
            self._finish()
        self._receiver = jscc.Receiver(**self._options)

    def _listen(self) -> None:
        """Up to the end of the capture. A peek is due an interval after the first new data."""
        due: Optional[float] = None
        while True:
            with contextlib.suppress(queue.Empty):
                wait = None if due is None else max(due - time.monotonic(), 0)
                if (data := self._waiting.get(timeout=wait)) is None:
                    return
                self._keep(self._receiver.push(data))
                if due is None and self._interval > 0:
                    due = time.monotonic() + self._interval
            if due is not None and time.monotonic() >= due:
                self._keep(self._receiver.peek())
                due = None

    def _finish(self) -> None:
        try:
            self._keep(self._receiver.finish())
            for trouble in self._receiver.troubles.values():
                _say(trouble)
        except jscc.Error as error:
            _say(error)

    def _keep(self, arrivals: Iterable[jscc.Arrival]) -> None:
        for arrival in arrivals:
            try:
                path, file = self._folder.store(arrival)
                picture = jscc.decode(file)
                write_preview(picture, path.with_suffix(".png"))
                if picture.report is not None:
                    self._tell(arrival, path, picture.report)
            except (jscc.Error, OSError) as error:
                _say(f"picture {arrival.file.info.identity}: {error}")

    def _tell(self, arrival: jscc.Arrival, path: Path, report: jscc.Report) -> None:
        if arrival.is_final:
            _say(f"{path}: {report.layers_ok} of {report.layers_total} layers decoded, "
                 f"channel {report.channel_estimate}")
        self.message_port_pub(pmt.intern("pictures"), pmt.to_pmt({
            "file": str(path), "preview": str(path.with_suffix(".png")),
            "sender": arrival.file.info.sender, "share": arrival.share,
            "is_final": arrival.is_final, "complete": report.complete,
            "layers_ok": report.layers_ok, "layers_total": report.layers_total,
            "channel_estimate": report.channel_estimate}))
