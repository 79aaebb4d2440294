import math
import re
from pathlib import Path

import numpy as np
import pytest
from spacer import assert_solved, simulate

import egro
from egro._prototypes import PROTOTYPES


def test_every_c_function_is_a_method():
    # The package sets the heartbeat itself, for its progress line and Ctrl-C.
    others = {"create", "version", "set_heartbeat"}
    assert {name for name in PROTOTYPES if not hasattr(egro.Study, name)} == others
    assert re.fullmatch(r"\d+\.\d+\.\d+", egro.__version__)


def test_the_manual_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for name in ("python.md", "arrays.md", "aids.md", "reliability.md", "tuning.md"):
        page = (Path(__file__).parents[3] / "docs" / name).read_text()
        for snippet in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
            exec(snippet, names)
        assert names["result"].feasible


def test_answers_come_by_name(study, tmp_path):
    while request := study.ask():
        study.tell(request, simulate(request.inputs))
    assert_solved(study.result())
    assert study.get_worst_case("stress") == pytest.approx({"size": 1, "load": 2}, abs=0.02)
    assert study.predict(np.array([1.25, 2]))["stress"].value == pytest.approx(1.6, rel=0.01)
    assert study.assess({"size": 1.35})["stress"].value == pytest.approx(1.6, rel=0.01)
    assert study.get_ranges([1.35])["stress"] == pytest.approx((1 / 1.45, 1.6), rel=0.02)
    assert study.get_yield([0.75]).value == pytest.approx(0.5, abs=0.03)
    assert not study.get_verdict([1.0]).feasible

    study.set_int("budget", 40)
    study.check({"size": 1.2})
    study.run(simulate)
    assert study.get_verdict([1.2]).checked > 0
    assert study.get_standing([1.2]) is study.result().standing is egro.Standing.CHECKED
    assert study.get_standing([0.8]) is egro.Standing.BREAKS_LIMIT
    other = study.copy()
    other.set_limits("stress", upper=1.6)
    assert other.get_optimum()["size"] == pytest.approx(1.35, abs=0.02)


def test_samples_can_be_moved_partial_cancelled_and_withdrawn(study, tmp_path):
    fresh = study.copy()
    study.tell_at(study.ask(), {"size": 1, "load": 1.5}, np.array([2, 1.5]))
    study.tell_partial(study.ask().ticket, {"cost": 2, "stress": math.nan})
    study.cancel(study.ask())
    study.add_sample([1.5, 1], [9, 9])
    study.withdraw(3)
    assert [study.get_int(key) for key in ("calls", "partial", "samples")] == [2, 1, 2]
    study.export_csv(tmp_path / "é.csv")
    fresh.import_csv(tmp_path / "é.csv")
    assert fresh.get_sample(1) == egro.Sample({"size": 1, "load": 1.5}, {"cost": 2, "stress": 1.5})


def test_labels_arrays_and_formulas_survive_a_journal(tmp_path):
    strength, along = {"<b>steel": 2, "brass": 1}, np.linspace(0.2, 1, 5)
    with egro.Study(budget=40) as study:
        study.add_design("depth", 1, 3)
        study.set_values("depth", np.arange(1, 3.1, 0.25))
        study.add_design_choice("metal", strength)
        study.add_objective("mass")
        study.set_formula("mass", "3 * depth")
        study.add_constraint_array("use", 5, upper=1)
        study.open_journal(tmp_path / "journal")
        study.run(lambda x: {"use": 4 * along / x["depth"] ** 2 / strength[x["metal"]], "log": ""})
    loaded = egro.Study()
    loaded.load(tmp_path / "journal")
    result = loaded.result()
    assert result.design == {"depth": 1.5, "metal": "<b>steel"}
    assert result.responses["use"].value == pytest.approx(along / 1.125, rel=1e-3)
    assert "&lt;b&gt;steel" in result._repr_html_() and "<b>steel" not in result._repr_html_()
    assert loaded.get_verdict([1.5, "<b>steel"]).feasible


def test_a_shared_error_by_name(study):
    study.add_error("etch", {"size": 0.15})
    assert study.run(simulate).design["size"] == pytest.approx(1.25, abs=0.01)


def test_gradients_by_name(study):
    def with_slopes(x):
        size, load = x["size"], x["load"]
        cost = {"size": math.exp(size / 2) / 2, "load": 0.25}
        return simulate(x), {"stress": [-load / size**2, 1 / size], "cost": cost}

    study.set_string("method", "local")
    study.set_int("budget", 300)
    study.set_gradient_simulator(with_slopes)
    assert_solved(study.run())


def test_a_system_and_an_exception_in_its_function():
    study = egro.Study(budget=12, threads=2)
    study.add_design("a", 0, 1)
    study.add_design("b", 0, 1)
    study.add_objective("miss")
    study.add_component("spring", 1, 1)
    study.add_instance("spring", ["a"])
    study.add_instance("spring", ["b"])
    study.set_system(lambda x, y: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        study.run({"spring": lambda x: math.sin(x["a"])})
    study.set_system(lambda x, y: {"miss": (y[0] - 0.3) ** 2 + (y[1] - 0.6) ** 2})
    wanted = {"a": math.asin(0.3), "b": math.asin(0.6)}
    assert study.run().design == pytest.approx(wanted, abs=0.01)


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda s: s.add_design("gap", 2, 1), ValueError, "gap"),
        (lambda s: s.add_design("a\0b", 1, 2), ValueError, "null"),
        (lambda s: s.add_design("gap", None, 2), ValueError, "number"),
        (lambda s: s.set_int("budget", 2**32 + 5), ValueError, "whole"),
        (lambda s: s.add_design_choice("metal", ["a,b"]), ValueError, "comma"),
        (lambda s: s.add_error("etch", {"sise": 1}), ValueError, "nearest is 'size'"),
        (lambda s: s.add_sample([1, 1], [1j, 1]), ValueError, "real"),
        (lambda s: s.add_sample([1, 1, 1], [1, 1]), ValueError, "inputs"),
        (lambda s: egro.Study(buget=3), ValueError, "buget"),
        (lambda s: s.run(), egro.StateError, "no simulator"),
        (lambda s: s.run(simulate, workers=2), ValueError, "executor"),
        (lambda s: s.import_csv("absent.csv"), OSError, "absent.csv"),
        (lambda s: (s.free(), s.ask()), egro.StateError, "freed"),
        (lambda s: s.plots(), egro.StateError, "sample"),
    ],
)
def test_misuse_is_an_exception(study, call, kind, words):
    with pytest.raises(kind, match=words):
        call(study)


def test_a_coarse_model_and_the_tradeoff(study, tmp_path):
    study.set_coarse_cost(0.1)
    study.set_tradeoff("stress", 1.25, 2.5)
    with pytest.raises(egro.StateError, match="set_coarse_simulator"):
        study.run(simulate)
    study.set_coarse_simulator(lambda x: {name: 0.9 * y for name, y in simulate(x).items()})
    assert_solved(study.run(simulate))
    assert study.get_int("coarse_calls") > 4
    design, value, error = study.get_tradeoff(1.6)
    assert 1.35 <= design["size"] < 1.37
    worst = simulate({"size": design["size"] + 0.1, "load": 2})["cost"]
    assert value == pytest.approx(worst, abs=3 * error + 1e-3)
    study.export_tradeoff_csv(tmp_path / "curve.csv")
    assert (tmp_path / "curve.csv").read_text().startswith('"limit of stress",size,cost')
