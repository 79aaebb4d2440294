"""Problems from the literature on reliability-based design."""

import numpy as np
from numpy import pi, sin, sqrt
from problem import Array, Problem


def three_curves(x: Array) -> list[Array]:
    """Youn and Choi 2004."""
    total, gap = x[0] + x[1] - 5, x[0] - x[1] - 12
    return [
        1 - x[0] ** 2 * x[1] / 20,
        1 - total**2 / 30 - gap**2 / 120,
        (x[0] ** 2 + 8 * x[1] + 5) / 80 - 1,
    ]


def wavy_limit(x: Array) -> list[Array]:
    """Lee and Jung 2008."""
    return [x[0] * sin(4 * x[0]) + 1.1 * x[1] * sin(2 * x[1]), 3 - x[0] - x[1]]


def buckling(x: Array) -> list[Array]:
    """A square column (Dubourg 2011)."""
    side, correction, modulus, length = x
    return [1.4622e6 - correction * pi**2 * modulus * side**4 / 12 / length**2]


def short_column(x: Array) -> list[Array]:
    """Kuschel and Rackwitz 1997."""
    capacity = x[0] * x[1] * x[4]
    return [4 * x[3] / (capacity * x[1]) + (x[2] / capacity) ** 2 - 1]


def cantilever(x: Array) -> list[Array]:
    """Wu, Shin, Sues and Cesare 2001."""
    width, depth, strength, modulus, sideways, down = x
    stress = 600 / (width * depth) * (down / depth + sideways / width)
    sag = 4e6 * np.hypot(down / depth**2, sideways / width**2) / (modulus * width * depth)
    return [stress / strength - 1, sag / 2.2535 - 1]


def bracket(x: Array) -> list[Array]:
    """Chateauneuf and Aoues 2008."""
    strut, beam, thickness, load, modulus, strength, density, length = x
    own_weight = 9.81 * density * beam * thickness * length
    moment = length * (load / 3 + own_weight / 18)
    euler = 27 * pi**2 * modulus * thickness * strut**3 / (192 * length**2)
    return [6 * moment / (beam * thickness**2) - strength, 3 * load + 1.5 * own_weight - euler]


def truss_sag(x: Array) -> list[Array]:
    """The truss of 23 bars (Lee and Kwak 2006)."""
    outer, middle, inner = x[4] + x[9], x[5] + x[8], x[6] + x[7]
    chords = (36 * outer + 100 * middle + 140 * inner) / (x[0] * x[2])
    return [chords + sqrt(2) * (2 * outer + 6 * middle + 10 * inner) / (x[1] * x[3]) - 0.1]


def four_branches(x: Array) -> list[Array]:
    """Waarts 2000."""
    along, across = (x[1] + x[2]) / sqrt(2), x[1] - x[2]
    return [np.maximum(abs(along) - 3 - 0.1 * across**2, abs(across) - 7 / sqrt(2))]


PUBLISHED = [
    Problem(
        "three_curves",
        [(0, 10)] * 2,
        "x0 + x1",
        three_curves,
        3,
        25,
        6.7289,
        0.013,
        scatter=("normal", 0.3, False),
    ),
    Problem(
        "six_sigma",
        [(0, 10)] * 2,
        "x0 + x1",
        three_curves,
        6,
        25,
        6.7263,
        0.013,
        scatter=("normal", 0.15, False),
    ),
    Problem(
        "wavy_limit",
        [(0, 3.7), (0, 4)],
        "(x0 - 3.7)^2 + (x1 - 4)^2",
        wavy_limit,
        2,
        45,
        1.326,
        0.013,
        scatter=("normal", 0.1, False),
    ),
    Problem(
        "buckling",
        [(150, 350)],
        "x0^2",
        buckling,
        1.644854,
        18,
        56861,
        110,
        randoms=[("lognormal", 0.6, 0.06), ("lognormal", 1e4, 500), ("lognormal", 3000, 30)],
    ),
    Problem(
        "short_column",
        [(5, 15), (15, 25)],
        "x0 * x1",
        short_column,
        2.5,
        40,
        216.18,
        1.1,
        randoms=[("normal", 500, 100), ("normal", 2000, 400), ("lognormal", 5, 0.5)],
        correlations={(0, 1): 0.5},
    ),
    Problem(
        "cantilever",
        [(1, 5)] * 2,
        "x0 * x1",
        cantilever,
        3,
        50,
        9.5206,
        0.048,
        randoms=[("normal", *own) for own in [(4e4, 2e3), (2.9e7, 1.45e6), (500, 100), (1e3, 100)]],
    ),
    Problem(
        "bracket",
        [(0.05, 0.3)] * 3,
        "39300 * x2 * (0.7698 * x0 + x1)",
        bracket,
        2,
        80,
        1390.4,
        14,
        scatter=("normal", 0.05, True),
        randoms=[
            ("gumbel", 1e5, 1.5e4),
            ("gumbel", 2e11, 1.6e10),
            ("lognormal", 2.25e8, 1.8e7),
            ("weibull", 7860, 786),
            ("normal", 5, 0.25),
        ],
    ),
    Problem(
        "truss_sag",
        [(6e-4, 6e-3), (3e-4, 3e-3)],
        "44 * x0 + 33.941 * x1",
        truss_sag,
        4.7,
        100,
        0.16615,
        0.0017,
        scatter=("normal", 0.05, True),
        randoms=[("lognormal", 2.1e11, 2.1e10)] * 2 + [("gumbel", 5e4, 7.5e3)] * 6,
    ),
    Problem(
        "four_branches",
        [(1, 1)],
        "x0",
        four_branches,
        3,
        60,
        2.223e-3,
        0.05 * 2.223e-3,
        "analysis",
        randoms=[("normal", 0, 1)] * 2,
    ),
]
