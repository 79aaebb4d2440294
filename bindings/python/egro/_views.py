"""A study as pandas frames and matplotlib figures. Neither package is needed until then."""

import csv
import importlib
import tempfile
from contextlib import suppress
from math import nan
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ._answers import Answers
from ._errors import ArgumentError
from ._layout import Layout
from ._samples import Samples

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

BLUE, GREY, GREEN, RED = "#14549c", "#6f7b88", "#2c7a4b", "#b3261a"
#: By the styles of the report: the colour and opacity of an area, and the colour and kind of a line.
AREAS = {"band": (BLUE, 0.15), "envelope": (BLUE, 0.35), "allowed": (GREEN, 0.16)}
LINES = {"robust": (BLUE, "-"), "nominal": (GREY, "--"), "limit": (RED, "-")}


def _optional(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        raise ModuleNotFoundError(f"this needs {package}; run `pip install {package}`") from error


def _drawn(plot: dict[str, Any]) -> "Figure":
    figure: Figure = _optional("matplotlib.figure").Figure(figsize=(5, 3.2), layout="constrained")
    figure.set_label(plot["kind"])
    axes, x, y = figure.subplots(), plot["x"], plot["y"]
    for mark in plot["marks"]:
        along, up = np.reshape(np.array(mark["points"], float), (-1, 2)).T
        if mark["style"] in AREAS:
            colour, opacity = AREAS[mark["style"]]
            axes.fill(along, up, color=colour, alpha=opacity)
        elif mark["style"] in LINES:
            colour, kind = LINES[mark["style"]]
            axes.plot(along, up, kind, color=colour)
        else:
            axes.plot(along, up, "o", color=BLUE, markersize=1.6 * mark["radius"])
    axes.set(xscale="log" if x["log"] else "linear", xlim=x["range"], ylim=y["range"])
    # A user's dollar signs are text, and not mathematics.
    axes.set_xlabel(x["title"], parse_math=False)
    axes.set_title(y["title"], loc="left", fontsize="medium", parse_math=False)
    if x["labels"]:
        axes.set_xticks(*zip(*x["labels"], strict=True), parse_math=False)
    return figure


class Views(Answers, Samples):
    def samples_frame(self, component: str | None = None) -> "DataFrame":
        """The samples in use by their numbers, with a column for each input and simulated value.

        A failed simulation has NaN. A system has a frame for each component.
        """
        pandas, components = _optional("pandas"), self.names("components")
        if (component or "") not in (components or [""]):
            raise ArgumentError(f"component {component!r}: give one of {components or [None]}")
        given, returned = self._layout("inputs", component), self._layout("outputs", component)
        rows = {}
        for number in range(1, self.get_int("recorded") + 1):
            # A withdrawn sample cannot be read.
            with suppress(ArgumentError):
                if self.sample_component(number) == component:
                    inputs, outputs = given.empty(), returned.empty()
                    self._call("get_sample", number, inputs, inputs.size, outputs, outputs.size)
                    rows[number] = [*given.unpack(inputs).values(), *outputs]
        columns = given.names + returned.names
        frame: DataFrame = pandas.DataFrame([*rows.values()], [*rows], columns)
        return frame.rename_axis("sample")

    def tradeoff_frame(self) -> "DataFrame":
        """The best design by the limit, with its objective and the standard error.

        A limit that no design is shown to keep has NaN.
        """
        pandas = _optional("pandas")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "tradeoff.csv")
            self.export_tradeoff_csv(path)
            _, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
        layout = Layout(self, "designs")
        columns = [*layout.names, "value", "error"]

        def cell(name: str, text: str) -> float | str:
            labels = layout.labels.get(name)
            if text and labels:
                # A table puts an apostrophe before a label that a spreadsheet would misread.
                return text if text in labels else text[1:]
            return float(text) if text else nan

        cells = [[*map(cell, columns, row[1:])] for row in rows]
        frame: DataFrame = pandas.DataFrame(cells, [float(row[0]) for row in rows], columns)
        return frame.rename_axis("limit")

    def figures(self) -> list["Figure"]:
        """The plots of the report. The label of each figure is its kind, such as "envelope"."""
        _optional("matplotlib")
        return [_drawn(plot) for plot in self.plots()]
