"""The README's figures, from the project's own generators. It prints a Markdown table.

    python -m tests.benchmarks.headline [--seed 0]

Each figure is of whole commands on one core, one for each of the five kinds of line. Every plan is
added up again. It takes about five minutes, and needs the extra `benchmark`.
"""

import argparse
import os

import numpy as np

from tests.benchmarks import generators
from tests.benchmarks.plants import solved
from tests.benchmarks.schedule import NAMES, scheduled
from tests.benchmarks.speed import row, table

LIMIT = 60  # seconds for each command


def solves(n_parts, seed, *flags):
    """For each kind, the seconds and the widest gap of the three modes."""
    for kind in NAMES:
        times = generators.line(kind, n_parts, seed) + np.diag(np.full(n_parts, np.inf))
        took, _, plans = solved(times, LIMIT, *flags)
        yield took, max(plan.gap for plan in plans)


def schedules(n_parts, n_weeks, seed):
    """The same for a schedule. A week makes about three in ten of the line's parts."""
    for kind in NAMES:
        times, lists = (
            generators.line(kind, n_parts, seed),
            generators.weeks(n_parts, seed, n_weeks),
        )
        took, _, found = scheduled(times, lists, "--time-limit", LIMIT)
        yield took, 1 - found["bound"] / found["changeover"]


def summary(work, results, wanted=0.0):
    seconds, gaps = zip(*results, strict=True)
    reached = sum(gap <= wanted for gap in gaps)
    row(
        work,
        f"{reached} of {len(gaps)}",
        f"{min(seconds):.1f} to {max(seconds):.1f}",
        f"{max(gaps):.2%}",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    seed = parser.parse_args().seed
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    table("Work", f"Done within {LIMIT} s", "Seconds", "Widest gap left")
    summary("Prove path, tour and cycle for 80 parts", solves(80, seed))
    summary("The same for 150 parts", solves(150, seed))
    summary("Get all three within 1% for 400 parts", solves(400, seed, "--gap", 1), wanted=0.01)
    summary("Prove a schedule of 13 weeks of about 30 parts", schedules(100, 13, seed))
    summary("The same for 52 weeks", schedules(100, 52, seed))


if __name__ == "__main__":
    main()
