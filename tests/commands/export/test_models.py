from itertools import permutations

import pyomo.core as pyo
import pytest

import changeover
from changeover import InputError, build_model, solve_model
from tests.commands.enumeration import CASES, KINDS, cost, matrix


@pytest.mark.parametrize(("first", "second"), ["BD", "DB"])
@pytest.mark.parametrize("formulation", ["mtz", "dl"])
def test_one_part_before_another(first, second, formulation, homag, solver):
    problem = changeover.read(homag)
    model = build_model(homag, start="F", end="A", formulation=formulation)
    model.rule = pyo.Constraint(expr=model.position[first] + 1 <= model.position[second])
    plan = solve_model(model, solver=solver)
    orders = [("F", *inner, "A") for inner in permutations("BCDE")]
    allowed = [order for order in orders if order.index(first) < order.index(second)]
    assert plan.status == "optimal" and plan.series[0] in allowed
    assert plan.changeover == min(cost(problem, order) for order in allowed)
    assert pyo.value(model.changeover) == pytest.approx(plan.changeover)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("stage", "mode"), [(1, "path"), (1, "tour"), (2, "cycle")])
def test_a_model_left_alone_gives_the_optimum(kind, stage, mode):
    problem = matrix(kind, 6, seed=6)
    plan = solve_model(build_model(problem, stage=stage, mode=mode))
    best = changeover.solve(problem, mode=mode, method="dp", check="off").plans[mode]
    assert (plan.status, plan.per_series) == (best.status, best.per_series)
    assert plan.n_series == best.n_series


def test_a_constraint_on_the_joints(homag, solver):
    model = build_model(homag, stage=2)
    model.joint["F"].fix(0)
    plan = solve_model(model, solver=solver)
    assert (plan.per_series, plan.series) == (202.5, (tuple("ABDFEC"), plan.series[1]))
    assert model.joint["C"].value == pytest.approx(1)
    assert solve_model(build_model(homag, stage=2, series=4), solver=solver).changeover == 885


def test_a_model_can_be_solved_again_and_cloned(homag):
    model = build_model(homag, formulation="dfj")
    assert solve_model(model).changeover == 175
    twin = model.clone()
    twin.starts["A"].fix(0)
    assert (solve_model(twin).changeover, solve_model(model).changeover) == (190, 175)


def test_constraints_that_nothing_meets(homag, solver):
    model = build_model(homag, start="A")
    model.rule = pyo.Constraint(expr=model.position["B"] + 1 <= model.position["A"])
    assert solve_model(model, solver=solver).status == "infeasible"
    model = build_model(homag)
    model.starts.fix(0)
    assert solve_model(model, solver=solver).status == "infeasible"


def test_what_solve_model_cannot_answer_for_is_refused(homag):
    with pytest.raises(InputError, match="build_model"):
        solve_model(pyo.ConcreteModel())
    model = build_model(homag)
    model.changeover.expr += model.position["B"]
    with pytest.raises(InputError, match="objective was changed"):
        solve_model(model)
    model = build_model(homag)
    model.rule = pyo.Constraint(expr=model.position["B"] * model.position["C"] <= 6)
    with pytest.raises(InputError, match="linear"):
        solve_model(model)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"stage": 3}, "1 or 2"),
        ({"stage": 2, "start": "A"}, "--start applies to --stage 1"),
        ({"series": 2}, "--series applies to --stage 2"),
        ({"mode": "cycle"}, "path and tour"),
        ({"mode": "tour", "end": "A"}, "no ends"),
        ({"parts": "A"}, "One part"),
        ({"start": "A", "end": "A"}, "both"),
    ],
)
def test_bad_requests(keywords, words, homag):
    with pytest.raises(InputError, match=words):
        build_model(homag, **keywords)


def test_no_model_where_plainly_no_plan_exists():
    for keywords in ({"stage": 2}, {"mode": "tour"}):
        with pytest.raises(changeover.ChangeoverError, match=r"No (cycle|tour)"):
            build_model(CASES / "one-way.csv", **keywords)


def test_stage_two_pays_for_joints(homag):
    assert solve_model(build_model(homag, stage=2, joint_time=20)).per_series == 202.5
    assert solve_model(build_model(homag, stage=2, series=4, joint_time=20)).changeover == 965
    with pytest.raises(InputError, match="--joint-time applies to --stage 2"):
        build_model(homag, joint_time=20)


@pytest.mark.parametrize(("stage", "mode"), [(1, "path"), (1, "tour"), (2, "cycle")])
def test_the_plan_can_be_tabulated_and_reported(stage, mode, homag, tmp_path):
    plan = solve_model(build_model(homag, stage=stage, mode=mode))
    assert plan.to_frame().changeover.sum() == plan.changeover
    changeover.write_report(plan, tmp_path / "plan.html")
    assert f"{plan.per_series:g}" in (tmp_path / "plan.html").read_text()
