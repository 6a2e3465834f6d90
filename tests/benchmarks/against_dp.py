"""A long seeded comparison of the models with the reference DP.

    python -m tests.benchmarks.against_dp [--matrices 5000] [--first 0] [--workers 2]

Every optimum, and every bound on Z that the search used, is held against the DP. The matrices
take turns in kind, size, options and rules. It also counts those on which the search had to branch.
"""

import argparse
import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from multiprocessing import get_context
from unittest import mock

import numpy as np

import changeover
from changeover._search.parameters import CYCLE
from changeover._stage_one import relaxation as relax
from changeover._stage_one import tree_search as tree
from tests.matrices import KINDS, PLANT_KINDS, matrix, random_rules

TURNS = [*KINDS, *list(PLANT_KINDS) * 4]


def compare(seed):
    """The matrix's kind, whether the search branched, and what went wrong, if anything did."""
    rng, kind = np.random.default_rng(seed), TURNS[seed % len(TURNS)]
    m = int(rng.integers(8, 15))
    length = int(rng.integers(2, m + 1))
    choices = [{}, {}, {"all_pairs": True}, {"series": length}, {"max_series": length}]
    choices.append({"campaign": length, "start": "0", "set_for": "1"})
    options = choices[rng.integers(len(choices))]
    options |= random_rules(m, seed) if rng.random() < 0.25 else {}
    # At this size cuts alone close nearly every gap, so half the runs do without the strong ones.
    cuts = mock.patch.object(relax, "_stalled", return_value=True)
    # Nor would the search by pairs last long enough to give way to prices.
    prices = mock.patch.object(CYCLE, "effort_by_pairs", -1)
    with (
        warnings.catch_warnings(action="ignore"),
        mock.patch.object(tree, "divide", wraps=tree.divide) as divide,
        cuts if rng.integers(2) else nullcontext(),
        prices if rng.integers(2) else nullcontext(),
    ):
        try:
            problem = changeover.Problem(tuple(range(m)), matrix(kind, m, seed))
            plans = changeover.solve(problem, check="full", **options).plans.values()
            fault = next((f"unproved: {plan}" for plan in plans if plan.check != "dp"), None)
            fault = next((f"not optimal: {p}" for p in plans if p.status == "feasible"), fault)
        except Exception as error:
            fault = repr(error)
    return kind, divide.called, fault and f"seed {seed}, {kind}, {m} parts, {options}: {fault}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--matrices", type=int, default=5000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--workers", type=int, default=2)
    arguments = parser.parse_args()
    seeds = range(arguments.first, arguments.first + arguments.matrices)
    tried, branched, wrong = Counter(), Counter(), Counter()
    with ProcessPoolExecutor(arguments.workers, get_context("spawn")) as pool:
        for kind, did_branch, fault in pool.map(compare, seeds, chunksize=10):
            tried[kind] += 1
            branched[kind] += did_branch
            if fault:
                wrong[kind] += 1
                print(fault, flush=True)
    print(f"{'Kind':<12}Matrices  Branched  Wrong")
    for kind in tried:
        print(f"{kind:<12}{tried[kind]:>8}{branched[kind]:>10}{wrong[kind]:>7}")
    print(f"{'all':<12}{tried.total():>8}{branched.total():>10}{wrong.total():>7}")
    sys.exit(1 if wrong or not branched.total() else 0)


if __name__ == "__main__":
    main()
