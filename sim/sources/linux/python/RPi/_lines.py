"""The simulated GPIO controller, by BCM number. The numbers here are those of protocol.h."""

import fcntl
import functools
import os
import select
import struct
import threading
import time
import traceback
from collections.abc import Callable

GET_LEVEL, GET_FUNCTION, SET_LEVEL, SET_INPUT, SET_OUTPUT = range(5)
INPUT, OUTPUT, AS_AT_BOOT = range(3)

_REGISTER_IOCTL = 0x400CB4F0
_LINE_EVENT_IOCTL = 0xC030B404
_REGISTER = struct.Struct("3I")
_EVENT = struct.Struct("QI4x")


@functools.cache
def _chip() -> int:
    try:
        return os.open("/dev/" + os.environ["PANELSIM_BOARD"].split(",")[2], os.O_RDWR)
    except (KeyError, OSError):
        raise RuntimeError("This module can only be run under panelsim exec --host rpi4") from None


def register(action: int, line: int, value: int = 0) -> int:
    request = bytearray(_REGISTER.pack(line, action, value))
    return int(fcntl.ioctl(_chip(), _REGISTER_IOCTL, request))  # some versions of mypy expect bytes


class Edges:
    """A line's rising (1), falling (2) or both (3) edges, less those within `bounce_ms`."""

    def __init__(self, line: int, which: int, bounce_ms: int) -> None:
        request = bytearray(struct.pack("3I32si", line, 0, which, b"RPi.GPIO", -1))
        fcntl.ioctl(_chip(), _LINE_EVENT_IOCTL, request)
        self.callbacks: list[Callable[[], object]] = []
        self.which = which
        self.seen = False
        self._arrived = threading.Event()
        self._fd: int = struct.unpack_from("i", request, 44)[0]
        self._bounce_ns = bounce_ms * 1_000_000
        self._quiet_until = 0
        self._thread: threading.Thread | None = None
        self._wake = (-1, -1)

    def _take(self) -> bool:
        when, _ = _EVENT.unpack(os.read(self._fd, _EVENT.size))
        if when < self._quiet_until:
            return False
        self._quiet_until = when + self._bounce_ns
        return True

    def wait(self, seconds: float | None) -> bool:
        if self._thread:
            self._arrived.clear()
            return self._arrived.wait(seconds)
        return bool(select.select([self._fd], [], [], seconds)[0]) and self._take()

    def follow(self) -> None:
        self._wake = os.pipe()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def _run(self) -> None:
        try:
            while self._wake[0] not in select.select([self._fd, self._wake[0]], [], [])[0]:
                if self._take():
                    self.seen = True
                    self._arrived.set()
                    self._call_back()
        except OSError:
            pass  # the run has ended
        finally:
            os.close(self._wake[0])
            os.close(self._fd)

    def _call_back(self) -> None:
        for callback in list(self.callbacks):
            try:
                callback()
            except Exception:  # it is printed, and later edges are still served
                traceback.print_exc()

    def close(self) -> None:
        if not self._thread:
            os.close(self._fd)
            return
        os.close(self._wake[1])
        if self._thread is not threading.current_thread():
            self._thread.join()


class Pulses:
    """Pulse-width modulation by a thread, which runs only while the line has to move."""

    def __init__(self, line: int, hertz: float) -> None:
        self.line, self.hertz = line, hertz
        self._share = 0.0
        self._moving = False
        self._lock = threading.Lock()

    def set_share(self, share: float) -> None:
        with self._lock:
            self._share = share
            if share in (0, 1):
                register(SET_LEVEL, self.line, int(share))
            elif not self._moving:
                self._moving = True
                threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        level = 1
        while True:
            with self._lock:
                self._moving = self._share not in (0, 1)
                if not self._moving:
                    return
                register(SET_LEVEL, self.line, level)
                phase = (self._share if level else 1 - self._share) / self.hertz
            time.sleep(phase)
            level ^= 1
