"""`schedule` as a whole command on one core. It prints Markdown tables.

    python -m tests.benchmarks.schedule [SECTION ...] [--seed 0]

The lines and lists are those of the outside folder. Every schedule is added up again, and held
against the optimum that the folder has for it.
"""

import argparse
import json
import os
import runpy
import tempfile
import time
from itertools import pairwise, permutations, product
from pathlib import Path

from tests.benchmarks.generators import KINDS, write_line, write_weeks
from tests.benchmarks.instances import outside, records, require
from tests.benchmarks.speed import row, table
from tests.benchmarks.whole import command

TIMES_SOONER = 20  # CP-SAT gets this many times our seconds
NAMES = [kind.__name__ for kind in KINDS]


def made(kind, n_parts, n_weeks, seed):
    times = runpy.run_path(outside("made/plants.py"))["times"](kind, n_parts, seed)
    return times, runpy.run_path(outside("made/weeks.py"))["lists"](n_parts, n_weeks, seed)


def scheduled(times, lists, *flags):
    """The seconds, the most GB held, and the JSON, whose schedule is whole and adds up."""
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "line.csv"), Path(folder, "weeks.csv")
        with files[0].open("w") as line, files[1].open("w") as demand:
            write_line(times, line)
            write_weeks(lists, demand)
        took, peak, printed, _ = command("schedule", *files, "--json", *flags)
    found = json.loads(printed)
    orders = [[int(part[1:]) for part in period["series"]] for period in found["periods"]]
    require(list(map(sorted, orders)) == lists, "a part is missing")
    walk = [part for order in orders for part in order]
    walk += walk[:1] if "--repeat" in flags else []
    total = sum(times[step] for step in pairwise(walk))
    require(found["bound"] <= found["changeover"] == total, "the cost is off")
    return took, peak, found


def of_case(case, *flags):
    took, peak, found = scheduled(*made(*case), *flags)
    for known in records("made/weeks.csv") if "--repeat" not in flags else ():
        if list(map(str, case)) == [known[k] for k in ("kind", "parts", "weeks", "seed")]:
            require(found["bound"] <= int(known["changeover"]) <= found["changeover"], case)
    return took, peak, found


def gap(found):
    share = 1 - found["bound"] / found["changeover"]
    return "proved" if found["status"] == "optimal" else f"{share:.2%}"


def cp_sat(times, lists, limit):
    """The same schedule as one circuit through every batch: its seconds and its gap."""
    from ortools.sat.python import cp_model

    began, model = time.perf_counter(), cp_model.CpModel()
    batches = [[(k, part) for part in parts] for k, parts in enumerate(lists)]
    node = {batch: at for at, batch in enumerate((b for week in batches for b in week), 1)}
    steps = [step for week in batches for step in permutations(week, 2)]
    steps += [step for weeks in pairwise(batches) for step in product(*weeks)]
    costs = {(node[a], node[b]): int(times[a[1], b[1]]) for a, b in steps}
    costs |= {(0, node[b]): 0 for b in batches[0]} | {(node[b], 0): 0 for b in batches[-1]}
    used = [model.new_bool_var("") for _ in costs]
    model.add_circuit([(*arc, x) for arc, x in zip(costs, used, strict=True)])
    model.minimize(cp_model.LinearExpr.weighted_sum(used, list(costs.values())))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.max_time_in_seconds = limit
    status, took = solver.solve(model), time.perf_counter() - began
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return took, "no schedule"
    left = 1 - solver.best_objective_bound / solver.objective_value
    return took, "proved" if status == cp_model.OPTIMAL else f"{left:.2%}"


def peer(seed):
    table("13 weeks of about 30", "Ours", "Gap", "CP-SAT", "Its gap", "Times sooner")
    for kind in NAMES:
        took, _, found = of_case(case := (kind, 100, 13, seed))
        rival, left = cp_sat(*made(*case), TIMES_SOONER * took)
        row(kind, took, gap(found), rival, left, (">" * (left != "proved"), rival / took))


def larger(seed):
    table("Line", "Weeks", "Parts a week", "Seconds", "GB", "Gap")
    for (n_parts, n_weeks), kind in product([(100, 52), (200, 13)], NAMES):
        took, peak, found = of_case((kind, n_parts, n_weeks, seed), "--time-limit", 120)
        mean = sum(len(period["series"]) for period in found["periods"]) / n_weeks
        row(kind, n_weeks, round(mean), took, peak, gap(found))


def growth(seed):
    table("Paint, weeks of about 30", "Seconds", "GB", "Gap")
    for n_weeks, *flags in ([36], [360], [36, "--repeat"], [360, "--repeat"]):
        took, peak, found = of_case(("paint", 100, n_weeks, seed), *flags)
        row(" ".join([str(n_weeks), *flags]), took, peak, gap(found))


def stopped(seed):
    table("Line", "Weeks", "Parts a week", "Limit", "Seconds", "GB", "Gap")
    for kind, n_parts, n_weeks, limit in (
        ("paint", 200, 13, 2),
        ("dairy", 200, 52, 5),
        ("paint", 600, 13, 20),
        ("edging", 600, 52, 20),
    ):
        took, peak, found = of_case((kind, n_parts, n_weeks, seed), "--time-limit", limit)
        mean = sum(len(period["series"]) for period in found["periods"]) / n_weeks
        row(kind, n_weeks, round(mean), limit, took, peak, gap(found))


def main():
    sections = {each.__name__: each for each in (peer, larger, growth, stopped)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=", ".join(sections))
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    for name in given.sections or sections:
        sections[name](given.seed)


if __name__ == "__main__":
    main()
