import math

import pytest

import egro


def test_a_unit_is_tuned_by_name_one_stage_at_a_time():
    study = egro.Study(budget=30)
    study.add_design("size", 1.75, 1.75)
    study.add_auxiliary("loose", 0.1, 0.6)
    study.set_tolerance_formula("size", "loose")
    study.add_environment_choice("season", ["winter", "summer"])
    study.add_tuning("trim", 0, 0.5)
    study.add_tuning("heater", 0, 0.2)
    study.set_observed("heater", ["size", "season"])
    study.add_objective("cost")
    study.set_formula("cost", "1 / loose")
    study.add_constraint("length", 2.1, 2.3)

    def simulate(x):
        assert list(x) == ["size", "season", "trim", "heater"]
        return [x["size"] + x["trim"] + x["heater"] + 0.2 * (x["season"] == "summer")]

    design = study.run(simulate).design
    assert design["loose"] == pytest.approx(0.35, abs=0.01)
    assert math.isnan(study.tune(design, {"size": 1.5}).settings["heater"])
    settings, keeps_limits = study.tune(design, {"size": 1.5, "season": "winter"})
    assert keeps_limits and 0.6 <= settings["trim"] + settings["heater"] <= 0.8
    with pytest.raises(egro.ArgumentError, match="the nearest is 'season'"):
        study.tune(design, {"size": 1.5, "seasons": "winter"})
