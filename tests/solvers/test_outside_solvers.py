"""Solvers other than HiGHS keep the same promises. Each is skipped where it is not installed."""

import json
import subprocess
import sys
import time

import numpy as np
import pytest

import changeover
from changeover import ChangeoverError, Problem
from changeover._core.clock import Clock
from changeover._solvers import milp, outside
from changeover._solvers.highs import Outcome
from changeover_models import cycle_model, path_model

PACKAGES = {"gurobi": "gurobipy", "cplex": "cplex", "xpress": "xpress", "scip": "pyscipopt"}
KIN = ["appsi_gurobi", "appsi_cplex", "cplex_direct", "gurobi_direct_v2", "xpress_direct_v2"]
PERSISTENT = ["gurobi_persistent", "cplex_persistent", "xpress_persistent"]


def installed(solver):
    if package := PACKAGES.get(outside.family(solver)):
        pytest.importorskip(package)
    elif not outside.interface(solver):
        pytest.skip(f"{solver} is not installed")
    return solver


def problem(times):
    return Problem(tuple(f"P{part}" for part in range(len(times))), times)


def families(m):
    rng, family = np.random.default_rng(0), np.arange(m) % 9
    times = rng.integers(20, 99, (9, 9))[family[:, None], family] * (family[:, None] != family)
    return problem(times + rng.integers(0, 2, (m, m)))


@pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")
@pytest.mark.parametrize("solver", [*PACKAGES, *PERSISTENT, "cbc", "glpk"])
def test_near_ties_in_a_large_total(solver):
    rng = np.random.default_rng(3)
    x, y = rng.integers(0, 50, (2, 14, 1))
    near = problem(10**6 + np.rint(np.hypot(x - x.T, y - y.T)) + rng.integers(0, 3, (14, 14)))
    tour = changeover.solve(near, mode="tour", solver=installed(solver), check="off").tour
    best = changeover.solve(near, mode="tour", method="dp", check="off").tour
    assert (tour.status, tour.per_series) == ("optimal", best.per_series)


@pytest.fixture
def blunt(monkeypatch):
    """A solver that calls the dearest solution optimal."""

    def run(model, solver, clock):
        objective = next(model.component_data_objects(milp.pyo.Objective))
        stated, objective.expr = objective.expr, -objective.expr
        answer = milp.solve(model, milp.HIGHS, clock)
        objective.expr = stated
        return answer.outcome, answer.loaded

    monkeypatch.setattr(outside, "interface", lambda solver: solver)
    monkeypatch.setattr(outside, "run", run)


def test_a_total_beyond_the_resolution_is_confirmed_though_no_time_is(blunt):
    near = problem(20_000 + np.random.default_rng(0).integers(0, 99, (12, 12)))
    with pytest.warns(changeover.ChangeoverWarning, match="more digits than xpress resolves"):
        tour = changeover.solve(near, mode="tour", solver="xpress", formulation="mtz").tour
    assert (tour.status, tour.check) == ("optimal", "dp")


def test_so_is_any_other_model(blunt):
    z = {(i, j): 30_000 + i + j for i in range(3) for j in range(3) if i != j}
    model = cycle_model([0, 1, 2], z, min_series=2, max_series=2)
    answer = milp.solve(model, "xpress", Clock())
    assert (answer.outcome, answer.bound) == (Outcome.SOLVED, pytest.approx(60_002, abs=0.1))


@pytest.mark.parametrize("solver", [*PACKAGES, *KIN, *PERSISTENT])
def test_the_time_limit_reaches_the_solver(solver):
    milp.require(installed(solver))
    began = time.monotonic()
    route = {"formulation": "mtz", "solver": solver}
    tour = changeover.solve(families(28), mode="tour", time_limit=1, check="off", **route).tour
    assert time.monotonic() - began < 10
    assert tour.bound <= changeover.solve(families(28), mode="tour").tour.bound <= tour.per_series


@pytest.mark.parametrize("solver", [*PACKAGES, "appsi_gurobi"])
def test_only_the_result_is_printed(solver, tmp_path):
    (tmp_path / "m.csv").write_text(",A,B,C\nA,,1,5\nB,5,,2\nC,3,5,\n", encoding="utf-8")
    command = ["solve", "m.csv", "--mode", "tour", "--json", "--solver", installed(solver)]
    done = subprocess.run(
        [sys.executable, "-m", "changeover", *command], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["tour"]["per_series"] == 6
    assert [file.name for file in tmp_path.iterdir()] == ["m.csv"]


@pytest.mark.parametrize("solver", ["gurobi", "cplex", "xpress", "appsi_cplex", "xpress_direct_v2"])
def test_a_limited_licence_says_so(solver):
    route = {"formulation": "mtz", "solver": installed(solver)}
    try:
        changeover.solve(families(60), mode="tour", time_limit=5, check="off", **route)
    except ChangeoverError as error:
        refusal = str(error)
    else:
        pytest.skip("this licence has no limit")
    assert f"The licence of {solver} is limited in size" in refusal and "--solver highs" in refusal


@pytest.mark.parametrize("solver", ["glpk", "cbc"])
def test_a_model_that_is_plainly_infeasible_is_called_so(solver):
    times, ends = {("A", "B"): 2, ("B", "A"): 0}, {"start": "B", "end": "A"}
    model = path_model("AB", times, formulation="flow", before=[("A", "B")], **ends)
    assert milp.solve(model, installed(solver), Clock()).outcome is Outcome.INFEASIBLE
