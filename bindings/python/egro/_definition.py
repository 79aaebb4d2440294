"""The calls that describe a problem."""

import ctypes
import weakref
from collections.abc import Callable, Iterable
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._errors import ArgumentError
from ._handle import Handle
from ._interrupts import deferred_interrupt
from ._layout import Layout, numbers
from ._types import Array, Measure, Scale, Sense, Shape, Values

SENSES = {"minimize": 0, "maximize": 1, "minimise": 0, "maximise": 1}
DOUBLES = ctypes.POINTER(ctypes.c_double)
SIMULATOR = ctypes.CFUNCTYPE(
    ctypes.c_int32, DOUBLES, ctypes.c_int32, DOUBLES, ctypes.c_int32, ctypes.c_void_p
)


def _listed(names: str | Iterable[str]) -> str:
    if isinstance(names, str):
        return names
    words = list(names)
    for word in words:
        if not isinstance(word, str) or "," in word:
            raise ArgumentError(f"{word!r}: give a name or label as text, with no comma")
    return ",".join(words)


def _sense(name: str, sense: str | int) -> int:
    if not isinstance(sense, str):
        return sense
    if sense.lower() not in SENSES:
        raise ArgumentError(f"sense of {name!r}: {sense!r} is unknown; use one of {[*SENSES]}")
    return SENSES[sense.lower()]


