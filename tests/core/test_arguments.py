"""An argument of the wrong kind is an InputError that names it."""

import inspect
import pickle

import numpy as np
import pytest

import changeover
from changeover import plots

M = [[0, 1, 7], [4, 0, 2], [3, 6, 0]]
LABELS = {"start", "end", "set_for"}  # any value may be a part's name


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: changeover.plan({}), "plan: file must be a path, not {}."),
        (lambda: changeover.run(None), "run: file must be a path or a dictionary, not None."),
        (lambda: changeover.solve(M, drop=3), "solve: drop must be a list of parts, not 3."),
        (lambda: changeover.solve(M, all_pairs="no"), "all_pairs must be True or False"),
        (lambda: changeover.tables(M, time_limit="3"), "time_limit must be a number of seconds"),
        (lambda: changeover.SubsetTables(M).z(2), "SubsetTables.z: parts must be"),
        (lambda: plots.mode_bars(changeover.solve(M), ax=[]), "ax must be one Axes"),
        (lambda: changeover.solve_model(None, solver=None), "solver must be text"),
    ],
)
def test_the_message(call, words):
    with pytest.raises(changeover.InputError) as caught:
        call()
    assert words in str(caught.value)


def test_no_function_lets_a_strange_object_raise_anything_else(homag, tmp_path):
    good = {
        "source": M,
        "line": M,
        "demand": {"week": [1, 2]},
        "plan": [1, 2, 3],
        "out": tmp_path / "m.lp",
        "path": tmp_path / "r.xlsx",
        "file": homag.with_name("plant.toml"),
        "model": changeover.build_model(M),
        "subject": changeover.solve(M),
        "result": changeover.solve(M),
        "tables": changeover.tables(M),
        "schedule": changeover.schedule(M, {"week": [1, 2]}),
    }
    things = [getattr(module, name) for module in (changeover, plots) for name in module.__all__]
    for function in filter(inspect.isfunction, things):
        parameters = inspect.signature(function).parameters
        needed = {name: good[name] for name, p in parameters.items() if p.kind < p.KEYWORD_ONLY}
        for name in parameters.keys() - LABELS - {"reading", "sheet", "column"}:
            with pytest.raises(changeover.InputError):
                function(**needed | {name: object()})


def test_a_function_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(changeover.solve)) is changeover.solve


def test_loose_values_keep_the_meaning_that_they_had_in_the_first_release():
    for yes, no in ((1.0, 0.0), ("yes", ""), ([1], []), (np.True_, np.False_)):
        assert changeover.read(M, transpose=yes).times[0, 1] == 4
        assert changeover.read(M, transpose=no).times[0, 1] == 1
    assert changeover.solve(M, solver=False).tour.changeover == 6
    assert hasattr(changeover.build_model(M, stage=2.0), "series")


def test_a_time_limit_may_be_a_number_of_numpy():
    limit = np.float32(600)
    assert changeover.solve(M, time_limit=limit, formulation="mtz").tour.changeover == 6
    assert set(changeover.compare(M, time_limit=limit).status) == {"optimal"}


@pytest.mark.parametrize(
    ("function", "typed", "meant"),
    [
        (changeover.read, "shet", "sheet"),
        (changeover.solve, "jointtime", "joint_time"),
        (changeover.plan, "timelimit", "time_limit"),
        (changeover.run, "worker", "workers"),
        (changeover.solve_model, "solvr", "solver"),
    ],
)
def test_an_unknown_keyword_is_still_a_type_error_and_gets_a_suggestion(function, typed, meant):
    with pytest.raises(TypeError, match=f"no keyword '{typed}'. Did you mean '{meant}'") as caught:
        function("unread.toml", **{typed: 1})
    assert isinstance(caught.value, changeover.InputError)
