"""What the tests of the models share. Nothing here or in those tests imports `changeover`."""

import math
import random
from itertools import pairwise, permutations

import pyomo.environ as pyo

PARTS = tuple("ABCDE")


def random_times(seed, forbidden=0.1, parts=PARTS):
    draw = random.Random(seed)
    return {
        arc: draw.randint(1, 60) for arc in permutations(parts, 2) if draw.random() >= forbidden
    }


def cost(times, order):
    return sum(times.get(arc, math.inf) for arc in pairwise(order))


def optimum(model):
    """The model's optimum, or `inf` if it has no solution. Its variables then hold one."""
    results = pyo.SolverFactory("highs").solve(
        model, load_solutions=False, options={"mip_rel_gap": 0, "threads": 1}
    )
    if results.solver.termination_condition == pyo.TerminationCondition.infeasible:
        return math.inf
    pyo.assert_optimal_termination(results)
    model.solutions.load_from(results)
    return round(pyo.value(model.changeover), 6)
