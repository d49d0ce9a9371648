"""Long calls into the library, which Ctrl-C can interrupt.

Python raises a signal's exception wherever the main thread next runs Python code. During a call
that would be a callback, where ctypes prints it and carries on. So the call runs on a thread of its
own, and the caller waits where an exception is safe.
"""

import queue
import threading
from typing import Any, Callable, Mapping, Optional

from . import _native
from ._options import Value, new_settings

Progress = Callable[[float], object]


class Job:
    """Settings, and the means to run a call that uses them."""

    def __init__(self, settings: Mapping[str, Value], progress: Optional[Progress] = None) -> None:
        self.settings = new_settings(settings)
        self._progress = progress
        self._cancelled = threading.Event()
        self._failures: list[BaseException] = []
        # The share that is done, and None at the end of a call.
        self._shares: queue.SimpleQueue[Optional[float]] = queue.SimpleQueue()
        shares = self._shares

        def pass_on(done: float) -> None:
            if progress is not None:
                shares.put(done)
        self._report = _native.jscc_progress(self.callback(pass_on))
        _native.settings_set_progress(self.settings, self._report, None)

    def callback(self, function: Callable[..., None]) -> Callable[..., bool]:
        """For the library to call. It stops the call after Ctrl-C, or if `function` raises."""
        cancelled, failures = self._cancelled, self._failures

        def guarded(_user: None, *arguments: Any) -> bool:
            try:
                function(*arguments)
            except BaseException as failure:
                failures.append(failure)
                return False
            return not cancelled.is_set()
        return guarded

    def run(self, call: Callable[[], None]) -> None:
        """`call` has to hold all that the library touches: a second Ctrl-C leaves it behind."""
        def work() -> None:
            try:
                call()
            except BaseException as failure:
                self._failures.append(failure)
            self._shares.put(None)

        thread = threading.Thread(target=work, name="jscc")
        try:
            try:
                thread.start()
            except RuntimeError:  # An interpreter that is shutting down starts no more threads.
                work()
            while (share := self._shares.get()) is not None:
                if self._progress is not None:
                    self._progress(share)
        except BaseException:
            self._cancelled.set()
            raise
        finally:
            if thread.is_alive():
                thread.join()
        if self._failures:
            del self._failures[1:]
            raise self._failures.pop()
