"""Asking and telling, and the files that keep the samples."""

import os
from contextlib import suppress
from typing import Any

import numpy as np

from ._errors import ArgumentError, OutageError, StateError
from ._forks import keep_lock_from_forks
from ._handle import Handle
from ._layout import Layout, nearest, numbers
from ._records import Request, Sample
from ._types import Array, Point, Values

OK = 0


def _ticket(request: Request | int) -> int:
    return request.ticket if isinstance(request, Request) else request


class Samples(Handle):
    def _layout(self, kind: str, component: str | None) -> Layout:
        return Layout(self, f"{kind}:{component}" if component else kind)

    def _packed(self, kind: str, component: str | None, values: Values) -> tuple[Array, int]:
        packed = self._layout(kind, component).pack(values)
        return packed, packed.size

    def _as_asked(self, kind: str, request: Request | int, values: Values) -> tuple[Array, int]:
        """A request from before a change of the variables or responses is answered either way."""
        if component := self.ticket_component(request):
            return self._packed(kind, component, values)
        layout = Layout(self, kind, _ticket(request))
        if layout.size != self.get_int(kind):
            with suppress(ArgumentError):
                packed, size = self._packed(kind, None, values)
                if size == self.get_int(kind):
                    return packed, size
        packed = layout.pack(values)
        return packed, packed.size

    def _answer(self, request: Request | int, responses: Values) -> tuple[Array, int]:
        return self._as_asked("outputs", request, responses)

    def ask(self) -> Request | None:
        """The next simulation; None if an open one must be answered first, or none is left."""
        ticket, layout = np.zeros(1, np.int32), Layout(self, "inputs")
        inputs = layout.empty()
        try:
            if self._call("ask", ticket, inputs, inputs.size) != OK:
                return None
        except StateError as error:
            if self.get_int("outage"):
                raise OutageError(*error.args) from None
            raise
        number = int(ticket[0])
        if component := self.ticket_component(number):
            return Request(number, self.get_component_inputs(number), component)
        return Request(number, layout.unpack(inputs), coarse=self.get_ticket_coarse(number))

    def ticket_component(self, request: Request | int) -> str | None:
        """The component that an open request is for."""
        return self._text("ticket_component", _ticket(request)) or None

    def get_ticket_coarse(self, request: Request | int) -> bool:
        """Whether an open request is for the coarse model."""
        coarse = np.zeros(1, np.int32)
        self._call("get_ticket_coarse", _ticket(request), coarse)
        return bool(coarse[0])

    def get_component_inputs(self, request: Request | int) -> Point:
        """Its inputs, named as at the component's first instance."""
        layout = self._layout("inputs", self.ticket_component(request))
        inputs = layout.empty()
        self._call("get_component_inputs", _ticket(request), inputs, inputs.size)
        return layout.unpack(inputs)

    def tell(self, request: Request | int, responses: Values) -> None:
        """Answers a request. NaN makes the simulation a failure."""
        self._call("tell", _ticket(request), *self._answer(request, responses))

    def tell_partial(self, request: Request | int, responses: Values) -> None:
        """As `tell`, but NaN is only missing, and the other responses are used."""
        self._call("tell_partial", _ticket(request), *self._answer(request, responses))

    def tell_at(self, request: Request | int, inputs: Values, responses: Values) -> None:
        """As `tell`, for a simulation that ran at other inputs, such as rounded ones."""
        place = self._as_asked("inputs", request, inputs)
        self._call("tell_at", _ticket(request), *place, *self._answer(request, responses))

    def _jacobian(self, ticket: int, gradients: Any) -> Array:
        if not hasattr(gradients, "keys"):
            return numbers(gradients, "gradients")
        inputs, rows = Layout(self, "inputs", ticket), []
        for name in Layout(self, "outputs", ticket).places:
            if name not in gradients:
                raise ArgumentError(f"the gradients lack {name!r}; {nearest(name, gradients)}")
            own = gradients[name]
            rows.append(inputs.pack(own, 0) if hasattr(own, "keys") else numbers(own, name))
        return np.concatenate(rows)

    def tell_gradient(self, request: Request | int, responses: Values, gradients: Values) -> None:
        """As `tell`, with a row of slopes for each response: by name, or as a matrix."""
        answer = self._answer(request, responses)
        jacobian = self._jacobian(_ticket(request), gradients)
        self._call("tell_gradient", _ticket(request), *answer, jacobian, jacobian.size)

    def tell_failure(self, request: Request | int) -> None:
        """Answers a request whose simulation failed."""
        self._call("tell_failure", _ticket(request))

    def cancel(self, request: Request | int) -> None:
        """Takes back a request that was not run. It is no failure, and costs no budget."""
        self._call("cancel", _ticket(request))

    def requeue(self) -> None:
        """Hands out every open request again, before any new one."""
        self._call("requeue")

    def add_sample(self, inputs: Values, responses: Values) -> None:
        """Adds a simulation that was run before. It costs no budget."""
        self._call(
            "add_sample",
            *self._packed("inputs", None, inputs),
            *self._packed("outputs", None, responses),
        )

    def add_component_sample(self, component: str, inputs: Values, outputs: Values) -> None:
        """Adds a simulation of a component that was run before."""
        self._call(
            "add_component_sample",
            component,
            *self._packed("inputs", component, inputs),
            *self._packed("outputs", component, outputs),
        )

    def sample_component(self, number: int) -> str | None:
        """The component that a sample is of."""
        return self._text("sample_component", number) or None

    def get_sample(self, number: int) -> Sample:
        """Samples count from 1 to `get_int("recorded")`."""
        component = self.sample_component(number)
        given, returned = self._layout("inputs", component), self._layout("outputs", component)
        inputs, outputs = given.empty(), returned.empty()
        self._call("get_sample", number, inputs, inputs.size, outputs, outputs.size)
        return Sample(given.unpack(inputs), returned.unpack(outputs), component)

    def complete_sample(self, number: int, responses: Values) -> None:
        """Gives a sample the responses that were added after it. By name, some may be left out."""
        packed = Layout(self, "outputs").pack(responses, np.nan)
        self._call("complete_sample", number, packed, packed.size)

    def withdraw(self, number: int) -> None:
        """Takes a wrong sample out of use for good."""
        self._call("withdraw", number)

    def open_journal(self, path: str | os.PathLike[str]) -> None:
        """Creates a journal, or resumes from it. Call it after the definition."""
        self._call("open_journal", path)
        keep_lock_from_forks(self, path)

    def load(self, path: str | os.PathLike[str]) -> None:
        """Reads a journal, with its definition, into an empty study; even while it runs."""
        self._call("load", path)

    def export_journal(self, path: str | os.PathLike[str]) -> None:
        """Writes the study as it stands as a new journal, for `load`."""
        self._call("export_journal", path)

    def import_csv(self, path: str | os.PathLike[str]) -> None:
        """Adds the rows of a table as samples."""
        self._call("import_csv", path)

    def export_csv(self, path: str | os.PathLike[str]) -> None:
        """Writes every sample as a table."""
        self._call("export_csv", path)

    def import_component_csv(self, component: str, path: str | os.PathLike[str]) -> None:
        """As `import_csv`, for a component."""
        self._call("import_component_csv", component, path)

    def export_component_csv(self, component: str, path: str | os.PathLike[str]) -> None:
        """As `export_csv`, for a component."""
        self._call("export_component_csv", component, path)
