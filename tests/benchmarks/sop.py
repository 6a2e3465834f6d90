"""TSPLIB's sequential ordering problems with their parts shuffled, beside CP-SAT.

    python -m tests.benchmarks.sop [NAME ...] [--time-limit 20] [--seed 0]

A cell has the seconds of a proof, or how far the plan is above the known optimum at the limit.
"""

import argparse
import math

import numpy as np

import changeover
from tests.benchmarks import peers
from tests.benchmarks.instances import checked, outside, records, require
from tests.benchmarks.speed import process, row, table


def shuffled(name, seed):
    """The times, and the pairs of parts that must come in order."""
    file = outside(f"public/sop/{name}.sop")
    times = changeover.read(file).times
    cells = np.array(file.read_text().replace("EOF", "").split()[-times.size :], dtype=int)
    order = np.random.default_rng(seed).permutation(len(times))
    mixed = np.ix_(order, order)
    before = np.argwhere(cells.reshape(times.shape)[mixed].T == -1).tolist()
    return times[mixed] + np.diag(np.full(len(times), np.inf)), before


def cell(took, cost, proved, optimum):
    require(cost == optimum if proved else cost >= optimum, cost, optimum)
    return took if proved else f"+{cost / optimum - 1:.2%}" if cost < math.inf else "no plan"


def main():
    optima = {each["name"]: int(each["path"]) for each in records("public/sop/optima.csv")}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=optima)
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--seed", type=int, default=0)
    given, proofs = parser.parse_args(), []
    table("Instance", "Parts", "Ours", "CP-SAT")
    for name in given.names:
        (times, before), optimum = shuffled(name, given.seed), optima[name]
        asked = times, "path", given.time_limit
        took, plan = process(peers.plan)(*asked, before=before)
        place = np.argsort(np.array(plan.series[0], dtype=int))
        require(plan.bound <= optimum and all(place[a] < place[b] for a, b in before), name, plan)
        ours = cell(took, checked(plan, times), plan.status == "optimal", optimum)
        took, (cost, proved) = process(peers.cp_sat)(*asked, before, solver=peers.cp_sat_plan)
        row(name, len(times), ours, cell(took, cost, proved, optimum))
        proofs.append((plan.status == "optimal", proved))
    row("Proved", "", *map(sum, zip(*proofs, strict=True)))


if __name__ == "__main__":
    main()
