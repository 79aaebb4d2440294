"""Failure probabilities and optima of the true functions, without the library.

The sampling density is a mixture of normal distributions whose means are fitted to the failures by
the cross-entropy method. It uses no gradients and no design points, as the library does.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from problem import Array, Problem
from scipy import optimize, special, stats

CENTRES = 8
#: The values of each interval that a unit is tried at.
LEVELS = 7
#: Units that are simulated at a time, which bounds the memory of a large array.
BATCH = 4096


def losses(problem: Problem, design: Array, scores: Array) -> Array:
    """The worst of each response's members and conditions; one row for all, unless each counts."""
    units = np.array(problem.units(design, scores))

    def worst(batch: Array, condition: tuple[float, ...]) -> Array:
        inputs = np.vstack([batch, np.outer(condition, np.ones(batch.shape[1]))])
        return np.array([np.atleast_2d(own).max(axis=0) for own in problem.simulate(inputs)])

    conditions = list(product(*(np.linspace(*ends, LEVELS) for ends in problem.intervals)))
    batches = np.array_split(units, -(-len(scores) // BATCH), axis=1)
    found = np.hstack([np.max([worst(own, c) for c in conditions], axis=0) for own in batches])
    return found if problem.goal == "each" else found.max(axis=0, keepdims=True)


@dataclass
class Sample:
    scores: Array
    weights: Array

    def quantile(self, values: Array, beta: float, reach: float = 0.05) -> float:
        order = np.argsort(-values)
        levels = special.ndtr(-beta - np.linspace(-reach, reach, 101))
        return float(np.interp(levels, np.cumsum(self.weights[order]), values[order]).mean())


def draw(centres: Array, widening: float, power: int, seed: int) -> Sample:
    """Three quarters of the points lie about the centres, and the rest are widened."""
    dimension = centres.shape[1]
    cloud = special.ndtri(stats.qmc.Sobol(dimension, seed=seed).random_base2(power) + 1e-12)
    wide, near = np.split(cloud, [len(cloud) // 4])
    blocks = np.split(near, len(centres))
    scores = np.vstack([widening * wide, *map(np.add, blocks, centres)])
    of_near = np.exp(scores @ centres.T - (centres**2).sum(axis=1) / 2).mean(axis=1)
    of_wide = np.exp((scores**2).sum(axis=1) * (1 - widening**-2) / 2) / widening**dimension
    return Sample(scores, 1 / (len(near) * of_near + len(wide) * of_wide))


def aimed(problem: Problem, design: Array, row: int, beta: float, power: int) -> Sample:
    """A sample about the tail of one row of the losses."""
    widening = np.sqrt(1 + beta**2 / problem.score_count)
    centres = np.random.default_rng(0).normal(0, widening, (CENTRES, problem.score_count))
    for seed in range(6):
        sample = draw(centres, widening, 13, seed)
        values = losses(problem, design, sample.scores)[row]
        is_far = values >= min(sample.quantile(values, beta), np.quantile(values, 0.97))
        points, weights = sample.scores[is_far], sample.weights[is_far]
        # While the weights are very uneven, their square roots lead the way.
        weights = weights ** (0.5 if seed < 3 else 1)
        shares = special.softmax(points @ centres.T - (centres**2).sum(axis=1) / 2, axis=1)
        shares = (shares + 1e-9) * weights[:, None]
        centres = shares.T @ points / shares.sum(axis=0)[:, None]
    return draw(centres, widening, power, 99)


def rows(problem: Problem, design: Array) -> range:
    return range(len(losses(problem, design, np.zeros((1, problem.score_count)))))


def probabilities(problem: Problem, design: Array, power: int = 18) -> Array:
    """Of each row of the losses, to about 1%."""

    def of(row: int) -> float:
        sample = aimed(problem, design, row, problem.beta, power)
        return float(sample.weights @ (losses(problem, design, sample.scores)[row] > 0))

    return np.array([of(row) for row in rows(problem, design)])


def refined(problem: Problem, design: Array, power: int) -> Array:
    """The optimum on samples that are aimed at the failures of a design."""
    lower, upper = np.transpose(problem.bounds)
    samples = [aimed(problem, design, r, problem.beta, power) for r in rows(problem, design)]
    is_yield, scale = problem.goal == "yield", abs(problem.cost_of(design))

    def room(x: Array) -> Array:
        own = [losses(problem, x * upper, s.scores)[r] for r, s in enumerate(samples)]
        return -np.array([s.quantile(v, problem.beta) for s, v in zip(samples, own, strict=True)])

    found = optimize.minimize(
        lambda x: -room(x)[0] if is_yield else problem.cost_of(x * upper) / scale,
        design / upper,
        method="SLSQP",
        bounds=optimize.Bounds(lower / upper, 1),
        constraints=[] if is_yield else [{"type": "ineq", "fun": room}],
        options={"eps": 1e-4, "maxiter": 40, "ftol": 1e-6},
    )
    return found.x * upper


def optimum_near(problem: Problem, design: Array) -> Array:
    """The local optimum that a design leads to."""
    for power in (13, 15, 16):
        design = refined(problem, design, power)
    return design
