"""The paper's Tables 2 to 6, computed from its matrix and set beside what it prints."""

from __future__ import annotations

import csv
import difflib
from collections.abc import Iterator, Sequence
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from changeover._commands.tables.subsets import SubsetTables
from changeover._commands.tables.work import tables
from changeover._core.samples import samples
from changeover._core.text import number
from changeover._read import read

if TYPE_CHECKING:
    import pandas as pd


class Line(NamedTuple):
    """One printed number or order. The verdict is same, truncated, misspelt or differs."""

    table: int
    entry: str
    kind: str
    printed: str
    computed: str
    verdict: str


class Computed(NamedTuple):
    """An entry of the paper as we compute it. An order is its parts' letters, as it is printed."""

    entry: str
    value: float
    orders: Sequence[str] = ()


def reproduce() -> pd.DataFrame:
    """One row for each number and each order that the paper prints, with ours and a verdict."""
    import pandas as pd

    return pd.DataFrame(list(lines()))


def lines() -> Iterator[Line]:
    """The rows of `reproduce`."""
    ours = _Ours()
    text = (samples() / "paper.csv").read_text(encoding="utf-8")
    for row in csv.DictReader(line for line in text.splitlines() if not line.startswith("#")):
        entry, value, orders = ours.compute(row["quantity"], row["parts"], row["of"])
        place = int(row["table"]), entry
        yield Line(*place, "number", row["value"], number(value), _judge(row["value"], value))
        for sides in _matched(row["orders"].split(), orders):
            yield Line(*place, "order", *sides)


class _Ours:
    """Tables 4 and 6 come from the MILP, checked by the DP; the others are the DP's own steps."""

    def __init__(self) -> None:
        self._problem = read(samples() / "homag.csv")
        self._over_p = SubsetTables(self._problem)
        self._over_z = self._over_p.over_z()
        self._tables: Any = tables(self._problem, ties=True)

    def compute(self, quantity: str, parts: str, of: str) -> Computed:
        """Our side of one row of paper.csv, whose head explains the three arguments."""
        if quantity in ("P", "Z", "Z^k"):
            return self._series(quantity, parts, *of)
        if quantity == "cycle":
            return Computed(f"cycle {of}", sum(self._tables.z.loc[ends] for ends in pairwise(of)))
        if quantity == "N":
            return self._tour(parts[0])
        return self._cycle(quantity, int(of) if of else None)

    def _series(self, quantity: str, parts: str, start: str, end: str) -> Computed:
        """An entry of Z, or of a subset table over the times (P) or over Z (Z^k)."""
        name, found = "Z", self._tables
        if subsets := {"P": self._over_p, "Z^k": self._over_z}.get(quantity):
            name = f"{quantity[0]}^{len(parts)}({parts})"
            found = subsets.tables(list(parts), ties=True)
        entry = found.pairs.loc[start, end]
        return Computed(f"{name} {start} to {end}", entry.changeover, [*map("".join, entry.orders)])

    def _tour(self, first: str) -> Computed:
        """N_m: the least Z[first, j] + P[j, first]."""
        pairs = self._tables.pairs.loc[first]
        tours = pairs.changeover + self._problem.to_frame()[first]
        ends = tours.index[tours == tours.min()]
        orders = ["".join(order) + first for end in ends for order in pairs.loc[end].orders]
        return Computed("best tour", tours.min(), orders)

    def _cycle(self, quantity: str, n_series: int | None) -> Computed:
        """S_lm with its joints, its mean, or the best cycle of all with its series."""
        cycle = self._tables.cycles.loc[n_series or self._tables.winner]
        closed = ["".join(joints) + joints[0] for joints in cycle.joints]
        if quantity == "S":
            return Computed(f"S of {n_series} series", cycle.changeover, closed)
        if quantity == "mean":
            return Computed(f"mean of {n_series} series", cycle.per_series)
        entries = (self._tables.pairs.loc[ends] for ends in pairwise(closed[0]))
        series = ["".join(order) for entry in entries for order in entry.orders]
        return Computed("best cycle", cycle.per_series, series)


def _judge(printed: str, value: float) -> str:
    """The verdict on a printed number."""
    theirs, ours = Decimal(printed), Decimal(repr(float(value)))
    if theirs == ours:
        return "same"
    tenth = Decimal("0.1")  # the paper gives its means to one decimal
    if theirs == ours.quantize(tenth, ROUND_HALF_UP):
        return "same"
    return "truncated" if theirs == ours.quantize(tenth, ROUND_DOWN) else "differs"


def _matched(printed: list[str], computed: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    """Pair off equal orders, then each other one with the nearest of ours that is left."""
    left, odd = list(computed), []
    for order in printed:
        if order in left:
            left.remove(order)
            yield order, order, "same"
        else:
            odd.append(order)
    for order in odd:
        meant = next(iter(difflib.get_close_matches(order, left, 1, 0)), "")
        # A well-formed order that is not ours would be another result, not a slip of the pen.
        slip = meant and (order in computed or _shape(order) != _shape(meant))
        yield order, meant, "misspelt" if slip else "differs"
        left = [each for each in left if each != meant]
    for order in left:
        yield "", order, "differs"


def _shape(order: str) -> tuple[str, str, int, int]:
    """What any order for the same entry shares: its ends, its length and its number of parts."""
    return order[0], order[-1], len(order), len(set(order))
