"""Finds the design that is best in the worst case, in few runs of a costly simulator."""

from ._errors import (
    ArgumentError,
    EgroError,
    FileError,
    InternalError,
    LimitError,
    OutageError,
    SimulationFailed,
    StateError,
    StoppedError,
)
from ._handle import version
from ._records import (
    Estimate,
    Probability,
    Reliability,
    Request,
    Result,
    Sample,
    Standing,
    Tradeoff,
    Tuning,
    Verdict,
)
from ._study import Study

MINIMIZE = 0
MAXIMIZE = 1
__version__ = version()

__all__ = [
    "MAXIMIZE",
    "MINIMIZE",
    "ArgumentError",
    "EgroError",
    "Estimate",
    "FileError",
    "InternalError",
    "LimitError",
    "OutageError",
    "Probability",
    "Reliability",
    "Request",
    "Result",
    "Sample",
    "SimulationFailed",
    "Standing",
    "StateError",
    "StoppedError",
    "Study",
    "Tradeoff",
    "Tuning",
    "Verdict",
    "version",
]
