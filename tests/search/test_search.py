import math
from itertools import count, permutations
from unittest import mock

import highspy
import numpy as np
import pytest

from changeover._core.clock import Clock
from changeover._core.errors import SolverFailure
from changeover._core.task import Incumbent, Task
from changeover._reference import paths
from changeover._search.modes import search
from changeover._search.pairs import BackEnd, Pairs
from changeover._search.twins import Twins
from changeover._search.z_bounds import ZBounds
from changeover._solvers import highs, milp
from changeover._solvers.graph import arc_times
from changeover._stage_two.mean_cycle import MeanCycleLP
from changeover_models import cycle_model
from tests.brute import Brute
from tests.matrices import matrix, solve

WHOLE = ["uniform", "ties", "families", "plane", "sparse", "wide", "twins"]


@pytest.mark.parametrize("kind", WHOLE)
def test_the_ledger_bounds_each_pair_by_its_best_assignment(kind):
    times = matrix(kind, 6)
    z, z_bounds = np.array(Brute(times).z, dtype=float), ZBounds(times)
    assert (z_bounds.lower <= z).all()
    z_bounds.raise_all(0, np.pad(times, (0, 1)), thorough=True)
    assert (z_bounds.lower <= z).all()
    capped = np.minimum(times, times[np.isfinite(times)].max())
    for start, end in permutations(range(6), 2):
        rest = np.delete(np.delete(capped, end, axis=0), start, axis=1)
        least = min(rest[range(5), columns].sum() for columns in permutations(range(5)))
        assert z_bounds.lower[start, end] >= least


def test_twins_share_bounds_and_series_and_near_twins_do_not():
    times = matrix("uniform", 4)[np.ix_([0, 0, 1, 2, 3, 3], [0, 0, 1, 2, 3, 3])]
    times[0, 1] = times[1, 0] = times[4, 5] = 1
    times[5, 4] = 2
    z_bounds = ZBounds(times)
    twins = Twins(z_bounds)
    assert twins.first((1, 5)) == (0, 5)
    z_bounds.record((0, 2, 1, 3, 5, 4))
    twins.borrow_series((1, 4))
    assert z_bounds.order(1, 4) == (1, 2, 0, 3, 5, 4)
    z_bounds.raise_one((0, 4), 999)
    twins.share_bound((0, 4))
    assert np.argwhere(z_bounds.lower == 999).tolist() == [[0, 4], [1, 4]]


@pytest.mark.parametrize("lengths", [range(2, 15), range(2, 4), range(4, 5)])
def test_the_bounded_search_leaves_most_of_z_unsolved(lengths):
    times, free, found = matrix("plane", 14), np.zeros(14), {"cycle": Incumbent()}
    z_bounds = search(Task(times, free, free, ("cycle",), lengths), BackEnd(), found, Clock())
    z = paths.all_of_z(times)[0]
    assert found["cycle"].proved
    assert (z_bounds.lower <= z).all()
    assert (z <= z_bounds.upper).all()
    assert (z_bounds.lower < z_bounds.upper).sum() > 14 * 13 / 2


def test_two_cheap_cycles_do_not_pass_for_one_of_four_series():
    z = np.full((4, 4), 10.0) + np.diag([np.inf] * 4)
    z[0, 1] = z[1, 0] = z[2, 3] = z[3, 2] = 1
    for fewest, expected in ((4, 22), (2, 2)):
        model = cycle_model(range(4), arc_times(z), min_series=fewest, max_series=4, mean=0)
        assert milp.solve(model, "highs", Clock()).bound == pytest.approx(expected)
    # With l free, both cheap cycles together would reach 4 − 4 · 2.
    model = cycle_model(range(4), arc_times(z), mean=2)
    assert milp.solve(model, "highs", Clock()).bound == pytest.approx(-2)


def test_a_pair_is_tightened_only_as_far_as_rules_its_cycle_out():
    pairs = Pairs(matrix("plane", 12), BackEnd())
    lower = pairs.z_bounds.lower.copy()
    with mock.patch.object(
        pairs.engine, "tighten_bound", wraps=pairs.engine.tighten_bound
    ) as bound:
        pairs.tighten([(0, 1), (1, 0)], lower[0, 1] + lower[1, 0] + 5, Clock())
    assert bound.call_args.args[2] == lower[0, 1] + 5


def test_workers_change_nothing_even_among_ties():
    times = matrix("ties", 9)
    one, two = (solve(times, all_pairs=True, workers=workers) for workers in (1, 2))
    assert one.to_dict() == two.to_dict()


def test_without_a_time_limit_the_clock_decides_nothing(monkeypatch):
    limits, run = [], highspy.Highs.run
    monkeypatch.setattr(
        highspy.Highs, "run", lambda it: limits.append(it.getOptions().time_limit) or run(it)
    )
    times = matrix("banded", 24)
    steady = solve(times, check="off").to_dict()
    assert set(limits) == {math.inf}
    seconds = count(step=1000)
    monkeypatch.setattr("changeover._core.clock.time", mock.Mock(monotonic=lambda: next(seconds)))
    assert solve(times, check="off").to_dict() == steady


@pytest.mark.parametrize("module", ["circuit", "cycle"])
def test_an_lp_that_highs_calls_infeasible_without_proof_is_not_believed(module, monkeypatch):
    times = matrix("plane", 8)
    monkeypatch.setattr(highs, "solve_lp", lambda *_: False)
    with pytest.raises(SolverFailure, match="infeasible"):
        solve(times, mode="tour") if module == "circuit" else MeanCycleLP().solve(times, Clock())
