import math

import pytest

import changeover
from changeover._commands.export.models import NoModel
from tests.brute import Brute
from tests.matrices import matrix, random_rules

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")


def optimum(problem, **wanted):
    try:
        plan = changeover.solve_model(changeover.build_model(problem, **wanted))
    except NoModel:
        return math.inf
    assert plan.status in ("optimal", "infeasible")
    return plan.per_series if plan.series else math.inf


@pytest.mark.parametrize("seed", range(8))
def test_every_model_keeps_random_rules(seed):
    times, rules = (
        matrix(["plane", "sparse", "stand_ins"][seed % 3], 5, seed),
        random_rules(5, seed),
    )
    problem, brute = changeover.Problem(tuple(range(5)), times), Brute(times, **rules)
    how = {"formulation": ["dfj", "mtz", "dl", "flow"][seed % 4]}
    for wanted, expected in (
        (how, brute.chain()),
        (how | {"mode": "tour"}, brute.tour()),
        ({"stage": 2}, brute.cycle()[0]),
        ({"stage": 2, "series": 3}, brute.cycle([3])[0]),
    ):
        assert optimum(problem, **wanted, **rules) == pytest.approx(float(expected)), wanted


def test_rules_that_leave_no_plan_leave_no_file(cli, homag, tmp_path):
    done = cli("export", homag, "--before", "A,B,A", "--out", tmp_path / "model.lp")
    assert (done.exit_code, list(tmp_path.iterdir())) == (3, [])
    assert "'A' before 'B' before 'A'" in done.stderr


def test_order_holds_through_a_part_that_is_dropped(homag):
    rules = {"before": ["D,C", "C,B"], "drop": "C", "start": "B"}
    with pytest.raises(NoModel, match="put 'D' before it"):
        changeover.build_model(homag, **rules)
