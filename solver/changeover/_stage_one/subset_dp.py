"""An exact search over the beginnings of a series, for orders so dense that they are few.

A beginning is a set of parts that the rules let come first, with the last of them. Layer by layer,
only the cheapest way to each is kept, and only while its bound is below the limit.
"""

import math
from itertools import pairwise

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._solvers.graph import Indices, Mask, reduce
from changeover._stage_one.circuit import CircuitRules
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_one.relaxation import Relaxation

_CHOICES = 18  # of the next node; so many make 2¹⁸ sets already
_WIDEST = 1.5e8  # beginnings in a layer, times nodes
_BEAM = 3000  # beginnings in each layer of a first sweep, which finds a good circuit
_CHUNK = 2000  # sets that are extended at once


def search_beginnings(
    costs: Matrix,
    rules: CircuitRules,
    root: Relaxation,
    best: IncumbentCircuit,
    limit: float,
    clock: Clock,
) -> bool:
    """Find the best circuit below the limit, or that there is none. False if they are too many."""
    for width in (_BEAM, math.inf):
        limit = min(limit, best.cost)
        if (exact := _sweep(costs, rules, root, best, limit, clock, width)) is not False:
            break
    if exact:
        best.raise_bound(limit)
    return bool(exact)


def states_are_few(rules: CircuitRules, most: int, widest: int) -> bool:
    """Whether the rules allow so many beginnings at most, and so many sets in a layer."""
    done = (np.arange(len(rules.before)) == len(rules.before) - 1)[None]
    while (ready := _ready(done, rules)).any():
        most -= int(ready.sum())
        if most < 0 or len(done := _grown(done, *np.nonzero(ready))[0]) > widest:
            return False
    return True


def _sweep(
    given: Matrix,
    rules: CircuitRules,
    root: Relaxation,
    best: IncumbentCircuit,
    limit: float,
    clock: Clock,
    width: float,
) -> bool | None:
    """Keep so many beginnings of each layer. Tell whether those were all; None on giving up."""
    n, exact = len(given), True
    costs = reduce(np.where(root.core(limit), given, np.inf))[1]
    done = (np.arange(n) == n - 1)[None]  # the sets, and for each beginning the row of its set
    row, last, cost, bound = (
        np.zeros(1, int),
        np.array([n - 1]),
        np.zeros(1),
        np.array([root.value]),
    )
    layers = []
    for _ in range(n - 1):
        ready = _ready(done, rules)
        if ready.sum(axis=1).max() > _CHOICES or ready.sum() * n > _WIDEST:
            return None
        found = []
        cuts = np.searchsorted(row, np.arange(0, len(done) + _CHUNK, _CHUNK))
        for begin, end in pairwise(cuts):
            clock.check()
            source, node = np.nonzero(ready[row[begin:end]])
            source += begin
            total = cost[source] + costs[last[source], node]
            kept = _least(row[source] * n + node, total)
            found.append((source[kept], node[kept], total[kept]))
        source, node, cost = map(np.concatenate, zip(*found, strict=True))
        bound = bound[source] + root.excess[last[source], node]
        if not (kept := bound <= limit - 1).any():
            return exact
        if kept.sum() > width:
            kept[np.argsort(np.where(kept, cost, np.inf), kind="stable")[int(width) :]] = False
            exact = False
        source, node, cost, bound = source[kept], node[kept], cost[kept], bound[kept]
        done, row, order = _grown(done, row[source], node)
        last, cost, bound = node[order], cost[order], bound[order]
        layers.append((source[order].astype(np.int32), last.astype(np.int16)))
    at, circuit = int((cost + costs[last, -1]).argmin()), [n - 1]
    for source, node in reversed(layers):
        circuit.insert(0, int(node[at]))
        at = source[at]
    if np.isfinite(costs[circuit[-2], -1]):
        best.offer(given, circuit)
    return exact


def _ready(done: Mask, rules: CircuitRules) -> Mask:
    """The nodes that may follow each set: all before them are done, and no group is left open."""
    left = (~done).astype(np.float32)
    undone = left @ rules.groups.T
    begun = ((undone > 0) & (undone < rules.groups.sum(axis=1))).astype(np.float32)
    ready: Mask = ~done & (left @ rules.before + begun @ ~rules.groups == 0)
    return ready


def _least(keys: Indices, values: Matrix) -> Indices:
    """For each key, a place of its least value, if that is finite."""
    if not len(keys):
        return keys
    keys = keys - keys.min()
    least, place = np.full(keys.max() + 1, np.inf), np.full(keys.max() + 1, -1)
    np.minimum.at(least, keys, values)
    hits = np.flatnonzero((values == least[keys]) & (values < np.inf))
    place[keys[hits]] = hits
    return place[place >= 0]


def _grown(done: Mask, rows: Indices, nodes: Indices) -> tuple[Mask, Indices, Indices]:
    """The distinct sets with a node added, and the beginnings by set: their rows, and the order."""
    n = done.shape[1]
    octets = np.packbits(np.pad(done, ((0, 0), (0, -n % 64))), axis=1)[rows]
    octets[np.arange(len(rows)), nodes // 8] |= (128 >> nodes % 8).astype(np.uint8)
    order = np.lexsort(octets.view(np.uint64).T)
    words = octets.view(np.uint64)[order]
    new = np.append(True, (words[1:] != words[:-1]).any(axis=1))
    return np.unpackbits(octets[order[new]], axis=1, count=n).view(bool), new.cumsum() - 1, order
