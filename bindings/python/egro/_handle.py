"""From a Python call to a C call."""

import ctypes
import os
import sys
import threading
import weakref
from pathlib import Path
from typing import Any

import numpy as np

from ._errors import BY_STATUS, ArgumentError, InternalError, StateError
from ._heartbeat import Heartbeat
from ._interrupts import deferred_interrupt
from ._prototypes import PROTOTYPES

FILE = {"win32": "egro.dll", "darwin": "libegro.dylib"}.get(sys.platform, "libegro.so")
# CDLL releases the GIL during each call.
LIBRARY = ctypes.CDLL(str(Path(__file__).with_name(FILE)))
FUNCTIONS = {name: getattr(LIBRARY, f"egro_{name}") for name in PROTOTYPES}
for _name, _function in FUNCTIONS.items():
    _function.restype, _function.argtypes = PROTOTYPES[_name]


def version() -> str:
    """The library's version."""
    return str(FUNCTIONS["version"]().decode())


def _converted(value: Any, kind: Any) -> Any:
    """Refuses what ctypes would silently cut short."""
    if kind is ctypes.c_void_p:
        return value.ctypes.data if isinstance(value, np.ndarray) else value
    if kind is ctypes.c_char_p:
        if not isinstance(value, str | os.PathLike) or "\0" in os.fspath(value):
            raise ArgumentError(f"{value!r}: give text with no null character")
        return os.fspath(value).encode(errors="surrogateescape")
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise ArgumentError(f"{value!r}: give a number") from None
    if kind is ctypes.c_double:
        return number
    if not (number.is_integer() and -(2**31) <= number < 2**31):
        raise ArgumentError(f"{value!r}: give a whole number, smaller than 2^31")
    return int(number)


class Handle:
    """Owns a problem, and lets one thread at a time use it."""

    def __init__(self, pointer: int | None = None) -> None:
        self._pointer = pointer or FUNCTIONS["create"]()
        self._release = weakref.finalize(self, FUNCTIONS["free"], self._pointer)
        self._lock = threading.RLock()
        self._depth = 0
        # A callback leaves its exception here, since none can pass through C.
        self._callback: Any = None
        self._raised: list[BaseException] = []
        self._interrupts: list[bool] = []
        self._heartbeat = Heartbeat()
        FUNCTIONS["set_heartbeat"](self._pointer, self._heartbeat.callback, None)

    def free(self) -> None:
        """Releases the journal and the memory now. A `with` block does so at its end."""
        with self._lock:
            if self._depth:
                raise StateError("a study cannot be freed from inside its own callback")
            self._release()

    def _raw(self, name: str, *arguments: Any) -> Any:
        kinds = PROTOTYPES[name][1][1:]
        converted = [_converted(*pair) for pair in zip(arguments, kinds, strict=True)]
        may_interrupt = Heartbeat.may_interrupt()
        # ctypes would swallow a KeyboardInterrupt that is raised as a callback begins.
        with self._lock, deferred_interrupt() as self._interrupts:
            if not self._release.alive:
                raise StateError("this study has been freed; make another")
            self._depth += 1
            try:
                with self._heartbeat.during(name, self._interrupts if may_interrupt else []):
                    result = FUNCTIONS[name](self._pointer, *converted)
            finally:
                self._depth -= 1
                raised, self._raised = self._raised, []
        if raised:
            raise raised[0]
        return result

    def _call(self, name: str, *arguments: Any) -> int:
        with self._lock:
            status: int = self._raw(name, *arguments)
            if status < 0:
                raise BY_STATUS.get(status, InternalError)(self.last_error())
        return status

    def _text(self, name: str, *arguments: Any) -> str:
        return str(self._raw(name, *arguments).decode(errors="replace"))

    def last_error(self) -> str:
        """The message of the last call that the library refused."""
        return self._text("last_error")

    def names(self, key: str) -> list[str]:
        """Of the "designs", "inputs", "outputs", "responses", "arrays" or "components"."""
        listed = self._text("names", key)
        return listed.split(",") if listed else []

    def set_int(self, key: str, value: int) -> None:
        self._call("set_int", key, value)

    def set_real(self, key: str, value: float) -> None:
        self._call("set_real", key, value)

    def set_string(self, key: str, value: str) -> None:
        self._call("set_string", key, value)

    def get_int(self, key: str) -> int:
        """An integer option, or a counter such as "calls"."""
        value = np.zeros(1, np.int32)
        self._call("get_int", key, value)
        return int(value[0])

    def get_real(self, key: str) -> float:
        value = np.zeros(1)
        self._call("get_real", key, value)
        return float(value[0])
