"""A study, and the loop that runs it."""

import tempfile
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from tqdm import tqdm

from ._errors import ArgumentError, InternalError, StateError, StoppedError
from ._heartbeat import is_watched
from ._jobs import Jobs, Simulator
from ._records import Result
from ._views import Views

Progress = Callable[[str, int], object]
Own = TypeVar("Own", bound="Study")
REAL_OPTIONS = ("kappa", "stop_tolerance", "accuracy", "target", "coarse_cost")


class Study(Views):
    """One robust optimisation. The keywords are its options, such as `budget=60`.

    Values go in by name or in the order declared, and come out by name.
    """

    def __init__(self, **options: float | str) -> None:
        self._own(None)
        for key, value in options.items():
            kind = "string" if isinstance(value, str) else "real" if key in REAL_OPTIONS else "int"
            self._call(f"set_{kind}", key, value)

    def _own(self, pointer: int | None) -> None:
        super().__init__(pointer)
        self._simulators: dict[str | None, Simulator] = {}
        self._coarse: Simulator | None = None
        self._progress: Progress | None = None
        self._jobs = Jobs()
        # The inputs and outputs that there were when the simulator was first used.
        self._simulated: list[list[str]] | None = None

    def __enter__(self: Own) -> Own:
        return self

    def __exit__(self, *_: object) -> None:
        self.free()

    def copy(self: Own) -> Own:
        """The same definition, options and samples, for a what-if; no journal and no callbacks."""
        pointer = self._raw("copy")
        if not pointer:
            raise InternalError(self.last_error())
        other = object.__new__(type(self))
        other._own(pointer)
        return other

    def __copy__(self: Own) -> Own:
        return self.copy()

    def __deepcopy__(self: Own, _: object) -> Own:
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds a journal, so that every later release reads it."""
        with self._lock, tempfile.TemporaryDirectory() as folder:
            self.export_journal(path := Path(folder, "journal"))
            return {"journal": path.read_bytes(), "threads": self.get_int("threads")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._own(None)
        self.set_int("threads", state["threads"])
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "journal")).write_bytes(state["journal"])
            self.load(path)

    def set_simulator(self, simulate: Simulator) -> None:
        """Sets the function from a dict of inputs to the responses.

        For a point that cannot be simulated it returns None or NaN, or raises SimulationFailed.
        """
        self._simulators[None], self._simulated = simulate, None

    def set_gradient_simulator(self, simulate: Simulator) -> None:
        """Sets a simulator that returns (responses, gradients), as `tell_gradient` takes them."""
        self.set_int("gradients", 1)
        self.set_simulator(simulate)

    def set_coarse_simulator(self, simulate: Simulator) -> None:
        """Sets the coarse model, which takes and gives what the simulator does."""
        self._coarse = simulate

    def set_component_simulator(self, component: str, simulate: Simulator) -> None:
        """Sets the simulator of one component."""
        self.get_int(f"inputs:{component}")
        self._simulators[component] = simulate

    def set_progress(self, progress: Progress | None) -> None:
        """Sets a function of the progress line and the calls. It stops a run by returning True."""
        self._progress = progress

    def _check_simulators(self) -> None:
        components = self.names("components")
        for name in components:
            if name not in self._simulators:
                raise StateError(f"component {name!r} has no simulator; give run a dict of them")
        if not components and None not in self._simulators:
            raise StateError("there is no simulator; give run one, or use ask and tell")
        if (self._coarse is None) != (self.get_real("coarse_cost") == 0):
            raise StateError("a coarse model needs both set_coarse_cost and set_coarse_simulator")
        names = [self.names("inputs"), self.names("outputs")]
        if self._simulated not in (None, names):
            raise StateError(
                "variables or responses have changed since the simulator was set; give run one"
                " that takes and returns the present ones"
            )
        self._simulated = names

    def _step(self, executor: Executor | None, workers: int) -> bool:
        while len(self._jobs.running) < workers and (request := self.ask()):
            coarse = self._coarse if request.coarse else None
            self._jobs.start(request, coarse or self._simulators[request.component], executor)
        if not self._jobs.running:
            return False
        self._jobs.record_next(self)
        if self._progress and self._progress(self.progress_line(), self.get_int("calls")):
            raise StoppedError("the progress function asked to stop; call again to carry on")
        return True

    @contextmanager
    def _losing_nothing(self, executor: Executor | None) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.requeue()
            self._jobs.wind_down(self, executor)
            raise

    def step(self) -> bool:
        """Runs one simulation, and returns whether there was one to run."""
        self._check_simulators()
        with self._losing_nothing(None):
            return self._step(None, 1)

    def run(
        self,
        simulate: Simulator | Mapping[str, Simulator] | None = None,
        *,
        executor: Executor | None = None,
        workers: int = 1,
        progress: bool | None = None,
    ) -> Result:
        """Simulates until nothing is left, with up to `workers` at once on the executor.

        A system takes a simulator for each component. An exception in one, or Ctrl-C, is raised
        once those that are running have been recorded, and another call carries on. The progress
        bar is shown by default on a terminal and in a notebook.
        """
        if workers < 1 or (workers > 1 and executor is None):
            raise ArgumentError(f"workers: {workers} cannot run; give 1, or more with an executor")
        if isinstance(simulate, Mapping):
            for component, own in simulate.items():
                self.set_component_simulator(component, own)
        elif simulate is not None:
            self.set_simulator(simulate)
        self._check_simulators()
        self._heartbeat.is_shown = progress
        if progress is None:
            progress = is_watched()
        total = self.get_int("budget") * max(1, len(self.names("components")))
        style = "{elapsed} |{bar:20}| {desc}"
        bar = tqdm(total=total, bar_format=style, disable=not progress)
        with self._losing_nothing(executor), bar:
            while self._step(executor, workers):
                if progress:
                    bar.set_description_str(self.progress_line(), refresh=False)
                    coarse = self.get_int("coarse_calls") * self.get_real("coarse_cost")
                    bar.update(min(total, self.get_int("calls") + int(coarse)) - bar.n)
        return self.result()
