"""Exact separation of subtour cuts, by a minimum cut in the graph of an LP solution.

A circuit visits every node, so it leaves each set S that holds some nodes and not all:

    Σ_{i ∈ S, j ∉ S} x[i, j]  ≥  1

As much flow enters a set as leaves it, so direction can be ignored: a set violates its cut exactly
when the edges across its border, with weight x[i, j] + x[j, i], sum to less than 2. The graph is
first shrunk along its whole edges, which leaves little for the minimum cut to do.
"""

import heapq
from collections.abc import Sequence

import numpy as np

from changeover._core.problem import Matrix
from changeover._solvers.graph import Indices

Flow = Sequence[tuple[int, int, float]]  # the tail, head and value of each arc that an LP uses

TINY = 1e-7  # an LP value within this of a whole number counts as whole
_VIOLATION = 1e-4  # a cut that is violated by less may be so only by HiGHS's tolerance
_CLOSE = 0.55  # two groups joined by more than this are together left less than 1.45 times


def as_arrays(flow: Flow) -> tuple[Indices, Indices, Matrix]:
    """The tails, the heads and the values."""
    tails, heads, values = zip(*flow, strict=True)
    return np.array(tails), np.array(heads), np.array(values)


class Support:
    """The undirected graph of an LP solution, in which nodes merge into groups.

    Each group goes by one of its `members`. `edges` has the weight between two groups, and `border`
    the weight of all edges out of one.
    """

    def __init__(self, size: int, flow: Flow) -> None:
        self._flow = flow
        self.members = {node: [node] for node in range(size)}
        self.edges: dict[int, dict[int, float]] = {node: {} for node in range(size)}
        self.border = dict.fromkeys(range(size), 2.0)
        edges = self.edges
        for tail, head, value in flow:
            edges[tail][head] = edges[head][tail] = edges[tail].get(head, 0.0) + value

    def merge(self, kept: int, gone: int) -> None:
        """Make two groups one, which goes by the name of the first."""
        edges = self.edges
        mine, theirs = edges[kept], edges.pop(gone)
        mine.pop(gone, None)
        self.border[kept] += self.border.pop(gone) - 2 * theirs.pop(kept, 0.0)
        self.members[kept] += self.members.pop(gone)
        for other, weight in theirs.items():
            far = edges[other]
            del far[gone]
            far[kept] = mine[other] = mine.get(other, 0.0) + weight

    def shrink(self) -> list[list[int]]:
        """Merge along edges of weight 1 or more, and return the violated sets met on the way.

        Two groups that each have a border of 2 can be merged there without hiding every violated
        set (Padberg and Rinaldi).
        """
        violated = []
        for node in list(self.edges):
            while node in self.edges and len(self.edges) > 2:
                for other, weight in self.edges[node].items():
                    if weight >= 1 - TINY and self.border[other] >= 2 - _VIOLATION:
                        break
                else:
                    break
                self.merge(node, other)
                if self.border[node] < 2 - _VIOLATION:
                    violated.append(self.members[node][:])
                    break
        return violated

    def tight_sets(self) -> list[list[int]]:
        """Sets that the flow leaves about once: pairs of groups, as the groups grow."""
        found = []
        self._merge_whole_arcs()
        fresh = set(self.edges)
        while len(self.edges) > 3:
            close = [
                (node, other, weight)
                for node in fresh
                for other, weight in self.edges[node].items()
                if weight > _CLOSE and (node < other or other not in fresh)
            ]
            found += [self.members[node] + self.members[other] for node, other, _ in close]
            fresh = set()
            for node, other, weight in close:
                if weight > 1 - TINY and node in self.edges and other in self.edges:
                    self.merge(node, other)
                    fresh = fresh - {other} | {node}
            if not fresh:
                break
        return found

    def _merge_whole_arcs(self) -> None:
        group = list(range(len(self.members)))
        for tail, head, value in self._flow:
            if value > 1 - TINY and group[tail] != group[head]:
                kept, gone = group[tail], group[head]
                for node in self.members[gone]:
                    group[node] = kept
                self.merge(kept, gone)

    def minimum_cuts(self) -> list[list[int]]:
        """Violated sets by Stoer and Wagner's phases; none means that there is none."""
        violated = []
        while len(self.edges) > 1:
            order, attached = self._most_attached_order()
            border, inside = 0.0, []
            for node, weight in zip(order[:-1], attached, strict=False):
                border += self.border[node] - 2 * weight
                inside += self.members[node]
                if border < 2 - _VIOLATION:
                    violated.append(inside[:])
            if violated:
                break
            # No cut below a node's attachment parts it from the node before it.
            for at in range(len(order) - 1, 0, -1):
                if attached[at] >= 2 - _VIOLATION or at == len(order) - 1:
                    self.merge(order[at - 1], order[at])
        return violated

    def _most_attached_order(self) -> tuple[list[int], list[float]]:
        """The groups, each the most tightly attached to those before it; and how tightly."""
        waiting = dict.fromkeys(self.edges, 0.0)
        queue = [(0.0, node) for node in waiting]
        order, attached = [], []
        while waiting:
            _, node = heapq.heappop(queue)
            if node in waiting:
                order.append(node)
                attached.append(waiting.pop(node))
                for other, weight in self.edges[node].items():
                    if other in waiting:
                        waiting[other] += weight
                        heapq.heappush(queue, (-waiting[other], other))
        return order, attached


def violated_sets(size: int, flow: Flow) -> list[list[int]]:
    """Sets of nodes that the flow leaves less than once; empty only if there is no such set."""
    support = Support(size, flow)
    return support.shrink() or support.minimum_cuts()
