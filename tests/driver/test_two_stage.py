"""`--method two-stage` against enumeration, and against the default method."""

import json
import math
from itertools import permutations, product

import numpy as np
import pyomo.core as pyo
import pytest

import changeover
from changeover import ChangeoverWarning, CrossCheckError
from changeover._core.clock import Clock
from changeover._driver import two_stage
from changeover._solvers import milp
from changeover_models import cycle_model, path_model
from tests.brute import Brute, cost
from tests.matrices import matrix, random_rules, solve

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")
TWO_STAGE = {"method": "two-stage"}


def per_series(plan):
    assert plan.status in ("optimal", "infeasible")
    return plan.per_series if plan.series else math.inf


def test_the_papers_results(cli, homag):
    done = cli("solve", homag, "--method", "two-stage", "--json", "--stats")
    found = json.loads(done.stdout)
    assert [found[mode]["per_series"] for mode in ("path", "tour", "cycle")] == [175, 285, 182.5]
    assert ["".join(series) for series in found["cycle"]["series"]] == ["ABDECF", "FCEDBA"]
    assert {found[mode]["check"] for mode in ("path", "tour", "cycle")} == {"dp"}
    assert found["stats"]["pairs_solved"] == 30 < found["stats"]["milp_solves"]
    assert found["stats"]["lp_solves"] == 0


@pytest.mark.parametrize(
    "kind", ["uniform", "ties", "sparse", "decimals", "irrational", "stand_ins", "tiny"]
)
def test_every_mode_against_enumeration(kind):
    times = matrix(kind, 5, seed=2)
    brute, result = Brute(times), solve(times, campaign=3, check="off", **TWO_STAGE)
    mean, n_series = brute.cycle()
    expected = [brute.chain(), brute.tour(), mean, brute.chain(3) / 3]
    found = [per_series(plan) for plan in result.plans.values()]
    assert found == pytest.approx([float(each) for each in expected], rel=1e-6, abs=0)
    assert mean == math.inf or result.cycle.n_series == n_series


@pytest.mark.parametrize("seed", range(8))
def test_rules_limits_and_joint_times_as_by_the_dp(seed):
    times = matrix(["plane", "sparse"][seed % 4 == 3], 5, seed)
    asked = random_rules(5, seed) if seed % 2 else {"start": 1, "end": 3, "set_for": 4}
    asked |= [{}, {"series": 3}, {"max_series": 3}][seed % 3]
    asked |= {"campaign": 2 + seed, "joint_time": 9 * (seed % 3)}
    formulation = ["mtz", "dl", "flow", "dfj"][seed % 4]
    ours = solve(times, formulation=formulation, **asked, **TWO_STAGE)
    by_dp = solve(times, method="dp", check="off", **asked)
    assert [*map(per_series, ours.plans.values())] == [*map(per_series, by_dp.plans.values())]


def test_other_solvers(homag, solver):
    result = changeover.solve(homag, parts="A,B,C,F", solver=solver, **TWO_STAGE)
    by_dp = changeover.solve(homag, parts="A,B,C,F", method="dp")
    assert [*map(per_series, result.plans.values())] == [*map(per_series, by_dp.plans.values())]


def test_workers_change_nothing(homag):
    def c_is_early(model):
        model.early = pyo.Constraint(expr=model.position["C"] <= 3)

    alone, divided = (changeover.solve(homag, stage_one=c_is_early, workers=n) for n in (1, 2))
    assert alone == divided
    assert alone.stats.milp_solves == divided.stats.milp_solves


def test_only_the_pairs_that_a_path_can_use_are_solved(homag):
    result = changeover.solve(homag, mode="path", start="D", end="E", **TWO_STAGE)
    assert (result.path.changeover, result.stats.pairs_solved) == (280, 1)


def test_with_more_steps_than_a_solver_resolves_its_word_is_no_proof():
    def early(model):
        model.early = pyo.Constraint(expr=model.position["2"] <= 2)

    times = matrix("offset", 5)
    brute, result = Brute(times), solve(times, **TWO_STAGE)
    optima = [brute.chain(), brute.tour(), brute.cycle()[0]]
    assert [*map(per_series, result.plans.values())] == [*map(float, optima)]
    path = solve(times, mode="path", stage_one=early).path
    best = min(cost(brute.times, order) for order in brute.orders if order.index(2) < 2)
    assert brute.chain() < best
    assert path.status == "feasible" and path.bound <= best <= path.changeover and path.gap < 1e-5


