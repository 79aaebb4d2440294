"""Products that are adjusted after they are made. Each limit holds where it is at most zero."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import egro
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
#: From the inputs, which broadcast, to the objective and then the limits.
Simulator = Callable[..., Sequence[Any]]


class Design(NamedTuple):
    lower: float
    upper: float
    #: Its tolerance each way; under a yield, the standard deviation of its normal scatter.
    error: float


class Condition(NamedTuple):
    """Under a yield it is normal, and these bounds are two standard deviations out."""

    lower: float
    upper: float
    is_observed: bool = False


class Knob(NamedTuple):
    lower: float
    upper: float
    step: float = 0


class Problem(NamedTuple):
    name: str
    designs: Sequence[Design]
    conditions: Sequence[Condition]
    knobs: Sequence[Knob]
    simulate: Simulator
    limits: int
    optimum: float
    #: With one, the objective is judged at its nominal value.
    required_yield: float = 0

    @property
    def calls(self) -> int:
        return 15 * (len(self.designs) + len(self.conditions) + len(self.knobs))

    def study(self, seed: int, share: float) -> Any:
        study = egro.Study(budget=round(share * self.calls), seed=seed)
        observed = [f"x{i}" for i in range(len(self.designs))]
        for name, (lower, upper, error) in zip(observed, self.designs, strict=True):
            study.add_design(name, lower, upper)
            if self.required_yield:
                study.set_scatter(name, "normal", error)
            else:
                study.set_tolerance(name, error)
        for i, (lower, upper, is_observed) in enumerate(self.conditions):
            if self.required_yield:
                study.add_random(f"c{i}", "normal", (lower + upper) / 2, (upper - lower) / 4)
            else:
                study.add_environment(f"c{i}", lower, upper)
            observed += [f"c{i}"] * is_observed
        for i, (lower, upper, step) in enumerate(self.knobs):
            study.add_tuning(f"t{i}", lower, upper)
            study.set_observed(f"t{i}", observed)
            if step:
                study.set_step(f"t{i}", step)
        study.add_objective("cost", "minimize")
        for i in range(self.limits):
            study.add_constraint(f"g{i}", upper=0)
        if self.required_yield:
            study.set_measure("cost", "nominal", 0)
            study.set_required_yield(self.required_yield)
        return study


def valve(wire: Any, temperature: Any, screw: Any) -> list[Any]:
    """A relief valve whose spring is screwed down until it opens at 10 bar. The cost is the rise at full lift."""
    rate = 79e3 * np.exp(-4e-4 * temperature) * wire**4 / (8 * (24 + wire) ** 3 * 6)
    pressure = rate * screw / 20
    return [rate * 3 / 20, pressure - 10.4, 9.6 - pressure]


def ring(width: Any, gap: Any, film: Any, temperature: Any, volts: Any) -> list[Any]:
    """A ring resonator whose heater pulls it onto the laser. The cost is that power, and the laser's."""
    heat = volts**2 / (1 + 0.002 * temperature)
    index = np.tanh(2.2 * width * np.sqrt(film / 220))
    detuning = 30 * (index - 0.8) + 0.09 * heat + 0.02 * temperature
    line = 0.1 + 2.2 * np.exp(-7 * gap * np.sqrt(width / 0.45))
    cost = heat + 25 * line + 2 * np.exp(-6 * (width - 0.45))
    return [cost, detuning - 0.6 * line, -detuning - 0.6 * line]


def preload(spacer: Any, washer: Any, temperature: Any, shim: Any) -> list[Any]:
    """A bearing that a spring washer loads, with a shim from a box. The cost is the washer's compliance."""
    squeeze = 0.3 + spacer + shim - 10.6 + 4e-4 * temperature
    force = 900 * washer**2.5 * np.sinh(1.5 * squeeze)
    return [1 / washer**2.5 + 0.3 * (spacer - 9.6), force / 400 - 1.3, 0.7 - force / 400]


