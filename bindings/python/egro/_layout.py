"""Between values by name and the library's arrays."""

import difflib
from collections.abc import Iterable
from typing import Any

import numpy as np

from ._errors import ArgumentError
from ._handle import Handle
from ._types import Array


def numbers(values: Any, what: str) -> Array:
    try:
        if values is None or np.iscomplexobj(values):
            raise TypeError
        return np.array(values, dtype=np.float64).ravel()
    except (TypeError, ValueError):
        raise ArgumentError(f"{what}: {values!r:.200} is not real numbers") from None


def nearest(word: str, known: Iterable[object]) -> str:
    found = difflib.get_close_matches(str(word), [str(name) for name in known], 1, 0)
    return f"the nearest is {found[0]!r}" if found else "there is none"


def columns_as_rows(labels: dict[str, list[str]], table: Any) -> Array:
    """The named columns of a mapping or a data frame, with each label as its position."""

    def column(name: str) -> Array:
        if name not in table:
            raise ArgumentError(f"there is no column {name!r}; {nearest(name, table.keys())}")
        places = {label: place + 1 for place, label in enumerate(labels[name])}
        cells = np.atleast_1d(table[name]).tolist()
        return numbers([places.get(cell, cell) for cell in cells] if places else cells, name)

    columns = [column(name) for name in labels]
    if len({own.size for own in columns}) > 1:
        raise ArgumentError(f"the columns {[*labels]} differ in length; give columns of one length")
    return np.column_stack(columns)


class Layout:
    """The names of one kind of array, such as "designs", "inputs" or "responses".

    With a ticket, they are the names that there were when it was handed out.
    """

    def __init__(self, study: Handle, key: str, ticket: int | None = None) -> None:
        then = "" if ticket is None else f"#{ticket}"
        names = study.names(key + then)
        self.kind = key.partition(":")[0]
        self.size = len(names) if then else study.get_int(key)
        self.is_of_variables = self.kind in ("designs", "inputs", "observed", "tunings")
        self.arrays = set(study.names("arrays" + then))
        self.places: dict[str, list[int]] = {}
        self.labels: dict[str, list[str]] = {}
        if len(set(names)) < self.size:
            names = [f"{self.kind[:-1]} {place + 1}" for place in range(self.size)]
        elif self.is_of_variables:
            # A shared error is observed, but is no variable.
            variables = set(study.names("inputs") if self.kind == "observed" else names)
            self.labels = {name: study.names(f"labels:{name}") for name in variables}
        self.names = names
        for place, name in enumerate(names):
            array = name.rpartition("[")[0]
            self.places.setdefault(array if array in self.arrays else name, []).append(place)

    def empty(self) -> Array:
        return np.full(self.size, np.nan)

    def unpack(self, values: Array) -> dict[str, Any]:
        """A number, a label or a NumPy array for each name."""

        def own(name: str, places: list[int]) -> Any:
            if name in self.arrays:
                return values[places]
            value = float(values[places[0]])
            labels = self.labels.get(name)
            return labels[round(value) - 1] if labels else value

        return {name: own(name, places) for name, places in self.places.items()}

    def pack_one(self, name: str, value: Any) -> Array:
        if name not in self.places:
            raise ArgumentError(
                f"{name!r} is not among the {self.kind}; {nearest(name, self.places)}"
            )
        labels = self.labels.get(name)
        if labels and isinstance(value, str):
            if value not in labels:
                raise ArgumentError(f"{name}: {value!r} is no label; {nearest(value, labels)}")
            value = labels.index(value) + 1
        found, wanted = numbers(value, name), len(self.places[name])
        if found.size != wanted:
            raise ArgumentError(f"{name}: it has {found.size} values; give {wanted}")
        return found

    def pack_rows(self, rows: Any) -> Array:
        """From a matrix, or from a mapping or a data frame with a column for each name."""
        if hasattr(rows, "keys"):
            return columns_as_rows({name: self.labels.get(name, []) for name in self.places}, rows)
        if isinstance(rows, list | tuple):
            rows = [self.pack(row) for row in rows]
            if any(row.size != self.size for row in rows):
                raise ArgumentError(f"each point needs {self.size} {self.kind}")
        elif np.ndim(rows) != 2 or np.shape(rows)[1] != self.size:
            raise ArgumentError(f"give a row for each point, with {self.size} {self.kind}")
        return numbers(rows, "points").reshape(-1, self.size)

    def unpack_rows(self, rows: Array) -> dict[str, Array]:
        """A value for each row; for an array, a row for each row."""
        return {
            name: rows[:, places if name in self.arrays else places[0]]
            for name, places in self.places.items()
        }

    def pack(self, values: Any, default: float | None = None) -> Array:
        """With a default, names may be left out. A simulator may return more than is wanted."""
        if not hasattr(values, "keys"):
            if not (isinstance(values, list | tuple) and len(values) == len(self.places)):
                return numbers(values, self.kind)
            values = dict(zip(self.places, values, strict=True))
        unknown = [name for name in values.keys() if name not in self.places]
        if unknown and (self.is_of_variables or default is not None):
            mend = nearest(unknown[0], self.places)
            raise ArgumentError(f"{unknown[0]!r} is not among the {self.kind}; {mend}")
        packed = np.full(self.size, np.nan if default is None else default, np.float64)
        for name, places in self.places.items():
            if name in values:
                packed[places] = self.pack_one(name, values[name])
            elif default is None:
                raise ArgumentError(f"the {self.kind} lack {name!r}; {nearest(name, unknown)}")
        return packed
