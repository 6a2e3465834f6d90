"""Merged twins and the proof by multipliers, against the DP."""

import pytest

from changeover._search import modes
from changeover._search.cycle import CycleSearch
from changeover._search.lagrangian import LagrangianSearch
from changeover._search.parameters import CYCLE
from tests.matrices import PLANT_KINDS, matrix, solve

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")


def answers(result):
    return {mode: (p.status, p.per_series, p.n_series) for mode, p in result.plans.items()}


def assert_equals_the_dp(times, **options):
    by_dp = solve(times, method="dp", check="off", **options)
    assert answers(solve(times, check="off", **options)) == answers(by_dp)


def counted(monkeypatch, owner, name):
    calls, function = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: (calls.append(given), function(*given))[1])
    return calls


@pytest.mark.parametrize("kind", PLANT_KINDS)
def test_merging_twins_changes_no_optimum(kind, monkeypatch):
    merges = counted(monkeypatch, modes, "_search_merged")
    for seed in range(9):
        options = [{}, {"max_series": 2}, {"campaign": 3, "start": "0"}][seed % 3]
        assert_equals_the_dp(matrix(kind, 9, seed), **options)
    assert merges


@pytest.mark.parametrize("kind", ["attributes", "banded", "plane", "sparse"])
def test_multipliers_prove_the_least_mean(kind, monkeypatch):
    monkeypatch.setattr(CYCLE, "effort_by_pairs", -1)
    monkeypatch.setattr(CycleSearch, "_search_locally", lambda *_: None)
    proofs = counted(monkeypatch, LagrangianSearch, "search_tree")
    for seed in range(3):
        assert_equals_the_dp(matrix(kind, 11, seed), mode="cycle")
    assert proofs


def test_two_hundred_parts_in_five_families_are_solved_as_a_handful(monkeypatch):
    merges = counted(monkeypatch, modes, "_search_merged")
    family = [part % 5 for part in range(200)]
    between = matrix("plane", 5) + 100
    between[range(5), range(5)] = 3
    result = solve(between[family][:, family], check="off")
    assert result.tour.per_series == solve(between).tour.per_series + 195 * 3
    assert result.cycle.status == "optimal"
    assert [len(merged.task.times) for merged, *_ in merges] == [5]
