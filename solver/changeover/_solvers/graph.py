"""Small facts about matrices seen as graphs, with `inf` for an absent arc."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from changeover._core.problem import Matrix

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]


def arc_times(costs: Matrix) -> dict[tuple[int, int], float]:
    """The allowed arcs, as the models take them."""
    tails, heads = np.nonzero(np.isfinite(costs))
    arcs = zip(tails.tolist(), heads.tolist(), strict=True)
    return dict(zip(arcs, costs[tails, heads].tolist(), strict=True))


def largest(costs: Matrix) -> float:
    """The largest finite cost, or 0."""
    return float(costs.max(where=np.isfinite(costs), initial=0))


def closed_cost(costs: Matrix, order: Sequence[int]) -> float:
    """The cost of going through `order` and back to its first node."""
    return float(costs[order, [*order[1:], order[0]]].sum())


def components(arcs: Mask) -> Indices:
    """Number the strongly connected components."""
    graph: Any = csr_array(arcs)
    return connected_components(graph, connection="strong")[1].astype(np.intp)


def on_cycles(arcs: Mask) -> Mask:
    """The arcs that lie on some cycle."""
    component = components(arcs)
    inside: Mask = arcs & (component[:, None] == component)
    return inside


def circuits(successor: dict[int, int]) -> list[list[int]]:
    """Split a permutation into its cycles, each beginning with its earliest node."""
    left = dict(sorted(successor.items()))
    found = []
    while left:
        circuit = [next(iter(left))]
        while (node := left.pop(circuit[-1])) != circuit[0]:
            circuit.append(node)
        found.append(circuit)
    return found


def cheapest(costs: Matrix, each: int) -> Mask:
    """The `each` cheapest allowed arcs out of every node, and as many into it."""
    n = len(costs)
    chosen = np.isfinite(costs)
    if each >= n - 1:
        return chosen
    nodes = np.arange(n)
    # Equal costs would otherwise send every node to the same few.
    spread = costs + (nodes - nodes[:, None]) % n * (1e-6 / n)
    near = np.zeros_like(chosen)
    near[nodes[:, None], np.argpartition(spread, each, axis=1)[:, :each]] = True
    near[np.argpartition(spread, each, axis=0)[:each], nodes] = True
    return near & chosen


def clusters(costs: Matrix, count: int) -> tuple[Mask, Matrix, Matrix]:
    """Sets of the first so many nodes by average linkage, each with its height and its parent's."""
    from scipy.cluster.hierarchy import linkage

    sets, heights = np.eye(2 * count - 1, len(costs), dtype=bool), np.zeros((2, 2 * count - 1))
    near = np.minimum(costs, largest(costs))[:count, :count]
    joins: Any = linkage((near + near.T)[np.triu_indices(count, 1)], "average") if count > 2 else []
    for new, (a, b, height, _) in enumerate(joins, count):
        sets[new] = sets[int(a)] | sets[int(b)]
        heights[0, new] = heights[1, int(a)] = heights[1, int(b)] = height
    return sets[count:-1], heights[0, count:-1], heights[1, count:-1]


def reduce(costs: Matrix) -> tuple[float, Matrix]:
    """Take each row's least cost out of it, then each column's: their sum, and what is left."""
    rows = costs.min(axis=1)
    if np.isinf(total := rows.sum()):
        return np.inf, costs
    left = costs - rows[:, None]
    columns = left.min(axis=0)
    if np.isinf(total := total + columns.sum()):
        return np.inf, costs
    left -= columns
    return float(total), left
