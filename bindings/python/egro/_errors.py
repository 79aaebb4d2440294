"""An exception for each status of the C interface."""

from typing import Any


class EgroError(Exception):
    """A refused call. The study can still be used."""


class ArgumentError(EgroError, ValueError):
    """A wrong length, an unknown name or a value out of range."""

    #: If a run could not use what its simulator returned: the request and that, to tell by hand.
    request: Any = None
    returned: Any = None


class StateError(EgroError, RuntimeError):
    """The right call at the wrong time."""


class OutageError(StateError):
    """The simulator fails where it worked before. Nothing is learnt; calling again carries on."""


class StoppedError(EgroError):
    """A callback asked to stop; calling again carries on."""


class FileError(EgroError, OSError):
    """A file could not be read or written."""


class LimitError(EgroError):
    """A documented size limit was passed."""


class InternalError(EgroError):
    """A fault of the library. The samples are still there."""


class SimulationFailed(Exception):
    """Raise it in a simulator for a point that cannot be simulated. The run goes on."""


BY_STATUS: dict[int, type[EgroError]] = {
    -1: ArgumentError,
    -2: StateError,
    -3: StoppedError,
    -4: FileError,
    -5: LimitError,
    -6: InternalError,
}
