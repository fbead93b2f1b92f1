"""RPi.GPIO 0.7's interface on the simulated board of a Raspberry Pi 4.

Programs match on the exceptions and their texts, so those are the original's.
"""

import operator
import sys
import warnings
import weakref
from collections.abc import Callable, Sequence

from . import _lines

VERSION = "0.7.1"
RPI_REVISION = 3
RPI_INFO = {"P1_REVISION": 3, "REVISION": "c03114", "TYPE": "Pi 4 Model B",
            "MANUFACTURER": "Sony UK", "PROCESSOR": "BCM2711", "RAM": "4G"}

LOW, HIGH = 0, 1
OUT, IN = 0, 1
UNKNOWN, BOARD, BCM = -1, 10, 11
PUD_OFF, PUD_DOWN, PUD_UP = 20, 21, 22
RISING, FALLING, BOTH = 31, 32, 33
SERIAL, SPI, I2C, HARD_PWM = 40, 41, 42, 43

_HEADER = {3: 2, 5: 3, 7: 4, 8: 14, 10: 15, 11: 17, 12: 18, 13: 27, 15: 22, 16: 23, 18: 24, 19: 10,
           21: 9, 22: 25, 23: 11, 24: 8, 26: 7, 29: 5, 31: 6, 32: 12, 33: 13, 35: 19, 36: 16,
           37: 26, 38: 20, 40: 21}
_AT_BOOT = {2: I2C, 3: I2C, 9: SPI, 10: SPI, 11: SPI}
_LAST_LINE = 53
_NO_BOUNCE = -666  # the original's default, which gpiozero passes
_NO_TIMEOUT = -1

_mode: int | None = None
_warnings = True
_directions: dict[int, int] = {}
_edges: dict[int, _lines.Edges] = {}
_modulated: "weakref.WeakValueDictionary[int, PWM]" = weakref.WeakValueDictionary()


def _warn(text: str) -> None:
    if _warnings:
        warnings.warn(text, RuntimeWarning, stacklevel=3)


def _line(channel: int) -> int:
    channel = operator.index(channel)
    if _mode is None:
        raise RuntimeError(
            "Please set pin numbering mode using GPIO.setmode(GPIO.BOARD) or GPIO.setmode(GPIO.BCM)")
    line = _HEADER.get(channel, -1) if _mode == BOARD else channel
    if not 0 <= line <= _LAST_LINE:
        raise ValueError("The channel sent is invalid on a Raspberry Pi")
    return line


def _several(given: int | Sequence[int], no_list: str, no_item: str) -> list[int]:
    if isinstance(given, int):
        return [given]
    if not isinstance(given, (list, tuple)):
        raise ValueError(no_list)
    if not all(isinstance(item, int) for item in given):
        raise ValueError(no_item)
    return list(given)


def _channels(given: int | Sequence[int]) -> list[int]:
    return _several(given, "Channel must be an integer or list/tuple of integers",
                    "Channel must be an integer")


def _function(line: int) -> int:
    state = _lines.register(_lines.GET_FUNCTION, line)
    if state == _lines.AS_AT_BOOT:
        return _AT_BOOT.get(line, IN)
    return OUT if state == _lines.OUTPUT else IN


def setmode(mode: int, /) -> None:
    global _mode
    if _mode is not None and mode != _mode:
        raise ValueError("A different mode has already been set!")
    if mode not in (BOARD, BCM):
        raise ValueError("An invalid mode was passed to setmode()")
    _mode = mode


def getmode() -> int | None:
    return _mode


def setwarnings(state: bool, /) -> None:
    global _warnings
    _warnings = bool(state)


def gpio_function(channel: int, /) -> int:
    return _function(_line(channel))


def setup(channel: int | Sequence[int], direction: int, pull_up_down: int = PUD_OFF,
          initial: int = -1) -> None:
    channels = _channels(channel)
    if direction not in (IN, OUT):
        raise ValueError("An invalid direction was passed to setup()")
    if direction == OUT and pull_up_down != PUD_OFF:
        raise ValueError("pull_up_down parameter is not valid for outputs")
    if direction == IN and initial != -1:
        raise ValueError("initial parameter is not valid for inputs")
    if pull_up_down not in (PUD_OFF, PUD_DOWN, PUD_UP):
        raise ValueError(
            "Invalid value for pull_up_down - should be either PUD_OFF, PUD_UP or PUD_DOWN")
    for line in map(_line, channels):
        function = _function(line)
        if function != IN and (function != OUT or line not in _directions):
            _warn("This channel is already in use, continuing anyway.  "
                  "Use GPIO.setwarnings(False) to disable warnings.")
        if line in (2, 3) and pull_up_down != PUD_OFF:
            _warn("A physical pull up resistor is fitted on this channel!")
        if initial in (LOW, HIGH):
            _lines.register(_lines.SET_LEVEL, line, initial)
        _lines.register(_lines.SET_OUTPUT if direction == OUT else _lines.SET_INPUT, line,
                        pull_up_down - PUD_OFF)
        _directions[line] = direction


def _put(line: int, level: int) -> None:
    if _directions.get(line) != OUT:
        raise RuntimeError("The GPIO channel has not been set up as an OUTPUT")
    _lines.register(_lines.SET_LEVEL, line, bool(level))


