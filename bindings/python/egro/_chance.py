"""Distributions, yields, and how often a design fails."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ._definition import Definition, _listed
from ._errors import ArgumentError
from ._layout import Layout, columns_as_rows, numbers
from ._records import Probability, Reliability
from ._types import Family, Values


class Chance(Definition):
    def add_random(self, name: str, family: Family, mean: float, sd: float) -> None:
        """Adds a condition without bounds, by its mean and standard deviation.

        The family is "normal", "lognormal", "gumbel", "weibull", "gamma" or "uniform".
        """
        self._call("add_random", name, family, mean, sd)

    def set_scatter(self, design: str, family: Family, sd: float) -> None:
        """Lets a design variable be built with a distribution about its nominal value."""
        self._call("set_scatter", design, family, sd)

    def set_relative_scatter(self, design: str, family: Family, share: float) -> None:
        """The same with a share of the nominal value: 0.05 is 5%."""
        self._call("set_relative_scatter", design, family, share)

    def set_correlation(self, first: str, second: str, rho: float) -> None:
        """Correlates the normal scores of two uncertain quantities."""
        self._call("set_correlation", first, second, rho)

    def set_observations(self, names: str | Iterable[str], rows: Any) -> None:
        """Makes measured scenarios the distribution of some quantities. Repeats count.

        `rows` has a row for each scenario, or is a mapping or a data frame with a column
        for each name.
        """
        listed = _listed(names)
        columns = [name.strip() for name in listed.split(",")]
        if hasattr(rows, "keys"):
            labels = Layout(self, "inputs").labels
            rows = columns_as_rows({name: labels.get(name, []) for name in columns}, rows)
        values = numbers(rows, "observations")
        if np.ndim(rows) > 1 and np.shape(rows)[-1] != len(columns):
            raise ArgumentError(f"observations of {listed!r}: give rows of {len(columns)} values")
        self._call("set_observations", listed, values, values.size)

    def set_interval(self, name: str) -> None:
        """Takes a quantity at its worst for each built unit, instead of drawing it."""
        self._call("set_interval", name)

    def set_required_yield(self, share: float) -> None:
        """Requires a share of units to keep all constraints with no measure of their own."""
        self._call("set_required_yield", share)

    def add_yield_objective(self, name: str) -> None:
        """Maximises that share. The simulator leaves it out."""
        self._call("add_yield_objective", name)

    def get_failure_probability(self, design: Values, constraint: str = "") -> Probability:
        """How often a unit built to a nominal design breaks a constraint, or any."""
        found = np.zeros(3)
        outputs = found, found[1:], found[2:]
        self._call("get_failure_probability", *self._per_design(design), constraint, *outputs)
        return Probability(*found.tolist())

    def get_reliability(self, design: Values, constraint: str = "") -> Reliability:
        """The reliability index of that, the likeliest failure, and the shares of the risk."""
        layout, names, beta = Layout(self, "inputs"), self.names("uncertain"), np.zeros(1)
        inputs, shares = layout.empty(), np.zeros(len(names))
        outputs = inputs, inputs.size, shares, shares.size, beta
        self._call("get_reliability", *self._per_design(design), constraint, *outputs)
        by_name = dict(zip(names, shares.tolist(), strict=True))
        return Reliability(float(beta[0]), layout.unpack(inputs), by_name)
