"""The cost and the excess of a design whose units are each tuned at their best, by brute force."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from problems import Array, Problem
from scipy import optimize, special, stats

#: A setting is sought on a grid, and then on finer ones about the best point.
POINTS, ZOOMS = {1: 33, 2: 13}, {1: 7, 2: 12}
#: Makes a broken limit outweigh any gain of the cost.
PRICE = 1e3


def grid(axes: Sequence[Any]) -> Array:
    return np.array(list(product(*axes)), float).reshape(-1, len(axes))


def responses(problem: Problem, units: Array, settings: Array, conditions: Array) -> Array:
    """By response, unit, setting and condition. A unit is the inputs that are observed."""
    known, unknown = iter(units.T[:, :, None, None]), iter(conditions.T)
    inputs = [next(known) for _ in problem.designs]
    inputs += [next(known if own.is_observed else unknown) for own in problem.conditions]
    inputs += [own[:, :, None] for own in np.moveaxis(settings, 2, 0)]
    return np.array(np.broadcast_arrays(*problem.simulate(*inputs)))


def best_settings(problem: Problem, count: int, merit: Any) -> Array:
    """For each of so many units, the setting of least merit."""
    low, high, steps = np.transpose(problem.knobs)
    if steps.all():
        levels = grid([np.arange(a, b + step / 2, step) for a, b, step in problem.knobs])
        return np.array(levels[merit(np.tile(levels, (count, 1, 1))).argmin(1)][:, None])
    offsets = grid([np.linspace(-1, 1, POINTS[len(low)])] * len(low))
    best, reach = np.tile((low + high) / 2, (count, 1, 1)), (high - low) / 2
    for _ in range(ZOOMS[len(low)]):
        settings = np.clip(best + reach * offsets, low, high)
        best = settings[np.arange(count), merit(settings).argmin(1)][:, None]
        reach = reach * 5 / (POINTS[len(low)] - 1)
    return np.array(best)


def worst_case(problem: Problem, design: Array, levels: int) -> tuple[float, float]:
    """Over so many levels of each observed quantity; with steps, over enough to meet every switch."""
    shares = np.linspace(-1, 1, levels)
    axes = [x + own.error * shares for x, own in zip(design, problem.designs, strict=True)]
    if problem.knobs[0].step:
        axes[0] = design[0] + problem.designs[0].error * np.linspace(-1, 1, 1000 * levels)
    axes += [np.linspace(a, b, levels) for a, b, is_observed in problem.conditions if is_observed]
    units = grid(axes)
    unknown = [own for own in problem.conditions if not own.is_observed]
    conditions = grid([np.linspace(own.lower, own.upper, levels) for own in unknown])

    def worst(settings: Array) -> tuple[Array, Array]:
        found = responses(problem, units, settings, conditions).max(3)
        return found[0], found[1:].max(0)

    def penalised(settings: Array) -> Array:
        cost, excess = worst(settings)
        return cost + PRICE * np.maximum(excess, 0)

    cost, excess = worst(best_settings(problem, len(units), penalised))
    safest = worst(best_settings(problem, len(units), lambda own: worst(own)[1]))[1]
    return float(cost.max()), float(np.minimum(excess, safest).max())


def with_yield(problem: Problem, design: Array, power: int) -> tuple[float, float]:
    """The nominal cost, and by what share the failures exceed those allowed. There is one condition, in which
    every limit is monotone, so each fails beyond a root."""
    scores = special.ndtri(stats.qmc.Sobol(len(design), seed=0).random_base2(power))
    units = design + scores * [own.error for own in problem.designs]
    (lower, upper, _), *_ = problem.conditions
    ends = np.array([[lower], [upper]])

    def failing(settings: Array) -> Array:
        """The secant method finds the roots, in normal scores."""
        limits = responses(problem, units, settings, ends)[1:]
        rising = limits[..., 1] > limits[..., 0]
        roots = []
        for k, (first, last) in enumerate(np.moveaxis(limits, 3, 1)):
            root = np.clip(-2 - 4 * first / (last - first), -8, 8)
            for _ in range(2):
                inputs = [*units.T[:, :, None], (lower + upper) / 2 + root * (upper - lower) / 4]
                value = problem.simulate(*inputs, settings[:, :, 0])[1 + k]
                root = np.clip(root - 4 * value / (last - first), -8, 8)
            roots.append(root)
        highest = np.where(rising, roots, np.inf).min(0)
        lowest = np.where(rising, -np.inf, roots).max(0)
        passing = np.maximum(special.ndtr(highest) - special.ndtr(lowest), 0)
        # Where no setting passes, the least excess leads the zoom to any that would.
        return np.array(1 - passing + 1e-9 * limits.max((0, 3)))

    failures = failing(best_settings(problem, len(units), failing)).mean()
    middle = [(own.lower + own.upper) / 2 for own in problem.conditions]
    middle += [(own.lower + own.upper) / 2 for own in problem.knobs]
    cost = problem.simulate(*design, *middle)[0]
    return float(cost), float(failures / (1 - problem.required_yield) - 1)


def judged(problem: Problem, design: Array, is_final: bool = True) -> tuple[float, float]:
    if problem.required_yield:
        return with_yield(problem, design, 15 if is_final else 11)
    is_small = len(problem.designs) < 4
    return worst_case(problem, design, 2 + is_final + 2 * (is_final and is_small))


def optimum_near(problem: Problem, design: Array) -> Array:
    """A simplex search with restarts, which the kinks of a worst case do not mislead."""
    low, high, _ = np.transpose(problem.designs)

    def merit(shares: Array) -> float:
        cost, excess = judged(problem, low + shares * (high - low), False)
        return cost * (1 + 10 * max(excess, 0))

    shares = (design - low) / (high - low)
    for size in (0.1, 0.03, 0.01):
        steps = np.diag(np.where(shares > 0.5, -size, size))
        options = {"initial_simplex": [shares, *(shares + steps)], "xatol": 1e-4, "maxfev": 400}
        bounds = [(0, 1)] * len(low)
        shares = optimize.minimize(
            merit, shares, method="Nelder-Mead", bounds=bounds, options=options
        ).x
    return np.array(low + shares * (high - low))
