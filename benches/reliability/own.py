"""Problems with curved limits, several ways to fail, intervals and arrays.

Their optima are from `--optimum`, and a cost may be 1% above.
"""

import numpy as np
from numpy import exp, log, pi, sqrt
from problem import Array, Problem


def tie(x: Array) -> list[Array]:
    area, strength, load = x
    return [1e3 * load / (area * strength) - 1]


def portal(x: Array) -> list[Array]:
    """The three collapse mechanisms of a frame, whose sway grows with the load on it."""
    column, beam, strength, wind, snow = x
    hinge, ridge = strength * column**1.5, strength * beam**1.5
    sway = 5 * wind / (1 - 0.5 * np.tanh(snow / (40 * column**2)))
    corner = np.minimum(hinge, ridge)
    works = [sway / (2 * hinge + 2 * corner), 5 * snow / (2 * ridge + 2 * corner)]
    return [np.array([*works, (sway + 5 * snow) / (2 * hinge + 2 * ridge + 2 * corner)]) - 1]


def rotor(x: Array) -> list[Array]:
    """The whirl of an unbalanced rotor. Any direction of the unbalance is as bad as any other."""
    stiffness, damping, across, up, speed = x
    ratio = speed / sqrt(stiffness)
    gain = ratio**2 / np.hypot(1 - ratio**2, 2 * damping * ratio)
    return [sqrt(across**2 + up**2 + 0.3) * gain - 3]


def fatigue(x: Array) -> list[Array]:
    """A crack that grows by the Paris law, and the fracture of what is left."""
    wall, radius, crack, rate, power, pressure, toughness = x
    stress = pressure / wall * (1 + 0.6 * exp(-radius))
    cycles = 2 * crack ** (1 - power / 2) / (rate * stress**power)
    return [log(0.4 / cycles), stress * sqrt(crack + 0.3 * radius) / toughness - 1]


def bias(x: Array) -> list[Array]:
    """The current of a transistor stage at any supply and temperature, which peaks in between."""
    divider, emitter, bleed, gain, drop, supply, kelvin = x
    heat = kelvin / 300
    drive = (
        supply * divider / (1 + 0.06 * supply) - drop + 0.45 * (heat - 1) - 3 * (heat - 1.05) ** 2
    )
    current = drive / (emitter + 30 / (bleed * gain * heat**1.5))
    return [current - 1.25, 0.85 - current]


def absorber(x: Array) -> list[Array]:
    """A tuned mass, with a way to fail on each side of its frequency."""
    mass, tuning, damping, own = x
    r = np.linspace(0.7, 1.3, 41)[:, None] / own
    spring = (tuning / own) ** 2 + 2j * damping * tuning / own * r
    motion = (spring - r**2) / ((1 - r**2 + 0.04j * r) * (spring - r**2) - mass * r**2 * spring)
    return [abs(motion) / 7 - 1]


def chimney(x: Array) -> list[Array]:
    """The stress at 1,000 heights of a shell with ten gauges, in a wind with an uncertain profile."""
    wind, profile, strength, top_load, corrosion = x[10:]
    height = np.linspace(0, 0.999, 1000)[:, None]
    hats = np.maximum(0, 1 - abs(9 * height - np.arange(10)))
    wall, radius = hats @ x[:10] - corrosion, 1.5 - 0.7 * height
    lever = (1 - height ** (profile + 2)) / (profile + 2)
    moment = wind * (lever - height * (1 - height ** (profile + 1)) / (profile + 1))
    moment += 0.05 * top_load * (1.1 - height)
    return [(moment / radius**2 + 0.1 * top_load / radius) / (wall * strength) - 1]


def band_pass(x: Array) -> list[Array]:
    """The loss of an LC filter in dB over its mask, at 60 frequencies in the band and 60 outside."""
    mhz = np.r_[np.linspace(90, 110, 60), np.linspace(50, 66, 30), np.linspace(150, 200, 30)]
    omega = 2 * pi * mhz[:, None]
    coils, capacitors = (1j + 0.006) * omega * 2e-5, 1j * omega * 5e-5
    left, right = (capacitors * x[k + 1] + 1 / (coils * x[k]) for k in (0, 4))
    arm = coils * x[2] + 1 / (capacitors * x[3])
    loss = 20 * np.log10(abs(1 + (left + right + arm * (1 + left) * (1 + right)) / 2))
    return [loss[:60] - 1, 22 - loss[60:]]


PARTS = (23.1, 109.5, 304.4, 8.32, 23.1, 109.5)
OWN = [
    Problem(
        "tie",
        [(200, 2000)],
        "x0",
        tie,
        3.719016,
        20,
        778.7,
        3.9,
        randoms=[("lognormal", 400, 28), ("gumbel", 100, 30)],
    ),
    Problem(
        "portal",
        [(1, 4)] * 2,
        "8 * x0 + 10 * x1",
        portal,
        3.8,
        70,
        40.029,
        0.4,
        scatter=("lognormal", 0.05, False),
        randoms=[("lognormal", 30, 2.4), ("gumbel", 20, 7), ("gamma", 25, 7.5)],
    ),
    Problem(
        "rotor",
        [(1.5, 6), (0.05, 0.4)],
        "x0 + 4 * x1",
        rotor,
        3.5,
        60,
        2.8279,
        0.028,
        randoms=[("normal", 0, 1), ("normal", 0, 1), ("normal", 1, 0.05)],
    ),
    Problem(
        "fatigue",
        [(1, 6), (0.2, 3)],
        "x0 * (1 + 0.15 * x1)",
        fatigue,
        4.5,
        90,
        2.603,
        0.026,
        randoms=[
            ("weibull", 0.5, 0.2),
            ("lognormal", 1, 0.4),
            ("normal", 3, 0.1),
            ("gumbel", 1, 0.12),
            ("weibull", 1.5, 0.15),
        ],
        correlations={(1, 2): -0.6},
    ),
    Problem(
        "bias",
        [(0.2, 0.9), (0.5, 6), (0.2, 4)],
        "x2 + 2 * x0",
        bias,
        2.326348,
        80,
        2.037,
        0.02,
        "all",
        scatter=("normal", 0.015, True),
        randoms=[("lognormal", 150, 40), ("normal", 0.65, 0.015)],
        intervals=[(9.5, 10.5), (250, 380)],
    ),
    Problem(
        "absorber",
        [(0.02, 0.2), (0.75, 1.05), (0.05, 0.3)],
        "x0 + 0.1 * x2",
        absorber,
        3,
        90,
        0.08015,
        0.0008,
        scatter=("normal", 0.015, True),
        randoms=[("lognormal", 1, 0.025)],
    ),
    Problem(
        "chimney",
        [(0.3, 3)] * 10,
        " + ".join(f"{1.5 - 0.07 * k:.2f} * x{k}" for k in range(10)),
        chimney,
        3.8,
        150,
        14.527,
        0.145,
        randoms=[
            ("gumbel", 4, 1),
            ("normal", 0.3, 0.04),
            ("lognormal", 1.2, 0.08),
            ("normal", 2, 0.2),
            ("gamma", 0.03, 0.01),
        ],
    ),
    Problem(
        "band_pass",
        [(own / 1.4, own * 1.4) for own in PARTS],
        "1",
        band_pass,
        1.45,
        150,
        0.0738,
        0.01,
        "yield",
        scatter=("normal", 0.032, True),
    ),
]
