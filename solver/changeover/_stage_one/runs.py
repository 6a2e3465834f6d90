"""Cuts for sets that `before` keeps from each being made in one run.

If each of two disjoint sets holds a part that precedes a part of the other, one of them is made in
two runs or more. So of k sets, any two of which are like that, at most one is left only once:

    Σ exits  ≥  2k − 1

With one class of parts before another, that is true of all sets that hold parts of both.
"""

import heapq

import numpy as np

from changeover._solvers.graph import Mask
from changeover._stage_one.cut_rows import Cuts, Origin, as_masks
from changeover._stage_one.subtour_cuts import Flow, Support

_LEAST_VIOLATION = 0.05
_MOST = 6
_SMALL = 1e-3  # of a join's weight for each part, so that small sets form first


def run_cuts(before: Mask, flow: Flow, known: Mask) -> Cuts:
    """A few violated cuts, on the `known` sets and those that the flow holds together."""
    n = len(before)
    tails, heads, values = map(np.array, zip(*flow, strict=True))
    sets = np.concatenate([known ^ known[:, -1:], _grown(n, flow)])
    short = 2 - (sets[:, tails] > sets[:, heads]) @ values
    sets, short = sets[short > _LEAST_VIOLATION], short[short > _LEAST_VIOLATION]
    inside = sets.astype(np.float32)
    precedes = inside @ before @ inside.T > 0
    clash = precedes & precedes.T & (inside @ inside.T == 0)
    random, found = np.random.default_rng(len(flow)), {}
    for power in np.linspace(0, 1.5, 2 * _MOST):
        merit = short / inside.sum(axis=1) ** power * random.uniform(0.7, 1, len(short))
        chosen, fits = [], clash.any(axis=1)
        while fits.any():
            chosen.append(int((merit * fits).argmax()))
            fits &= clash[chosen[-1]]
        if (violation := short[chosen].sum() - 1) > _LEAST_VIOLATION:
            found[tuple(sorted(chosen))] = violation / np.sqrt(len(chosen))
    cuts = []
    for each in sorted(found, key=lambda each: -found[each])[:_MOST]:
        members = inside[list(each)]
        table = (members.T @ (1 - members)).astype(np.int16)
        cuts.append((table, 2.0 * len(each) - 1, Origin("runs", sets=members > 0)))
    return Cuts.of_tables(n, cuts)


def _grown(size: int, flow: Flow) -> Mask:
    """The sets that arise as the two most closely joined are merged, again and again."""
    support = Support(size, [arc for arc in flow if size - 1 not in arc[:2]])
    members, edges, sets = support.members, support.edges, []

    def joins(a: int) -> list[tuple[float, int, int]]:
        return [
            (_SMALL * (len(members[a]) + len(members[b])) - w, a, b) for b, w in edges[a].items()
        ]

    waiting = sorted(join for a in edges for join in joins(a) if join[1] < join[2])
    while waiting:
        _, kept, gone = heapq.heappop(waiting)
        if kept in edges and gone in edges:
            support.merge(kept, gone)
            sets.append(members[kept][:])
            for join in joins(kept):
                heapq.heappush(waiting, join)
    masks = as_masks(sets, size)
    return masks ^ masks[:, -1:]
