"""`stage_one` and `stage_two`: the analyst's constraints hold in every series of every mode."""

import math
import pickle
from itertools import pairwise, permutations

import pyomo.core as pyo
import pytest

import changeover
from changeover import InputError
from tests.brute import Brute, cost
from tests.matrices import matrix, solve

FEW = {"parts": "A,B,C"}


def enumerated(times, keeps):
    """The enumeration of only those series that `keeps` accepts."""
    brute = Brute(times)
    brute.z = [[math.inf] * len(times) for _ in times]
    for order in filter(keeps, brute.orders):
        start, end = order[0], order[-1]
        brute.z[start][end] = min(brute.z[start][end], cost(brute.times, order))
    return brute


def early(model):
    model.early = pyo.Constraint(expr=model.position["2"] <= 2)


def one_long_changeover(model):
    long = [model.follows[arc] for arc, time in model.time.items() if time > 30]
    model.fitter = pyo.Constraint(expr=sum(long) <= 1)


def fixed_ends(model):
    model.starts["0"].fix(0)
    model.ends["3"].setub(0)


def nothing_meets_this(model):
    model.never = pyo.Constraint(expr=model.position["0"] + model.position["1"] <= 2)


HOOKS = {
    early: lambda times, order: order.index(2) < 2,
    one_long_changeover: lambda times, order: sum(times[s] > 30 for s in pairwise(order)) <= 1,
    fixed_ends: lambda times, order: order[0] != 0 and order[-1] != 3,
    nothing_meets_this: lambda times, order: False,
}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("hook", HOOKS)
def test_stage_one_against_enumeration(hook, seed, capfd):
    times = matrix("uniform", 5, seed)
    brute = enumerated(times, lambda order: HOOKS[hook](times, order))
    result = solve(times, stage_one=hook, campaign=3)
    expected = (brute.chain(), brute.tour(), brute.cycle()[0], brute.chain(3) / 3)
    for plan, best in zip(result.plans.values(), expected, strict=True):
        wanted = ("infeasible", None) if best == math.inf else ("optimal", float(best))
        assert (plan.status, plan.per_series, plan.check) == (*wanted, "none")
        assert all(HOOKS[hook](times, [*map(int, series)]) for series in plan.series)
    assert result.constraints["own"] == ["stage_one"]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("seed", range(3))
def test_both_stages_against_enumeration(seed):
    def three_joints_but_not_both(model):
        model.n_series.setlb(3)
        model.storage = pyo.Constraint(expr=model.joint["0"] + model.joint["1"] <= 1)

    def not_last(model):
        model.not_last = pyo.Constraint(expr=model.position["2"] <= 4)

    times = matrix("uniform", 5, seed)
    z = enumerated(times, lambda order: order[-1] != 2).z
    best = min(
        cost(z, (*joints, joints[0])) / n + 7
        for n in (3, 4)
        for joints in permutations(range(5), n)
        if not {0, 1} <= set(joints)
    )
    hooks = {"stage_one": not_last, "stage_two": three_joints_but_not_both}
    result = solve(times, mode="cycle", joint_time=7, **hooks)
    assert (result.cycle.status, result.cycle.per_series) == ("optimal", float(best))


def test_the_result_is_an_ordinary_one(homag, tmp_path):
    result = changeover.solve(homag, stage_two=lambda model: model.joint["F"].fix(0))
    assert (result.cycle.per_series, result.tour.per_series) == (202.5, 285)
    assert pickle.loads(pickle.dumps(result)) == result
    changeover.write_report(result, tmp_path / "plan.html")
    assert "own constraints" in (tmp_path / "plan.html").read_text()


def changed_objective(model):
    model.changeover.expr += model.n_series if model.name == "cycle" else model.position["A"]


def maximised(model):
    model.changeover.sense = pyo.maximize


def second_objective(model):
    model.mine = pyo.Objective(expr=0)


def product_of_variables(model):
    model.a, model.b = pyo.Var(), pyo.Var()
    model.mine = pyo.Constraint(expr=model.a * model.b <= 1)


def logical(model):
    model.flag = pyo.BooleanVar()
    model.mine = pyo.LogicalConstraint(expr=model.flag)


def returns_it(model):
    model.a = pyo.Var()
    return model.a <= 1


def divides_by_zero(model):
    model.mine = pyo.Constraint(rule=lambda _: 1 / 0)


@pytest.mark.parametrize("stage", ["stage_one", "stage_two"])
@pytest.mark.parametrize(
    ("hook", "words"),
    [
        (changed_objective, "objective was changed"),
        (maximised, "objective was changed"),
        (second_objective, "objective was changed"),
        (product_of_variables, "mine is not linear"),
        (logical, "not a linear constraint"),
        (returns_it, "returned a constraint"),
        (divides_by_zero, r"ZeroDivisionError at line \d+ of .*test_own_constraints"),
        (lambda model: model.time["A", "Q"], "KeyError"),
        (lambda: None, "TypeError"),
    ],
)
def test_a_hook_that_spoils_the_model_is_named(stage, hook, words, homag, capfd):
    with pytest.raises(InputError, match=f"{stage}, given the model of .*{words}"):
        changeover.solve(homag, **FEW, **{stage: hook})
    assert capfd.readouterr() == ("", "")


def test_a_hook_that_could_have_no_effect_is_refused(homag):
    with pytest.raises(InputError, match="stage_two applies to the cycle"):
        changeover.solve(homag, mode="path", stage_two=print)
    with pytest.raises(InputError, match="the DP has none"):
        changeover.solve(homag, method="dp", stage_one=print)
    with pytest.raises(InputError, match="a function"):
        changeover.solve(homag, stage_one="C <= 3")


def relax_the_arcs(model):
    model.follows.domain = pyo.UnitInterval


@pytest.mark.parametrize(
    ("hook", "words"),
    [
        (lambda model: model.clone(), "returned another model"),
        (lambda model: model.enter.deactivate(), "took out the constraint enter"),
        (lambda model: model.del_component("leave"), "took out the constraint"),
        (relax_the_arcs, "continuous"),
    ],
)
def test_a_hook_that_takes_away_or_works_on_a_copy_is_refused(homag, hook, words):
    with pytest.raises(changeover.InputError, match=words):
        changeover.solve(homag, stage_one=hook)
