"""The largest error of the six Sobol indices of Ishigami's function, from random samples."""

import egro
import numpy as np

#: The first-order and the total index of each input, in closed form.
EXACT = [(0.3139, 0.5576), (0.4424, 0.4424), (0, 0.2437)]
SEEDS = 10


def largest_error(count: int, seed: int) -> float:
    study = egro.Study()
    study.add_design("fixed", 1, 1)
    for name in "abc":
        study.add_environment(name, -np.pi, np.pi)
    study.add_objective("y")
    for a, b, c in np.random.default_rng(seed).uniform(-np.pi, np.pi, (count, 3)):
        study.add_sample([1, a, b, c], [np.sin(a) * (1 + 0.1 * c**4) + 7 * np.sin(b) ** 2])
    return float(np.abs(np.subtract([*study.get_sensitivities([1], "y").values()], EXACT)).max())


if __name__ == "__main__":
    for samples in (60, 120, 250):
        errors = [largest_error(samples, seed) for seed in range(SEEDS)]
        print(f"{samples:4} samples: median {np.median(errors):.4f}, largest {max(errors):.4f}")
