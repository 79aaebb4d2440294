"""Products whose tolerances cost money: the least `sum(price / share)` that keeps every limit."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any, NamedTuple

import egro
import numpy as np
from problems import Array
from scipy import optimize

#: The range of each tolerance, as a share of the nominal value.
SHARES = (0.001, 0.15)


class Allocation(NamedTuple):
    name: str
    designs: Sequence[tuple[float, float]]
    #: From the parts as built, which broadcast, to limits that hold where they are at most zero.
    limits: Callable[..., Any]
    prices: Sequence[float]
    calls: int
    optimum: float

    def simulate(self, *built: Any) -> list[Any]:
        return [np.array(self.limits(*built))]

    def study(self, seed: int, share: float) -> Any:
        study = egro.Study(budget=round(share * self.calls), seed=seed)
        for i, (lower, upper) in enumerate(self.designs):
            study.add_design(f"x{i}", lower, upper)
        for i in range(len(self.designs)):
            study.add_auxiliary(f"t{i}", *SHARES)
            study.set_tolerance_formula(f"x{i}", f"t{i} * x{i}")
        study.add_objective("cost", "minimize")
        study.set_formula("cost", " + ".join(f"{own} / t{i}" for i, own in enumerate(self.prices)))
        members = len(self.limits(*(lower for lower, _ in self.designs)))
        study.add_constraint_array("limit", members, upper=0)
        return study

    def excesses(self, design: Array, levels: int) -> Array:
        nominal, shares = np.split(design, 2)
        errors = np.array(list(product(np.linspace(-1, 1, levels), repeat=len(nominal))))
        return np.array(self.limits(*(nominal * (1 + shares * errors)).T))

    def cost(self, design: Array) -> float:
        return float(np.sum(np.array(self.prices) / np.split(design, 2)[1]))

    def judged(self, design: Array) -> tuple[float, float]:
        return self.cost(design), float(self.excesses(design, 5).max())

    def optimum_near(self, design: Array) -> Array:
        bounds = np.log([*self.designs, *[SHARES] * len(self.designs)])
        found = optimize.minimize(
            lambda logs: np.log(self.cost(np.exp(logs))),
            np.log(design),
            method="SLSQP",
            bounds=bounds,
            constraints={
                "type": "ineq",
                "fun": lambda logs: -self.excesses(np.exp(logs), 2).ravel(),
            },
            options={"maxiter": 500, "ftol": 1e-10},
        )
        return np.array(np.exp(found.x))


def clutch(hub: Any, roller: Any, cage: Any) -> list[Any]:
    """A roller clutch, whose contact angle must lie between 20 and 30 degrees."""
    cosine = (hub + roller) / (cage - roller)
    return [cosine - np.cos(np.radians(20)), np.cos(np.radians(30)) - cosine]


def low_pass(first: Any, second: Any, feedback: Any, shunt: Any) -> list[Any]:
    """A Sallen-Key filter, whose gain stays within 1 dB of a Butterworth filter's."""
    excesses = []
    for frequency in np.geomspace(0.3, 3, 9):
        s = 1j * frequency
        poles = 1 + s * shunt * (first + second) + s**2 * first * second * feedback * shunt
        error = 10 * np.log10((1 + frequency**4) / np.abs(poles) ** 2)
        excesses += [error - 1, -1 - error]
    return excesses


def rocker(crank: Any, coupler: Any, lever: Any, frame: Any, tip: Any) -> list[Any]:
    """A four-bar linkage, whose tip must be within 1.5 mm of its height at five angles of the crank."""

    def height(angle: float, a: Any, b: Any, c: Any, d: Any, e: Any) -> Any:
        diagonal = np.sqrt(a**2 + d**2 - 2 * a * d * np.cos(angle))
        opening = np.arccos(np.clip((diagonal**2 + c**2 - b**2) / (2 * diagonal * c), -1, 1))
        return e * np.sin(opening + np.arcsin(a * np.sin(angle) / diagonal))

    errors = [
        height(angle, crank, coupler, lever, frame, tip) - height(angle, 20, 60, 50, 70, 40)
        for angle in np.linspace(0.3, 2.7, 5)
    ]
    return [sign * error - 1.5 for error in errors for sign in (1, -1)]


ALLOCATIONS = [
    Allocation("clutch", [(45, 60), (18, 26), (95, 115)], clutch, [3, 1, 5], 45, 527.38),
    Allocation(
        "low_pass", [(0.6, 1.6), (0.6, 1.6), (1, 2), (0.5, 1)], low_pass, [1, 1, 4, 4], 100, 306.87
    ),
    Allocation(
        "rocker",
        [(17, 23), (54, 66), (45, 55), (63, 77), (36, 44)],
        rocker,
        [1, 2, 2, 3, 1],
        120,
        512.23,
    ),
]
