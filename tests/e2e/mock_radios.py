"""What stands in for the hardware of the documents' examples."""

import fcntl
import os
import pty
import socket
import sys
import termios
import threading
import time
from contextlib import contextmanager, suppress
from typing import Iterator


@contextmanager
def serial_module(capture: bytes) -> Iterator[str]:
    """Gives a port that delivers the capture once it has been set up, and is then unplugged."""
    radio, port = pty.openpty()
    is_over = threading.Event()

    def unread() -> int:
        return int.from_bytes(fcntl.ioctl(port, termios.FIONREAD, bytes(4)), sys.byteorder)

    def deliver() -> None:
        while termios.tcgetattr(port)[3] & termios.ECHO and not is_over.wait(0.02):
            pass
        if not is_over.is_set():
            os.write(radio, capture)
        # Unplugging throws away what has not been read, and the bytes take a moment to show.
        time.sleep(0.5)
        while unread() and not is_over.wait(0.02):
            pass
        os.close(radio)

    thread = threading.Thread(target=deliver, daemon=True)
    thread.start()
    try:
        yield os.ttyname(port)
    finally:
        is_over.set()
        thread.join()
        os.close(port)


@contextmanager
def pair_of_tncs() -> Iterator[str]:
    """Gives an address whose second client hears what the first one sent."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        def relay() -> None:
            with suppress(OSError):
                with server.accept()[0] as sender, sender.makefile("rb") as sent:
                    frames = sent.read()
                with server.accept()[0] as station:
                    station.sendall(frames)

        threading.Thread(target=relay, daemon=True).start()
        yield "{}:{}".format(*server.getsockname())
