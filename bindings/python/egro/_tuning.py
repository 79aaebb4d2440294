"""Tolerances as decisions, and tunings that are set for each built unit."""

from collections.abc import Iterable
from math import nan

import numpy as np

from ._chance import Chance
from ._definition import _listed
from ._layout import Layout
from ._records import Tuning
from ._types import Values


class Tunings(Chance):
    def add_auxiliary(self, name: str, lower: float, upper: float) -> None:
        """Adds a design variable that only formulas see. The simulator is not given it."""
        self._call("add_auxiliary", name, lower, upper)

    def set_tolerance_formula(self, design: str, expression: str) -> None:
        """Makes a tolerance, or the standard deviation of a scatter, a formula in the design."""
        self._call("set_tolerance_formula", design, expression)

    def add_tuning(self, name: str, lower: float, upper: float) -> None:
        """Adds an input that is set for each built unit, and is no part of a design."""
        self._call("add_tuning", name, lower, upper)

    def set_observed(self, tuning: str, names: str | Iterable[str]) -> None:
        """Names what is known when a tuning is set: by default every error, and no condition."""
        self._call("set_observed", tuning, _listed(names))

    def tune(self, design: Values, measured: Values) -> Tuning:
        """The settings for a unit that is built to a nominal design.

        `measured` has a design variable as built, a shared error from -1 to 1, and a condition
        as it is. A tuning that observes something which is left out is set to NaN.
        """
        known, layout = Layout(self, "observed").pack(measured, nan), Layout(self, "tunings")
        settings, keeps_limits = layout.empty(), np.zeros(1, np.int32)
        outputs = settings, settings.size, keeps_limits
        self._call("tune", *self._per_design(design), known, known.size, *outputs)
        return Tuning(layout.unpack(settings), bool(keeps_limits[0]))
