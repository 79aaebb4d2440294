"""A problem with random quantities, and how the library is told of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import egro
import numpy as np
from scipy import optimize, special, stats

Array = Any
#: A family, a mean and a standard deviation.
Random = tuple[str, float, float]


def distribution(family: str, mean: float, sd: float) -> Any:
    spread = np.log1p((sd / mean) ** 2) if mean > 0 else np.nan
    if family == "lognormal":
        return stats.lognorm(np.sqrt(spread), scale=mean * np.exp(-spread / 2))
    if family == "gumbel":
        scale = sd * np.sqrt(6) / np.pi
        return stats.gumbel_r(mean - np.euler_gamma * scale, scale)
    if family == "gamma":
        return stats.gamma((mean / sd) ** 2, scale=sd**2 / mean)
    if family == "weibull":
        power = optimize.brentq(
            lambda a: special.gammaln(1 + 2 * a) - 2 * special.gammaln(1 + a) - spread, 1e-4, 5
        )
        return stats.weibull_min(1 / power, scale=mean / special.gamma(1 + power))
    return stats.norm(mean, sd)


def values_at(random: Random, scores: Array) -> Array:
    grid, law = np.linspace(-12, 12, 4801), distribution(*random)
    tails = special.ndtr(-abs(grid))
    return np.interp(scores, grid, np.where(grid < 0, law.ppf(tails), law.isf(tails)))


@dataclass(frozen=True)
class Problem:
    """Every response is limited to at most zero.

    The `goal` says what has the reliability index `beta`: "each" response, or "all" together.
    Under "yield" the share that keeps them all is maximised, and an "analysis" estimates it.
    """

    name: str
    bounds: Sequence[tuple[float, float]]
    cost: str
    #: From the inputs, each a row of values, to the responses. An array has a row for each member.
    simulate: Callable[[Array], Sequence[Array]]
    beta: float
    calls: int
    #: The least cost, or else the least or the true probability; and how far off a run may be.
    optimum: float
    tolerance: float
    goal: Literal["each", "all", "yield", "analysis"] = "each"
    #: The family and the size of every design variable's scatter, and whether that is a share.
    scatter: tuple[str, float, bool] | None = None
    randoms: Sequence[Random] = ()
    correlations: Mapping[tuple[int, int], float] = field(default_factory=dict)
    intervals: Sequence[tuple[float, float]] = ()
    start: Sequence[float] = ()

    @property
    def score_count(self) -> int:
        return len(self.randoms) + (len(self.bounds) if self.scatter else 0)

    def cost_of(self, design: Array) -> float:
        names = {f"x{i}": x for i, x in enumerate(design)}
        return float(eval(self.cost.replace("^", "**"), names))

    def units(self, design: Array, scores: Array) -> list[Array]:
        """The design as built and the random conditions, for rows of independent normal scores."""
        built = [np.full(len(scores), x) for x in design]
        if self.scatter:
            family, size, is_share = self.scatter
            built = [
                values_at((family, x, size * x if is_share else size), column)
                for x, column in zip(design, scores.T, strict=False)
            ]
        matrix = np.eye(len(self.randoms))
        for (i, j), rho in self.correlations.items():
            matrix[i, j] = matrix[j, i] = rho
        own = np.linalg.cholesky(matrix) @ scores.T[self.score_count - len(self.randoms) :]
        return built + [values_at(*pair) for pair in zip(self.randoms, own, strict=True)]

    def study(self) -> Any:
        study = egro.Study()
        for i, (lower, upper) in enumerate(self.bounds):
            study.add_design(f"x{i}", lower, upper)
            if self.scatter:
                family, size, is_share = self.scatter
                scatter = study.set_relative_scatter if is_share else study.set_scatter
                scatter(f"x{i}", family, size)
        for i, random in enumerate(self.randoms):
            study.add_random(f"e{i}", *random)
        for (i, j), rho in self.correlations.items():
            study.set_correlation(f"e{i}", f"e{j}", rho)
        for i, (lower, upper) in enumerate(self.intervals):
            study.add_environment(f"c{i}", lower, upper)
            study.set_interval(f"c{i}")
        self.add_responses(study)
        if self.start:
            study.set_start(self.start)
        return study

    def add_responses(self, study: Any) -> None:
        if self.goal == "yield":
            study.add_yield_objective("yield")
        else:
            study.add_objective("cost")
            study.set_formula("cost", self.cost)
            study.set_measure("cost", "nominal")
        if self.goal == "all":
            study.set_required_yield(special.ndtr(self.beta))
        typical = self.units(np.mean(self.bounds, axis=1), np.zeros((1, self.score_count)))
        conditions = [np.array([lower]) for lower, _ in self.intervals]
        for j, response in enumerate(self.simulate(np.array(typical + conditions))):
            if np.size(response) > 1:
                study.add_constraint_array(f"h{j}", np.size(response), upper=0)
            else:
                study.add_constraint(f"h{j}", upper=0)
            if self.goal in ("each", "analysis"):
                study.set_measure(f"h{j}", "reliability", self.beta)
