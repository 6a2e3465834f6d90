"""Thousands of series, whose sums outgrow a float's digits, against whole-number arithmetic."""

import math
from itertools import pairwise, permutations

import numpy as np
import pytest

import changeover
from changeover import Problem

X = 99999999
THREE = [[0, 41.658, 2.981], [45.829, 0, X], [X, 36.185, 0]]
FIVE = [
    [0, 41.658, 2.981, 27.509, 5.431],
    [45.829, 0, X, 8.702, X],
    [X, 36.185, 0, 24.012, 23.9],
    [25.215, 40.484, 14.288, 0, 34.941],
    [5.777, X, 42.241, 48.466, 0],
]


def campaign(times, n_series, **options):
    problem = Problem(tuple("ABCDEFGHIJKL"[: len(times)]), np.array(times, dtype=float))
    return changeover.solve(problem, mode="campaign", campaign=n_series, **options).campaign


def least_total(times, n_series):
    parts, z = range(len(times)), {}
    for order in permutations(parts):
        cost = sum(times[i][j] for i, j in pairwise(order))
        z[order[0], order[-1]] = min(cost, z.get((order[0], order[-1]), math.inf))
    costs = [0] * len(times)
    for _ in range(n_series):
        costs = [min(costs[i] + z[i, j] for i in parts if i != j) for j in parts]
    return min(costs)


@pytest.mark.parametrize("method", ["milp", "dp"])
@pytest.mark.parametrize(
    ("times", "ends", "best"),
    [(THREE, {}, 56.6615836), (FIVE, {"set_for": "C", "end": "D"}, 64.7760794)],
)
def test_a_stand_in_leaves_a_long_campaign_proved(times, ends, best, method):
    plan = campaign(times, 10_000, method=method, **ends)
    assert (plan.status, plan.per_series, plan.bound, plan.check) == ("optimal", best, best, "dp")


@pytest.mark.parametrize("method", ["milp", "dp"])
@pytest.mark.parametrize("seed", range(3))
def test_one_step_counts_in_a_total_that_no_float_holds(seed, method):
    times = (10**13 + np.random.default_rng(seed).integers(0, 9, (4, 4))).tolist()
    plan = campaign(times, 3001, method=method)
    steps = (pair for order in plan.series for pair in pairwise(map("ABCD".index, order)))
    assert plan.status == "optimal"
    assert sum(times[i][j] for i, j in steps) == least_total(times, 3001)


def test_times_without_a_step_beside_stand_ins():
    rng = np.random.default_rng(1)
    times = np.where(rng.random((10, 10)) < 0.2, X, 1 + 50 * rng.random((10, 10)))
    plan, without = (campaign(t, 10_000) for t in (times, np.where(times == X, np.inf, times)))
    assert (plan.status, plan.check) == ("optimal", "dp")
    assert plan.per_series == pytest.approx(without.per_series, rel=1e-9)


@pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")
def test_times_without_a_step_after_a_stand_in_that_must_be_paid():
    times = 1 + 50 * np.random.default_rng(0).random((12, 12))
    times[-1] = 0
    free = campaign(times, 10_000, set_for="L", drop=["L"])
    times[-1] = 2**27
    plan = campaign(times, 10_000, set_for="L", drop=["L"])
    assert plan.status == "optimal"
    assert plan.changeover == pytest.approx(free.changeover + 2**27, rel=1e-7)
