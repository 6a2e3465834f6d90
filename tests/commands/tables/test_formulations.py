"""One suite over every formulation and every solver that is installed."""

import math

import numpy as np
import pytest

import changeover
from changeover import InputError, Problem
from tests.commands.enumeration import CASES, assert_tables_are_right, cost, matrix

FORMULATIONS = ["dfj", "mtz", "dl", "flow"]


@pytest.fixture(params=FORMULATIONS)
def route(request, solver):
    return {"formulation": request.param, "solver": solver}


def optima(result):
    return {mode: (plan.status, plan.per_series) for mode, plan in result.plans.items()}


@pytest.mark.parametrize(
    "problem",
    [CASES / f"{name}.csv" for name in ("two-families", "no-tour")]
    + [matrix(kind, 4, seed=1) for kind in ("tiny", "no-step", "stand-ins")],
)
def test_every_mode_agrees_with_the_dp(problem, route):
    found = changeover.solve(problem, check="off", **route)
    assert optima(found) == optima(changeover.solve(problem, method="dp", check="off"))


@pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")
@pytest.mark.parametrize("apart", [10**7 // 2, 10**12])
def test_a_few_minutes_count_beside_huge_times(apart, route):
    rng = np.random.default_rng(2)
    family = rng.integers(0, 3, 8)
    times = (family[:, None] != family) * apart + rng.integers(0, 20, (8, 8))
    problem = Problem(tuple("ABCDEFGH"), times)
    found = changeover.solve(problem, mode="tour", check="off", **route)
    assert optima(found) == optima(changeover.solve(problem, mode="tour", method="dp", check="off"))


def test_fixed_ends(homag, route):
    path = changeover.solve(homag, mode="path", start="D", end="E", check="off", **route).path
    assert (path.status, path.series) == ("optimal", (tuple("DBACFE"),))


def test_tables_and_their_ties(solver):
    problem = matrix("tied", 4, seed=5)
    found = changeover.tables(problem, ties=True, check="off", formulation="dl", solver=solver)
    assert_tables_are_right(found.to_dict(), problem)


def test_a_time_limit_gives_a_plan_and_a_true_bound(solver):
    rng = np.random.default_rng(0)
    family = np.arange(26) % 9
    times = rng.integers(20, 99, (9, 9))[family[:, None], family] * (family[:, None] != family)
    problem = Problem(tuple("ABCDEFGHIJKLMNOPQRSTUVWXYZ"), times + rng.integers(0, 2, (26, 26)))
    best = changeover.solve(problem, mode="tour").tour.per_series
    route = {"formulation": "mtz", "solver": solver}
    tour = changeover.solve(problem, mode="tour", time_limit=0.6, check="off", **route).tour
    (order,) = tour.series
    assert tour.bound <= best <= tour.per_series == cost(problem, (*order, order[0])) < math.inf
    assert tour.status == ("optimal" if tour.bound == tour.per_series else "feasible")


def test_a_missing_solver_is_told_with_those_at_hand(homag, solver):
    with pytest.raises(InputError, match=f"'simplexe' is not available.*Available:.*{solver}"):
        changeover.solve(homag, solver="simplexe")
