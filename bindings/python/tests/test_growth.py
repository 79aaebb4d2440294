import math

import numpy as np
import pytest
from spacer import simulate

import egro


def with_sag(x):
    return {**simulate(x), "sag": x["load"] / x["size"] ** 2 * np.array([0.5, -1])}


def add_sag(study):
    study.add_output_array("sag", 2)
    study.set_member_labels("sag", ["middle", "tip"])
    study.add_constraint_array("droop", 2, upper=9)
    study.set_formula("droop", "abs(sag)")
    study.set_member_limits("droop", upper=[0.8, 1])


def test_a_limit_is_added_to_a_finished_study(study):
    calls = study.run(simulate).calls
    add_sag(study)
    study.set_int("budget", 40)
    with pytest.raises(egro.StateError, match="changed since the simulator was set"):
        study.run()
    assert study.get_int("calls") == calls
    study.complete_sample(1, {"sag": with_sag(study.get_sample(1).inputs)["sag"]})
    assert study.get_int("partial") == calls - 1
    result = study.run(with_sag)
    assert result.feasible and result.design["size"] == pytest.approx(2**0.5 + 0.105, abs=0.005)
    assert "droop[2] at tip" in result.summary


def test_open_requests_are_answered_with_the_former_names_or_the_present_ones(study):
    requests = [study.ask() for _ in range(4)]
    study.add_environment_choice("season", ["winter", "summer"])
    study.set_earlier_value("season", "summer")
    add_sag(study)
    study.tell(requests[0], simulate(requests[0].inputs))
    study.tell(requests[1], with_sag(requests[1].inputs))
    study.tell(requests[2], [1, 2])
    study.tell_at(requests[3], requests[3].inputs, simulate(requests[3].inputs))
    samples = [study.get_sample(number) for number in (1, 2, 3, 4)]
    assert [math.isnan(own.responses["sag"][0]) for own in samples] == [True, False, True, True]
    assert {own.inputs["season"] for own in samples} == {"summer"}


def test_the_objective_is_exchanged_and_the_former_one_dropped(study):
    study.run(simulate)
    study.set_objective("stress", "MINIMISE")
    study.remove_response("cost")
    assert list(study.result().responses) == ["stress"]
    assert study.get_optimum()["size"] == pytest.approx(2, abs=0.01)
