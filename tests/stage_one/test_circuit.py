"""Each part of the branch and cut alone, against every circuit of a small matrix."""

import math
from itertools import combinations, permutations

import numpy as np
import pytest

from changeover._core.clock import Clock
from changeover._core.rules.sequencing import Sequencing
from changeover._reference import paths
from changeover._search.pairs import BackEnd, Pairs
from changeover._solvers.graph import closed_cost
from changeover._stage_one import recursions
from changeover._stage_one import relaxation as relaxing
from changeover._stage_one import tree_search as tree
from changeover._stage_one.branch_and_cut import BranchAndCutEngine
from changeover._stage_one.circuit import CircuitRules
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_one.heuristics import LocalSearch, patched, penalised
from changeover._stage_one.parameters import RECURSIONS
from changeover._stage_one.subtour_cuts import violated_sets
from tests.matrices import matrix

CIRCUITS = np.array([(0, *rest) for rest in permutations(range(1, 8))])


def on_every_circuit(table):
    return table[CIRCUITS, np.roll(CIRCUITS, -1, axis=1)].sum(axis=1)


def test_separation_finds_a_violated_set_exactly_when_there_is_one():
    rng, outcomes = np.random.default_rng(0), set()
    for _ in range(150):
        flow = np.zeros((8, 8))
        for share in rng.dirichlet([1] * 3):
            order, cut = rng.permutation(8), rng.choice([0, 2, 3, 4])
            for ring in (order[:cut], order[cut:]):
                flow[ring, np.roll(ring, -1)] += share

        def leaving(nodes, flow=flow):
            return flow[list(nodes)].sum() - flow[np.ix_(nodes, nodes)].sum()

        least = min(leaving(nodes) for k in range(1, 8) for nodes in combinations(range(8), k))
        found = violated_sets(8, [(i, j, flow[i, j]) for i, j in np.argwhere(flow).tolist()])
        assert bool(found) == (least < 1 - 1e-4)
        assert all(leaving(nodes) < 1 for nodes in found)
        outcomes.add(bool(found))
    assert outcomes == {True, False}


def test_every_cut_and_every_dual_bound_holds_for_every_circuit():
    strong_cuts = 0
    for seed in range(60):
        costs = matrix(("uniform", "plane", "banded")[seed % 3], 8, seed)
        allowed, every = np.isfinite(costs), on_every_circuit(costs)
        lp = BranchAndCutEngine(costs, dummy=False).lp

        def holds(relaxed, every=every):
            assert (relaxed.value + on_every_circuit(relaxed.excess) <= every).all()

        relaxing.relax(lp, allowed, math.inf, Clock(), rounds=5, on_solve=holds)
        for table, least in zip(lp.cuts.tables, lp.cuts.least, strict=True):
            if table is not None:
                strong_cuts += 1
                assert on_every_circuit(table).min() >= least
    assert strong_cuts > 10


@pytest.mark.parametrize("strong_cuts", [True, False])
def test_the_tree_finds_the_optimum_or_reaches_the_cutoff(strong_cuts, monkeypatch):
    divisions, divide = [], tree.divide
    monkeypatch.setattr(tree, "divide", lambda *how: divisions.append(1) or divide(*how))
    monkeypatch.setattr(LocalSearch, "improve", lambda *_: None)  # no luck may hide wrong pruning
    if not strong_cuts:
        monkeypatch.setattr(relaxing, "_stalled", lambda *_: True)
    for seed in range(40):
        costs = matrix(("uniform", "plane", "banded", "ties")[seed % 4], 13, seed)
        optimum = paths.best_tour(costs)[0]
        engine = BranchAndCutEngine(costs, dummy=False)
        for cutoff in (optimum, optimum + 1, math.inf):
            best = IncumbentCircuit()
            engine.minimise(np.isfinite(costs), best, cutoff, Clock())
            assert best.bound == optimum
            assert best.cost == optimum or cutoff == optimum
    assert strong_cuts or len(divisions) > 20


@pytest.mark.parametrize("kind", ["uniform", "plane", "banded", "families", "sparse"])
@pytest.mark.parametrize("arcs", [2, 8])
def test_extending_paths_alone_gives_true_bounds_and_solves_most_pairs(kind, arcs, monkeypatch):
    monkeypatch.setattr(RECURSIONS, "arcs", arcs)
    times = matrix(kind, 11, seed=1)
    z, pairs, solved = paths.all_of_z(times)[0], Pairs(times, BackEnd()), 0
    for pair in permutations(range(11), 2):
        best = IncumbentCircuit()
        root = pairs.engine.root_relaxation(pairs.allowed(pair), best, np.inf, Clock())
        if best.is_open():
            recursions.extend_paths(pairs.engine.costs, root, best, 8000)
        assert best.bound <= z[pair] <= best.cost
        solved += best.bound == best.cost
    assert solved > 90 or arcs == 2


def shaken(costs, rules, kicks, compiled=False):
    best, rules = IncumbentCircuit(), CircuitRules(rules, len(costs), dummy=True)
    LocalSearch(rules.close_arcs(costs), rules, Clock(), compiled=compiled).improve(
        best, kicks, Clock()
    )
    assert sorted(best.circuit) == list(range(len(costs)))
    return best


def test_local_search_gains_by_kicks_and_gives_the_same_compiled():
    costs = matrix("plane", 60)
    kicked = shaken(costs, None, 200)
    assert kicked.cost < shaken(costs, None, 0).cost < closed_cost(costs, patched(penalised(costs)))
    assert shaken(costs, None, 200, compiled=True) == kicked


@pytest.mark.parametrize("seed", range(5))
def test_local_search_keeps_the_rules(seed):
    kinds = np.random.default_rng(seed).integers(0, 6, 39)
    before = (kinds[:, None] < kinds) & (kinds < 3)
    rules = Sequencing(before, kinds == np.array([[1], [4]]), kinds < 0)
    order = kinds[list(shaken(matrix("uniform", 40, seed), rules, 100).circuit[1:])]
    assert (np.diff(order[order < 3]) >= 0).all()
    assert all((np.diff(np.flatnonzero(order == kind)) == 1).all() for kind in (1, 4))
