"""How often a large problem is solved to 1%, judged on the true function."""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from problems import PROBLEMS, Array, Problem, design_of
from scipy import optimize


def run(problem: Problem, share: float, seed: int) -> str:
    budget, start = round(share * problem.calls), time.process_time()
    study = problem.study(budget=budget, seed=seed)
    calls = problem.serve(study, budget)
    design, seconds = design_of(study), (time.process_time() - start) / calls
    values, is_claimed = problem.worst_values(design), study.get_int("feasible") == 1
    return (
        f"{problem.name:9}seed {seed}  calls {calls:4}  above the optimum "
        f"{values[0] / problem.optimum - 1:6.2%}  feasible {values[1:].max() <= 0!s:5}"
        f"  said so {is_claimed!s:5}  s/call {seconds:.2f}"
    )


def optimum(problem: Problem) -> float:
    """By SLSQP on the worst corners, which are found again at each solution."""
    design = np.mean(problem.bounds, axis=1)
    for _ in range(3):
        worst = partial(problem.worst_values, corners=problem.worst_corners(design))
        scale = 30 / worst(design)[0]

        def cost(x: Array, worst: Array = worst, scale: float = scale) -> float:
            return float(scale * worst(x)[0])

        room = {"type": "ineq", "fun": lambda x, worst=worst: -worst(x)[1:]}
        design = optimize.minimize(
            cost, design, method="SLSQP", bounds=problem.bounds, constraints=room
        ).x
    return float(problem.worst_values(design)[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(PROBLEMS))
    parser.add_argument("--share", type=float, default=1, help="of each problem's calls")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--optimum", action="store_true", help="find the true optima instead")
    given = parser.parse_args()
    with ProcessPoolExecutor(given.jobs) as pool:
        for problem in (PROBLEMS[name] for name in given.names):
            if given.optimum:
                print(f"{problem.name:9}{optimum(problem):.6g}")
                continue
            for line in pool.map(partial(run, problem, given.share), range(given.seeds)):
                print(line, flush=True)


if __name__ == "__main__":
    main()
