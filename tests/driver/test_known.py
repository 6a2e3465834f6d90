import pytest

import changeover
from changeover._core.clock import Clock
from changeover._core.options import Options
from changeover._core.problem import sub_programme
from changeover._driver import modes
from changeover._driver.programme import solve_programme
from tests.matrices import matrix


def numbered(times):
    return changeover.Problem(tuple(range(len(times))), times)


def series_of(result):
    return {mode: plan.series for mode, plan in result.plans.items()}


@pytest.mark.parametrize("kind", ["banded", "irrational", "stand_ins"])
@pytest.mark.parametrize("route", [{}, {"method": "dp"}, {"formulation": "mtz"}], ids=str)
def test_a_search_that_is_stopped_at_once_is_no_dearer_than_the_known_plans(kind, route):
    problem = numbered(matrix(kind, 12))
    best = changeover.solve(problem, campaign=3, check="off")
    clock = Clock()
    clock.interrupt.set()
    options = Options(campaign=3, **route)
    stopped = solve_programme(problem, problem, options, clock, known=series_of(best))
    for mode, plan in stopped.plans.items():
        assert plan.bound <= plan.per_series == pytest.approx(best.plans[mode].per_series)
        assert plan.per_series <= best.plans[mode].per_series


def test_known_plans_that_are_not_valid_here_change_no_answer(homag):
    problem = changeover.read(homag)
    known = series_of(changeover.solve(problem)) | {"campaign": ["AB", "ABCDEZ"]}
    for parts, rules in (("ABCDE", {}), ("ABCDEF", {"before": ["B,D"], "no_joint": "F"})):
        job = problem, sub_programme(problem, list(parts)), Options(campaign=2, **rules), Clock()
        with_them, without = solve_programme(*job, known=known), solve_programme(*job)
        assert with_them.to_frame().per_series.equals(without.to_frame().per_series)


def test_a_known_plan_is_a_witness_against_a_wrong_proof(homag, monkeypatch):
    problem = changeover.read(homag)
    known = series_of(changeover.solve(problem, mode="path"))
    monkeypatch.setattr(
        modes, "search", lambda _, __, found, *a, **k: found["path"].raise_bound(999)
    )
    with pytest.raises(changeover.CrossCheckError, match="takes 175, yet none is below"):
        solve_programme(problem, problem, Options(mode="path", check="off"), Clock(), known=known)
