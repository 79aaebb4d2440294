"""How often a reliability or a yield is solved, judged on the true function."""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import truth
from own import OWN
from problem import Array, Problem
from published import PUBLISHED
from scipy import special

SUITES = {"published": PUBLISHED, "own": OWN}
#: A true probability may exceed a limit by this factor, which is four errors of its own sampling.
ALLOWED = 1.04


class Run(NamedTuple):
    solved: bool
    falsely_feasible: bool
    #: Whether the stated interval holds the true probability.
    covered: bool
    #: How far the result is from the optimum, in tolerances.
    regret: float
    probability: float
    seconds_per_call: float


def solve(problem: Problem, share: float, seed: int) -> tuple[Any, Array, float]:
    """The finished study, its answer, and the library's seconds for each call."""
    study, seconds = problem.study(), -time.process_time()
    study.set_int("budget", round(share * problem.calls))
    study.set_int("seed", seed)
    while request := study.ask():
        seconds += time.process_time()
        responses = problem.simulate(np.array(list(request.inputs.values()))[:, None])
        seconds -= time.process_time()
        study.tell(request.ticket, np.concatenate([np.ravel(own) for own in responses]))
    design = np.array(list(study.get_optimum().values()))
    return study, design, (seconds + time.process_time()) / study.get_int("calls")


def run(problem: Problem, share: float, seed: int) -> Run:
    study, design, seconds = solve(problem, share, seed)
    probabilities = truth.probabilities(problem, design)
    limit, probability = special.ndtr(-problem.beta), probabilities.max()
    name = f"h{probabilities.argmax()}" if problem.goal == "each" else ""
    stated, claimed = study.get_failure_probability(design, name), study.get_int("feasible") == 1
    is_false = claimed and problem.goal != "yield" and probability > ALLOWED * limit
    if problem.goal == "analysis":
        regret, claimed = abs(stated.value - problem.optimum), True
    else:
        regret = (
            probability if problem.goal == "yield" else problem.cost_of(design)
        ) - problem.optimum
    covered = stated.lowest / ALLOWED <= probability <= stated.highest * ALLOWED
    solved = claimed and not is_false and regret <= problem.tolerance
    return Run(solved, is_false, covered, regret / problem.tolerance, probability, seconds)


def line(name: str, runs: list[Run]) -> str:
    solved, false, covered = (sum(own[k] for own in runs) for k in range(3))
    regret = np.median([own.regret for own in runs])
    seconds = np.mean([own.seconds_per_call for own in runs])
    return (
        f"{name:15}solved {solved:3}/{len(runs):<3}  falsely feasible {false}  covered {covered:3}"
        f"  median regret/tolerance {regret:6.2f}  ms/call {1e3 * seconds:5.0f}"
    )


def show_optimum(problem: Problem) -> None:
    """Refines the library's answer on the true function."""
    design = truth.optimum_near(problem, solve(problem, 1, 0)[1])
    probabilities = truth.probabilities(problem, design, 20)
    print(f"{problem.name}: cost {problem.cost_of(design):.6g}, failing {probabilities} at {design}")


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
    known = SUITES | {own.name: [own] for own in PUBLISHED + OWN}
    problems = [own for name in given.names for own in known[name]]
    seeds, everything = range(given.first_seed, given.first_seed + given.seeds), []
    with ProcessPoolExecutor(given.jobs) as pool:
        if given.optimum:
            list(pool.map(show_optimum, problems))
            return
        for own, found in [
            (own, pool.map(partial(run, own, given.share), seeds)) for own in problems
        ]:
            runs = list(found)
            everything += runs
            print(line(own.name, runs), flush=True)
            for seed, each in zip(seeds, runs if given.each else [], strict=False):
                print(
                    f"    seed {seed}: regret/tolerance {each.regret:.2f}, fails {each.probability:.3g}"
                )
    print(line("all", everything))


if __name__ == "__main__":
    main()
