"""One branch-and-cut tree for all pairs, which is kept while the Lagrange multipliers move.

The claim to be proved is that every series, from any part i to any part j, has

    scale · Z[i, j] + first[i] + last[j]  ≥  threshold.

The leaves of the tree divide all series among them. Multipliers change only the costs of the arcs
out of and into the dummy. So a node's duals, found under any multipliers, give a bound for each
pair that holds under all of them: the node's value, plus the reduced costs of that start and that
end, less the multipliers. Times are whole, so each such bound is rounded up.

A pair is open in a leaf if neither L nor the bound of any node above meets the claim. A leaf is
solved only for the starts and ends of its open pairs, and is closed when it has none. When the
claim changes, the leaves are looked at again without any LP, and only those with an open pair go
back to work. To keep that true, no arc between parts is ever closed for its reduced cost.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._search.z_bounds import ZBounds
from changeover._solvers.graph import Mask, closed_cost
from changeover._stage_one.branching import PackedSubproblem, Subproblem, divide
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_one.heuristics import Rounding
from changeover._stage_one.lp import WarmLP
from changeover._stage_one.parameters import LOCAL_SEARCH, TREE
from changeover._stage_one.relaxation import Relaxation, relax
from changeover._stage_one.tree_search import OpenNodes
from changeover._stage_two.mean_cycle import Multipliers

_DOUBT = 1 - 2.0**-50  # takes back more than a division, a product and two sums can have rounded up


class Claim(NamedTuple):
    """That no series costs less than the threshold under these multipliers."""

    multipliers: Multipliers
    threshold: float

    def charged(self, z: Matrix) -> Matrix:
        """What series of these times cost under the multipliers."""
        scale, first, last = self.multipliers
        charged: Matrix = scale * z + first[:, None] + last
        return charged


class _PairBound(NamedTuple):
    """A series from i to j takes at least  (start[i] + end[j]) / scale.  NaN says nothing."""

    start: Matrix
    end: Matrix
    scale: int

    def raised(self, lower: Matrix) -> Matrix:
        """These bounds on all pairs, where they are higher than `lower`."""
        bounds: Matrix = np.fmax(lower, (self.start[:, None] + self.end) / self.scale)
        return bounds


@dataclass(eq=False)
class _Node:
    """A subproblem, and the bounds that its solves have given. They hold for its children too."""

    subproblem: PackedSubproblem
    parent: "_Node | None" = None
    bounds: list[_PairBound] = field(default_factory=list)
    children: tuple["_Node", ...] = ()

    def raised(self, lower: Matrix) -> Matrix:
        """`lower`, raised by this node's own bounds."""
        for bound in self.bounds:
            lower = bound.raised(lower)
        return lower


