import math

import numpy as np
import pytest

from tests.brute import Brute, cost
from tests.matrices import KINDS, matrix, solve

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")

ROUTES = {
    "milp": {"check": "off"},
    "all pairs": {"check": "off", "all_pairs": True},
    "dp": {"check": "off", "method": "dp"},
    "checked": {},
}


def assert_optimum(plan, per_series, brute, set_up=lambda start: 0):
    if per_series == math.inf:
        assert (plan.status, plan.series, plan.per_series) == ("infeasible", (), None)
        return
    assert plan.status == "optimal"
    assert plan.per_series == pytest.approx(float(per_series), rel=1e-10, abs=0)
    assert per_series * (1 - 1e-6) <= plan.bound <= plan.per_series
    orders = [[int(part) for part in series] for series in plan.series]
    assert all(sorted(order) == list(range(brute.m)) for order in orders)
    walk = [orders[0][0], *(part for order in orders for part in order[1:])]
    assert all(order[0] == walk[at * (brute.m - 1)] for at, order in enumerate(orders))
    assert plan.mode != "cycle" or walk[0] == walk[-1]
    total = cost(brute.times, walk + walk[:1] * (plan.mode == "tour")) + set_up(walk[0])
    assert plan.changeover == pytest.approx(float(total), rel=1e-13, abs=0)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("m", [2, 3, 5, 7])
def test_every_route_agrees_with_brute_force(kind, m):
    times = matrix(kind, m)
    brute = Brute(times)
    mean, n_series = brute.cycle()
    for options in ROUTES.values():
        result = solve(times, **options)
        assert_optimum(result.path, brute.chain(), brute)
        assert_optimum(result.tour, brute.tour(), brute)
        assert_optimum(result.cycle, mean, brute)
        assert result.cycle.n_series == (n_series if mean < math.inf else 0)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("route", ["milp", "dp"])
def test_a_fixed_or_capped_number_of_series(kind, route):
    times = matrix(kind, 6, seed=1)
    brute = Brute(times)
    for n in range(2, 7):
        for option, lengths in (("series", [n]), ("max_series", range(2, n + 1))):
            plan = solve(times, mode="cycle", **{option: n}, **ROUTES[route]).cycle
            mean, n_series = brute.cycle(lengths)
            assert_optimum(plan, mean, brute)
            assert plan.n_series == (n_series if mean < math.inf else 0)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("route", ["milp", "dp", "checked"])
def test_paths_and_campaigns_with_fixed_ends_and_a_set_up(kind, route):
    times = matrix(kind, 6, seed=2)
    brute = Brute(times[:5, :5])
    cases = [(None, None, None), (1, 3, None), (None, 0, 5), (4, None, 2), (None, None, 2)]
    for n_series, (start, end, set_for) in zip([3, 4, 1, 2, 3], cases, strict=True):
        first = np.zeros(5) if set_for is None else times[set_for, :5] * 1
        first[np.arange(5) == set_for] = 0
        ends = {"start": start, "end": end}
        result = solve(
            times,
            drop=[5],
            mode="path",
            campaign=n_series,
            set_for=set_for,
            **ends,
            **ROUTES[route],
        )
        for plan, n in ((result.path, 1), (result.campaign, n_series)):
            assert_optimum(plan, brute.chain(n, first=first, **ends) / n, brute, first.__getitem__)
            assert plan.n_series in (n, 0)


def optima(times):
    return np.array([plan.per_series for plan in solve(times, check="off").plans.values()])


@pytest.mark.parametrize("kind", ["uniform", "ties", "families", "plane", "decimals", "banded"])
def test_the_invariants_of_the_method_hold_beyond_the_reach_of_brute_force(kind):
    m = 18
    times = matrix(kind, m)
    path, tour, cycle = base = optima(times)
    assert path <= cycle <= tour * (m - 1) / m + 1e-9
    order = np.random.default_rng(0).permutation(m)
    assert optima(times[np.ix_(order, order)]) == pytest.approx(base, rel=1e-12)
    assert optima(times.T) == pytest.approx(base, rel=1e-12)
    assert optima(times * 0.7) == pytest.approx(base * 0.7, rel=1e-12)
    assert optima(times + 3) == pytest.approx(base + 3 * np.array([m - 1, m, m - 1]), rel=1e-12)