def output(channel: int | Sequence[int], value: int | Sequence[int], /) -> None:
    if isinstance(channel, int) and isinstance(value, int):
        _put(_line(channel), value)
        return
    channels = _channels(channel)
    values = _several(value, "Value must be an integer/boolean or a list/tuple of integers/booleans",
                      "Value must be an integer or boolean")
    if isinstance(value, int):
        values *= len(channels)
    elif isinstance(channel, int) or len(values) != len(channels):
        raise RuntimeError("Number of channels != number of values")
    for line, level in zip(map(_line, channels), values):
        _put(line, level)


def input(channel: int, /) -> int:
    line = _line(channel)
    if line not in _directions:
        raise RuntimeError("You must setup() the GPIO channel first")
    return _lines.register(_lines.GET_LEVEL, line)


def cleanup(channel: int | Sequence[int] | None = None) -> None:
    global _mode
    wanted = list(_directions) if channel is None else map(_line, _channels(channel))
    lines = [line for line in wanted if line in _directions]
    for line in lines:
        if line in _edges:
            _edges.pop(line).close()
        _lines.register(_lines.SET_INPUT, line)
        del _directions[line]
    if channel is None:
        _mode = None
    if not lines:
        _warn("No channels have been set up yet - nothing to clean up!  "
              "Try cleaning up at the end of your program instead!")


# ---- Edges ----


def _input_line(channel: int, edge: int, bouncetime: int | None) -> int:
    line = _line(channel)
    if _directions.get(line) != IN:
        raise RuntimeError("You must setup() the GPIO channel as an input first")
    if edge not in (RISING, FALLING, BOTH):
        raise ValueError("The edge must be set to RISING, FALLING or BOTH")
    if bouncetime is not None and bouncetime <= 0 and bouncetime != _NO_BOUNCE:
        raise ValueError("Bouncetime must be greater than 0")
    return line


def _watch(line: int, edge: int, bouncetime: int | None, failure: str) -> _lines.Edges:
    try:
        return _lines.Edges(line, edge - RISING + 1, max(bouncetime or 0, 0))
    except OSError:
        raise RuntimeError(failure) from None


def add_event_detect(gpio: int, edge: int, callback: Callable[[int], object] | None = None,
                     bouncetime: int | None = None) -> None:
    if callback is not None and not callable(callback):
        raise TypeError("Parameter must be callable")
    line = _input_line(gpio, edge, bouncetime)
    if line in _edges:
        raise RuntimeError("Conflicting edge detection already enabled for this GPIO channel")
    _edges[line] = _watch(line, edge, bouncetime, "Failed to add edge detection")
    if callback is not None:
        add_event_callback(gpio, callback)
    _edges[line].follow()


def add_event_callback(gpio: int, callback: Callable[[int], object]) -> None:
    if not callable(callback):
        raise TypeError("Parameter must be callable")
    line = _input_line(gpio, BOTH, None)
    if line not in _edges:
        raise RuntimeError(
            "Add event detection using add_event_detect first before adding a callback")
    _edges[line].callbacks.append(lambda: callback(gpio))


def remove_event_detect(channel: int, /) -> None:
    line = _line(channel)
    if line in _edges:
        _edges.pop(line).close()


def event_detected(channel: int, /) -> bool:
    edges = _edges.get(_line(channel))
    if not edges or not edges.seen:
        return False
    edges.seen = False
    return True


def wait_for_edge(channel: int, edge: int, bouncetime: int | None = None,
                  timeout: int | None = None) -> int | None:
    line = _input_line(channel, edge, bouncetime)
    if timeout is not None and timeout <= 0 and timeout != _NO_TIMEOUT:
        raise ValueError("Timeout must be greater than 0")
    limit = None if timeout is None or timeout == _NO_TIMEOUT else timeout / 1000
    if line in _edges:
        if _edges[line].callbacks or _edges[line].which != edge - RISING + 1:
            raise RuntimeError(
                "Conflicting edge detection events already exist for this GPIO channel")
        return channel if _edges[line].wait(limit) else None
    edges = _watch(line, edge, bouncetime, "Error waiting for edge")
    try:
        return channel if edges.wait(limit) else None
    finally:
        edges.close()


# ---- Pulse-width modulation ----


def _share(dutycycle: float) -> float:
    if not 0 <= dutycycle <= 100:
        raise ValueError("dutycycle must have a value from 0.0 to 100.0")
    return dutycycle / 100


class PWM:
    _running = False

    def __init__(self, channel: int, frequency: float, /) -> None:
        line = _line(channel)
        if line in _modulated:
            raise RuntimeError("A PWM object already exists for this GPIO channel")
        if _directions.get(line) != OUT:
            raise RuntimeError("You must setup() the GPIO channel as an output first")
        self._pulses = _lines.Pulses(line, 1)
        self.ChangeFrequency(frequency)
        _modulated[line] = self

    def start(self, dutycycle: float, /) -> None:
        self._pulses.set_share(_share(dutycycle))
        self._running = True

    def ChangeDutyCycle(self, dutycycle: float, /) -> None:
        share = _share(dutycycle)
        if self._running:
            self._pulses.set_share(share)

    def ChangeFrequency(self, frequency: float, /) -> None:
        if frequency <= 0:
            raise ValueError("frequency must be greater than 0.0")
        self._pulses.hertz = frequency

    def stop(self) -> None:
        if self._running:
            self._pulses.set_share(0)
        self._running = False
        if _modulated.get(self._pulses.line) is self:
            del _modulated[self._pulses.line]

    def __del__(self) -> None:
        # As Python exits it ends the thread wherever it is, which may be inside the lock.
        if self._running and not sys.is_finalizing():
            self.stop()