class LagrangianTree:
    """The tree over the series on the allowed arcs."""

    def __init__(self, z_bounds: ZBounds, allowed: Mask, claim: Claim) -> None:
        self._z_bounds, self._allowed = z_bounds, allowed
        self._root = _Node(Subproblem(allowed, ()).packed())
        self._solved = 0
        self.set_claim(claim)

    @property
    def bound(self) -> float:
        """What every series is proved to cost under the multipliers, up to the threshold."""
        return float(np.ceil(min(self._open.bound, self.claim.threshold)))

    def set_claim(self, claim: Claim) -> None:
        """Go on to prove this claim, from all that the tree has shown so far."""
        self.claim = claim
        self._open: OpenNodes[_Node] = OpenNodes()
        for node, lower in self._leaves():
            self._add_if_open(node, lower, is_child=False)

    def lower(self) -> Matrix:
        """The bounds on Z that the tree has proved: for each pair, the least over all leaves."""
        least = np.full(self._z_bounds.lower.shape, np.inf)
        for _, lower in self._leaves():
            np.minimum(least, lower, out=least)
        return np.where(pairs_on(self._allowed), np.ceil(least), 0)

    def advance(self, lp: WarmLP, rounding: Rounding, best: IncumbentCircuit, clock: Clock) -> None:
        """Solve one leaf of an unproved claim. `lp` has the costs under the claim's multipliers.

        A series that refutes the claim goes into `best`, whose cost begins at the threshold.
        """
        (_, node), before = self._open.next(), lp.effort.lp
        lower = self._lower_of(node)
        if not self._open_pairs(lower).any():  # L has risen since
            self._open.remove()
            return
        searched, cutoff = self._restricted(node, lower)
        rounds = TREE.node_cut_rounds if node.parent else TREE.root_cut_rounds
        relaxed = relax(lp, searched.allowed, cutoff, clock, splits=searched.splits, rounds=rounds)
        node.bounds.append(self._pair_bound(relaxed, searched))
        best.offer(lp.costs, relaxed.circuit())
        if relaxed.bound < cutoff and self._solved % LOCAL_SEARCH.rounding_every == 0:
            rounding.improve(relaxed.flow, best, clock)
        self._open.remove()
        self._solved += 1
        clock.tally.nodes += 1
        if self._solved % TREE.tidy_every == 0:
            lp.tidy(relaxed.excess, self._allowed)
        lower = node.bounds[-1].raised(lower)
        if best.circuit:  # the multipliers are about to move, and this LP's solution with them
            self._add_if_open(node, lower)
        elif self._open_pairs(lower).any():
            self._branch(lp, node, lower, searched, relaxed)
        rounding.earn(lp.effort.lp - before)

    def _branch(
        self, lp: WarmLP, node: _Node, lower: Matrix, searched: Subproblem, relaxed: Relaxation
    ) -> None:
        """Give the node two children. The one that uses one arc of the block comes first."""
        block = divide(lp, searched, relaxed, self.claim.threshold) if relaxed.flow else None
        if not block:  # one circuit is left, or only a rounded division has kept a pair open
            only_circuit = relaxed.circuit()
            cost = closed_cost(lp.costs, only_circuit) if only_circuit else relaxed.bound
            node.bounds.append(self._flat_bound(cost, searched))
            return
        halves = node.subproblem.unpacked().halves(block)[::-1]
        node.children = tuple(_Node(half.packed(), node) for half in halves)
        for child, half in zip(node.children, halves, strict=True):
            self._add_if_open(child, np.where(pairs_on(half.allowed), lower, np.inf))

    def _restricted(self, node: _Node, lower: Matrix) -> tuple[Subproblem, float]:
        """The node with only the ends of its open pairs, and the LP bound that would close them."""
        open_pairs, subproblem = self._open_pairs(lower), node.subproblem.unpacked()
        subproblem.allowed[-1, :-1] &= open_pairs.any(axis=1)
        subproblem.allowed[:-1, -1] &= open_pairs.any(axis=0)
        # A pair's costs come in steps of the scale. It is enough to pass the last below the claim.
        short = self.claim.threshold - self.claim.charged(np.zeros(lower.shape))[open_pairs]
        spare = ((short - 1) % self.claim.multipliers.scale).min()
        return subproblem, self.claim.threshold - spare

    def _pair_bound(self, relaxed: Relaxation, searched: Subproblem) -> _PairBound:
        """What a solve says of each pair, even of those that it has not searched."""
        if relaxed.value == np.inf:
            return self._flat_bound(np.inf, searched)
        scale, first, last = self.claim.multipliers
        (rows, columns), reduced = relaxed.reductions(), relaxed.solution.reduced
        starting = reduced[-1, :-1] - rows[-1] - columns[:-1]
        ending = reduced[:-1, -1] - rows[:-1] - columns[-1]
        return _PairBound(relaxed.value + starting - first, ending - last, scale)

    def _flat_bound(self, cost: float, searched: Subproblem) -> _PairBound:
        """That every series that was searched costs this much under the multipliers."""
        scale, first, last = self.claim.multipliers
        start = np.where(searched.allowed[-1, :-1], cost - first, np.nan)
        return _PairBound(start, np.where(searched.allowed[:-1, -1], -last, np.nan), scale)

    def _open_pairs(self, lower: Matrix) -> Mask:
        return self.claim.charged(np.ceil(lower)) < self.claim.threshold

    def _add_if_open(self, node: _Node, lower: Matrix, *, is_child: bool = True) -> None:
        """Let a leaf wait with the least bound of its open pairs, if it has any."""
        bound = self.claim.charged(lower).min(where=self._open_pairs(lower), initial=np.inf)
        if bound < np.inf:
            self._open.add(node, float(bound * _DOUBT), is_child=is_child)

    def _lower_of(self, leaf: _Node) -> Matrix:
        """The best bound on each pair in this leaf; `inf` for a pair that it does not hold."""
        lower = np.where(pairs_on(leaf.subproblem.unpacked().allowed), self._z_bounds.lower, np.inf)
        node: _Node | None = leaf
        while node:
            lower, node = node.raised(lower), node.parent
        return lower

    def _leaves(self) -> Iterator[tuple[_Node, Matrix]]:
        """Each leaf with its `_lower_of`, sharing the work on their ancestors."""
        waiting = [(self._root, self._z_bounds.lower)]
        while waiting:
            node, lower = waiting.pop()
            lower = node.raised(lower)
            waiting += [(child, lower) for child in node.children]
            if not node.children:
                yield node, np.where(pairs_on(node.subproblem.unpacked().allowed), lower, np.inf)


def pairs_on(allowed: Mask) -> Mask:
    """The pairs whose start and end these arcs allow."""
    pairs: Mask = allowed[-1, :-1, None] & allowed[:-1, -1]
    return pairs
