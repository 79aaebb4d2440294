"""The calls until a design is within 1%, beside COBYLA and SLSQP with differences.

Those know nothing of uncertainty. They are handed the corner that is worst for every limit, and
the worst cost for nothing; and they may break a limit by `SLACK`, which libegro may not.
"""

from contextlib import suppress

import numpy as np
from problems import PROBLEMS, Array, Problem, body, design_of
from scipy import optimize

SLACK = 1e-3
MOST_CALLS_PER_INPUT = 40


class Finished(Exception):
    """Ends a peer's search."""


def peer_calls(problem: Problem, method: str) -> int | None:
    lower, upper = np.transpose(problem.bounds)
    errors, conditions = np.ones(len(lower)), np.ones(len(problem.conditions))
    corners = np.array([np.r_[-errors, conditions], np.r_[errors, conditions]])
    known: dict[bytes, Array] = {}
    reached: list[int] = []

    def values(shares: Array) -> Array:
        if (key := shares.tobytes()) not in known:
            design = lower + (upper - lower) * shares.clip(0, 1)
            known[key] = own = problem.worst_values(design, corners)
            if own[0] <= 1.01 * problem.optimum and own[1:].max() <= SLACK:
                reached.append(len(known))
            if reached or len(known) >= MOST_CALLS_PER_INPUT * problem.input_count:
                raise Finished
        return known[key]

    # SLSQP begins with a unit Hessian, which suits a cost of about 1 for each variable.
    scale = len(lower) / problem.optimum
    with suppress(Finished):
        optimize.minimize(
            lambda shares: scale * values(shares)[0],
            np.full(len(lower), 0.5),
            method=method,
            bounds=optimize.Bounds(0, 1),
            constraints={"type": "ineq", "fun": lambda shares: -values(shares)[1:]},
            options={"maxiter": 10**6} | ({"rhobeg": 0.2} if method == "COBYLA" else {}),
        )
    return reached[0] if reached else None


def own_calls(problem: Problem) -> int | None:
    """The least budget, in whole calls for each input, with which a run is solved."""
    for budget in range(3 * problem.input_count, 11 * problem.input_count, problem.input_count):
        study = problem.study(budget=budget)
        problem.serve(study, budget)
        if problem.is_solved(design_of(study)):
            return budget
    return None


def main() -> None:
    print(f"{'problem':9}{'inputs':>7}{'libegro':>9}{'COBYLA':>9}{'SLSQP':>9}")
    for problem in (PROBLEMS["pipes"], body(50, 40, optimum=256.025)):
        calls = [own_calls(problem), *(peer_calls(problem, own) for own in ("COBYLA", "SLSQP"))]
        figures = "".join(f"{own or 'never':>9}" for own in calls)
        print(f"{problem.name:9}{problem.input_count:7}{figures}", flush=True)


if __name__ == "__main__":
    main()
