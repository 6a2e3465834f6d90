"""TSPLIB's sequential ordering problems with their parts shuffled, beside CP-SAT.

    python -m tests.benchmarks.sop [NAME ...] [--time-limit 20] [--seed 0] [--no-peer]

Ours is a whole command. A cell has the seconds of a proof, or how far the plan is above the known
optimum at the limit. With `--time-limit 3`, no plan should be more than 3% above.
"""

import argparse
import math
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from tests.benchmarks import peers
from tests.benchmarks.instances import checked, outside, records, require
from tests.benchmarks.speed import process, row, table
from tests.benchmarks.whole import command, printed_plan


def shuffled(name, seed):
    """The cells of the file, in which −1 puts the column's part before the row's."""
    words = outside(f"public/sop/{name}.sop").read_text().replace("EOF", "").split()
    m, *cells = map(int, words[words.index("EDGE_WEIGHT_SECTION") + 1 :])
    order = np.random.default_rng(seed).permutation(m)
    return np.reshape(cells, (m, m))[np.ix_(order, order)]


def ours(cells, limit):
    """The seconds of a whole command, and its plan."""
    head = f"NAME: shuffled\nTYPE: SOP\nDIMENSION: {len(cells)}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    head += f"EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{len(cells)}"
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "shuffled.sop")
        np.savetxt(file, cells, "%d", header=head, footer="EOF", comments="")
        words = "solve", file, "--mode", "path", "--time-limit", limit, "--json"
        took, _, printed, _ = command(*words)
    return took, printed_plan(printed, "path")


def cell(took, cost, proved, optimum):
    require(cost == optimum if proved else cost >= optimum, cost, optimum)
    return took if proved else f"+{cost / optimum - 1:.2%}" if cost < math.inf else "no plan"


def main():
    optima = {each["name"]: int(each["path"]) for each in records("public/sop/optima.csv")}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=optima)
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-peer", action="store_true")
    given, proofs, excesses = parser.parse_args(), Counter(), []
    table("Instance", "Parts", "Ours", "CP-SAT")
    for name in given.names:
        cells, optimum = shuffled(name, given.seed), optima[name]
        times = np.where((cells < 0) | np.eye(len(cells), dtype=bool), np.inf, cells)
        before = np.argwhere(cells.T == -1).tolist()
        took, plan = ours(cells, given.time_limit)
        place = np.argsort(np.array(plan.series[0], dtype=int))
        require(plan.bound <= optimum and all(place[a] < place[b] for a, b in before), name, plan)
        mine, theirs = cell(took, checked(plan, times), plan.status == "optimal", optimum), ""
        proofs["ours"] += plan.status == "optimal"
        excesses.append(plan.per_series / optimum - 1)
        if not given.no_peer:
            asked = times, "path", given.time_limit, before
            took, (cost, proved) = process(peers.cp_sat)(*asked, solver=peers.cp_sat_plan)
            theirs = cell(took, cost, proved, optimum)
            proofs["theirs"] += proved
        row(name, len(times), mine, theirs)
    row("Proved", "", proofs["ours"], "" if given.no_peer else proofs["theirs"])
    row("Furthest above the optimum", "", f"{max(excesses):.2%}", "")


if __name__ == "__main__":
    main()
