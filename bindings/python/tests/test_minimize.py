import math

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import egro


def test_scipys_dicts_hold_in_the_worst_case_and_no_call_is_wasted(tmp_path):
    calls = []

    def cost(x, load, price):
        calls.append(x)
        return price * math.exp(x[0])

    def solve():
        return egro.minimize(
            cost,
            [1.8],
            (2,),
            bounds=[(0.5, 2)],
            constraints={"type": "ineq", "fun": lambda x, load: 2 - load[0] / x[0] * np.r_[1, 0.5]},
            tolerances=0.1,
            conditions=[(1, 2)],
            journal=tmp_path / "journal",
            options={"budget": 24},
        )

    found = solve()
    assert found.success and found.x == pytest.approx([1.105], abs=0.005)
    assert found.fun == pytest.approx(2 * math.exp(found.x[0] + 0.1), rel=1e-3)
    assert solve() == found and found.nfev == len(calls) <= 24
    assert found.study.get_verdict(found.x).feasible


def test_scipys_objects():
    found = egro.minimize(
        lambda x: -np.sin(x).sum(),
        bounds=Bounds([0, 0, 0], [1.5, 1.5, 1.5]),
        constraints=[
            LinearConstraint([[0, 0, 1]], ub=0.25),
            NonlinearConstraint(lambda x: np.exp(x[:2]), -np.inf, [2, 3]),
        ],
        options={"budget": 30},
    )
    assert found.x == pytest.approx([math.log(2), math.log(3), 0.25], abs=0.01)


def test_a_callback_stops_the_search():
    seen = []

    def watch(x):
        seen.append(x)
        if len(seen) == 3:
            raise StopIteration

    found = egro.minimize(lambda x: math.cosh(x[0]), bounds=[(-1, 2)], callback=watch)
    assert len(seen) == 3 and found.nfev < 12 and "callback" in found.message


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"bounds": [(0, None)]}, "finite"),
        ({"bounds": [0, 1]}, "for each variable"),
        ({"bounds": [(0, 1)], "tolerances": [1, 2]}, "give 1"),
        ({"bounds": [(0, 1)], "constraints": [{"type": "less", "fun": abs}]}, "ineq"),
        ({"bounds": [(0, 1)], "constraints": [abs]}, "dict"),
    ],
)
def test_bad_input_costs_no_call(keywords, words):
    with pytest.raises(egro.ArgumentError, match=words):
        egro.minimize(lambda x: pytest.fail("it was called"), **keywords)
