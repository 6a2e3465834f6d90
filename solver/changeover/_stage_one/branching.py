"""How to divide a node of the search tree in two."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from changeover._core.problem import Matrix
from changeover._solvers.graph import Mask
from changeover._stage_one.cut_rows import as_masks
from changeover._stage_one.lp import Split, WarmLP
from changeover._stage_one.proof_log import Block
from changeover._stage_one.relaxation import Relaxation
from changeover._stage_one.subtour_cuts import Support

_CLUSTERS_TRIED = 2
_ENDS_TRIED = 1
_SETS_TRIED = 2
_ARCS_TRIED = 1
_STEPS = 25
_CLEAR = 0.05  # the least distance from a whole number that is worth a trial


class Case(NamedTuple):
    """The circuits on the allowed arcs that keep to the splits."""

    allowed: Mask
    splits: tuple[Split, ...]

    def halves(self, block: Block) -> tuple["Case", "Case"]:
        """Those that use exactly one arc of the block, and the others."""
        tails, heads = block
        if min(tails.sum(), heads.sum()) > 1:
            once, twice = ((*self.splits, Split(tails, only)) for only in (True, False))
            return Case(self.allowed, once), Case(self.allowed, twice)
        inside, using = tails[:, None] & heads, self.allowed.copy()
        if tails.sum() == 1:
            using[tails] &= heads
        if heads.sum() == 1:
            using[:, heads] &= tails[:, None]
        return Case(using, self.splits), Case(self.allowed & ~inside, self.splits)


def divide(lp: WarmLP, case: Case, relaxed: Relaxation, cutoff: float) -> Block | None:
    """Try a few blocks, and keep the one that raises the bounds of both halves most."""
    blocks = [*_by_clusters(lp, relaxed), *_by_sets(case, relaxed), *_by_arcs(case, relaxed)]
    if len(blocks) <= 1:
        return blocks[0] if blocks else None
    values = lp.estimates([half for block in blocks for half in case.halves(block)], _STEPS)
    gains = (np.minimum(values, min(cutoff, 1e18)) - relaxed.value).clip(1e-3)
    return blocks[int(gains.reshape(-1, 2).prod(axis=1).argmax())]


def _by_clusters(lp: WarmLP, relaxed: Relaxation) -> Iterator[Block]:
    """Is a cluster of like parts made in one run? Does the series begin in it, or end in it?"""
    sets, own, joined = lp.clusters
    tails, heads, values = map(np.array, zip(*relaxed.flow, strict=True))
    if lp.dummy:
        home = np.arange(lp.size) == lp.size - 1
        for at in _undecided((sets[:, heads] & home[tails]) @ values, joined, _ENDS_TRIED):
            yield home, sets[at]
        for at in _undecided((sets[:, tails] & home[heads]) @ values, joined, _ENDS_TRIED):
            yield sets[at], home
        sets, own, joined = np.concatenate([sets, sets | home]), np.tile(own, 2), np.tile(joined, 2)
    exits = (sets[:, tails] > sets[:, heads]) @ values
    for at in _undecided(exits - 1, joined - own, _CLUSTERS_TRIED):
        nodes = sets[at] ^ sets[at, 0]
        yield nodes, ~nodes


def _undecided(shares: Matrix, weights: Matrix, most: int) -> list[int]:
    doubt = np.minimum(shares, 1 - shares)
    ranked = np.argsort(-doubt * weights, kind="stable")
    return list(ranked[doubt[ranked] > _CLEAR][:most])


def _by_sets(case: Case, relaxed: Relaxation) -> Iterator[Block]:
    """Sets that the LP leaves about one and a half times. Parts that are alike fall together."""
    support = Support(len(case.allowed), relaxed.flow)
    support.shrink()
    members = support.members
    joined = sorted(
        (round(abs(weight - 0.5), 1), -min(len(members[a]), len(members[b])), a, b)
        for a, edges in support.edges.items()
        for b, weight in edges.items()
        if a < b and 1e-3 < weight < 1 - 1e-3
    )
    sets = [members[a] + members[b] for *_, a, b in joined[:_SETS_TRIED]]
    for nodes in as_masks(sets, len(case.allowed)):
        if not any((nodes == split.nodes).all() for split in case.splits):
            yield nodes, ~nodes


def _by_arcs(case: Case, relaxed: Relaxation) -> Iterator[Block]:
    """Arcs nearest one half. Whole ones serve too, where rounding leaves the bound a tick short."""
    has_choice, nodes = case.allowed.sum(axis=1) > 1, np.arange(len(case.allowed))
    free = [arc for arc in relaxed.flow if has_choice[arc[0]] and case.allowed[arc[:2]]]
    for tail, head, _ in sorted(free, key=lambda arc: abs(arc[2] - 0.5))[:_ARCS_TRIED]:
        yield nodes == tail, nodes == head
