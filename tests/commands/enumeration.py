"""Small matrices, and their tables by trying every order in exact arithmetic."""

import math
from fractions import Fraction
from itertools import pairwise, permutations
from pathlib import Path

import numpy as np

from changeover import Problem

CASES = Path(__file__).parents[1] / "fixtures" / "cases"

KINDS = {
    "spread": lambda rng, size: rng.integers(0, 100, size),
    "tied": lambda rng, size: rng.integers(0, 3, size),
    "tenths": lambda rng, size: rng.integers(1, 5, size) / 10,
    "sparse": lambda rng, size: np.where(rng.random(size) < 0.4, np.inf, rng.integers(1, 6, size)),
    "large": lambda rng, size: 10**9 + rng.integers(0, 20, size),
    "tiny": lambda rng, size: rng.integers(1, 30, size) / 10**9,
    "no-step": lambda rng, size: rng.random(size) * 50,
    "stand-ins": lambda rng, size: np.where(
        rng.random(size) < 0.2, 1e20, rng.integers(1, 9, size) / 10
    ),
}


def matrix(kind, m, seed):
    times = KINDS[kind](np.random.default_rng(seed), (m, m))
    return Problem(tuple("ABCDEFGHIJKLMNOPQRSTUVWXYZ"[:m]), times)


def cost(problem, order):
    at = problem.parts.index
    times = [float(problem.times[at(a), at(b)]) for a, b in pairwise(order)]
    return math.inf if math.inf in times else sum(Fraction(repr(time)) for time in times)


def least(costs):
    """The least cost, and its orders; None and none if all are infinite."""
    best = min(costs.values())
    if best == math.inf:
        return None, []
    return best, [list(order) for order, each in costs.items() if each == best]


def z_by_enumeration(problem):
    costs = {pair: {} for pair in permutations(problem.parts, 2)}
    for order in permutations(problem.parts):
        costs[order[0], order[-1]][order] = cost(problem, order)
    return {pair: least(each) for pair, each in costs.items()}


def cycles_by_enumeration(problem, z, joint):
    at = problem.parts.index
    times = {
        pair: math.inf if total is None else total + Fraction(str(joint[at(pair[1])]))
        for pair, (total, _) in z.items()
    }
    return {
        n: least(
            {
                joints: sum(times[pair] for pair in pairwise((*joints, joints[0])))
                for joints in permutations(problem.parts, n)
                if joints[0] == min(joints, key=at)
            }
        )
        for n in range(2, len(problem.parts) + 1)
    }


def assert_tables_are_right(document, problem, joint=None):
    """An entry that has to use a stand-in is right to the tolerance, and others exactly."""
    z = z_by_enumeration(problem)
    cycles = cycles_by_enumeration(problem, z, joint or [0] * len(problem.parts))
    rows = [(row, row["orders"], z[row["start"], row["end"]]) for row in document["z"]]
    rows += [(row, row["joints"], cycles[row["n_series"]]) for row in document["cycles"]]
    assert len(rows) == len(z) + len(cycles)
    for row, listed, (total, orders) in rows:
        assert row["status"] == ("infeasible" if total is None else "optimal"), row
        assert row["changeover"] == (total if total is None else float(total)), row
        if total is not None and total > 1e19:
            continue
        if "cut" in row:
            assert (listed, row["cut"]) == (orders[:100], len(orders) > 100), row
        else:
            assert len(listed) == bool(orders) and all(order in orders for order in listed), row
