"""The cycle with its number of series fixed or capped, beside the free one.

    python -m tests.benchmarks.series [MATRIX ...] [--series 3 11 25 50] [--max-series 2 3]

A matrix is a name in answers.csv, or a file. A cell has the processor seconds of a proof and, in
brackets, their multiple of the free cycle's; or the gap that was left at the limit.
"""

import argparse
import time
from pathlib import Path

import changeover
from tests.benchmarks import peers
from tests.benchmarks.instances import checked, require, shuffled
from tests.benchmarks.speed import row, table


def timed(times, limit, **options):
    began = time.process_time()
    plan = peers.plan(times, "cycle", limit, **options)
    checked(plan, times)
    return time.process_time() - began, plan


def cell(times, limit, unit, free, option, n):
    took, plan = timed(times, limit, **{option: n})
    require(plan.n_series == n if option == "series" else plan.n_series <= n, option, n, plan)
    require(plan.per_series >= free.bound, "it beats the free cycle", plan)
    if plan.status != "optimal":
        return f"gap {plan.gap:.2%} after {took:.0f}"
    return f"{took:.1f} ({took / unit:.1f})"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("matrices", nargs="*", default=["ft53", "ftv55", "bander-60"])
    parser.add_argument("--series", type=int, nargs="*", default=[3, 11, 25, 50])
    parser.add_argument("--max-series", type=int, nargs="*", default=[2, 3])
    parser.add_argument("--time-limit", type=float, default=120)
    given = parser.parse_args()
    asked = [(option, n) for option in ("series", "max_series") for n in getattr(given, option)]
    table("Matrix", "Free", *(f"{'at most ' * (option != 'series')}{n}" for option, n in asked))
    timed(shuffled("bander-40", 0), None)  # which pays for the imports
    for name in given.matrices:
        times = changeover.read(name).times if Path(name).is_file() else shuffled(name, 0)
        unit, free = timed(times, given.time_limit)
        row(Path(name).stem, unit, *(cell(times, given.time_limit, unit, free, *a) for a in asked))


if __name__ == "__main__":
    main()
