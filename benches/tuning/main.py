"""How often a problem with tunings, or with tolerances to choose, is solved; judged on the true function."""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import truth
from allocation import ALLOCATIONS, Allocation
from problems import PROBLEMS, Array, Problem

SUITES: dict[str, Any] = {"tuning": PROBLEMS, "allocation": ALLOCATIONS}


class Run(NamedTuple):
    solved: bool
    falsely_feasible: bool
    claimed: bool
    #: As a share of the optimum.
    regret: float
    excess: float
    seconds_per_call: float


def solve(problem: Problem | Allocation, share: float, seed: int) -> tuple[Array, bool, float]:
    """The answer, whether it is called feasible, and the library's seconds for each call."""
    study, start = problem.study(seed, share), time.process_time()
    while request := study.ask():
        responses = problem.simulate(*request.inputs.values())
        study.tell(request.ticket, np.concatenate([np.ravel(own) for own in responses]))
    design = np.array(list(study.get_optimum().values()))
    seconds = (time.process_time() - start) / study.get_int("calls")
    return design, study.get_int("feasible") == 1, seconds


def run(problem: Problem | Allocation, share: float, seed: int) -> Run:
    design, claimed, seconds = solve(problem, share, seed)
    if isinstance(problem, Allocation):
        (cost, excess), allowed, within = problem.judged(design), 1e-6, 0.02
    else:
        # A yield is sampled, and so is judged to within 2% of its failures.
        allowed = 0.02 if problem.required_yield else 1e-6
        (cost, excess), within = truth.judged(problem, design), 0.01
    regret, is_feasible = cost / problem.optimum - 1, excess <= allowed
    solved = claimed and is_feasible and regret <= within
    return Run(solved, claimed and not is_feasible, claimed, regret, excess, seconds)


def line(name: str, runs: list[Run]) -> str:
    solved, false, claimed = (sum(own[k] for own in runs) for k in range(3))
    regret = np.median([own.regret for own in runs])
    seconds = np.mean([own.seconds_per_call for own in runs])
    return (
        f"{name:12}solved {solved:3}/{len(runs):<3}  falsely feasible {false}  said feasible {claimed:3}"
        f"  median regret {regret:7.2%}  ms/call {1e3 * seconds:5.0f}"
    )


def show_optimum(problem: Problem | Allocation) -> None:
    """Refines the library's answer on the true function."""
    start = solve(problem, 1, 0)[0]
    if isinstance(problem, Allocation):
        design = problem.optimum_near(start)
        print(problem.name, problem.judged(design), design, flush=True)
    else:
        design = truth.optimum_near(problem, start)
        print(problem.name, truth.judged(problem, design), design, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(SUITES), help="suites or problems")
    parser.add_argument("--share", type=float, default=1, help="of each problem's calls")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--each", action="store_true", help="also print a line for each run")
    parser.add_argument("--optimum", action="store_true", help="find the true optima instead")
    given = parser.parse_args()
    known = SUITES | {own.name: [own] for suite in SUITES.values() for own in suite}
    problems = [own for name in given.names for own in known[name]]
    seeds, everything = range(given.first_seed, given.first_seed + given.seeds), []
    with ProcessPoolExecutor(given.jobs) as pool:
        if given.optimum:
            list(pool.map(show_optimum, problems))
            return
        started = [(own, pool.map(partial(run, own, given.share), seeds)) for own in problems]
        for problem, found in started:
            runs = list(found)
            everything += runs
            print(line(problem.name, runs), flush=True)
            for seed, own in zip(seeds, runs if given.each else [], strict=False):
                print(f"    seed {seed}: regret {own.regret:.2%}, excess {own.excess:.2g}")
    print(line("all", everything))


if __name__ == "__main__":
    main()
