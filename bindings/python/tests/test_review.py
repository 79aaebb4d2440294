import copy
import io
import pickle
import sys
import typing
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pandas as pd
import pytest
from spacer import assert_solved, simulate

import egro


@pytest.fixture
def beam():
    study = egro.Study(budget=30)
    study.add_design("depth", 1, 3)
    study.add_design_choice("metal", ["=steel", "brass"])
    study.add_environment("load", 3, 4)
    study.add_objective("$mass")
    study.set_formula("$mass", "3 * depth")
    study.add_constraint_array("use", 5, upper=1)
    study.set_member_labels("use", ["$^{", "b", "c", "d", "root"])
    study.set_unit("depth", "mm")
    study.set_tradeoff("use", 0.1, 1.5)
    study.run(bend)
    return study


def bend(x):
    strength = 2 if x["metal"] == "=steel" else 1
    return {"use": x["load"] * np.linspace(0.2, 1, 5) / x["depth"] ** 2 / strength}


def test_frames_and_many_points(beam):
    beam.withdraw(2)
    samples = beam.samples_frame()
    assert [*samples.columns[:4], *samples.index[:2]] == ["depth", "metal", "load", "use[1]", 1, 3]
    assert samples["use[5]"].tolist() == [bend(row)["use"][4] for _, row in samples.iterrows()]
    predicted = beam.predict_many(samples)
    assert predicted["use"].value == pytest.approx(samples.iloc[:, 3:].to_numpy(), abs=0.01)
    assert predicted["$mass"].value == pytest.approx(3 * samples["depth"].to_numpy())
    one = beam.predict([2, "brass", 3.5])["use"]
    for points in ([[2, "brass", 3.5]], np.array([[2, 2, 3.5]])):
        assert egro.Estimate(*(own[0] for own in beam.predict_many(points)["use"])) == one
    with pytest.raises(egro.ArgumentError, match="3 inputs"):
        beam.predict_many(np.ones((3, 2)))

    curve = beam.tradeoff_frame()
    assert pd.isna(curve.loc[0.1]).all() and curve.loc[1.5, "metal"] == "=steel"
    assert curve.loc[1.5, "value"] == pytest.approx(3 * (2 / 1.5) ** 0.5, rel=0.01)


def test_figures_hold_the_true_envelope_and_draw_any_text(beam):
    figures = beam.figures()
    kinds = {"envelope", "tradeoff", "convergence", "slice", "validation"}
    assert {figure.get_label() for figure in figures} == kinds
    corners = figures[0].axes[0].patches[0].get_xy()
    assert sorted(corners[corners[:, 0] == 5, 1]) == pytest.approx([0.75, 1], abs=0.01)
    for figure in figures:
        figure.savefig(io.BytesIO(), dpi=30)


def test_a_missing_package_is_named(beam, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ModuleNotFoundError, match="pip install pandas"):
        beam.samples_frame()


def test_pickles_and_copies_give_equal_results(beam):
    result = beam.result()
    assert result.units == {"depth": "mm"} and pickle.loads(pickle.dumps(result)) == result
    for other in (pickle.loads(pickle.dumps(beam)), copy.copy(beam), copy.deepcopy(beam)):
        assert other.result() == result and other.get_sample(1) == beam.get_sample(1)
        other.set_limits("use", upper=0.8)
        assert other.result() != result
    assert beam.result() == result


def test_a_pickle_carries_on_from_any_stage(study):
    draft = egro.Study(seed=4, threads=2)
    draft.add_design("size", 0.5, 2)
    draft.set_unit("size", "m")
    draft = pickle.loads(pickle.dumps(draft))
    assert [draft.get_int("seed"), draft.get_int("threads"), *draft.names("unit:size")] == [
        4,
        2,
        "m",
    ]
    assert pickle.loads(pickle.dumps(egro.Study())).names("designs") == []

    whole, study = study, pickle.loads(pickle.dumps(study))
    request = study.ask()
    study = pickle.loads(pickle.dumps(study))
    study.tell(request, simulate(request.inputs))
    assert_solved(result := study.run(simulate))
    assert result == whole.run(simulate)


def test_the_literal_types_are_the_words_that_the_library_takes(study):
    for family in typing.get_args(egro.Family):
        study.copy().add_random("wind", family, 2, 0.1)
    for measure in typing.get_args(egro.Measure):
        study.copy().set_measure("stress", measure, 0.9)
    for sense in (*typing.get_args(egro.Sense), "MAXIMIZE"):
        study.copy().set_objective("stress", sense)
    with pytest.raises(egro.ArgumentError) as refusal:
        study.set_measure("stress", "best")
    assert all(word in str(refusal.value) for word in typing.get_args(egro.Measure))


def test_the_notebook_runs(tmp_path):
    notebook = nbformat.read(Path(__file__).parents[1] / "examples/filter.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path)
    shown = [own.get("data", {}) for cell in notebook.cells for own in cell.get("outputs", [])]
    assert any("<b>Feasible</b>" in own.get("text/html", "") for own in shown)
    assert any("image/png" in own for own in shown)
    assert "gain (dB)" in (tmp_path / "filter.html").read_text()