class Definition(Handle):
    def _per_design(self, values: Values, default: float | None = None) -> tuple[Array, int]:
        packed = Layout(self, "designs").pack(values, default)
        return packed, packed.size

    def add_design(self, name: str, lower: float, upper: float) -> None:
        """Adds a variable to choose. The bounds limit its nominal value."""
        self._call("add_design", name, lower, upper)

    def add_environment(self, name: str, lower: float, upper: float) -> None:
        """Adds a condition that may take any value between its bounds."""
        self._call("add_environment", name, lower, upper)

    def add_design_choice(self, name: str, labels: str | Iterable[str]) -> None:
        """Adds a choice among labels. The simulator and the answers have the label itself."""
        self._call("add_design_choice", name, _listed(labels))

    def add_environment_choice(self, name: str, labels: str | Iterable[str]) -> None:
        """Adds a condition that may be any of some labels, such as load cases."""
        self._call("add_environment_choice", name, _listed(labels))

    def set_step(self, variable: str, step: float) -> None:
        """Lets a variable take only its lower bound and whole steps above it."""
        self._call("set_step", variable, step)

    def set_values(self, variable: str, values: ArrayLike) -> None:
        """Lets a variable take only the members of a catalogue."""
        catalogue = numbers(values, variable)
        self._call("set_values", variable, catalogue, catalogue.size)

    def set_tolerance(self, design: str, below: float, above: float | None = None) -> None:
        """Lets a design variable be built this much smaller or larger."""
        self._call("set_tolerance", design, below, below if above is None else above)

    def set_relative_tolerance(self, design: str, below: float, above: float | None = None) -> None:
        """The same in shares of the nominal value: 0.05 is 5%."""
        self._call("set_relative_tolerance", design, below, below if above is None else above)

    def add_error(self, name: str, shift: Values) -> None:
        """Adds an error z in [-1, 1] with which the design is built as x + z * shift."""
        self._call("add_error", name, *self._per_design(shift, 0))

    def add_relative_error(self, name: str, shift: Values) -> None:
        """Adds an error z in [-1, 1] with which the design is built as x * (1 + z * shift)."""
        self._call("add_relative_error", name, *self._per_design(shift, 0))

    def add_ball(self, names: str | Iterable[str]) -> None:
        """Confines uncertain quantities, each scaled to [-1, 1], to the unit ball."""
        self._call("add_ball", _listed(names))

    def set_normal(self, name: str, mean: float, sd: float) -> None:
        """Gives an uncertain quantity a normal distribution, cut at its range."""
        self._call("set_normal", name, mean, sd)

    def set_scale(self, name: str, scale: Scale) -> None:
        """Models a variable or a response on an "auto", "linear" or "log" scale."""
        self._call("set_scale", name, scale)

    def set_dependence(self, response: str, inputs: str | Iterable[str]) -> None:
        """Says that a response, an array or a member depends only on these variables."""
        self._call("set_dependence", response, _listed(inputs))

    def set_bounds(self, variable: str, lower: float, upper: float) -> None:
        """Moves the bounds of a variable, at any time."""
        self._call("set_bounds", variable, lower, upper)

    def set_unit(self, name: str, text: str) -> None:
        """Names the unit of a variable or a response. It is shown, and converts nothing."""
        self._call("set_unit", name, text)

    def set_start(self, design: Values) -> None:
        """Names the design to try first."""
        self._call("set_start", *self._per_design(design))

    def add_objective(self, name: str, sense: Sense | int = "minimize") -> None:
        """Adds the response to "minimize" or "maximize"."""
        self._call("add_objective", name, _sense(name, sense))

    def set_objective(self, response: str, sense: Sense | int = "minimize") -> None:
        """Makes another response the objective, at any time. The former one is only watched."""
        self._call("set_objective", response, _sense(response, sense))

    def remove_response(self, name: str) -> None:
        """Drops a constraint, an array or an output, at any time."""
        self._call("remove_response", name)

    def set_earlier_value(self, variable: str, value: float | str) -> None:
        """Says which value, or label, a new variable had in the samples from before it."""
        if isinstance(value, str):
            value = Layout(self, "inputs").pack_one(variable, value)[0]
        self._call("set_earlier_value", variable, value)

    def add_peak_objective(self, name: str, count: int) -> None:
        """Adds an array of responses, of which the largest is minimised."""
        self._call("add_peak_objective", name, count)

    def add_constraint(self, name: str, lower: float = -inf, upper: float = inf) -> None:
        """Adds a response that must stay within limits."""
        self._call("add_constraint", name, lower, upper)

    def add_constraint_array(
        self, name: str, count: int, lower: float = -inf, upper: float = inf
    ) -> None:
        """Adds an array of responses that must all stay within limits."""
        self._call("add_constraint_array", name, count, lower, upper)

    def set_limits(self, constraint: str, lower: float = -inf, upper: float = inf) -> None:
        """Moves the limits of a constraint, at any time."""
        self._call("set_limits", constraint, lower, upper)

    def add_output(self, name: str) -> None:
        """Adds a simulated value for formulas to use."""
        self._call("add_output", name)

    def add_output_array(self, name: str, count: int) -> None:
        """Adds an array of simulated values, which formulas take member by member."""
        self._call("add_output_array", name, count)

    def set_member_limits(
        self, array: str, lower: ArrayLike | None = None, upper: ArrayLike | None = None
    ) -> None:
        """Gives each member of an array its own limits. An infinite one, or None, is absent."""
        if lower is None and upper is None:
            raise ArgumentError(f"limits of {array!r}: give lower ones, upper ones, or both")
        given = numbers(upper if lower is None else lower, array)
        least = np.full(given.size, -inf) if lower is None else given
        most = np.full(given.size, inf) if upper is None else numbers(upper, array)
        self._call("set_member_limits", array, least, least.size, most, most.size)

    def set_member_labels(self, array: str, labels: str | Iterable[str]) -> None:
        """Says where each member of an array is, as in "66 MHz"."""
        self._call("set_member_labels", array, _listed(labels))

    def set_formula(self, response: str, expression: str) -> None:
        """Computes a response from inputs and outputs. The simulator leaves it out."""
        self._call("set_formula", response, expression)

    def add_design_constraint(
        self, name: str, expression: str, lower: float = -inf, upper: float = inf
    ) -> None:
        """Limits an expression in the nominal design, at no cost in simulations."""
        self._call("add_design_constraint", name, expression, lower, upper)

    def add_linear_constraint(
        self, name: str, coefficients: Values, lower: float = -inf, upper: float = inf
    ) -> None:
        """Limits a weighted sum of the nominal design, at no cost in simulations."""
        self._call("add_linear_constraint", name, *self._per_design(coefficients, 0), lower, upper)

    def set_measure(self, response: str, measure: Measure, level: float = 0) -> None:
        """Judges a response by "worst", "mean", "mean_sd", "quantile", "cvar" or "nominal".

        A constraint may have a "reliability", whose level is the index.
        """
        self._call("set_measure", response, measure, level)

    def set_simulation_error(
        self, response: str, absolute: float = 0, relative: float = 0, shape: Shape = "box"
    ) -> None:
        """Allows for simulated values that are wrong by these amounts."""
        self._call("set_simulation_error", response, absolute, relative, shape)

    def set_noise(self, response: str, sd: float) -> None:
        """Declares the scatter of a response between repeated runs."""
        self._call("set_noise", response, sd)

    def set_coarse_cost(self, share: float) -> None:
        """Declares a coarse model, of which a call costs this share of one of the simulator."""
        self._call("set_coarse_cost", share)

    def set_tradeoff(self, constraint: str, start: float, end: float) -> None:
        """Makes the search find the optimum for every limit of a constraint in a range."""
        self._call("set_tradeoff", constraint, start, end)

    def add_component(self, name: str, inputs: int, outputs: int) -> None:
        """Adds a costly component with a simulator of its own."""
        self._call("add_component", name, inputs, outputs)

    def add_instance(self, component: str, inputs: str | Iterable[str]) -> None:
        """Feeds a component with these variables."""
        self._call("add_instance", component, _listed(inputs))

    def set_component_outputs(self, component: str, names: str | Iterable[str]) -> None:
        """Names the outputs of a component."""
        self._call("set_component_outputs", component, _listed(names))

    def set_component_cost(self, component: str, cost: float) -> None:
        """Sets what a simulation of a component costs beside the others."""
        self._call("set_component_cost", component, cost)

    def set_system(self, function: Callable[[dict[str, Any], Array], Values]) -> None:
        """Sets the cheap function from the inputs, and all instances' outputs, to the responses.

        Call it after the definition. It is called many thousands of times.
        """
        inputs, responses = Layout(self, "inputs"), Layout(self, "outputs")
        # A strong reference would keep the study, and so its journal, until a collection.
        study = weakref.proxy(self)

        def callback(given: Any, n_given: int, wanted: Any, n_wanted: int, _: Any) -> int:
            try:
                if study._interrupts or study._raised:
                    return -1
                values = np.array(given[:n_given])
                found = responses.pack(function(inputs.unpack(values), values[inputs.size :]))
                if found.size != n_wanted:
                    raise ArgumentError(f"the system gave {found.size} values; give {n_wanted}")
                ctypes.memmove(wanted, found.ctypes.data, found.nbytes)
                return 0
            except BaseException as error:
                study._raised.append(error)
                return -1

        pointer = SIMULATOR(callback)
        with self._lock, deferred_interrupt():
            self._call("set_system", ctypes.cast(pointer, ctypes.c_void_p), None)
            self._callback = pointer
