"""What follows from sequencing rules without a search: their closure, or why no plan keeps them.

The closure adds what the rules imply. If A comes before B and B before C, then A comes before C. If
A comes before one member of a group that stays together, it comes before all. Rules contradict each
other where that puts a part before itself or inside a group that it is not in, and where groups
overlap in a way that no single order allows.
"""

from collections import deque
from collections.abc import Sequence
from functools import reduce
from itertools import compress
from operator import or_

import numpy as np

from changeover._core.rules.sequencing import Sequencing
from changeover._core.rules.stated import Group, Mask, Rules, listed, precedence, transitive

_CONTRADICT = "The rules contradict each other: "


class Contradiction(Exception):
    """No order of the parts keeps the rules; the message says why."""


def sequencing(rules: Rules, parts: Sequence[str]) -> Sequencing | None:
    """The rules on these parts, closed as a search takes them; None if every plan keeps them."""
    if not rules:
        return None
    stated = precedence(rules.before, parts)
    before = transitive(stated)
    if before.diagonal().any():
        loop = _loop(stated, int(before.diagonal().argmax()))
        raise Contradiction(f"{_CONTRADICT}{' before '.join(repr(parts[at]) for at in loop)}.")
    distinct = {frozenset(group): group for group in rules.together}
    groups = [group for members, group in distinct.items() if 1 < len(members) < len(parts)]
    members = _members([*groups, rules.no_joint], parts)
    together, no_joint = members[:-1], members[-1]
    _line_up(together, groups)
    _close_over_groups(before, together, groups, parts)
    return Sequencing(before, together, no_joint) if before.any() or members.any() else None


def _members(groups: Sequence[Group], parts: Sequence[str]) -> Mask:
    """A row for each group, which is true for its parts."""
    number = {part: at for at, part in enumerate(parts)}
    members = np.zeros((len(groups), len(parts)), dtype=bool)
    for row, group in zip(members, groups, strict=True):
        row[[number[part] for part in group]] = True
    return members


def _loop(stated: Mask, start: int) -> list[int]:
    """The shortest loop of stated pairs through this part, by breadth-first search."""
    ways, waiting = {start: [start]}, deque([start])
    while not stated[part := waiting.popleft(), start]:
        for later in np.flatnonzero(stated[part]).tolist():
            if later not in ways:
                ways[later] = [*ways[part], later]
                waiting.append(later)
    return [*ways[part], start]


def _close_over_groups(
    before: Mask, together: Mask, groups: Sequence[Group], parts: Sequence[str]
) -> None:
    """Extend `before` in place: what precedes or follows one member does so for its whole group.

    Each step keeps the relation transitive. The steps are repeated until they add no pair.
    """
    n_pairs = None
    while n_pairs != np.count_nonzero(before):
        n_pairs = np.count_nonzero(before)
        for inside, group in zip(together, groups, strict=True):
            earlier = before[:, inside].any(axis=1) & ~inside
            later = before[inside].any(axis=0) & ~inside
            for part in np.flatnonzero(earlier & later).tolist():
                first, last = (inside & before[:, part]).argmax(), (inside & before[part]).argmax()
                raise Contradiction(
                    f"{_CONTRADICT}{parts[part]!r} must come after {parts[first]!r} and before "
                    f"{parts[last]!r}, so inside the group {listed(group)}, which it is not in."
                )
            before[earlier] |= inside | later
            before[inside] |= later


def _overlaps(together: Mask) -> Mask:
    """The pairs of groups that share a part, while neither holds the other."""
    shared = together.astype(np.float32) @ together.T.astype(np.float32)
    sizes = shared.diagonal()
    overlap: Mask = (shared > 0) & (shared < sizes) & (shared < sizes[:, None])
    return overlap


