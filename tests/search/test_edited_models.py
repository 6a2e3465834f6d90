"""An analyst edits a copy of `models/`. The default route must not answer the old question."""

import json
import math
import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pyomo.core as pyo
import pytest

import changeover
import changeover_models
from changeover._core.samples import samples
from changeover._search import edited_models
from changeover._search.edited_models import EditedModel

HOMAG = samples() / "homag.csv"


def test_the_checksum_is_that_of_the_shipped_models():
    """After a change to `models/` that the search can honour, copy the new one into `SHIPPED`."""
    assert edited_models.checksum() == edited_models.SHIPPED


@pytest.fixture
def edit(monkeypatch):
    """Lets a function change each model that one builder returns."""

    def editing(name, change):
        build = getattr(changeover_models, name)

        def edited(*given, **keywords):
            change(model := build(*given, **keywords))
            return model

        models = SimpleNamespace(**{**vars(changeover_models), name: edited})
        monkeypatch.setattr(edited_models, "changeover_models", models)

    monkeypatch.setattr(edited_models, "_is_as_shipped", lambda: False)
    edited_models.require_unedited_models.cache_clear()
    yield editing
    edited_models.require_unedited_models.cache_clear()


@pytest.mark.parametrize("m", [2, 3, 4, 9, 90])
def test_models_that_say_the_same_pass(edit, m):
    built = []
    edit("path_model", built.append)
    edited_models.require_unedited_models(tuple(f"part {at}" for at in range(m)))
    assert [len(model.parts) for model in built] == [m, m]


def one_more_row(variable):
    def change(model):
        model.mine = pyo.Constraint(expr=model.component(variable)["A", "B"] == 0)

    return change


def one_more_variable(model):
    model.late = pyo.Var(bounds=(0, 1))


def doubled(model):
    model.changeover.expr = 2 * model.changeover.expr


def maximised(model):
    model.changeover.sense = -1


def squared(model):
    model.changeover.expr = model.changeover.expr**2


def loosened(model):
    model.leave["C"].set_value(model.leave["C"].body <= 1)


@pytest.mark.parametrize(
    ("builder", "change", "said"),
    [
        ("path_model", one_more_row("follows"), "a new constraint, 'mine'"),
        ("tour_model", one_more_row("follows"), "make the change in path_model"),
        ("cycle_model", one_more_row("series"), "a new constraint, 'mine'"),
        ("mean_cycle_model", one_more_row("share"), "make the change in path_model or cycle_model"),
        ("path_model", one_more_variable, "a new variable, 'late'"),
        ("cycle_model", one_more_variable, "a new variable, 'late'"),
        ("path_model", doubled, "objective"),
        ("cycle_model", maximised, "objective"),
        ("path_model", squared, "not linear"),
        ("path_model", loosened, r"leave\[C\] has been changed"),
        ("path_model", lambda model: model.one_end.deactivate(), "'one_end' has other rows"),
        ("path_model", lambda model: model.follows["E", "A"].fix(0), r"follows\[E,A\] is fixed"),
        ("path_model", lambda model: model.starts["B"].setub(0), r"starts\[B\]"),
        ("cycle_model", lambda model: model.n_series.setub(3), "n_series"),
        ("path_model", lambda model: model.starts["no such part"], "KeyError"),
    ],
)
def test_a_change_is_named_with_the_way_out(edit, builder, change, said):
    edit(builder, change)
    with pytest.raises(EditedModel, match=said) as refusal:
        changeover.solve(HOMAG)
    assert all(words in str(refusal.value) for words in (builder, "two-stage", "off"))


def test_the_way_out_honours_an_edited_file(tmp_path):
    folder = Path(changeover_models.__file__).parent
    file = shutil.copytree(folder, tmp_path / folder.name) / "_series.py"
    first, second = changeover.solve(HOMAG).path.series[0][:2]
    line = "    keep_before(model, before)\n"
    ban = f"    model.mine = pyo.Constraint(expr=model.follows[{first!r}, {second!r}] == 0)\n"
    file.write_text(file.read_text("utf-8").replace(line, line + ban), "utf-8")

    def solved(*flags):
        words = [sys.executable, "-m", "changeover", "solve", HOMAG, "--json", *flags]
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.run(words, env=environment, capture_output=True, text=True, check=False)

    refused, done = solved(), solved("--method", "two-stage", "--check", "off")
    assert refused.returncode == 2
    assert "Traceback" not in refused.stderr
    assert "--method two-stage" in " ".join(refused.stderr.split())
    homag = changeover.read(HOMAG)
    times = homag.times.copy()
    times[homag.parts.index(first), homag.parts.index(second)] = math.inf
    expected = changeover.solve(changeover.Problem(homag.parts, times))
    for mode, plan in expected.plans.items():
        if mode != "tour":  # the ban holds within a series, and not for the way back to its start
            assert json.loads(done.stdout)[mode]["per_series"] == plan.per_series
    assert expected.path.per_series > changeover.solve(HOMAG).path.per_series
