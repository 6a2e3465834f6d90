"""This checkout beside earlier ones, on every published matrix and mode with a known optimum.

    git worktree add ../earlier COMMIT
    python -m tests.benchmarks.releases ../earlier [...] [--modes cycle] [--shuffles 3]

A cell is the processor time of a proof, as the geometric mean over seeded shuffles of the parts.
Each checkout runs in a process of its own, so this Python needs the libraries of all of them.
"""

import argparse
import os
import pickle
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

from tests.benchmarks.instances import answers, require, shuffled
from tests.benchmarks.speed import row, table

# It uses only what every release has.
SERVER = """
import pickle, sys, time, warnings, changeover
warnings.simplefilter("ignore")
while sys.stdin.buffer.peek(1):
    times, mode = pickle.load(sys.stdin.buffer)
    problem, began = changeover.Problem(tuple(range(len(times))), times), time.process_time()
    plan = changeover.solve(problem, mode=mode, check="off").plans[mode]
    print(time.process_time() - began, plan.per_series if plan.series else "inf", flush=True)
"""


class Checkout:
    """Calling it gives the seconds and the optimum. A first small solve pays for the imports."""

    def __init__(self, folder):
        path = os.pathsep.join(str(Path(folder, part).resolve()) for part in ("solver", "models"))
        self._process = subprocess.Popen(
            [sys.executable, "-c", SERVER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": path},
        )
        self(shuffled("br17", 0), "cycle")

    def __call__(self, times, mode):
        pickle.dump((times, mode), self._process.stdin)
        self._process.stdin.flush()
        return tuple(map(float, self._process.stdout.readline().split()))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+")
    parser.add_argument("--modes", nargs="*", default=["path", "tour", "cycle"])
    parser.add_argument("--shuffles", type=int, default=3)
    given = parser.parse_args()
    checkouts = [Checkout(folder) for folder in (Path(__file__).parents[2], *given.folders)]
    table("Matrix", "Mode", "This checkout", *given.folders, "Against the quickest")
    columns = []
    for (name, mode), optimum in answers().items():
        if mode in given.modes:
            matrices = [shuffled(name, seed) for seed in range(given.shuffles)]
            runs = [[checkout(times, mode) for times in matrices] for checkout in checkouts]
            require(all(found == optimum for each in runs for _, found in each), name, mode, runs)
            ours, *theirs = (geometric_mean(took for took, _ in each) for each in runs)
            columns.append((ours, *theirs, ours / min(theirs)))
            row(name, mode, *columns[-1])
    row("Geometric mean", "", *map(geometric_mean, zip(*columns, strict=True)))


if __name__ == "__main__":
    main()
