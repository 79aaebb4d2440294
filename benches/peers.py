"""Times libegro beside libKriging and egobox, each on one thread. Run it with `make bench-peers`."""

import ctypes
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TypeAlias

import egobox
import numpy as np
import pylibkriging
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Call = Callable[..., int]

FITS = [(200, 10), (500, 10)]
SEARCH_CALLS, SEARCH_INPUTS = 60, 6
TEST_POINTS = 200
REPEATS = 3


def truth(rows: Array) -> Array:
    """A bowl with ripples, in which each input bends its neighbour and later ones matter less."""
    weights = 0.85 ** np.arange(rows.shape[1])
    terms = np.cosh(2 * rows - 0.8) + 0.4 * np.cos(5 * rows + 0.5 * np.roll(rows, 1, axis=1))
    return np.asarray(terms @ weights)


def pointer(array: Array) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


@contextmanager
def problem(inputs: int) -> Iterator[Call]:
    """Calls C functions by name on a new problem over the unit box."""
    library = ctypes.CDLL(sys.argv[1])
    library.egro_create.restype = ctypes.c_void_p
    handle = ctypes.c_void_p(library.egro_create())

    def call(name: str, *arguments: object) -> int:
        status = int(getattr(library, "egro_" + name)(handle, *arguments))
        if status < 0:
            raise RuntimeError(f"egro_{name} returned {status}")
        return status

    for index in range(inputs):
        call("add_design", b"x%d" % index, ctypes.c_double(0), ctypes.c_double(1))
    call("add_objective", b"y", 0)
    yield call
    library.egro_free(handle)


def miss(predicted: Array, tests: Array) -> float:
    return float(np.linalg.norm(predicted.ravel() - truth(tests)) / np.sqrt(len(tests)))


def egro_fit(rows: Array, tests: Array) -> float:
    width = rows.shape[1]
    values, predicted, error = truth(rows), np.zeros(len(tests)), np.zeros(1)
    with problem(width) as call:
        for index, row in enumerate(rows):
            call("add_sample", pointer(row), width, pointer(values[index:]), 1)
        for index, row in enumerate(tests):
            call("predict", pointer(row), width, pointer(predicted[index:]), pointer(error), 1)
    return miss(predicted, tests)


def libkriging_fit(rows: Array, tests: Array) -> float:
    model = pylibkriging.Kriging(truth(rows), rows, "gauss")
    return miss(model.predict(tests)[0], tests)


def egro_search() -> float:
    best, ticket, point = np.inf, ctypes.c_int32(), np.zeros((1, SEARCH_INPUTS))
    with problem(SEARCH_INPUTS) as call:
        call("set_int", b"budget", SEARCH_CALLS)
        call("set_real", b"stop_tolerance", ctypes.c_double(0))
        while call("ask", ctypes.byref(ticket), pointer(point), SEARCH_INPUTS) == 0:
            value = truth(point)
            call("tell", ticket, pointer(value), 1)
            best = min(best, value[0])
    return float(best)


def egobox_search() -> float:
    start = 2 * SEARCH_INPUTS + 1
    optimiser = egobox.Egor(SEARCH_INPUTS * [[0.0, 1.0]], n_doe=start, seed=1)
    run = optimiser.minimize(lambda rows: truth(rows).reshape(-1, 1), max_iters=SEARCH_CALLS - start)
    return float(run.result.y_doe.min())


def show(job: str, name: str, work: Callable[[], float]) -> None:
    fastest = np.inf
    for _ in range(REPEATS):
        before = time.process_time()
        figure = work()
        fastest = min(fastest, time.process_time() - before)
    print(f"{job:20}{name:12}{fastest:9.3f}{figure:21.6g}")


def main() -> None:
    print(f"{'job':20}{'library':12}{'seconds':>9}{'error or best value':>21}")
    random = np.random.default_rng(1)
    for count, width in FITS:
        rows, tests = random.random((count, width)), random.random((TEST_POINTS, width))
        show(f"fit {count} x {width}", "libegro", partial(egro_fit, rows, tests))
        show(f"fit {count} x {width}", "libKriging", partial(libkriging_fit, rows, tests))
    show(f"search {SEARCH_CALLS} x {SEARCH_INPUTS}", "libegro", egro_search)
    show(f"search {SEARCH_CALLS} x {SEARCH_INPUTS}", "egobox", egobox_search)


if __name__ == "__main__":
    main()
