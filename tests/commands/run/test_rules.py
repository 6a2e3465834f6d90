"""Scenarios that add rules, and runs that start from the base's plan."""

import json
from pathlib import Path

import pandas as pd
import pytest

import changeover
from changeover._driver import modes
from tests.matrices import matrix

DAIRY = Path(__file__).parents[2] / "fixtures" / "lines" / "dairy.toml"


def test_a_scenario_adds_its_rules_to_the_bases(write, solved, homag, tmp_path):
    file = write(
        'before = ["B", "C"]\n[scenarios.more]\nbefore = [["C", "D"]]\ndrop = "C"\nno_joint = "F"\n'
        '[scenarios.loop]\nbefore = ["C", "B"]'
    )
    table = changeover.run(file, out=tmp_path / "out").set_index("scenario")
    expected = changeover.solve(homag, before=[["B", "D"]], drop=["C"], no_joint=["F"])
    assert table.per_series["more"].tolist() == expected.to_frame().per_series.tolist()
    assert set(table.status["loop"]) == {"infeasible"}
    assert table.note["loop"].str.contains("contradict").all()
    (record,) = (tmp_path / "out").glob(f"runs/*/{table.run['more'].iloc[0]}.json")
    assert json.loads(record.read_text())["options"] == expected.constraints


def test_a_sweep_tells_what_each_rule_costs(write, solved):
    file = write(
        'mode = "cycle"\n[scenarios.r]\nno_joint = "F"\n'
        'sweep = { before = [[], ["B", "D"], [[["B", "C"], "D"]]], together = [["C", "E"]] }'
    )
    table = changeover.run(file)
    assert table.sweep_before.tolist() == ["none", "B<D", "B&C<D"]
    assert table.scenario[1] == "r[before=B<D, together=C&E]"
    assert (table.per_series[1], table.change[1], table.base_plan[1]) == (220, 37.5, "invalid")


def test_a_line_files_rules_hold_and_no_rule_changes_no_name(write, solved):
    file = write('mode = "tour"\n[scenarios.a]\n[scenarios.b]\nbefore = []', DAIRY.as_posix())
    table = changeover.run(file)
    assert (table.per_series.tolist(), table.run.nunique()) == ([370, 370], 1)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ('before = ["A", "Z"]', "scenarios.s: before: there is no part 'Z'"),
        ('together = [["A"]]', r"scenarios.s.together\[1\]: a rule takes two parts or more"),
        ('before = "A"', "is not a list"),
    ],
)
def test_a_faulty_rule_is_refused_before_any_run(write, keys, words):
    with pytest.raises(changeover.InputError, match=words):
        changeover.run(write(f"[scenarios.s]\n{keys}"), dry_run=True)


def test_a_stopped_run_is_no_dearer_than_the_base_plan(write, solved, tmp_path, monkeypatch):
    pd.DataFrame(matrix("banded", 9)).rename(index="P{}".format, columns="P{}".format).replace(
        float("inf"), 0
    ).to_csv(tmp_path / "nine.csv")
    search, started = modes.search, []

    def stopped(task, route, found, clock, **how):
        if how["known"]:
            return started.append(how["known"])
        return search(task, route, found, clock, **how)

    monkeypatch.setattr(modes, "search", stopped)
    file = write('[scenarios.s]\nset = { from = "P0", to = "P1", time = 1 }', "nine.csv")
    table = changeover.run(file, out=tmp_path / "out")
    assert started
    assert set(table.status) == {"feasible"}
    assert table.per_series.equals(table.base_plan_per_series)
    assert (table.change <= 0).all()


def test_a_stored_run_that_knew_no_base_plan_is_no_dearer(write, solved, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(modes, "search", lambda *_, **__: None)
        alone = changeover.run(write("scale = 2"), out=tmp_path / "out")
    assert set(alone.status) == {"unknown"}
    table = changeover.run(write("[scenarios.s]\nscale = 2"), out=tmp_path / "out")
    assert table.run.equals(alone.run)
    assert table.per_series.tolist() == [350, 570, 365]
