import numpy as np
import pytest

import changeover
from changeover import CrossCheckError
from changeover._core.task import Incumbent
from changeover._driver.whole_models import Solver
from tests.commands.enumeration import CASES, KINDS, matrix


@pytest.mark.parametrize(("kind", "mode"), [*zip(KINDS, ["path", "tour"] * 4, strict=True)])
def test_one_optimum_and_bounds_in_the_order_that_theory_gives(kind, mode):
    problem = matrix(kind, 6, seed=6)
    rows = changeover.compare(problem, mode=mode)
    best = changeover.solve(problem, mode=mode).plans[mode].per_series
    assert rows.changeover.tolist() == [best] * 5 and set(rows.status) == {"optimal"}
    lp, slack = rows.lp_bound, 1 + 1e-7
    assert lp.mtz <= min(lp.dl, lp.flow) * slack and lp.flow <= lp.dfj * slack <= best * slack**2


def test_sizes_and_a_known_bound(homag, solver):
    rows = changeover.compare(homag, start="A", end="F", solver=solver)
    assert rows.variables.tolist()[:4] == [42, 48, 48, 72]
    assert rows.constraints.tolist()[1:4] == [44, 56, 50]
    assert (rows.states.dp, rows.lp_bound.dfj) == (6 * 2**5, 175)


def test_no_plan_and_no_time():
    assert set(changeover.compare(CASES / "no-tour.csv", mode="tour").status) == {"infeasible"}
    rows = changeover.compare(np.ones((23, 23)), time_limit=1e-9)
    assert rows.status.tolist() == ["unknown"] * 4 + ["skipped"]


def test_a_false_proof_is_caught(homag, monkeypatch):
    def series(self, model, objective):
        cost = self.task.within(range(6)).sum()
        return Incumbent([tuple(range(6))], cost, cost)

    monkeypatch.setattr(Solver, "series", series)
    with pytest.raises(CrossCheckError, match="dp finds a path of 175, but dfj proves"):
        changeover.compare(homag)


def test_a_joint_time_changes_no_single_series(homag):
    rows = changeover.compare(homag, mode="tour", drop="E,F", joint_time=10, stats=True)
    assert set(rows.changeover) == {changeover.solve(homag, drop="E,F").tour.per_series}
    assert rows.attrs["stats"]["milp_solves"] >= 4


def test_a_gap_stops_a_formulation_with_a_true_bound():
    rows = changeover.compare(matrix("spread", 10, seed=3), gap=60)
    assert "feasible" in set(rows.status) and rows.status.dp == "optimal"
    assert (rows.bound <= rows.changeover.dp).all() and (rows.bound >= 0.39 * rows.changeover).all()
