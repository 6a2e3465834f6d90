"""The cuts and the search that serve `before`, against every series of a small matrix."""

import math
from itertools import permutations, product

import numpy as np
import pytest

from changeover._core.clock import Clock
from changeover._core.rules.sequencing import Sequencing
from changeover._stage_one import recursions
from changeover._stage_one.beam_search import beam_search
from changeover._stage_one.branch_and_cut import BranchAndCutEngine
from changeover._stage_one.circuit import with_dummy
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_one.parameters import RECURSIONS
from tests.matrices import matrix

M = 8
CIRCUITS = np.array([(*order, M) for order in permutations(range(M))])
PLACES = np.argsort(CIRCUITS, axis=1)


def ordered(seed):
    """An engine for one class of parts before another, and the circuits that keep to that."""
    parts, before = np.random.default_rng(seed).permutation(M), np.zeros((M, M), dtype=bool)
    first, second = zip(*product(parts[:3], parts[3 : 5 + seed % 3]), strict=True)
    before[first, second] = True
    rules = Sequencing(before, np.zeros((0, M), dtype=bool), np.zeros(M, dtype=bool))
    times = matrix(("families", "plane", "banded")[seed % 3], M, seed)
    engine = BranchAndCutEngine(
        with_dummy(times, np.zeros(M), np.zeros(M)), dummy=True, rules=rules
    )
    return engine, CIRCUITS[(PLACES[:, first] < PLACES[:, second]).all(axis=1)]


def least(table, circuits):
    return table[circuits, np.roll(circuits, -1, axis=1)].sum(axis=1).min()


def test_every_cut_holds_for_every_series_that_keeps_the_order():
    rules = set()
    for seed in range(30):
        engine, circuits = ordered(seed)
        root = engine.root_relaxation(
            np.isfinite(engine.costs), IncumbentCircuit(), math.inf, Clock(), rounds=2
        )
        cuts, nodes = engine.lp.cuts, np.indices(engine.costs.shape).reshape(2, -1)
        for row, limit, origin in zip(cuts.on(*nodes), cuts.least, cuts.origins, strict=True):
            assert least(row.reshape(engine.costs.shape), circuits) >= limit
            rules.add(origin.kind)
        assert root.bound <= least(engine.costs, circuits)
    assert {"runs", "last", "first"} <= rules


@pytest.mark.parametrize("beam", [1, 3000])
def test_the_subsets_give_the_optimum_or_reach_the_limit(beam, monkeypatch):
    monkeypatch.setattr(RECURSIONS, "beam", beam)
    for seed in range(12):
        engine, circuits = ordered(seed)
        optimum = least(engine.costs, circuits)
        root = engine.root_relaxation(
            np.isfinite(engine.costs), IncumbentCircuit(), math.inf, Clock()
        )
        for limit in (math.inf, optimum + 1, optimum):
            best = IncumbentCircuit()
            given = engine.costs, engine.rules, root, best, limit, Clock()
            assert recursions.search_subsets(*given)
            assert best.bound == min(best.cost, limit) == optimum


@pytest.mark.parametrize("width", [1, 5000])
def test_a_beam_keeps_the_rules_from_either_end_and_a_wide_one_is_exact(width):
    group = (np.arange(M + 1) < 2)[None]
    for seed in range(12):
        engine, circuits = ordered(seed)
        circuits = circuits[np.abs(np.diff(np.argsort(circuits)[:, :2])).ravel() == 1]
        costs, before = engine.costs, engine.rules.before
        forwards = beam_search(costs, before, group, width, Clock())
        backwards = beam_search(costs.T, before.T, group, width, Clock())[::-1]
        for found in (forwards[1:] + forwards[:1], backwards):
            assert not found or found in circuits.tolist()
            assert width == 1 or least(costs, np.array([found])) == least(costs, circuits)
