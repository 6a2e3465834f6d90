"""What the top ten changeovers cost, in solves:  python -m tests.benchmarks.savings [NAME...]

Both are for the cycle, with the default checks, in processor time. With --every, each changeover
that is longer than twice the tenth saving is solved as well, which confirms the ranking.
"""

import argparse
import statistics
import time

import numpy as np

import changeover
from tests.benchmarks.instances import checked, require, shuffled

NAMES = ("bander-40", "bander-60", "ftv55")


def timed(function, times, **options):
    began = time.process_time()
    result = function(changeover.Problem(range(len(times)), times), **options)
    return result, time.process_time() - began


def halved(times, arc):
    changed = times.copy()
    changed[arc] /= 2
    return changed


def measure(name, seed, mode, every):
    times = shuffled(name, seed)
    solves = [timed(changeover.solve, times, mode=mode) for _ in range(4)]
    one = statistics.median(seconds for _, seconds in solves[1:])  # the first loads libraries
    ranked, seconds = timed(changeover.savings, times, mode=mode)
    require(ranked.status == "optimal", "the ranking is not proved", name)
    require(ranked.per_series == checked(solves[0][0].plans[mode], times), "the base", name)
    for row in ranked._rows:
        checked(row.plan, halved(times, tuple(map(int, row.names))))
    saved = [row.saving for row in ranked._rows]
    print(
        f"{name:<10} one solve {one:6.2f} s   top ten {seconds:6.1f} s   {seconds / one:4.0f} "
        f"solves   savings {saved[0]:.4g} to {saved[-1]:.4g}",
        flush=True,
    )
    if every:
        arcs = map(tuple, np.argwhere(np.isfinite(times) & (times / 2 > saved[-1] - 1e-9)))
        after = [timed(changeover.solve, halved(times, arc), mode=mode)[0] for arc in arcs]
        best = sorted(each.plans[mode].per_series for each in after)[: len(saved)]
        require(best == [row.plan.per_series for row in ranked._rows], "the ranking", name)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=NAMES)
    parser.add_argument("--seed", type=int, default=0, help="for the order of the parts")
    parser.add_argument("--mode", default="cycle")
    parser.add_argument("--every", action="store_true")
    given = parser.parse_args()
    for each in given.names:
        measure(each, given.seed, given.mode, given.every)
