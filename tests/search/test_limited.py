"""Cycles of a fixed or capped number of series, against the recursion and enumeration."""

import math
from fractions import Fraction
from itertools import count

import numpy as np
import pytest

from changeover._core.clock import Clock
from changeover._core.task import Incumbent, Task
from changeover._reference import cycles, paths
from changeover._search.limited import offer_rotations, solve_stage_two
from changeover._search.modes import search
from changeover._search.pairs import BackEnd, Pairs
from changeover._stage_two.mean_cycle import MeanCycleLP
from tests.brute import Brute
from tests.matrices import matrix, random_rules, solve

KINDS = ["uniform", "ties", "families", "plane", "sparse", "wide", "offset", "twins"]


def best_of(by_length, lengths):
    means = [(Fraction(by_length[n][0]) / n, n) for n in lengths if by_length[n][0] < math.inf]
    return min(means, default=(math.inf, 0))


def few_set_ups(m, seed):
    """Large classes of twins, dear within as in Z, so that the LP can spread over them."""
    rng = np.random.default_rng(seed)
    set_up = rng.integers(0, 2 + seed % 3, m)
    table = rng.integers(1, 30, (4, 4)) + np.diag(rng.integers(0, 60, 4))
    return table[set_up][:, set_up] + np.diag(np.full(m, np.inf))


def assert_stage_two(z, route, all_lengths):
    by_length, least = cycles.best_cycles(z), MeanCycleLP().solve(z, Clock())
    for lengths in all_lengths:
        solve_stage_two(z, least, lengths, found := Incumbent(), route, Clock())
        assert (found.mean, len(found.series)) == best_of(by_length, lengths)
        assert len(set(found.series)) == len(found.series)


@pytest.mark.parametrize("kind", KINDS)
def test_stage_two_equals_the_recursion(kind):
    fixed, capped = [range(n, n + 1) for n in range(2, 11)], [range(2, n) for n in (4, 6, 11)]
    assert_stage_two(matrix(kind, 10, seed=4), BackEnd(), fixed + capped)
    assert_stage_two(matrix(kind, 7, seed=4), BackEnd("dfj"), [range(5, 6)])


def test_stage_two_among_twins_equals_the_recursion():
    for seed in range(9):
        assert_stage_two(few_set_ups(10, seed), BackEnd(), [range(n, n + 1) for n in range(4, 10)])


def searched(times, lengths, clock):
    free, found = np.zeros(len(times)), {"cycle": Incumbent()}
    search(Task(times, free, free, ("cycle",), lengths), BackEnd(), found, clock)
    return found["cycle"]


@pytest.mark.parametrize("kind", [*KINDS, "few set-ups"])
def test_the_search_equals_the_recursion(kind):
    times = matrix(kind, 10, seed=1) if kind in KINDS else few_set_ups(10, 1)
    by_length = cycles.best_cycles(paths.all_of_z(times)[0])
    for lengths in (range(2, 4), range(4, 5), range(7, 8), range(10, 11)):
        found = searched(times, lengths, Clock())
        assert (found.mean, len(found.series)) == best_of(by_length, lengths)
        assert found.proved


def test_a_fixed_number_of_series_under_rules_equals_enumeration():
    for seed in range(10):
        times, rules = matrix(["twins", "plane"][seed % 2], 6, seed), random_rules(6, seed)
        rules["before"] = rules["before"][: seed % 3 == 0]
        cycle = solve(times, mode="cycle", series=4, check="off", **rules).cycle
        mean, _ = Brute(times, **rules).cycle([4])
        right = ("optimal", float(mean)) if mean < math.inf else ("infeasible", None)
        assert (cycle.status, cycle.per_series) == right


@pytest.mark.parametrize("lengths", [range(2, 4), range(6, 7)], ids=str)
def test_a_stopped_search_holds_a_true_bound_and_a_real_plan(lengths):
    times = matrix("plane", 11, seed=3)
    mean, _ = best_of(cycles.best_cycles(paths.all_of_z(times)[0]), lengths)
    checks = count()
    searched(times, lengths, Clock().calling(lambda: next(checks)))
    proved = []
    for last in np.linspace(0, next(checks), 8)[1:].astype(int):
        clock, seen = Clock(), count()

        def stop(clock=clock, seen=seen, last=last):
            if next(seen) >= last:
                clock.interrupt.set()

        found = searched(times, lengths, clock.calling(stop))
        assert found.bound <= mean <= found.mean
        costs = [times[each[:-1], each[1:]].sum() for each in found.series]
        assert found.cost == (sum(costs) if costs else np.inf)
        proved.append(found.proved)
    assert proved[-1] and not proved[0]


@pytest.mark.parametrize("length", [3, 8, 12])
def test_one_tour_gives_a_plan_of_any_length(length):
    times, found = matrix("uniform", 12), Incumbent()
    pairs = Pairs(times, BackEnd())
    pairs.z_bounds.record(tuple(range(12)))
    offer_rotations(pairs, length, found)
    orders = np.array(found.series)
    assert (np.sort(orders) == np.arange(12)).all()
    assert (orders[:, 0] == np.roll(orders[:, -1], 1)).all()
    assert len(set(orders[:, 0])) == len(orders) == length
    assert found.cost == times[orders[:, :-1], orders[:, 1:]].sum()
