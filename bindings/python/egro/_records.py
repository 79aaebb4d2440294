"""What a study hands out."""

from dataclasses import dataclass, field
from enum import IntEnum
from html import escape
from typing import Any, NamedTuple

import numpy as np

from ._types import Point, Quantity


def _same(first: Any, second: Any) -> bool:
    """Equality that looks into arrays, and takes NaN as equal to itself."""
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(_same(first[k], second[k]) for k in first)
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(_same, first, second))
    if isinstance(first, float | np.ndarray) and isinstance(second, float | np.ndarray):
        return np.array_equal(first, second, equal_nan=True)
    return bool(np.all(first == second))


class Estimate(NamedTuple):
    """A value and its standard error; NumPy arrays for an array of responses."""

    value: Quantity
    error: Quantity

    def __eq__(self, other: object) -> bool:
        return _same(self, other) if isinstance(other, tuple) else NotImplemented

    def __ne__(self, other: object) -> bool:
        return not self == other


class Sensitivity(NamedTuple):
    """The shares of a response's variance that a quantity causes alone, and with all others."""

    first_order: float
    total: float


class Probability(NamedTuple):
    """A probability with its 95% interval, which includes the model's error."""

    value: float
    lowest: float
    highest: float


class Reliability(NamedTuple):
    """A reliability index, the inputs of the likeliest failure, and the shares of the risk."""

    beta: float
    design_point: Point
    shares: dict[str, float]


class Tradeoff(NamedTuple):
    """The best design at one limit, with its objective and the standard error."""

    design: Point
    value: float
    error: float


class Tuning(NamedTuple):
    """The settings of one unit, and whether it is then expected to keep the limits they act on."""

    settings: dict[str, float]
    keeps_limits: bool


class Verdict(NamedTuple):
    """Whether a design is shown feasible, and by how many simulations of it."""

    feasible: bool
    checked: int


class Standing(IntEnum):
    """What is known of whether a design keeps its limits. The last two are feasible."""

    BREAKS_LIMIT = 0
    NOT_KNOWN = 1
    PREDICTED = 2
    CHECKED = 3


@dataclass(frozen=True)
class Request:
    """A simulation to run. In a system, the inputs are those of the component."""

    ticket: int
    inputs: dict[str, Any]
    component: str | None = None
    #: Whether it is for the coarse model.
    coarse: bool = False


@dataclass(frozen=True)
class Sample:
    """A recorded simulation, with NaN where it gave nothing."""

    inputs: Point
    responses: dict[str, Quantity]
    component: str | None = None

    def __eq__(self, other: object) -> bool:
        return _same(vars(self), vars(other)) if isinstance(other, Sample) else NotImplemented


def _row(name: str, text: str) -> str:
    return f"<tr><th>{escape(name)}</th><td>{escape(text)}</td></tr>"


def _shown(estimate: Estimate) -> str:
    if isinstance(estimate.value, np.ndarray):
        values = estimate.value
        return f"{values.size} members, from {values.min():.5g} to {values.max():.5g}"
    return f"{estimate.value:.5g} ± {estimate.error:.2g}"


@dataclass(frozen=True, repr=False)
class Result:
    """The best design that is shown feasible, or else the closest."""

    design: Point
    #: Each by its measure, which is its worst case unless another was set.
    responses: dict[str, Estimate]
    feasible: bool
    #: How many simulations of the design itself support that.
    checked: int
    calls: int
    failures: int
    stop_reason: str
    summary: str
    standing: Standing = Standing.NOT_KNOWN
    #: Of the variables and responses that have one.
    units: dict[str, str] = field(default_factory=dict)

    def __repr__(self) -> str:
        return self.summary.rstrip()

    def _repr_html_(self) -> str:
        verdict = "Feasible" if self.feasible else "Not shown feasible"
        texts = {
            name: value if isinstance(value, str) else f"{value:.7g}"
            for name, value in self.design.items()
        } | {name: _shown(estimate) for name, estimate in self.responses.items()}
        rows = [_row(name, f"{text} {self.units.get(name, '')}") for name, text in texts.items()]
        # The class keeps a notebook from reading dollar signs in names as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{verdict}</b> after {self.calls}'
            f" simulations, of which {self.checked} check it.</p><table>{''.join(rows)}</table>"
            f"<pre>{escape(self.summary)}</pre></div>"
        )
