"""One call from a function to its robust optimum, in the manner of SciPy."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from math import inf
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._errors import ArgumentError, SimulationFailed, StateError, StoppedError
from ._layout import numbers
from ._records import Standing, _same
from ._study import Study
from ._types import Array

Function = Callable[..., Any]


@dataclass(frozen=True)
class OptimizeResult:
    """The answer of `minimize`, with SciPy's names."""

    x: Array
    #: The worst case of the objective there, and its standard error.
    fun: float
    fun_error: float
    #: Whether the design is shown to keep its constraints.
    success: bool
    standing: Standing
    message: str
    nfev: int
    #: For a report, or for going on.
    study: Study = field(repr=False)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, OptimizeResult):
            return NotImplemented
        return _same(vars(self) | {"study": None}, vars(other) | {"study": None})


@dataclass(frozen=True)
class _Limited:
    """A constraint that is simulated."""

    function: Function
    args: tuple[Any, ...]
    lower: ArrayLike
    upper: ArrayLike


def _pairs(bounds: Any, what: str) -> Array:
    given = np.column_stack([bounds.lb, bounds.ub]) if hasattr(bounds, "lb") else bounds
    pairs = numbers(given, what)
    if pairs.size and (np.shape(given)[1:] != (2,) or not np.isfinite(pairs).all()):
        raise ArgumentError(f"{what}: give a finite (lower, upper) for each variable")
    return pairs.reshape(-1, 2)


def _each(values: ArrayLike, count: int, what: str) -> Array:
    given = numbers(values, what)
    if given.size not in (1, count):
        raise ArgumentError(f"{what}: there are {given.size} values; give 1 or {count}")
    return np.resize(given, count)


def _limited(constraint: Any) -> _Limited:
    if not isinstance(constraint, Mapping):
        if not hasattr(constraint, "fun"):
            raise ArgumentError(f"{constraint!r}: give a dict or a constraint object, as for SciPy")
        return _Limited(constraint.fun, (), constraint.lb, constraint.ub)
    kind = str(constraint.get("type")).lower()
    if kind not in ("ineq", "eq") or "fun" not in constraint:
        raise ArgumentError(f'{constraint!r}: give it a "fun", and the "type" "ineq" or "eq"')
    args = tuple(constraint.get("args", ()))
    return _Limited(constraint["fun"], args, 0, inf if kind == "ineq" else 0)


def _add_linear(study: Study, name: str, constraint: Any) -> None:
    matrix = constraint.A
    rows = np.atleast_2d(matrix.toarray() if hasattr(matrix, "toarray") else matrix)
    lower, upper = (_each(own, len(rows), name) for own in (constraint.lb, constraint.ub))
    for k, row in enumerate(rows):
        study.add_linear_constraint(f"{name}_{k}", row, lower[k], upper[k])


def _add_limited(study: Study, name: str, limited: _Limited, count: int) -> None:
    lower, upper = (_each(own, count, name) for own in (limited.lower, limited.upper))
    if count == 1:
        study.add_constraint(name, lower[0], upper[0])
    elif (lower == lower[0]).all() and (upper == upper[0]).all():
        study.add_constraint_array(name, count, lower[0], upper[0])
    else:
        study.add_constraint_array(name, count, upper=0)
        study.set_member_limits(name, lower, upper)


def _stored_counts(journal: str | os.PathLike[str] | None, names: list[str]) -> list[int]:
    """How many values each constraint has in a journal; 0 where that does not say."""
    outputs = []
    if journal and Path(journal).is_file() and Path(journal).stat().st_size:
        with Study() as stored:
            stored.load(journal)
            outputs = [own.partition("[")[0] for own in stored.names("outputs")]
    return [outputs.count(name) for name in names]


def minimize(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[Any, ...] = (),
    *,
    bounds: Any,
    constraints: Any = (),
    tolerances: ArrayLike = 0,
    conditions: Sequence[tuple[float, float]] = (),
    callback: Callable[[Array], object] | None = None,
    journal: str | os.PathLike[str] | None = None,
    options: Mapping[str, float | str] | None = None,
) -> OptimizeResult:
    """Minimises the worst case of `fun(x, *args)` within bounds, in few calls.

    Each variable may be built wrong by its tolerance, either way. `conditions` are the ranges of
    other uncertain quantities; with them, every function is called as `fun(x, conditions, *args)`.
    `constraints` are SciPy's dicts or objects, and hold in the worst case; a LinearConstraint
    holds for the nominal design. `x0` is a design that works. `callback` is given the best design
    after each call, and may raise StopIteration. `options` are those of Study, such as the budget.
    """
    study, ranges = Study(**(options or {})), _pairs(bounds, "bounds")
    if x0 is not None and len(ranges) == 1:
        ranges = np.repeat(ranges, np.size(x0), axis=0)
    for i, tolerance in enumerate(_each(tolerances, len(ranges), "tolerances")):
        study.add_design(f"x{i}", *ranges[i])
        study.set_tolerance(f"x{i}", tolerance)
    for i, (lower, upper) in enumerate(_pairs(conditions, "conditions")):
        study.add_environment(f"condition{i}", lower, upper)
    if x0 is not None:
        study.set_start(numbers(x0, "x0"))
    study.add_objective("fun")
    limited = {}
    for j, own in enumerate(constraints if isinstance(constraints, Sequence) else [constraints]):
        if hasattr(own, "A"):
            _add_linear(study, f"constraint{j}", own)
        else:
            limited[f"constraint{j}"] = _limited(own)

    def evaluate(inputs: dict[str, Any]) -> dict[str, Any]:
        def call(function: Function, extra: Any) -> Any:
            x, others = np.split(np.array([*inputs.values()]), [len(ranges)])
            return function(x, *([others] if others.size else []), *extra)

        values = {"fun": call(fun, args if isinstance(args, tuple) else (args,))}
        values |= {name: call(own.function, own.args) for name, own in limited.items()}
        if any(own is None for own in values.values()):
            raise SimulationFailed
        return values

    # Only a call tells how many values a constraint has. That call is the study's first request.
    counts, first = _stored_counts(journal, [*limited]), {}
    if not all(counts):
        with study.copy() as trial:
            request = trial.ask()
        assert request is not None
        try:
            values = first[(*request.inputs.values(),)] = evaluate(request.inputs)
        except SimulationFailed:
            raise ArgumentError("the first call has failed; give an x0 that works") from None
        counts = [np.size(values[name]) for name in limited]
    for (name, own), count in zip(limited.items(), counts, strict=True):
        _add_limited(study, name, own, count)

    def best() -> Array:
        return np.array([*study.get_optimum().values()])

    def stops(*_: object) -> bool:
        try:
            design = best()
        except StateError:
            return False
        try:
            if callback:
                callback(design)
        except StopIteration:
            return True
        return False

    study.set_progress(stops if callback else None)
    try:
        if journal:
            study.open_journal(journal)
        with suppress(StoppedError):
            study.run(lambda inputs: first.pop((*inputs.values(),), None) or evaluate(inputs))
        result, x, kept = study.result(), best(), study.copy()
    finally:
        # The journal is then free for the next call.
        study.free()
    value, error = map(float, result.responses["fun"])
    message = result.stop_reason or "the callback asked to stop"
    return OptimizeResult(
        x, value, error, result.feasible, result.standing, message, result.calls, kept
    )
