"""A search stopped at any point tells the truth. The clock here counts its checks, not seconds."""

import itertools
import json
import signal

import pytest

import changeover
from changeover._core.clock import Clock
from changeover._core.options import Options
from changeover._driver.programme import solve_programme
from changeover._stage_one.tree_search import Tree
from tests.matrices import matrix, solve


@pytest.mark.filterwarnings("ignore:The cross-check was stopped")
@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("plane", {"campaign": 3}),
        ("sparse", {}),
        ("uniform", {}),
        ("banded", {"series": 5}),
        ("plane", {"all_pairs": True}),
        ("families", {"formulation": "dfj"}),
        ("plane", {"method": "dp"}),
    ],
)
def test_the_optimum_lies_between_bound_and_plan_wherever_the_search_stops(
    kind, options, monkeypatch
):
    problem = changeover.Problem(tuple(range(11)), matrix(kind, 11, seed=3))
    exact = changeover.solve(problem, **options)
    statuses = set()
    for allowed in (0, 2, 5, 9, 14, 22, 35, 60, 100, 200):
        calls = itertools.count()
        monkeypatch.setattr(Clock, "remaining", lambda _, c=calls, n=allowed: 1e6 * (next(c) < n))
        result = solve_programme(problem, problem, Options(**options), Clock())
        json.dumps(result.to_dict(), allow_nan=False)
        for mode, plan in result.plans.items():
            optimum = exact.plans[mode].per_series
            statuses.add(plan.status)
            if optimum is None:
                assert plan.status in ("unknown", "infeasible")
                continue
            assert plan.status != "infeasible"
            assert plan.bound <= optimum <= (plan.per_series or optimum)
            assert plan.status != "optimal" or plan.per_series == optimum
            assert bool(plan.series) == (plan.status != "unknown")
    assert statuses - {"optimal"}


@pytest.mark.parametrize("kind", ["banded", "attributes", "plane"])
def test_wherever_it_stops_the_modes_lend_each_other_their_plans_and_bounds(kind, monkeypatch):
    m, stopped = 24, 0
    problem = changeover.Problem(tuple(range(m)), matrix(kind, m, seed=1))
    check = Clock.check
    for checks in (20, 60, 150):
        seen = itertools.count()

        def interrupting(clock, seen=seen, checks=checks):
            if next(seen) == checks:
                clock.interrupt.set()
            check(clock)

        monkeypatch.setattr(Clock, "check", interrupting)
        result = solve_programme(problem, problem, Options(check="off"), Clock())
        path, tour, cycle = result.path, result.tour, result.cycle
        assert path.per_series <= cycle.per_series <= tour.per_series * (m - 1) / m + 1e-9
        assert path.bound <= cycle.bound <= tour.bound * (m - 1) / m + 1e-9
        stopped += cycle.status == "feasible"
    assert stopped


def test_a_limit_that_is_over_at_once_still_gives_plans():
    result = solve(matrix("banded", 40), time_limit=1e-9, mode="tour")
    assert result.tour.status == "feasible"
    assert 0 < result.tour.bound < result.tour.per_series


def test_ctrl_c_prints_the_best_so_far_and_exits_with_130(cli, monkeypatch):
    search = Tree.advance

    def interrupted(*given):
        signal.raise_signal(signal.SIGINT)
        search(*given)

    monkeypatch.setattr(Tree, "advance", interrupted)
    rows = "\n".join(" ".join(map(str, row)) for row in matrix("banded", 60))
    done = cli("solve", "-", "--json", stdin=rows)
    cycle = json.loads(done.stdout)["cycle"]
    assert done.exit_code == 130
    assert cycle["status"] == "feasible"
    assert 0 < cycle["bound"] < cycle["per_series"]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