@pytest.mark.parametrize("n_solves", [0, 1, 2, 9, 20, 21])
def test_a_stopped_run_has_true_bounds_and_is_never_infeasible(n_solves, monkeypatch):
    times, clock, solved = matrix("uniform", 5), Clock(), milp.solve
    counter = iter(range(n_solves))

    def solve_so_many(model, solver, _clock, **more):
        if next(counter, None) is None:
            clock.interrupt.set()
        return solved(model, solver, clock, **more)

    monkeypatch.setattr(milp, "solve", solve_so_many)
    brute, result = Brute(times), solve(times, campaign=2, **TWO_STAGE)
    optima = (brute.chain(), brute.tour(), brute.cycle()[0], brute.chain(2) / 2)
    for plan, best in zip(result.plans.values(), optima, strict=True):
        assert plan.status != "infeasible" and plan.bound <= best
        assert plan.per_series is None or plan.per_series >= float(best)
        assert plan.status != "optimal" or plan.per_series == float(best)
    assert bool(result.path.series) == (n_solves > 0)
    assert result.cycle.status != "optimal"


def edit(monkeypatch, builder, change):
    """As if an analyst had edited this builder in `changeover_models`."""

    def edited(*arguments, **keywords):
        model = builder(*arguments, **keywords)
        change(model)
        return model

    monkeypatch.setattr(two_stage, builder.__name__, edited)


def test_a_constraint_in_the_builder_is_honoured(homag, monkeypatch):
    def change(model):
        model.slack = pyo.Var(bounds=(0, 1))
        model.early = pyo.Constraint(expr=model.position["C"] <= 2 + model.slack)

    edit(monkeypatch, path_model, change)
    result = changeover.solve(homag, check="off", **TWO_STAGE)
    assert all(series.index("C") < 3 for plan in result.plans.values() for series in plan.series)
    with pytest.raises(CrossCheckError):
        changeover.solve(homag, **TWO_STAGE)


def test_an_objective_in_the_builder_is_minimised_but_proves_no_changeover(monkeypatch):
    def change(model):
        model.changeover.expr += 25 * model.position["2"]

    edit(monkeypatch, path_model, change)
    times = matrix("uniform", 5, seed=1)
    with pytest.warns(ChangeoverWarning, match="not the changeover time"):
        result = solve(times, **TWO_STAGE)
    best = min(permutations(range(5)), key=lambda order: cost(times, order) + 25 * order.index(2))
    assert result.path.series == (tuple(map(str, best)),)
    assert result.path.changeover == cost(times, best) > Brute(times).chain()
    assert {plan.status for plan in result.plans.values()} == {"feasible"}


def test_an_objective_of_stage_two_in_the_builder(homag, monkeypatch):
    def change(model):
        model.changeover.expr += 1000 * model.joint["F"]

    edit(monkeypatch, cycle_model, change)
    result = changeover.solve(homag, **TWO_STAGE)
    assert (result.cycle.status, result.cycle.per_series) == ("feasible", 202.5)
    assert result.path.status == "optimal"


def test_tiny_problems():
    for m, forbidden in product((1, 2), (False, True)):
        times = np.full((m, m), np.inf if forbidden else 3.0)
        ours, usual = solve(times, **TWO_STAGE), solve(times)
        assert [*map(per_series, ours.plans.values())] == [*map(per_series, usual.plans.values())]


@pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")
def test_a_doubt_about_a_huge_entry_does_not_spoil_the_proof_of_a_small_cycle():
    huge = 9999999
    times = [[0, huge, 1.7, 3.8], [huge, 0, huge, 1.7], [0.6, 4.7, 0, 4], [2.6, 0.5, 2.1, 0]]
    cycle = changeover.solve(times, method="two-stage", mode="cycle").cycle
    assert (cycle.status, cycle.per_series) == ("optimal", 5.3)
