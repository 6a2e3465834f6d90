"""How to divide a node of the search tree in two."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from changeover._solvers.graph import Mask
from changeover._stage_one.cuts.rows import as_masks
from changeover._stage_one.cuts.subtours import Support
from changeover._stage_one.tree.lp import Split, WarmLP
from changeover._stage_one.tree.relax import Relaxed

_SETS_TRIED = 4
_ARCS_TRIED = 2
_STEPS = 25


class Case(NamedTuple):
    """The circuits on the allowed arcs that keep to the splits."""

    allowed: Mask
    splits: tuple[Split, ...]
    branch: tuple[int, int] | Mask | None = None  # the arc or set that was decided last


def divide(lp: WarmLP, case: Case, relaxed: Relaxed, cutoff: float) -> tuple[Case, ...]:
    """Try a few divisions, and keep the one that raises the bounds of both halves most."""
    divisions = [*_by_sets(case, relaxed), *_by_arcs(case, relaxed)]
    if len(divisions) <= 1:
        return divisions[0] if divisions else ()
    values = lp.estimates([half[:2] for halves in divisions for half in halves], _STEPS)
    gains = (np.minimum(values, min(cutoff, 1e18)) - relaxed.value).clip(1e-3)
    return divisions[int(gains.reshape(-1, 2).prod(axis=1).argmax())]


def _by_sets(case: Case, relaxed: Relaxed) -> Iterator[tuple[Case, Case]]:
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
            once, twice = ((*case.splits, Split(nodes, only)) for only in (True, False))
            yield Case(case.allowed, once, nodes), Case(case.allowed, twice, nodes)


def _by_arcs(case: Case, relaxed: Relaxed) -> Iterator[tuple[Case, Case]]:
    """Arcs nearest one half. Whole ones serve too, where rounding leaves the bound a tick short."""
    has_choice = case.allowed.sum(axis=1) > 1
    free = [arc for arc in relaxed.flow if has_choice[arc[0]] and case.allowed[arc[:2]]]
    for tail, head, _ in sorted(free, key=lambda arc: abs(arc[2] - 0.5))[:_ARCS_TRIED]:
        using, avoiding = case.allowed.copy(), case.allowed.copy()
        using[tail] = using[:, head] = avoiding[tail, head] = False
        using[tail, head] = True
        yield Case(using, case.splits, (tail, head)), Case(avoiding, case.splits, (tail, head))
