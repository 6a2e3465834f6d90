"""Textbook algorithms on a matrix of costs, seen as a directed graph with `inf` for an absent arc.

SciPy has several of them. They are written out here because importing it, with what Pyomo then
loads, takes longer than everything else in a small solve together.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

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
    allowed = np.isfinite(costs)
    if each >= n - 1:
        return allowed
    nodes = np.arange(n)
    # Equal costs would otherwise send every node to the same few.
    spread = costs + (nodes - nodes[:, None]) % n * (1e-6 / n)
    near = np.zeros_like(allowed)
    near[nodes[:, None], np.argpartition(spread, each, axis=1)[:, :each]] = True
    near[np.argpartition(spread, each, axis=0)[:each], nodes] = True
    return near & allowed


def reduce(costs: Matrix) -> tuple[float, Matrix]:
    """Take each row's least cost out of it, then each column's: their sum, and what is left.

    A circuit or an assignment uses each row and each column once. So it costs that sum, plus what
    is left on its arcs, and the sum is a lower bound.
    """
    rows = costs.min(axis=1)
    if np.isinf(total := rows.sum()):
        return np.inf, costs
    left = costs - rows[:, None]
    columns = left.min(axis=0)
    if np.isinf(total := total + columns.sum()):
        return np.inf, costs
    left -= columns
    return float(total), left


def components(arcs: Mask) -> Indices:
    """Number the strongly connected components from 0, by Kosaraju's two depth-first searches."""
    n = len(arcs)
    finished = [node for tree in _depth_first(arcs, range(n)) for node in tree]
    component = np.zeros(n, dtype=np.intp)
    for number, tree in enumerate(_depth_first(arcs.T, finished[::-1])):
        component[tree] = number
    return component


def _depth_first(arcs: Mask, roots: Sequence[int]) -> Iterator[list[int]]:
    """For each root not yet reached, the new nodes that it reaches, in the order they finish."""
    # A set of nodes is the bits of one number, so that a step costs the same on a dense graph.
    packed = np.packbits(arcs, axis=1, bitorder="little")
    heads = [int.from_bytes(row.tobytes(), "little") for row in packed]
    unseen = (1 << len(arcs)) - 1
    for root in roots:
        if not unseen >> root & 1:
            continue
        unseen ^= 1 << root
        path, finished = [root], []
        while path:
            if onward := heads[path[-1]] & unseen:
                path.append(onward.bit_length() - 1)
                unseen ^= 1 << path[-1]
            else:
                finished.append(path.pop())
        yield finished


def on_cycles(arcs: Mask) -> Mask:
    """The arcs that lie on some cycle."""
    component = components(arcs)
    inside: Mask = arcs & (component[:, None] == component)
    return inside


def assignment(costs: Matrix) -> Indices:
    """The column of each row in a cheapest assignment. Raises `ValueError` if none is finite."""
    return _hungarian(costs)[0]


def assignment_excess(costs: Matrix) -> Matrix:
    """The reduced costs of the assignment problem: none negative, and 0 on its optimum."""
    column_of, potential = _hungarian(costs)
    reduced = costs - potential
    excess: Matrix = reduced - reduced[np.arange(len(costs)), column_of][:, None]
    return excess


def _hungarian(costs: Matrix) -> tuple[Indices, Matrix]:
    """The column of each row in a cheapest assignment, and the potential of each column.

    This is the Hungarian method with shortest augmenting paths. Each column has a potential, and
    an assigned row always holds a column whose cost less potential is the least in that row. Whole
    costs are only added and subtracted, so the result is exact.
    """
    n = len(costs)
    if np.isinf(reduce(costs)[0]):
        raise ValueError("No assignment has a finite cost.")
    potential = (costs - costs.min(axis=1)[:, None]).min(axis=0)
    reduced = costs - potential
    column_of, row_of = np.full(n, -1), np.full(n, -1)
    free = np.ones(n, dtype=bool)
    for row, least in enumerate(reduced == reduced.min(axis=1)[:, None]):
        column = (least & free).argmax()
        if least[column] and free[column]:
            column_of[row], row_of[column], free[column] = column, row, False
    for row in np.flatnonzero(column_of < 0).tolist():
        _augment(costs, potential, column_of, row_of, row)
    return column_of, potential


def _augment(
    costs: Matrix, potential: Matrix, column_of: Indices, row_of: Indices, new_row: int
) -> None:
    """Assign one more row along a shortest alternating path, found by Dijkstra's method.

    All columns at the least distance are scanned at once, since a plant's matrix is full of ties.
    """
    n = len(costs)
    distance, reached_from = costs[new_row] - potential, np.full(n, new_row)
    scanned = np.zeros(n)  # `inf` for each column whose distance is final
    while True:
        waiting = distance + scanned
        nearest = waiting[waiting.argmin()]
        if nearest == np.inf:
            raise ValueError("No assignment has a finite cost.")
        columns = (waiting == nearest).nonzero()[0]
        rows = row_of[columns]
        if rows[first := rows.argmin()] < 0:
            break
        scanned[columns] = np.inf
        onward = costs[rows] - potential
        onward += (nearest - onward[np.arange(len(rows)), columns])[:, None]
        closer = (onward.min(axis=0) + scanned < distance).nonzero()[0]
        via = onward[:, closer].argmin(axis=0)
        distance[closer], reached_from[closer] = onward[via, closer], rows[via]
    potential += np.minimum(distance - nearest, 0)
    column = columns[first]
    while column >= 0:
        row = row_of[column] = reached_from[column]
        column_of[row], column = column, column_of[row]


class Clusters(NamedTuple):
    """Nested sets of nodes that lie close together."""

    sets: Mask  # a row for each cluster
    height: Matrix  # the mean distance between the two clusters that it was made of
    parent_height: Matrix  # the same for the cluster that it becomes a part of


def clusters(costs: Matrix, count: int) -> Clusters:
    """Cluster the first `count` nodes by average linkage, on the costs there and back.

    A chain of nearest neighbours is followed until two clusters are nearest to each other, and
    those are joined. Single nodes and the set of all are left out of the result.
    """
    one_way = np.minimum(costs, largest(costs))[:count, :count]
    distance = one_way + one_way.T
    np.fill_diagonal(distance, np.inf)
    sets = np.eye(2 * count - 1, len(costs), dtype=bool)
    height, parent_height = np.zeros((2, 2 * count - 1))
    cluster_at, sizes = list(range(count)), [1] * count  # for each row of `distance`
    chain: list[int] = []
    for new in range(count, 2 * count - 1):
        chain = chain or [0]
        while True:
            nearest = int(distance[chain[-1]].argmin())
            if len(chain) > 1 and distance[chain[-1], chain[-2]] <= distance[chain[-1], nearest]:
                break
            chain.append(nearest)
        kept, gone = sorted((chain.pop(), chain.pop()))
        joined = [cluster_at[kept], cluster_at[gone]]
        sets[new] = sets[joined].any(axis=0)
        height[new] = parent_height[joined] = distance[kept, gone]
        total = sizes[kept] * distance[kept] + sizes[gone] * distance[gone]
        cluster_at[kept], sizes[kept] = new, sizes[kept] + sizes[gone]
        distance[kept] = distance[:, kept] = total / sizes[kept]
        distance[gone] = distance[:, gone] = np.inf
    return Clusters(sets[count:-1], height[count:-1], parent_height[count:-1])
