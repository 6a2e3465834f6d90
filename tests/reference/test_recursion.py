import math
from itertools import combinations, permutations

import numpy as np
import pytest

from changeover._reference import cycles, paths, windows
from changeover._reference.paths import StepRules
from tests.brute import Brute, cost, keeps
from tests.matrices import matrix, random_rules


@pytest.mark.parametrize("kind", ["uniform", "ties", "sparse", "wide"])
@pytest.mark.parametrize("m", [2, 4, 7])
def test_both_stages_and_karp_equal_enumeration(kind, m):
    times = matrix(kind, m, seed=5)
    brute = Brute(times)
    z, orders = paths.all_of_z(times)
    assert z.tolist() == brute.z
    assert all(cost(times, order) == z[pair] for pair, order in orders.items())
    assert paths.best_tour(times)[0] == brute.tour()
    for n_series, (total, _) in cycles.best_cycles(z).items():
        assert total == brute.cycle([n_series])[0] * n_series
    assert cycles.least_mean(z) == pytest.approx(float(brute.cycle()[0]))


def test_a_window_finds_a_swap_anywhere_in_a_series():
    times = np.abs(np.arange(30.0)[:, None] - np.arange(30))
    np.fill_diagonal(times, math.inf)
    assert windows.better_stretch(times, [range(30)]) is None
    for at in range(1, 28):
        order = [*range(at), at + 1, at, *range(at + 2, 30)]
        stretch, better = windows.better_stretch(times, [order])
        assert cost(times, better) == cost(times, stretch) - 2


def step_rules(m, before, together, **_):
    return StepRules.of(range(m), [([a], [b]) for a, b in before], together)


@pytest.mark.parametrize("seed", range(12))
def test_under_rules_each_subset_has_the_ties_of_its_own_sub_programme(seed):
    m = 6
    times, given = matrix("ties", m, seed), random_rules(m, seed)
    rules, implied = step_rules(m, **given), set(given["before"])
    for via in range(m):
        implied |= {(a, d) for a, b in implied for c, d in implied if b == c == via}
    forwards = paths.PathsFrom(times[:-1, :-1], 0, rules=rules)
    forwards.grow(times, rules=rules)
    for others in (set(c) for n in range(1, m) for c in combinations(range(1, m), n)):
        parts = [0, *others]
        before = [pair for pair in implied if set(pair) <= set(parts)]
        together = list(filter(None, (set(group) & set(parts) for group in given["together"])))
        valid = [(0, *o) for o in permutations(others) if keeps((0, *o), before, together)]
        for end in others:
            least = min((cost(times, o) for o in valid if o[-1] == end), default=math.inf)
            tied = {o for o in valid if o[-1] == end and cost(times, o) == least}
            assert (forwards.cost(end, parts), set(forwards.orders(end, parts))) == (least, tied)
    z = paths.all_of_z(times, rules=rules)[0]
    assert z.tolist() == Brute(times, **given).z
    assert (paths.all_of_z(times.T, rules=rules and rules.backwards())[0] == z.T).all()


@pytest.mark.parametrize("seed", range(12))
def test_a_window_finds_just_the_savings_that_keep_the_rules(seed, monkeypatch):
    monkeypatch.setattr(windows, "WIDTH", 5)
    m = 7
    times, given = matrix("uniform", m, seed), random_rules(m, seed)
    valid = Brute(times, **given).orders
    for order in sorted(valid, key=lambda o: cost(times, o))[:25]:
        near = [
            other
            for other in valid
            for at in range(m - 4)
            if (other[: at + 1], other[at + 4 :]) == (order[: at + 1], order[at + 4 :])
        ]
        saving = cost(times, order) - min(cost(times, other) for other in near)
        found = windows.better_stretch(times, [order], rules=step_rules(m, **given))
        assert saving == (cost(times, found[0]) - cost(times, found[1]) if found else 0)
