"""What the samples so far say. Asking changes no later request."""

import json
import os
from typing import Any

import numpy as np

from ._errors import StateError
from ._layout import Layout
from ._records import Estimate, Result, Sensitivity, Standing, Tradeoff, Verdict
from ._tuning import Tunings
from ._types import Point, Quantity, Values


class Answers(Tunings):
    def _pairs(self, function: str, *arguments: Any) -> dict[str, tuple[Any, Any]]:
        """Calls a function that fills two arrays of responses."""
        layout = Layout(self, "responses")
        first, second = layout.empty(), layout.empty()
        self._call(function, *arguments, first, second, layout.size)
        seconds = layout.unpack(second)
        return {name: (value, seconds[name]) for name, value in layout.unpack(first).items()}

    def _estimates(self, function: str, *arguments: Any) -> dict[str, Estimate]:
        return {name: Estimate(*pair) for name, pair in self._pairs(function, *arguments).items()}

    def _variables(self, kind: str, function: str, *arguments: Any) -> Point:
        layout = Layout(self, kind)
        values = layout.empty()
        self._call(function, *arguments, values, values.size)
        return layout.unpack(values)

    def get_optimum(self) -> Point:
        """The best nominal design that is shown feasible, or else the closest."""
        return self._variables("designs", "get_optimum")

    def get_worst_case(self, response: str) -> Point:
        """The inputs at which a response of the optimum is at its worst."""
        return self._variables("inputs", "get_worst_case", response)

    def get_robust_values(self) -> dict[str, Estimate]:
        """Each response of the optimum by its measure."""
        return self._estimates("get_robust_values")

    def assess(self, design: Values) -> dict[str, Estimate]:
        """The same for any nominal design."""
        return self._estimates("assess", *self._per_design(design))

    def predict(self, inputs: Values) -> dict[str, Estimate]:
        """What the simulator is expected to give."""
        packed = Layout(self, "inputs").pack(inputs)
        return self._estimates("predict", packed, packed.size)

    def predict_many(self, points: Any) -> dict[str, Estimate]:
        """The same for many points, with a value for each.

        They are a matrix or a list with a row for each point, or a mapping or a data frame with
        a column for each input.
        """
        rows, layout = Layout(self, "inputs").pack_rows(points), Layout(self, "responses")
        values, errors = np.zeros((2, len(rows), layout.size))
        self._call("predict_many", rows.ravel(), rows.size, values, errors, values.size)
        spreads = layout.unpack_rows(errors)
        return {
            name: Estimate(own, spreads[name]) for name, own in layout.unpack_rows(values).items()
        }

    def get_sensitivities(self, design: Values, response: str) -> dict[str, Sensitivity]:
        """The Sobol indices of each uncertain quantity, for a response of a nominal design."""
        names = self.names("uncertain")
        first_order, total = np.zeros(len(names)), np.zeros(len(names))
        outputs = first_order, total, len(names)
        self._call("get_sensitivities", *self._per_design(design), response, *outputs)
        indices = map(Sensitivity, first_order.tolist(), total.tolist())
        return dict(zip(names, indices, strict=True))

    def get_ranges(self, design: Values) -> dict[str, tuple[Quantity, Quantity]]:
        """The lowest and the highest value of each response of a nominal design."""
        return self._pairs("get_ranges", *self._per_design(design))

    def get_yield(self, design: Values) -> Estimate:
        """The share of the parts built to a design that meet every constraint."""
        found = np.zeros(2)
        self._call("get_yield", *self._per_design(design), found, found[1:])
        return Estimate(*found.tolist())

    def get_tradeoff(self, limit: float) -> Tradeoff:
        """The best design that is shown feasible at a limit within the range of `set_tradeoff`."""
        layout, found = Layout(self, "designs"), np.zeros(2)
        design = layout.empty()
        self._call("get_tradeoff", limit, design, design.size, found, found[1:])
        return Tradeoff(layout.unpack(design), *found.tolist())

    def export_tradeoff_csv(self, path: str | os.PathLike[str]) -> None:
        """Writes the trade-off as a table."""
        self._call("export_tradeoff_csv", path)

    def check(self, design: Values) -> None:
        """Makes the next requests check a nominal design, such as a rounded optimum."""
        self._call("check", *self._per_design(design))

    def get_verdict(self, design: Values) -> Verdict:
        """Whether a nominal design is shown feasible."""
        found = np.zeros(2, np.int32)
        self._call("get_verdict", *self._per_design(design), found, found[1:])
        return Verdict(bool(found[0]), int(found[1]))

    def get_standing(self, design: Values) -> Standing:
        """Which of the four verdicts a nominal design has."""
        found = np.zeros(1, np.int32)
        self._call("get_standing", *self._per_design(design), found)
        return Standing(int(found[0]))

    def stop_reason(self) -> str:
        """Why nothing more is asked for; empty while the study goes on."""
        return self._text("stop_reason")

    def status_line(self) -> str:
        """One line on how the study stands."""
        return self._text("status_line")

    def progress_line(self) -> str:
        """The status line, or a cheaper one while simulations are quick."""
        return self._text("progress_line")

    def summary(self) -> str:
        """A few lines on the best design and its responses."""
        return self._text("summary")

    def write_report(self, path: str | os.PathLike[str]) -> None:
        """Writes one HTML page on the answer and why to trust it."""
        self._call("write_report", path)

    def plots(self) -> list[dict[str, Any]]:
        """The plots of that page as data; `figures` draws them."""
        with self._lock:
            if not (text := self._text("plots")):
                raise StateError(self.last_error())
        return list(json.loads(text))

    def set_live_report(self, path: str | os.PathLike[str] | None) -> None:
        """Keeps that page current as the study runs. None stops this."""
        self._call("set_live_report", path or "")

    def result(self) -> Result:
        """The answer as it now stands."""
        design, responses = self.get_optimum(), self.get_robust_values()
        units = {name: self._text("names", f"unit:{name}") for name in [*design, *responses]}
        return Result(
            design=design,
            responses=responses,
            units={name: unit for name, unit in units.items() if unit},
            feasible=bool(self.get_int("feasible")),
            checked=self.get_int("checked"),
            calls=self.get_int("calls"),
            failures=self.get_int("failures"),
            stop_reason=self.stop_reason(),
            summary=self.summary(),
            standing=Standing(self.get_int("standing")),
        )
