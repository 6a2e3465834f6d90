"""Sequencing rules as users state them, by the parts' names."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Group = tuple[str, ...]
Chain = tuple[Group, ...]
Mask = NDArray[np.bool_]
_Item = TypeVar("_Item")

_NAMED = 8  # parts of one group in a sentence


@dataclass(frozen=True)
class Rules:
    """In a chain of `before`, every part of a group comes before every part of the next group."""

    before: tuple[Chain, ...] = ()
    together: tuple[Group, ...] = ()
    no_joint: Group = ()

    def __bool__(self) -> bool:
        return bool(self.before or self.together or self.no_joint)

    def __add__(self, other: Rules) -> Rules:
        return Rules(
            _once(self.before + other.before),
            _once(self.together + other.together),
            _once(self.no_joint + other.no_joint),
        )

    def among(self, parts: Sequence[str]) -> Rules:
        """The rules for these parts.

        A group keeps what is left of it, and order holds through the parts that are left out: with
        A before B and B before C, A comes before C.
        """
        kept = set(parts)

        def left(group: Group) -> Group:
            return _once(part for part in group if part in kept)

        chains = (tuple(filter(None, map(left, chain))) for chain in self.before)
        before = tuple(chain for chain in chains if len(chain) > 1)
        named = dict.fromkeys(part for chain in self.before for group in chain for part in group)
        if gone := [part for part in named if part not in kept]:
            stay = [part for part in parts if part in named]
            implied = transitive(precedence(self.before, stay + gone))[: len(stay), : len(stay)]
            said = transitive(precedence(before, stay))
            before += chains_of(unimplied(implied) & ~said, stay)
        together = tuple(group for group in map(left, self.together) if len(group) > 1)
        return Rules(_once(before), _once(together), left(self.no_joint))

    def to_dict(self) -> dict[str, Any]:
        """The keywords of `solve` that state these rules, as they stand under `constraints`."""
        keywords = {
            "before": [[g[0] if len(g) == 1 else list(g) for g in chain] for chain in self.before],
            "together": [list(group) for group in self.together],
            "no_joint": list(self.no_joint),
        }
        return {name: rules for name, rules in keywords.items() if rules}

    def sentences(self) -> list[str]:
        """One line for each rule."""
        lines = [" before ".join(listed(group, _bare) for group in chain) for chain in self.before]
        lines += [f"{listed(group, _bare)} together" for group in self.together]
        if self.no_joint:
            lines.append(f"no joint at {listed(self.no_joint, _bare)}")
        return lines


def _once(items: Iterable[_Item]) -> tuple[_Item, ...]:
    """The items in their order, without repeats."""
    return tuple(dict.fromkeys(items))


def _bare(part: str) -> str:
    """In quotes only where a comma of its own would pass for the end of the name."""
    return f'"{part}"' if "," in part else part


def listed(parts: Sequence[str], spelt: Callable[[str], str] = repr) -> str:
    """Parts in a sentence; of many, the first few."""
    if len(parts) > _NAMED:
        return f"{', '.join(map(spelt, parts[: _NAMED - 1]))} and {len(parts) - _NAMED + 1:,} more"
    return ", ".join(map(spelt, parts))


def precedence(chains: Iterable[Chain], parts: Sequence[str]) -> Mask:
    """[a, b] tells that a chain has a in one group and b in the next."""
    number = {part: at for at, part in enumerate(parts)}
    before = np.zeros((len(parts), len(parts)), dtype=bool)
    for chain in chains:
        for earlier, later in pairwise([number[part] for part in group] for group in chain):
            before[np.ix_(earlier, later)] = True
    return before


def transitive(before: Mask) -> Mask:
    """Add a before c wherever a comes before b and b before c (Warshall's method).

    Eight parts are packed into each byte of a row, which makes it that much faster.
    """
    rows = np.packbits(before, axis=1)
    for via in np.flatnonzero(before.any(axis=0) & before.any(axis=1)).tolist():
        byte, bit = divmod(via, 8)
        comes_before_via = (rows[:, byte] & (0b1000_0000 >> bit)) != 0
        rows[comes_before_via] |= rows[via]
    return np.unpackbits(rows, axis=1, count=len(before)).astype(bool)


def fewest_chains(before: Mask, parts: Sequence[str]) -> tuple[Chain, ...]:
    """A whole relation as a short list of rules that imply it."""
    return chains_of(unimplied(transitive(before), before), parts)


def unimplied(closed: Mask, stated: Mask | None = None) -> Mask:
    """The transitive reduction: the pairs (a, b) with no part that must come between them.

    Rules that form a loop have no such reduction, so then all pairs are kept.
    """
    if closed.diagonal().any():
        return closed if stated is None else stated
    steps = closed.astype(np.float32)
    direct: Mask = closed & (steps @ steps == 0)
    return direct


def chains_of(before: Mask, parts: Sequence[str]) -> tuple[Chain, ...]:
    """One rule for all the parts that come before the same ones."""
    earlier: dict[Group, list[str]] = {}
    for part, row in zip(parts, before, strict=True):
        if later := tuple(parts[at] for at in np.flatnonzero(row).tolist()):
            earlier.setdefault(later, []).append(part)
    return tuple((tuple(group), later) for later, group in earlier.items())
