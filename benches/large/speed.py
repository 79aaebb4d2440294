"""The library's time as a problem grows, and what each feature costs beside the plain problem."""

import argparse
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import egro
import numpy as np
from problems import body

#: Inputs, samples and members.
SIZES = [(40, 200, 1000), (100, 500, 100), (100, 500, 1000), (100, 1000, 1000), (300, 1500, 1000)]
STEPS = 8
GAUGES, MEMBERS, SAMPLES, REQUESTS = 15, 1000, 70, 4
ELEMENTS = 1300
VON_MISES = "sqrt(((xx - yy)^2 + (yy - zz)^2 + (zz - xx)^2) / 2 + 3 * (xy^2 + yz^2 + zx^2))"


def grown(inputs: int, samples: int, members: int, tolerance: float, threads: int) -> str:
    """Half the samples are spread over the box, and the rest lie ever nearer one design."""
    problem, random = body(inputs, members, tolerance), np.random.default_rng(1)
    study = problem.study(budget=2 * samples, threads=threads)
    for k in range(samples):
        point = 1.1 + min(1, 2 - 1.9 * k / samples) * random.uniform(-0.4, 0.4, inputs)
        study.add_sample(point, problem.values(point))
    seconds = []
    for _ in range(1 + STEPS):
        start = time.perf_counter()
        problem.serve(study, 1)
        seconds.append(time.perf_counter() - start)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    return (
        f"{inputs:6}{samples:8}{members:8}{seconds[0]:9.1f}{np.mean(seconds[1:]):8.2f}{megabytes:8}"
    )


def stock(study: Any) -> None:
    for i in range(GAUGES):
        study.set_step(f"x{i}", 0.02)


FEATURES: dict[str, Callable[[Any], object]] = {
    "plain": lambda _: None,
    "accuracy": lambda study: study.set_real("accuracy", 0.001),
    "stock sizes": stock,
    "trade-off": lambda study: study.set_tradeoff("h0", -0.05, 0.2),
    "quantile": lambda study: study.set_measure("h0", "quantile", 0.999),
    "mean_sd": lambda study: study.set_measure("h0", "mean_sd", 3),
    "reliability": lambda study: study.set_measure("h0", "reliability", 3),
    "yield": lambda study: study.set_required_yield(0.99),
}


def features(threads: int) -> None:
    """Each takes the samples of one plain search, makes a few more requests, and answers."""
    problem = body(GAUGES, MEMBERS, 0.02)
    search, plain = problem.study(budget=150), 0.0
    problem.serve(search, SAMPLES)
    points = [np.array(list(search.get_sample(k + 1).inputs.values())) for k in range(SAMPLES)]
    for name, add in FEATURES.items():
        study = problem.study(budget=80, threads=threads)
        add(study)
        for point in points:
            study.add_sample(point, problem.values(point))
        start = time.perf_counter()
        problem.serve(study, REQUESTS)
        study.get_optimum()
        seconds = time.perf_counter() - start
        plain = plain or seconds
        print(f"{name:12}{seconds:7.1f} s{seconds / plain:7.1f} times the plain problem", flush=True)


def stresses(x: Any) -> Any:
    """Six stresses in each element of a panel, under a membrane load and a moment."""
    place = np.linspace(0, 1, ELEMENTS)
    gauge = np.interp(place, np.linspace(0, 1, GAUGES - 2), x[:-2])
    waves = np.cos(np.outer([2, 3, 5, 7, 4, 9], place) + np.arange(6)[:, None])
    shares = np.array([[1], [0.6], [0.05], [0.4], [0.1], [0.1]])
    return shares * (waves * x[-2] / gauge + waves[::-1] * x[-1] / gauge**2 / x[0] ** 0.3)


def time_per_call(has_formula: bool, threads: int) -> str:
    study, names = egro.Study(budget=90, threads=threads), ["xx", "yy", "zz", "xy", "yz", "zx"]
    gauges = [f"t{i}" for i in range(GAUGES - 2)]
    for name in gauges:
        study.add_design(name, 0.5, 3)
        study.set_relative_tolerance(name, 0.02)
    study.add_environment("load", 0.8, 1.2)
    study.add_environment("moment", -0.3, 0.6)
    study.add_objective("mass")
    study.set_formula("mass", " + ".join(gauges))
    study.add_constraint_array("von_mises", ELEMENTS, upper=1)
    if has_formula:
        for name in names:
            study.add_output_array(name, ELEMENTS)
        study.set_formula("von_mises", VON_MISES)

    def simulate(inputs: dict[str, float]) -> Any:
        own = stresses(np.array(list(inputs.values())))
        normal = ((own[:3] - own[[1, 2, 0]]) ** 2).sum(axis=0) / 2
        return (own if has_formula else np.sqrt(normal + 3 * (own[3:] ** 2).sum(axis=0))).ravel()

    start = time.perf_counter()
    result = study.run(simulate, progress=False)
    seconds, mass = time.perf_counter() - start, result.responses["mass"].value
    return f"{seconds / result.calls:.3f} s a call, mass {mass:.3f}, feasible: {result.feasible}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["growth", "features", "stresses"])
    parser.add_argument("--tolerance", type=float, default=0, help="of each gauge, in growth")
    parser.add_argument("--threads", type=int, default=1)
    given = parser.parse_args()
    if given.table == "features":
        return features(given.threads)
    if given.table == "stresses":
        print("One array: ", time_per_call(False, given.threads), flush=True)
        return print("Six arrays:", time_per_call(True, given.threads))
    print("inputs samples members  first/s  next/s peak MB")
    for size in SIZES:
        # A process of its own has a peak memory of its own.
        with ProcessPoolExecutor(1) as pool:
            print(pool.submit(grown, *size, given.tolerance, given.threads).result(), flush=True)


if __name__ == "__main__":
    main()
