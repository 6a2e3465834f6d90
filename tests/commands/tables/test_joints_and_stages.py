"""The tables under joint times and gaps, and by a whole MILP for every entry."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import changeover
import changeover_models
from changeover._commands.tables.result import implied_result
from tests.commands.enumeration import KINDS, assert_tables_are_right, matrix

METHODS = ["milp", "dp", "two-stage"]


@pytest.mark.parametrize("kind", KINDS)
def test_whole_models_list_what_enumeration_does(kind):
    problem = matrix(kind, 4, seed=3)
    found = changeover.tables(problem, method="two-stage", ties=True)
    assert_tables_are_right(found.to_dict(), problem)
    assert found.check == "dp" and found.stats.milp_solves >= 12


@pytest.mark.parametrize(
    "rules",
    [{"before": "A,C", "no_joint": "B"}, {"together": "A,D"}, {"before": ["A,B", "B,A"]}],
)
def test_whole_models_keep_the_rules(rules):
    problem = matrix("spread", 4, seed=1)
    by_milp, by_dp = (
        changeover.tables(problem, method=method, ties=True, **rules).to_dict()
        for method in ("two-stage", "dp")
    )
    assert by_milp == by_dp


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("kind", "joint_time"), [("tied", "diagonal"), ("sparse", 0.25)])
def test_every_joint_of_every_cycle_is_paid(method, kind, joint_time):
    times, own = matrix(kind, 4, seed=2).times, [3, 0, 1, 2]
    problem = changeover.Problem("ABCD", times + np.diag(own))
    found = changeover.tables(problem, joint_time=joint_time, method=method, ties=True)
    joint = own if joint_time == "diagonal" else [joint_time] * 4
    assert_tables_are_right(found.to_dict(), problem, joint)
    assert np.nanmin(found.two_series) == found.cycles.changeover[2]
    solved = changeover.solve(problem, joint_time=joint_time)
    assert implied_result(found).cycle.per_series == solved.cycle.per_series


def test_subset_tables_keep_the_diagonal_of_an_added_part():
    problem = changeover.Problem("ABCD", matrix("spread", 4, 2).times + np.diag([30, 0, 10, 20]))
    subsets = changeover.SubsetTables(problem, drop="D")
    subsets.add("D")
    found = subsets.tables(joint_time="diagonal", ties=True)
    assert_tables_are_right(found.to_dict(), problem, [30, 0, 10, 20])
    assert subsets.over_z(joint_time=5).z("A,B").loc["A", "B"] == found.z.loc["A", "B"] + 5
    times = dict.fromkeys("ABCD", 1)
    subsets.add("new", times_to=times, times_from=times)
    with pytest.raises(changeover.InputError, match="no time for 'new'"):
        subsets.tables(joint_time="diagonal")


def test_the_known_optima_under_joint_times(shared, cli):
    folder = shared / "schedules"
    for case in json.loads((folder / "joints.json").read_text()):
        done = cli("tables", folder / case["file"], *case["args"][:2], "--json")
        assert min(row["per_series"] for row in json.loads(done.stdout)["cycles"]) == case["cycle"]


def test_within_a_gap_every_entry_keeps_a_true_bound():
    problem = matrix("spread", 9, seed=4)
    truth = changeover.SubsetTables(problem).tables().to_dict()
    found = changeover.tables(problem, gap=25).to_dict()
    for table, cost in (("z", "changeover"), ("cycles", "per_series")):
        for row, right in zip(found[table], truth[table], strict=True):
            assert 0.75 * row[cost] <= row["bound"] <= right[cost] <= row[cost]
    assert "feasible" in {row["status"] for row in found["z"] + found["cycles"]}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "branch and cut"),
        (["--method", "dp"], "by the paper's dynamic"),
        (["--method", "two-stage"], "two stages of MILPs"),
    ],
)
def test_the_tables_say_what_solved(cli, homag, options, words):
    assert words in cli("tables", homag, "--drop", "D,E,F", *options).stdout


def test_whole_models_honour_an_edited_file_and_give_no_certificate(homag, tmp_path):
    folder = Path(changeover_models.__file__).parent
    file = shutil.copytree(folder, tmp_path / folder.name) / "_series.py"
    line = "    keep_before(model, before)\n"
    ban = "    model.mine = pyo.Constraint(expr=model.follows['A', 'B'] == 0)\n"
    file.write_text(file.read_text("utf-8").replace(line, line + ban), "utf-8")

    def run(command, *more):
        words = [sys.executable, "-m", "changeover", command, homag, "--drop", "D,E,F", "--json"]
        words += ["--method", "two-stage", "--check", "off", *more]
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.run(words, env=environment, capture_output=True, text=True, check=True)

    z = json.loads(run("tables").stdout)["z"]
    impossible = [row["start"] + row["end"] for row in z if row["status"] == "infeasible"]
    assert impossible == ["AC", "CB"]
    assert "your changes to the models" in run("solve", "--certificate", tmp_path / "p.json").stderr


def test_whole_models_prove_a_small_cycle_beside_a_huge_entry():
    times = [[0, 1e12, 1.7, 3.8], [1e12, 0, 1e12, 1.7], [0.6, 4.7, 0, 4], [2.6, 0.5, 2.1, 0]]
    problem = changeover.Problem("ABCD", times)
    assert_tables_are_right(changeover.tables(problem, method="two-stage").to_dict(), problem)
