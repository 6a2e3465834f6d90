"""A long seeded comparison of the models with the reference DP.

    python -m tests.benchmarks.against_dp [--matrices 5000] [--first 0] [--workers 2]

Every optimum, and every bound on Z that the search used, is held against the DP. The matrices
take turns in kind, size, options, rules, joint times and gaps. At this size the search would seldom
need its deeper parts, so some runs are made to. It counts how often each of those parts was
reached.
"""

import argparse
import sys
import warnings
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from itertools import compress
from multiprocessing import get_context
from unittest import mock

import numpy as np

import changeover
from changeover._search.cycle import CycleSearch
from changeover._search.lagrangian_tree import LagrangianTree
from changeover._search.parameters import CYCLE, TURNS
from changeover._stage_one import relaxation
from changeover._stage_one.branching import Subproblem
from changeover._stage_one.heuristics import Rounding
from tests.matrices import KINDS, PLANT_KINDS, matrix, random_rules

IN_TURN = [*KINDS, *list(PLANT_KINDS) * 4]
COLUMNS = ("Matrices", "Joint times", "Gap", "Branched", "Multipliers", "Tree kept", "Wrong")


def drawn_options(rng, times, seed):
    m, typical = len(times), float(np.median(times[np.isfinite(times)]))
    length = int(rng.integers(2, m + 1))
    choices = [{}, {}, {}, {"all_pairs": True}, {"series": length}, {"max_series": length}]
    choices.append({"campaign": length, "start": "0", "set_for": "1"})
    options = choices[rng.integers(len(choices))]
    if rng.random() < 0.25:
        options |= random_rules(m, seed)
    if rng.random() < 0.3:
        options["joint_time"] = "diagonal" if rng.integers(2) else typical / 2
    if rng.random() < 0.25:
        options["gap"] = float(rng.choice([0.5, 2, 10]))
    return options


def handicaps(rng):
    """Each of these is applied to half the runs."""
    without_general_cuts = [mock.patch.object(relaxation, "_stalled", return_value=True)]
    straight_to_multipliers = [mock.patch.object(CYCLE, "effort_by_pairs", -1)]
    only_trees_find_plans = [
        mock.patch.object(CycleSearch, "_search_locally"),
        mock.patch.object(Rounding, "improve"),
    ]
    one_step_a_turn = [
        mock.patch.multiple(TURNS, effort=1, effort_per_pair=0),
        mock.patch.object(CYCLE, "effort_of_step", 1),
    ]
    every = without_general_cuts, straight_to_multipliers, only_trees_find_plans, one_step_a_turn
    return [patch for patches in every if rng.integers(2) for patch in patches]


def spy(owner, name):
    return mock.patch.object(owner, name, autospec=True, side_effect=getattr(owner, name))


def fault_in(problem, options):
    """The DP's check raises at any wrong plan or bound. What is left is that the search ended."""
    for plan in changeover.solve(problem, check="full", **options).plans.values():
        if "gap" in options and plan.status == "feasible":
            if plan.gap > options["gap"] / 100 + 1e-6:
                return f"beyond the gap: {plan}"
        elif plan.check != "dp" or plan.status == "feasible":
            return f"unproved: {plan}"
    return None


def compare(seed):
    """The matrix's kind, the columns in which it counts, and what went wrong, if anything did."""
    rng, kind = np.random.default_rng(seed), IN_TURN[seed % len(IN_TURN)]
    m = int(rng.integers(8, 15))
    times = matrix(kind, m, seed)
    options = drawn_options(rng, times, seed)
    if options.get("joint_time") == "diagonal":
        np.fill_diagonal(times, rng.choice(times[np.isfinite(times)], m))
    with ExitStack() as stack:
        for patch in (warnings.catch_warnings(action="ignore"), *handicaps(rng)):
            stack.enter_context(patch)
        halves = stack.enter_context(spy(Subproblem, "halves"))
        claims = stack.enter_context(spy(LagrangianTree, "set_claim"))
        try:
            fault = fault_in(changeover.Problem(tuple(range(m)), times), options)
        except Exception as error:
            fault = repr(error)
    kept = any(call.args[0]._root.children for call in claims.call_args_list[1:])
    counts = True, "joint_time" in options, "gap" in options, halves.called, claims.called, kept
    columns = list(compress(COLUMNS, (*counts, fault)))
    return kind, columns, fault and f"seed {seed}, {kind}, {m} parts, {options}: {fault}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--matrices", type=int, default=5000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--workers", type=int, default=2)
    arguments = parser.parse_args()
    seeds = range(arguments.first, arguments.first + arguments.matrices)
    by_kind, total = defaultdict(Counter), Counter()
    with ProcessPoolExecutor(arguments.workers, get_context("spawn")) as pool:
        for kind, columns, fault in pool.map(compare, seeds, chunksize=10):
            by_kind[kind].update(columns)
            total.update(columns)
            if fault:
                print(fault, flush=True)
    print(f"{'Kind':<12}", *(f"{column:>11}" for column in COLUMNS))
    for kind, counts in (*by_kind.items(), ("all", total)):
        print(f"{kind:<12}", *(f"{counts[column]:>11}" for column in COLUMNS))
    sys.exit(1 if total["Wrong"] or not total["Branched"] else 0)


if __name__ == "__main__":
    main()
