"""The paper's Tables 2 to 6, computed from its matrix and set beside what it prints."""

from __future__ import annotations

import csv
import difflib
from collections.abc import Iterator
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

SOURCE = 'Wojciech Lis, "Kolejność obróbki elementów meblowych", Agricultural University of Poznań'


class Line(NamedTuple):
    """One printed number or order. The verdict is same, truncated, misspelt or differs."""

    table: int
    entry: str
    kind: str
    printed: str
    computed: str
    verdict: str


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
        self._tables = tables(self._problem, ties=True)

    def compute(self, quantity: str, parts: str, of: str) -> tuple[str, float, list[str]]:
        """The name of an entry, its value and its orders."""
        whole: Any = self._tables
        if quantity in ("P", "Z", "Z^k"):
            subsets = {"P": self._over_p, "Z^k": self._over_z}.get(quantity)
            found = subsets.tables(list(parts), ties=True) if subsets else whole
            cell: Any = found.pairs.loc[of[0], of[1]]
            name = f"{quantity[0]}^{len(parts)}({parts})" if subsets else "Z"
            return f"{name} {of[0]} to {of[1]}", cell.changeover, [*map("".join, cell.orders)]
        if quantity == "cycle":
            return f"cycle {of}", sum(whole.z.loc[pair] for pair in pairwise(of)), []
        if quantity == "N":
            first, back = parts[0], self._problem.to_frame()[parts[0]]
            tours = whole.pairs.loc[first].changeover + back
            ends = tours.index[tours == tours.min()]
            orders = [order for end in ends for order in whole.pairs.loc[first, end].orders]
            return "best tour", tours.min(), ["".join(order) + first for order in orders]
        cycle = whole.cycles.loc[int(of or whole.winner)]
        closed = ["".join(joints) + joints[0] for joints in cycle.joints]
        if quantity == "S":
            return f"S of {of} series", cycle.changeover, closed
        if quantity == "mean":
            return f"mean of {of} series", cycle.per_series, []
        series = [order for pair in pairwise(closed[0]) for order in whole.pairs.loc[pair].orders]
        return "best cycle", cycle.per_series, [*map("".join, series)]


def _judge(printed: str, value: float) -> str:
    theirs, ours = Decimal(printed), Decimal(repr(float(value)))
    if theirs == ours:
        return "same"
    tenth = Decimal("0.1")  # the paper gives its means to one decimal
    if theirs == ours.quantize(tenth, ROUND_HALF_UP):
        return "same"
    return "truncated" if theirs == ours.quantize(tenth, ROUND_DOWN) else "differs"


def _matched(printed: list[str], computed: list[str]) -> Iterator[tuple[str, str, str]]:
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
    return order[0], order[-1], len(order), len(set(order))
