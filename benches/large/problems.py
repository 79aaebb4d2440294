"""Problems of a real job's size, and their true worst cases."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import egro
import numpy as np

Array = Any


@dataclass(frozen=True)
class Problem:
    """The first response is minimised, and the members of each other one are at most zero."""

    name: str
    bounds: Sequence[tuple[float, float]]
    #: From the inputs of one simulation to its responses.
    simulate: Callable[[Array], Sequence[Array]]
    calls: int
    optimum: float
    #: The share by which each variable may be built wrong.
    tolerance: float = 0
    conditions: Sequence[tuple[float, float]] = ()

    @property
    def input_count(self) -> int:
        return len(self.bounds) + len(self.conditions)

    def inputs(self, design: Array, corner: Array) -> Array:
        """A corner has a coordinate in [-1, 1] for each input."""
        errors, shares = np.split(corner, [len(design)])
        lower, upper = np.reshape(self.conditions, (-1, 2)).T
        conditions = lower + (upper - lower) * (shares + 1) / 2
        return np.r_[design * (1 + self.tolerance * errors), conditions]

    def values(self, inputs: Array) -> Array:
        return np.hstack(self.simulate(inputs))

    def worst_corners(self, design: Array) -> Array:
        """For each value, the corner that its slopes point to."""
        steps = np.eye(self.input_count)
        up, down = ([self.values(self.inputs(design, z)) for z in own] for own in (steps, -steps))
        return np.where(np.subtract(up, down).T < 0, -1.0, 1.0)

    def worst_values(self, design: Array, corners: Array | None = None) -> Array:
        tried = np.unique(self.worst_corners(design) if corners is None else corners, axis=0)
        return np.max([self.values(self.inputs(design, corner)) for corner in tried], axis=0)

    def is_solved(self, design: Array, slack: float = 0) -> bool:
        values = self.worst_values(design)
        return bool(values[0] <= 1.01 * self.optimum and values[1:].max() <= slack)

    def study(self, **options: float) -> Any:
        study = egro.Study(**options)
        for i, (lower, upper) in enumerate(self.bounds):
            study.add_design(f"x{i}", lower, upper)
            study.set_relative_tolerance(f"x{i}", self.tolerance, self.tolerance)
        for i, (lower, upper) in enumerate(self.conditions):
            study.add_environment(f"e{i}", lower, upper)
        study.add_objective("cost")
        middle = self.inputs(np.mean(self.bounds, axis=1), np.zeros(self.input_count))
        for j, response in enumerate(self.simulate(middle)[1:]):
            study.add_constraint_array(f"h{j}", np.size(response), upper=0)
        return study

    def serve(self, study: Any, calls: int) -> int:
        """Answers up to so many requests, and returns how many there were."""
        for call in range(calls):
            if not (request := study.ask()):
                return call
            study.tell(request.ticket, self.values(np.array(list(request.inputs.values()))))
        return calls


def design_of(study: Any) -> Array:
    return np.array(list(study.get_optimum().values()))


def storeys(inputs: Array) -> list[Array]:
    """A shear building: the drift of each storey in an earthquake, and the first frequency."""
    columns, (density, shaking) = inputs[:-2], inputs[-2:]
    masses, springs = density * (1 + 0.05 * columns), 900 * columns**1.5
    coupling = np.diag(springs[1:], 1)
    stiffness = np.diag(springs + np.r_[springs[1:], 0]) - coupling - coupling.T
    squares, shapes = np.linalg.eigh(stiffness / np.sqrt(np.outer(masses, masses)))
    rates, shapes = np.sqrt(squares[:4]), shapes[:, :4] / np.sqrt(masses)[:, None]
    sways = shapes * (masses @ shapes) * shaking / (np.hypot(rates, 6) * rates)
    drifts = np.linalg.norm(np.diff(sways, axis=0, prepend=0), axis=1)
    return [columns.sum(), drifts / 0.004 - 1, 2.6 - rates[0]]


def pipes(inputs: Array) -> list[Array]:
    """A branched water main: the head that is lost on the way to each node, and each speed."""
    bores, (demand, roughness) = inputs[:-2], inputs[-2:]
    pipe = np.arange(len(bores))
    parents, lengths = (pipe - 1) * 2 // 5, 200 + 90 * (pipe * 11 % 7)
    flows = 0.002 * demand * (1 + pipe * 7 % 5)
    for i in pipe[:0:-1]:
        flows[parents[i]] += flows[i]
    reynolds = 4e6 * flows / (np.pi * bores)
    friction = 0.25 / np.log10(roughness / (3700 * bores) + 5.74 / reynolds**0.9) ** 2
    losses = 0.0826 * friction * lengths * flows**2 / bores**5
    for i in pipe[1:]:
        losses[i] += losses[parents[i]]
    speeds = flows / (np.pi / 4 * bores**2)
    return [lengths @ bores**1.4, losses / (30 + pipe * 3 % 8) - 1, speeds / 2.5 - 1]


class Body:
    """Made-up limits on many gauges. Each is a bent and rippled sum over a part of them."""

    def __init__(self, gauges: int, limits: int) -> None:
        random, shape = np.random.default_rng(0), (limits, gauges)
        self.masses = random.lognormal(0, 0.8, gauges)
        self.masses *= 250 / self.masses.sum()
        places = np.arange(gauges) / gauges - random.random((limits, 1))
        nearness = np.exp(-((places / random.uniform(0.03, 0.25, (limits, 1))) ** 2))
        self.weights = nearness * random.lognormal(0, 1.2, shape)
        self.weights *= np.where(random.random(shape) < 0.15, -0.4, 1)
        self.weights /= abs(self.weights).sum(axis=1, keepdims=True)
        self.waves = nearness * random.normal(0, 1, shape)
        self.waves *= 3 / np.linalg.norm(self.waves, axis=1, keepdims=True)
        self.phases, self.sizes = random.uniform(0, 6, limits), random.lognormal(0, 0.7, limits)
        self.powers = random.uniform(1, 2, limits)
        reference = self.loads(0.7 + 0.8 * random.uniform(0.3, 0.7, gauges))
        self.allowed = reference * random.uniform(1, 1.08, limits)

    def loads(self, gauges: Array) -> Array:
        smooth = np.hypot(0.25 + self.weights @ gauges**-1.5, 0.3) ** self.powers
        return smooth + 0.03 * np.sin(self.waves @ (gauges - 0.7) / 0.8 + self.phases)

    def __call__(self, gauges: Array) -> list[Array]:
        return [self.masses @ gauges, self.sizes * (self.loads(gauges) / self.allowed - 1)]


def body(gauges: int, limits: int, tolerance: float = 0, optimum: float = np.nan) -> Problem:
    bounds = [(0.7, 1.5)] * gauges
    return Problem("body", bounds, Body(gauges, limits), 5 * gauges, optimum, tolerance)


#: The optima are from `calls.py --optimum`.
PROBLEMS = {
    own.name: own
    for own in [
        Problem("pipes", [(0.04, 0.8)] * 30, pipes, 320, 776.259, 0.01, [(0.8, 1.2), (0.05, 0.3)]),
        Problem("storeys", [(0.5, 8)] * 40, storeys, 420, 148.134, 0.02, [(0.9, 1.1), (1.6, 2)]),
        body(124, 68, optimum=243.999),
    ]
}
