"""Between values by name and the library's arrays."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import ArgumentError
from ._handle import Handle

Array = NDArray[np.float64]
#: By name, or in the order declared.
Values = Mapping[str, Any] | Sequence[Any] | ArrayLike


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
            raise ArgumentError(f"{name!r} is not among the {self.kind}; {nearest(name, self.places)}")
        labels = self.labels.get(name)
        if labels and isinstance(value, str):
            if value not in labels:
                raise ArgumentError(f"{name}: {value!r} is no label; {nearest(value, labels)}")
            value = labels.index(value) + 1
        found, wanted = numbers(value, name), len(self.places[name])
        if found.size != wanted:
            raise ArgumentError(f"{name}: it has {found.size} values; give {wanted}")
        return found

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
