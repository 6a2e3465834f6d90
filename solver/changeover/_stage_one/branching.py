"""How a node of the tree is divided in two: strong branching on blocks of arcs.

Every circuit uses either exactly one arc of a block, or some other number. For the arcs out of a
set, the other number is two or more: the set is made in several runs. For arcs that share a tail or
a head, it is none. So the two halves hold every circuit of the node between them.

Branching on a single arc does little on a plant's matrix, where a like arc takes its place at the
same cost. So most candidates concern whole clusters of like parts. Each candidate's two LPs get a
few simplex steps, and the one whose two gains have the greatest product is chosen.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from changeover._core.problem import Matrix
from changeover._solvers.graph import Mask
from changeover._stage_one.cut_rows import as_masks
from changeover._stage_one.engine import Block
from changeover._stage_one.lp import Split, WarmLP
from changeover._stage_one.parameters import TREE
from changeover._stage_one.relaxation import Relaxation
from changeover._stage_one.subtour_cuts import Support, as_arrays

_LEAST_GAIN = 1e-3  # stands for no gain, so that the other half's gain still ranks a candidate
_HUGE = 1e18  # stands for an infinite gain, whose products could not be compared
_WHOLE = 1e-3  # a flow this near to 0 or 1 is no fraction


class Subproblem(NamedTuple):
    """The circuits on the allowed arcs that keep to the splits."""

    allowed: Mask
    splits: tuple[Split, ...]

    def halves(self, block: Block) -> tuple["Subproblem", "Subproblem"]:
        """Those that use exactly one arc of the block, and the others."""
        tails, heads = block
        if min(tails.sum(), heads.sum()) > 1:
            once = self._replace(splits=(*self.splits, Split(tails, once=True)))
            return once, self._replace(splits=(*self.splits, Split(tails, once=False)))
        using = self.allowed.copy()
        if tails.sum() == 1:
            using[tails] &= heads
        if heads.sum() == 1:
            using[:, heads] &= tails[:, None]
        avoiding = self.allowed & ~(tails[:, None] & heads)
        return Subproblem(using, self.splits), Subproblem(avoiding, self.splits)

    def packed(self) -> "PackedSubproblem":
        """This subproblem in an eighth of the memory, for as long as it waits in a tree."""
        return PackedSubproblem(np.packbits(self.allowed, axis=1), self.splits)


class PackedSubproblem(NamedTuple):
    """A `Subproblem` with one bit for each arc."""

    bits: NDArray[np.uint8]
    splits: tuple[Split, ...]

    def unpacked(self) -> Subproblem:
        """The subproblem, with a new array of arcs."""
        allowed = np.unpackbits(self.bits, axis=1, count=len(self.bits)).view(bool)
        return Subproblem(allowed, self.splits)


def divide(lp: WarmLP, node: Subproblem, relaxed: Relaxation, cutoff: float) -> Block | None:
    """The candidate that raises the bounds of both halves most; None if one circuit is left."""
    blocks = [*_by_clusters(lp, relaxed), *_by_sets(node, relaxed), *_by_arcs(node, relaxed)]
    if len(blocks) <= 1:
        return blocks[0] if blocks else None
    room = min(cutoff, _HUGE) - relaxed.value  # the most that a half can gain
    candidates = [(block, node.halves(block)) for block in blocks]
    new_splits = [split for _, (once, _) in candidates for split in once.splits[-1:]]
    trial = lp.trials(new_splits, TREE.trial_steps)
    chosen, best = blocks[0], 0.0
    for block, halves in candidates:
        score = 1.0  # the product of the gains, each as a share of the room
        for half in reversed(halves):  # the weaker half first, which often rules the block out
            if score > best:
                score *= min(max(trial(*half) - relaxed.value, _LEAST_GAIN) / room, 1)
        if score > best:
            chosen, best = block, score
    return chosen


def _by_clusters(lp: WarmLP, relaxed: Relaxation) -> Iterator[Block]:
    """Does the series start in a cluster of like parts, or end in it? Is it made in one run?

    A cluster counts for more, the further it lies from the rest.
    """
    sets, height, parent_height = lp.clusters
    apart = parent_height - height
    tails, heads, values = as_arrays(relaxed.flow)
    if lp.dummy:
        dummy = np.arange(lp.size) == lp.size - 1
        starting = (sets[:, heads] & dummy[tails]) @ values
        ending = (sets[:, tails] & dummy[heads]) @ values
        for at in _most_fractional(starting, parent_height, TREE.ends_tried):
            yield Block(dummy, sets[at])
        for at in _most_fractional(ending, parent_height, TREE.ends_tried):
            yield Block(sets[at], dummy)
        sets, apart = np.concatenate([sets, sets | dummy]), np.tile(apart, 2)
    exits = (sets[:, tails] > sets[:, heads]) @ values
    for at in _most_fractional(exits - 1, apart, TREE.clusters_tried):
        nodes = sets[at] ^ sets[at, 0]  # the side without node 0, as the LP keeps sets
        yield Block(nodes, ~nodes)


def _most_fractional(shares: Matrix, weights: Matrix, most: int) -> list[int]:
    """The places of the shares that are furthest from both 0 and 1, by weight."""
    fraction = np.minimum(shares, 1 - shares)
    ranked = np.argsort(-fraction * weights, kind="stable")
    return list(ranked[fraction[ranked] > TREE.least_fraction][:most])


def _by_sets(node: Subproblem, relaxed: Relaxation) -> Iterator[Block]:
    """Sets that the LP leaves one and a half times: two large groups with half an arc between."""
    support = Support(len(node.allowed), relaxed.flow)
    support.shrink()
    members = support.members
    joined = sorted(
        (round(abs(weight - 0.5), 1), -min(len(members[a]), len(members[b])), a, b)
        for a, edges in support.edges.items()
        for b, weight in edges.items()
        if a < b and _WHOLE < weight < 1 - _WHOLE
    )
    sets = [members[a] + members[b] for *_, a, b in joined[: TREE.sets_tried]]
    for nodes in as_masks(sets, len(node.allowed)):
        if not any((nodes == split.nodes).all() for split in node.splits):
            yield Block(nodes, ~nodes)


def _by_arcs(node: Subproblem, relaxed: Relaxation) -> Iterator[Block]:
    """Arcs nearest one half. Whole ones serve too, where rounding leaves the bound a tick short."""
    has_choice, nodes = node.allowed.sum(axis=1) > 1, np.arange(len(node.allowed))
    free = [
        (abs(value - 0.5), tail, head)
        for tail, head, value in relaxed.flow
        if has_choice[tail] and node.allowed[tail, head]
    ]
    for _, tail, head in sorted(free)[: TREE.arcs_tried]:
        yield Block(nodes == tail, nodes == head)
