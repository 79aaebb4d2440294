import numpy as np
import pytest

import egro


def with_cases():
    study = egro.Study(budget=24)
    study.add_design("size", 1, 3)
    study.add_environment_choice("case", ["rest", "crash"])
    study.add_environment("load", 1, 2)
    study.add_objective("cost")
    study.set_formula("cost", "size")
    study.add_constraint("stress", upper=1)
    return study


def simulate(x):
    return {"stress": x["load"] * (1.5 if x["case"] == "crash" else 1) / x["size"]}


def test_observations_come_as_columns_with_labels():
    study = with_cases()
    columns = {"load": [1.2] * 9 + [1.4], "case": ["rest"] * 9 + ["crash"], "unused": []}
    study.set_observations(["case", "load"], columns)
    study.set_required_yield(0.85)
    result = study.run(simulate)
    assert result.feasible and result.design["size"] == pytest.approx(1.2, rel=0.01)
    assert study.get_failure_probability([1.6]).value == pytest.approx(0.1)
    assert study.get_reliability([1.6], "stress").design_point["case"] == "crash"


def test_observations_of_the_wrong_shape_are_refused():
    study = with_cases()
    for rows, words in [
        (np.ones((2, 4)), "rows of 2"),
        ({"case": [1]}, "no column 'load'"),
        ({"case": [1], "load": [1, 2]}, "one length"),
        ([["rest", 1]], "not real numbers"),
    ]:
        with pytest.raises(egro.ArgumentError, match=words):
            study.set_observations("case, load", rows)
