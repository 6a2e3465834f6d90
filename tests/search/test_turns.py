"""Gaps, turns, the kept tree and the tallies, on matrices that the DP can check."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from changeover._core.clock import Clock, Stopped
from changeover._core.task import Incumbent, Task
from changeover._search.campaign import CampaignSearch
from changeover._search.cycle import CycleSearch
from changeover._search.lagrangian_tree import LagrangianTree
from changeover._search.modes import search
from changeover._search.pairs import BackEnd, Pairs
from changeover._search.parameters import CYCLE, TURNS
from changeover._search.turns import ModeSearch, Shared, Tolerance
from changeover._solvers import highs
from changeover._stage_one import relaxation, tree_search
from changeover._stage_one.heuristics import Rounding
from changeover._stage_one.lp import WarmLP
from tests.benchmarks import against_dp
from tests.matrices import matrix, solve

MODES = ("path", "tour", "cycle")


def searched(times, gap=0.0, **options):
    m, clock = len(times), Clock()
    task = Task(times, np.zeros(m), np.zeros(m), MODES, range(2, m + 1), gap=gap)
    incumbents = {mode: Incumbent() for mode in MODES}
    search(task, BackEnd(), incumbents, clock, **options)
    return incumbents, clock.tally


def test_every_path_of_the_search_agrees_with_the_dp():
    reached = Counter()
    for seed in range(20):
        _, columns, fault = against_dp.compare(seed)
        assert not fault
        reached.update(columns)
    assert set(reached) >= {"Joint times", "Gap", "Branched", "Multipliers"}


@pytest.mark.parametrize("options", [{}, {"joint_time": 7}, {"no_joint": ["0", "1"]}])
def test_a_tree_that_is_kept_while_the_multipliers_move_proves_the_optimum(monkeypatch, options):
    monkeypatch.setattr(relaxation, "_stalled", lambda *_: True)
    monkeypatch.setattr(CYCLE, "effort_by_pairs", -1)
    monkeypatch.setattr(CycleSearch, "_search_locally", lambda *_: None)
    monkeypatch.setattr(Rounding, "improve", lambda *_: None)
    set_claim, kept = LagrangianTree.set_claim, []

    def noting(tree, claim):
        kept.append(bool(tree._root.children))
        set_claim(tree, claim)

    monkeypatch.setattr(LagrangianTree, "set_claim", noting)
    for seed in range(4):
        cycle = solve(matrix("banded", 11, seed), mode="cycle", **options).cycle
        assert (cycle.status, cycle.check) == ("optimal", "dp")
    assert any(kept)


def test_a_gap_saves_work_keeps_its_promise_and_gives_the_same_plans_each_time():
    times = matrix("plane", 22)
    (best, all_work), (near, some_work) = searched(times), searched(times, gap=0.05)
    assert some_work.lp_solves < all_work.lp_solves
    for mode in MODES:
        assert near[mode].bound <= best[mode].mean <= near[mode].mean
        assert near[mode].within(0.05)
    assert solve(times, gap=5).plans == solve(times, gap=5).plans


def test_a_mode_gets_its_next_turn_before_another_has_finished(monkeypatch):
    monkeypatch.setattr(relaxation, "_stalled", lambda *_: True)
    monkeypatch.setattr(TURNS, "effort", 1)
    monkeypatch.setattr(TURNS, "effort_per_pair", 0)
    with against_dp.spy(ModeSearch, "run") as run:
        incumbents, _ = searched(matrix("banded", 18))
    turns = [call.args[0] for call in run.call_args_list[len(MODES) :]]
    changes = sum(one is not other for one, other in pairwise(turns))
    assert changes > len(MODES)
    assert all(each.proved for each in incumbents.values())


@pytest.mark.parametrize("all_pairs", [False, True])
def test_the_tallies_count_what_was_done(monkeypatch, all_pairs):
    monkeypatch.setattr(relaxation, "_stalled", lambda *_: True)
    with (
        against_dp.spy(highs, "solve_lp") as solve_lp,
        against_dp.spy(tree_search.Tree, "advance") as advance,
        against_dp.spy(WarmLP, "add_cuts") as add_cuts,
    ):
        _, tally = searched(matrix("banded", 13, 2), all_pairs=all_pairs)
    assert (tally.lp_solves, tally.milp_solves) == (solve_lp.call_count, 0)
    assert tally.nodes == advance.call_count
    # The LP also gets rows for branching, and those of another LP as a head start.
    assert 0 < tally.cuts <= sum(len(call.args[1]) for call in add_cuts.call_args_list)
    if all_pairs:
        assert 13 * 12 / 2 < tally.pairs_solved <= 13 * 12
    else:
        assert tally.nodes > 0
        assert tally.pairs_solved < 13 * 12 / 2


@pytest.mark.parametrize("n_series", [1, 4, 20])
def test_a_campaign_with_no_time_left_is_made_from_a_known_tour(n_series):
    times, last = matrix("uniform", 7), np.where(np.arange(7) == 3, 0, np.inf)
    task = Task(times, np.arange(7.0), last, ("campaign",), range(2, 8), n_series, joint=np.ones(7))
    pairs, plan = Pairs(times, BackEnd(), joint=task.joint), Incumbent()
    pairs.z_bounds.record(tuple(range(7)))
    with pytest.raises(Stopped):
        CampaignSearch(Shared(task, BackEnd(), pairs, Tolerance()), plan).adopt(Clock.lasting(0))
    assert len(plan.series) == n_series
    assert all(one[-1] == other[0] for one, other in pairwise(plan.series))
    assert plan.cost == task.steps("campaign", plan.series).sum() < np.inf