def _line_up(together: Mask, groups: Sequence[Group]) -> None:
    """Raise `Contradiction` unless some order of the parts has every group in one run.

    This is the consecutive-ones test of Fulkerson and Gross. Groups that are linked by overlaps
    split their parts into blocks, and fix the order of those blocks but for its mirror image. So
    each group in turn either fits into that row of blocks, or no order exists. A block is a set of
    parts, held as the bits of an integer.
    """
    overlap, placed = _overlaps(together), np.zeros(len(groups), dtype=bool)
    bits = [int.from_bytes(row.tobytes(), "big") for row in np.packbits(together, axis=1)]
    for root in np.flatnonzero(overlap.any(axis=1)).tolist():
        blocks: list[int] = []
        waiting = deque([] if placed[root] else [root])
        placed[root] = True
        while waiting:
            at = waiting.popleft()
            if not (blocks := _fitted(blocks, bits[at]) or _fitted(blocks[::-1], bits[at])):
                others = [f"({listed(group)})" for group in compress(groups, overlap[at])]
                raise Contradiction(
                    f"{_CONTRADICT}no order keeps together both the group {listed(groups[at])} "
                    f"and those that it overlaps: {listed(others, str)}."
                )
            waiting += np.flatnonzero(overlap[at] & ~placed).tolist()
            placed |= overlap[at]


def _fitted(blocks: list[int], group: int) -> list[int]:
    """The row of blocks, split so that the group is one run in it; [] if that cannot be.

    The group's parts that are in no block yet go to the end of the row.
    """
    if not blocks:
        return [group]
    new = group & ~reduce(or_, blocks)
    row = [*blocks, new] if new else blocks
    first, *_, last = (at for at, block in enumerate(row) if block & group)
    if any(block & ~group for block in row[first + 1 : last]):
        return []
    run = [row[first] & group, *row[first + 1 : last], row[last] & group]
    row = [*row[:first], row[first] & ~group, *run, row[last] & ~group, *row[last + 1 :]]
    return list(filter(None, row))


class Ends:
    """Which parts the rules keep from starting a series, from ending one, or from being a joint."""

    def __init__(self, rules: Sequencing, parts: Sequence[str]) -> None:
        self._rules, self._parts = rules, parts
        # A part that two overlapping groups share has the rest of one on each side.
        self._inner = np.zeros(len(parts), dtype=bool)
        for inside, others in zip(rules.together, _overlaps(rules.together), strict=True):
            self._inner |= inside & rules.together[others].any(axis=0)

    def against(self, start: int | None, end: int | None, n_series: int) -> str | None:
        """Why no path or campaign has these ends; None if nothing plain speaks against it."""
        before, parts = self._rules.before, self._parts
        for verb, part, side, others in (
            ("start", start, "before", before.T),
            ("end", end, "after", before),
        ):
            if part is not None and (others[part].any() or self._inner[part]):
                other = parts[others[part].argmax()]
                why = f"{other!r} {side} it" if others[part].any() else "it between two groups"
                return f"No series can {verb} with {parts[part]!r}: the rules put {why}."
        if start is None or end is None or start == end or n_series > 1:
            return None
        for inside in self._rules.together[self._rules.together[:, [start, end]].all(axis=1)]:
            return (
                f"No series can start with {parts[start]!r} and end with {parts[end]!r}: they are "
                f"kept together in a group, which {parts[inside.argmin()]!r} is not in."
            )
        return None

    def against_closing(self, allowed: Mask) -> str | None:
        """Why no tour can return to its first part by these changeovers; None if one may."""
        before = self._rules.before
        can_end, can_start = ~before.any(axis=1), ~before.any(axis=0)
        if not before.any() or allowed[np.ix_(can_end, can_start)].any():
            return None
        ends, starts = (
            listed([self._parts[at] for at in np.flatnonzero(can).tolist()])
            for can in (can_end, can_start)
        )
        return (
            f"A tour cannot return to its start: every changeover from a part that may come last "
            f"({ends}) to one that may come first ({starts}) is forbidden."
        )

    def against_joints(self, needed: int, mode: str) -> str | None:
        """Why there are not so many different joints; None if there may be."""
        ordered = self._rules.before.any(axis=0) | self._rules.before.any(axis=1)
        barred = {
            "must come before or after another part": ordered,
            "lies between two groups that overlap": self._inner & ~ordered,
            "is ruled out as a joint": self._rules.no_joint & ~ordered & ~self._inner,
        }
        free = [self._parts[at] for at in np.flatnonzero(~reduce(or_, barred.values())).tolist()]
        if len(free) >= needed:
            return None
        why = ", or ".join(words for words, parts in barred.items() if parts.any())
        if not free:
            return f"No part can be a joint, which ends one series and starts the next: each {why}."
        return (
            f"The {mode} needs {needed} different joints, but only {listed(free)} can both end a "
            f"series and start one: every other part {why}."
        )