def tank(coil: Any, plate: Any, bias: Any, temperature: Any, trimmer: Any, trim: Any) -> list[Any]:
    """An oscillator with a trimmer for its frequency and a resistor for its swing. The cost is power and area."""
    capacitance = (plate + trimmer) * (1 + 1e-4 * temperature) + 0.3 * np.sqrt(bias)
    frequency = 5.033 / np.sqrt(coil * capacitance)
    current = bias / (1 + trim) * np.exp(-5e-4 * temperature)
    quality = 9 * coil**0.4 / (1 + 0.25 * trimmer)
    swing = 1.6 * np.tanh(0.02 * current * quality * np.sqrt(coil / capacitance))
    cost = 0.7 * current + 0.3 * bias + 0.5 * coil
    return [cost, frequency - 1.01, 0.99 - frequency, swing - 1.1, 1 - swing]


def reference(upper: Any, lower: Any, diode: Any, temperature: Any, trim: Any) -> list[Any]:
    """A band-gap reference with a trimmed resistor. The cost is its current and its area."""
    thermal = 8.617e-5 * (300 + temperature)
    current = thermal * np.log(diode) / lower
    junction = 1.2 - (0.56 - 0.026 * np.log(current / 5e-3)) * (1 + temperature / 300)
    volts = junction + current * (upper + trim)
    cost = 400 * current + 0.012 * (upper + lower) + 0.05 * diode
    return [cost, 100 * (volts - 1.198), 100 * (1.19 - volts)]


def absorber(
    mass: Any,
    spring: Any,
    damper: Any,
    mount: Any,
    frame: Any,
    load: Any,
    speed: Any,
    temperature: Any,
    clamp: Any,
    orifice: Any,
) -> list[Any]:
    """A machine with a vibration absorber, whose spring is clamped and whose damper is throttled on site."""
    damping = damper * orifice * np.exp(-0.006 * temperature)
    link = spring * (1 + clamp) + 1j * speed * damping
    own = link - mass * speed**2
    base = mount * (1 + 0.3j) - (frame + load) * speed**2
    motion = 1 / (base + link - link**2 / own)
    stroke = np.abs(motion * (link / own - 1))
    sag = (frame + load + mass) / mount
    cost = 4 * mass + frame + np.abs(motion) * mount
    return [cost, np.log(stroke / 1.1), np.log(np.abs(motion) / 0.3), sag - 2.2]


PROBLEMS = [
    Problem("valve", [Design(2.4, 4, 0.06)], [Condition(0, 120)], [Knob(4, 16)], valve, 2, 2.1286),
    Problem(
        "preload",
        [Design(9.8, 10.4, 0.15), Design(0.6, 1.4, 0.02)],
        [Condition(0, 80)],
        [Knob(0, 0.6, 0.1)],
        preload,
        2,
        1.0370,
    ),
    Problem(
        "ring",
        [Design(0.42, 0.52, 0.008), Design(0.15, 0.4, 0.01)],
        [Condition(215, 225, True), Condition(-8, 8)],
        [Knob(0, 5)],
        ring,
        2,
        16.472,
    ),
    Problem(
        "reference",
        [Design(60, 160, 1.5), Design(6, 16, 0.15), Design(6, 16, 0.2)],
        [Condition(-30, 30)],
        [Knob(0, 10)],
        reference,
        2,
        3.7722,
        0.97,
    ),
    Problem(
        "tank",
        [Design(4, 10, 0.3), Design(1, 5, 0.15), Design(1, 4, 0.15)],
        [Condition(-20, 80)],
        [Knob(0.1, 1.1), Knob(0, 0.6)],
        tank,
        4,
        5.1252,
    ),
    Problem(
        "absorber",
        [
            Design(0.2, 0.5, 0.005),
            Design(0.5, 1.2, 0.05),
            Design(0.1, 0.3, 0.01),
            Design(0.5, 0.9, 0.02),
            Design(0.8, 1.3, 0.02),
        ],
        [Condition(0, 0.2, True), Condition(1.55, 1.65), Condition(-10, 30, True)],
        [Knob(0, 0.4), Knob(0.7, 1.3)],
        absorber,
        3,
        # The best that any run has found; a search without the library has not been finished.
        1.9944,
    ),
]
