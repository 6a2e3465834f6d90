import math

import numpy as np
import pytest

import changeover
from changeover import CrossCheckError, InputError, Problem
from changeover._commands.tables import tabulation
from changeover._commands.tables.work import tabulate
from changeover._core.clock import Clock
from changeover._core.options import Options
from tests.commands.enumeration import CASES, KINDS, assert_tables_are_right, matrix


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("m", [2, 5])
def test_both_methods_list_what_enumeration_does(kind, m):
    problem = matrix(kind, m, seed=m)
    by_milp, by_dp = (
        changeover.tables(problem, ties=True, method=method, check="off").to_dict()
        for method in ("milp", "dp")
    )
    assert_tables_are_right(by_milp, problem)
    assert by_milp == by_dp


@pytest.mark.parametrize("name", ["no-tour", "one-way", "nothing", "five-series", "large-times"])
def test_cases_that_break_naive_code(name):
    problem = changeover.read(CASES / f"{name}.csv")
    found = changeover.tables(problem)
    assert_tables_are_right(found.to_dict(), problem)
    assert found.check == "dp"


def test_a_cut_list_holds_the_first_hundred_by_either_method():
    times = np.full((8, 8), np.inf)
    times[0, 1:7] = times[1:7, 1:7] = 1
    times[5, 7] = 1  # only A to H is possible, in 120 ways
    problem = Problem(tuple("ABCDEFGH"), times)
    for method in ("milp", "dp"):
        found = changeover.tables(problem, ties=True, method=method)
        assert found.pairs.cut.sum() == 1
        assert_tables_are_right(found.to_dict(), problem)


@pytest.mark.parametrize("method", ["milp", "dp"])
def test_cut_lists_of_cycles(method):
    problem = Problem(tuple("ABCDEF"), np.ones((6, 6)))
    found = changeover.tables(problem, ties=True, method=method, check="off")
    assert found.cycles.cut.tolist() == [False, False, False, True, True]
    assert found.winner == 2
    assert_tables_are_right(found.to_dict(), problem)


def test_times_on_three_scales():
    times = matrix("spread", 6, seed=1).times.copy()
    times[0, 1], times[2, :] = 1e30, times[2, :] + 1e11
    problem = Problem(tuple("ABCDEF"), times)
    assert_tables_are_right(changeover.tables(problem, ties=True).to_dict(), problem)


def test_one_part_and_the_frames_of_what_does_not_exist():
    alone = changeover.tables(CASES / "one-part.csv")
    assert (alone.winner, alone.cycles.per_series.tolist(), len(alone.pairs)) == (1, [0], 0)
    found = changeover.tables(CASES / "one-way.csv")
    assert found.winner is None
    assert found.z.loc["C", "A"] == found.two_series.loc["A", "C"] == math.inf
    assert math.isnan(found.z.loc["A", "A"])


@pytest.mark.parametrize("method", ["milp", "dp"])
@pytest.mark.parametrize("checks", [1, 30, 200])
def test_stopped_tables_hold_true_bounds_and_real_plans(method, checks):
    problem = matrix("spread", 9, seed=4)
    truth = changeover.SubsetTables(problem).tables().to_dict()

    class Counting(Clock):
        def check(self, seen=[]):  # noqa: B006
            seen.append(None)
            if len(seen) >= checks / (4 if method == "dp" else 1):
                self.interrupt.set()
            super().check()

    found = tabulate(problem, problem, Options(method=method), Counting(), ties=True)
    document = found.to_dict()
    assert found.interrupted and found.check == "none"
    assert {"feasible", "unknown"} & {row["status"] for row in document["z"]}
    for table, cost in (("z", "changeover"), ("cycles", "per_series")):
        for row, right in zip(document[table], truth[table], strict=True):
            assert row["bound"] <= right[cost] <= (row[cost] or math.inf)
            assert row["status"] != "optimal" or row[cost] == right[cost]
            assert row["status"] == "optimal" or row["cut"]


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda sheet: setattr(sheet.z[0, 1], "cost", 1), r"Z\[A, B\].*no order for it"),
        (lambda sheet: sheet.z[1, 2].orders.pop(), r"Z\[B, C\].*other ties"),
        (lambda sheet: sheet.cycles[3].orders.pop(), "3 series.*other ties"),
        (lambda sheet: sheet.cycles[2].__init__(87, 87, [(0, 1)]), "2 series.*435.*DP gives 365"),
    ],
)
def test_a_wrong_entry_fails_the_cross_check(spoil, words, homag, monkeypatch):
    list_ties = tabulation.list_ties
    monkeypatch.setattr(tabulation, "list_ties", lambda s, *rest: (list_ties(s, *rest), spoil(s)))
    with pytest.raises(CrossCheckError, match=words):
        changeover.tables(homag, ties=True)


def test_beyond_the_dp_the_check_is_by_windows(homag, monkeypatch):
    monkeypatch.setattr(tabulation, "AUTO_PARTS", 5)
    assert changeover.tables(homag).check == "windows"
    assert changeover.tables(homag, check="full").check == "dp"


def test_workers_change_nothing():
    problem = matrix("tied", 7, seed=2)
    assert changeover.tables(problem, workers=2).to_dict() == changeover.tables(problem).to_dict()


def test_a_cluster_changes_nothing():
    distributed = pytest.importorskip("distributed")
    problem = matrix("tied", 6, seed=2)
    settings = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.LocalCluster(host="127.0.0.1", **settings) as cluster:
        there = changeover.tables(problem, scheduler=cluster.scheduler_address)
    assert there.to_dict() == changeover.tables(problem).to_dict()


def test_the_parts_may_come_from_a_list_which_no_output_replaces(homag, tmp_path):
    (listed := tmp_path / "z.csv").write_text("A\nC\nF\n")
    assert changeover.tables(homag, parts_from=listed).parts == tuple("ACF")
    assert changeover.SubsetTables(homag, parts_from=listed).parts == tuple("ACF")
    with pytest.raises(InputError, match=r"z\.csv"):
        changeover.tables(homag, parts_from=listed, out=tmp_path)


def test_what_cannot_fit_is_refused():
    with pytest.raises(InputError, match="up to 200 parts"):
        changeover.tables(np.ones((201, 201)))
    with pytest.raises(InputError, match="--method dp"):
        changeover.tables(np.ones((23, 23)), method="dp")


def test_all_of_z_for_twenty_parts_is_equal_by_milp_and_dp(shared):
    found = changeover.tables(shared / "made" / "bander-20.csv", check="full")
    assert found.check == "dp"
    assert (found.pairs.status == "optimal").sum() == 380
