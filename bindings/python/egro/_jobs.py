"""The simulations that a study has started, and how each is recorded."""

import sys
from collections.abc import Callable
from concurrent import futures
from concurrent.futures import Executor, Future
from contextlib import suppress
from typing import Any

import numpy as np

from ._errors import ArgumentError, SimulationFailed
from ._interrupts import deferred_interrupt
from ._records import Request
from ._samples import Samples

Simulator = Callable[[dict[str, Any]], Any]
# On Windows a wait without end cannot be interrupted.
POLL_SECONDS = 0.5


def _tell(study: Samples, request: Request, future: Future[Any]) -> None:
    returned = None
    with suppress(SimulationFailed):
        returned = future.result()
    try:
        if returned is None:
            study.tell_failure(request)
        elif not study.get_int("gradients") or request.component:
            study.tell(request, returned)
        elif isinstance(returned, tuple) and len(returned) == 2:
            study.tell_gradient(request, *returned)
        else:
            raise ArgumentError("with gradients, the simulator returns (responses, gradients)")
    except ArgumentError as error:
        error.request, error.returned = request, returned
        raise


def _has_succeeded(study: Samples, request: Request, future: Future[Any]) -> bool:
    if future.cancelled() or future.exception() is not None or future.result() is None:
        return False
    returned = future.result()
    if study.get_int("gradients") and not request.component and isinstance(returned, tuple):
        returned = returned[0]
    return bool(np.isfinite(study._answer(request, returned)[0]).all())


class Jobs:
    """It outlives a run, so that the next one takes up what was left running."""

    def __init__(self) -> None:
        self.running: dict[Future[Any], Request] = {}
        # Ctrl-C also reaches the programs that these have started, so their failures mean nothing.
        self.interrupted: set[Future[Any]] = set()

    def start(self, request: Request, simulate: Simulator, executor: Executor | None) -> None:
        if request in self.running.values():
            return
        if executor is not None:
            with deferred_interrupt():
                self.running[executor.submit(simulate, dict(request.inputs))] = request
            return
        future: Future[Any] = Future()
        try:
            self.running[future] = request
            future.set_result(simulate(dict(request.inputs)))
        except BaseException as error:
            if not future.done():
                future.set_exception(error)
            if not isinstance(error, SimulationFailed):
                raise

    def record_next(self, study: Samples) -> None:
        """Waits for one to end, and records it. The simulator's own exception is raised."""
        while not (done := [future for future in self.running if future.done()]):
            futures.wait(self.running, POLL_SECONDS, futures.FIRST_COMPLETED)
        with deferred_interrupt():
            self._record(study, done[0])

    def _record(self, study: Samples, future: Future[Any]) -> None:
        request, is_interrupted = self.running.pop(future), future in self.interrupted
        self.interrupted.discard(future)
        if not is_interrupted or _has_succeeded(study, request, future):
            _tell(study, request, future)
        else:
            study.requeue()

    def wind_down(self, study: Samples, executor: Executor | None) -> None:
        """Records all that succeed, and leaves the others to be run again."""
        self.interrupted.update(self.running)
        # Other executors, such as Dask's, would cancel what is running too.
        if isinstance(executor, futures.ThreadPoolExecutor | futures.ProcessPoolExecutor):
            for future in self.running:
                future.cancel()
        if count := sum(not future.done() for future in self.running):
            print(f"egro: waiting for {count} to finish; Ctrl-C leaves them", file=sys.stderr)
        while self.running:
            for future in [future for future in self.running if future.done()]:
                with deferred_interrupt(), suppress(Exception):
                    self._record(study, future)
            futures.wait(self.running, POLL_SECONDS, futures.FIRST_COMPLETED)
