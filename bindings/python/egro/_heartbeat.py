"""Showing that a long call of the library goes on, and ending it on Ctrl-C."""

import ctypes
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p)
#: Seconds of one call after which it is shown.
PATIENCE = 2.0


def is_watched() -> bool:
    """Whether there is a terminal or a notebook to show progress on."""
    # Tools import the kernel's package without running in one.
    ipython = sys.modules.get("IPython")
    is_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    return is_notebook or bool(sys.stderr and sys.stderr.isatty())


class Heartbeat:
    """The callback of one handle. It holds no reference to that, which can so be collected."""

    def __init__(self) -> None:
        #: None leaves it to `is_watched`.
        self.is_shown: bool | None = None
        self._name, self._start = "", 0.0
        self._interrupts: list[bool] = []
        self._line: Any = None
        self.callback = CALLBACK(self._beat)

    def _beat(self, _: object) -> int:
        seconds = time.monotonic() - self._start
        try:
            if seconds > PATIENCE and (is_watched() if self.is_shown is None else self.is_shown):
                if self._line is None:
                    self._line = tqdm(bar_format="{desc}", leave=False)
                self._line.set_description_str(f"{self._name}: {seconds:.0f} s so far")
        except (OSError, ValueError):
            # A closed terminal is no reason to end the work.
            self.is_shown = False
        return len(self._interrupts)

    @staticmethod
    def may_interrupt() -> bool:
        """A program with a handler of its own may want the call to finish."""
        return signal.getsignal(signal.SIGINT) is signal.default_int_handler

    @contextmanager
    def during(self, name: str, interrupts: list[bool]) -> Iterator[None]:
        """The call is ended once there is something in `interrupts`."""
        self._name, self._start, self._interrupts = name, time.monotonic(), interrupts
        try:
            yield
        finally:
            line, self._line = self._line, None
            if line is not None:
                line.close()
