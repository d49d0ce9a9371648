"""What stands in for the hardware of the documents' examples."""

import fcntl
import os
import pty
import signal
import socket
import subprocess
import sys
import tempfile
import termios
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Callable, Iterator, Mapping, Sequence

PATIENCE = 60  # seconds
# These play heard.wav as a sound card and an SDR would: a WAV with no true length, and raw samples.
RECORDERS = """
arecord() { sox -V1 heard.wav -t raw -r 48000 - | sox -V1 -t s16 -r 48000 -c 1 - -t wav -; }
rtl_fm() { sox -V1 heard.wav -t raw -r 24000 -; }
"""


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


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.1)


@contextmanager
def running(command: Sequence[str], env: Mapping[str, str]) -> Iterator[subprocess.Popen[bytes]]:
    """A process in a group of its own, which ends with the block."""
    with subprocess.Popen(command, env=env, start_new_session=True) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


@contextmanager
def sound_server() -> Iterator[dict[str, str]]:
    """A PulseAudio whose only source hears its only sink. Gives the environment for its clients."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "socket"
        private = {"HOME": folder, "XDG_RUNTIME_DIR": folder, "PULSE_SERVER": f"unix:{path}"}
        no_buses = {f"DBUS_{bus}_BUS_ADDRESS": "disabled:" for bus in ("SESSION", "SYSTEM")}
        with running(["pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no",
                      "--realtime=no", "--high-priority=no", "--disable-shm",
                      "--load=module-null-sink norewinds=1",
                      f"--load=module-native-protocol-unix auth-anonymous=1 socket={path}"],
                     {"PATH": os.environ["PATH"], **private, **no_buses}):
            wait_until(path.exists)
            yield private


def _ask_rig(address: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["rigctl", "-m", "2", "-r", address, "t"], capture_output=True, text=True)


def is_keyed(address: str) -> bool:
    return {"0": False, "1": True}[_ask_rig(address).stdout.strip()]


@contextmanager
def dummy_rig() -> Iterator[str]:
    """Gives the address of a rigctld with Hamlib's dummy rig."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        host, port = probe.getsockname()
    with running(["rigctld", "-m", "1", "-P", "RIG", "-T", host, "-t", str(port)], os.environ):
        wait_until(lambda: _ask_rig(f"{host}:{port}").returncode == 0)
        yield f"{host}:{port}"
