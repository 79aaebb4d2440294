"""The words and the values that the calls take."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Sense: TypeAlias = Literal["minimize", "maximize", "minimise", "maximise"]
Measure: TypeAlias = Literal[
    "worst", "nominal", "mean", "mean_sd", "quantile", "cvar", "reliability"
]
Family: TypeAlias = Literal["normal", "lognormal", "gumbel", "weibull", "gamma", "uniform"]
Scale: TypeAlias = Literal["auto", "linear", "log"]
Shape: TypeAlias = Literal["box", "ball"]

Array: TypeAlias = NDArray[np.float64]
#: Variables by name: each is a number, or the label of a choice.
Point: TypeAlias = dict[str, float | str]
#: A response, or the members of an array.
Quantity: TypeAlias = float | Array
#: By name, or in the order declared.
Values: TypeAlias = Mapping[str, Any] | Sequence[Any] | ArrayLike
