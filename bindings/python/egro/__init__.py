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
from ._minimize import OptimizeResult, minimize
from ._records import (
    Estimate,
    Probability,
    Reliability,
    Request,
    Result,
    Sample,
    Sensitivity,
    Standing,
    Tradeoff,
    Tuning,
    Verdict,
)
from ._study import Study
from ._types import Family, Measure, Point, Quantity, Sense

MINIMIZE = 0
MAXIMIZE = 1
__version__ = version()

__all__ = [
    "MAXIMIZE",
    "MINIMIZE",
    "ArgumentError",
    "EgroError",
    "Estimate",
    "Family",
    "FileError",
    "InternalError",
    "LimitError",
    "Measure",
    "OptimizeResult",
    "OutageError",
    "Point",
    "Probability",
    "Quantity",
    "Reliability",
    "Request",
    "Result",
    "Sample",
    "Sense",
    "Sensitivity",
    "SimulationFailed",
    "Standing",
    "StateError",
    "StoppedError",
    "Study",
    "Tradeoff",
    "Tuning",
    "Verdict",
    "minimize",
    "version",
]
