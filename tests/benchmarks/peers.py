"""The solvers that the benchmark times, each in a process of its own on one core.

A solver takes a matrix, a kind of work ("tour", "path", or a pair of start and end) and a limit.
It returns the optimum, `inf` if there is none, or None if the limit cut in.
"""

import math
import multiprocessing
import os
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np


def _as_circuit(times, work):
    """A path is a tour through one more node."""
    if work == "tour":
        return times
    costs = np.pad(times, (0, 1), constant_values=0 if work == "path" else np.inf)
    if work != "path":
        costs[-1, work[0]] = costs[work[1], -1] = 0
    costs[-1, -1] = np.inf
    return costs


def _arcs(costs):
    return {(i, j): int(costs[i, j]) for i, j in np.argwhere(np.isfinite(costs)).tolist()}


def cp_sat(times, work, limit):
    value, proved = cp_sat_plan(times, work, limit)
    return value if proved else None


def cp_sat_plan(times, work, limit, before=(), gap=0):
    """Its best cost, and whether that is within the gap. Pairs in `before` need a path."""
    from ortools.sat.python import cp_model

    m, arcs, model = len(times), _arcs(_as_circuit(times, work)), cp_model.CpModel()
    used = [model.new_bool_var("") for _ in arcs]
    model.add_circuit([(*arc, x) for arc, x in zip(arcs, used, strict=True)])
    if before:
        place = [model.new_int_var(0, m - 1, "") for _ in range(m)]
        for (i, j), x in zip(arcs, used, strict=True):
            if max(i, j) < m:
                model.add(place[j] == place[i] + 1).only_enforce_if(x)
        for i, j in before:
            model.add(place[i] < place[j])
    model.minimize(cp_model.LinearExpr.weighted_sum(used, list(arcs.values())))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.relative_gap_limit = gap
    status = solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return round(solver.objective_value), status == cp_model.OPTIMAL
    return math.inf, status == cp_model.INFEASIBLE


def mtz(times, work, limit):
    """The textbook model, through Pyomo's own interface to HiGHS."""
    import pyomo.environ as pyo

    costs = _as_circuit(times, work)
    n, arcs, model = len(costs), _arcs(costs), pyo.ConcreteModel()
    model.x = x = pyo.Var(list(arcs), domain=pyo.Binary)
    model.u = u = pyo.Var(range(n), bounds=(0, n - 1))
    model.rows = pyo.ConstraintList()
    for i in range(n):
        model.rows.add(sum(x[i, j] for j in range(n) if (i, j) in arcs) == 1)
        model.rows.add(sum(x[j, i] for j in range(n) if (j, i) in arcs) == 1)
    for i, j in arcs:
        if j:
            model.rows.add(u[i] - u[j] + n * x[i, j] <= n - 1)
    model.cost = pyo.Objective(expr=sum(cost * x[arc] for arc, cost in arcs.items()))
    options = {"time_limit": limit, "mip_rel_gap": 0, "threads": 1}
    done = pyo.SolverFactory("highs").solve(model, options=options, load_solutions=False)
    ending = done.solver.termination_condition.value
    if ending == "optimal":
        return round(done.problem.upper_bound)
    return math.inf if ending == "infeasible" else None


def plan(times, mode, limit, **options):
    return plans(times, mode, limit, **options)[mode]


def plans(times, mode, limit, **options):
    """Ours: a `Plan` for each mode, whose parts are their numbers."""
    import changeover

    problem = changeover.Problem(tuple(range(len(times))), times)
    return changeover.solve(problem, mode=mode, check="off", time_limit=limit, **options).plans


def all_of_z(times, workers=1):
    from contextlib import nullcontext

    from changeover._core.clock import Clock
    from changeover._parallel.workers import local_processes
    from changeover._search.pairs import BackEnd, solve_all
    from changeover._search.z_bounds import ZBounds
    from changeover._solvers.highs import one_thread

    z_bounds = ZBounds(times)
    with one_thread(), local_processes(workers) if workers > 1 else nullcontext() as pool:
        solve_all(z_bounds, BackEnd(), Clock(), pool, workers)
    return z_bounds.upper


def z_by_dp(times):
    from changeover._reference import paths

    return paths.all_of_z(times)[0]


def _timed(solver, arguments, options):
    began = time.perf_counter()
    answer = solver(*arguments, **options)
    return time.perf_counter() - began, answer


def _one_core():
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


class Process:
    """Calling it gives the seconds and the answer. A first small solve pays for the imports."""

    def __init__(self, solver):
        spawn = multiprocessing.get_context("spawn")
        self.solver, self._pool = solver, ProcessPoolExecutor(1, spawn, _one_core)
        self(np.where(np.eye(5), np.inf, np.arange(25).reshape(5, 5) % 7), "tour", 60)

    def __call__(self, *arguments, solver=None, **options):
        return self._pool.submit(_timed, solver or self.solver, arguments, options).result()
