"""From cells in ticks to entries, whose costs are recomputed from the input."""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise

import numpy as np

from changeover._commands.tables.methods.cells import Cell, Key, Sheet
from changeover._commands.tables.result import Entry
from changeover._core.problem import Matrix
from changeover._core.task import Order
from changeover._core.ticks import Ticks
from changeover._driver.costing import exact_sum, verdict

_NOISE = 1e-15  # relative; times this close are one time, written in two ways
_FINE = 1e-9  # relative; ticks that hide no more than this are not worth a second search


class Prices:
    """Prices cells by one matrix of times. A cycle costs what the entries of its series do."""

    def __init__(self, times: Matrix, parts: Sequence[str]) -> None:
        self._times, self._parts = times, parts
        finite = times[np.isfinite(times)]
        self._whole = bool((finite == np.rint(finite)).all() and finite.sum() < 2**53)
        self._shortest = float(finite[finite > 0].min(initial=math.inf))

    def series(self, order: Order) -> Fraction:
        steps = self._times[order[:-1], order[1:]]
        return Fraction(steps.sum()) if self._whole else exact_sum(steps)

    def entries(self, cells: Mapping[Key, tuple[Cell, Ticks]]) -> dict[Key, Entry]:
        """The series must come before the cycles."""
        priced: dict[Key, Entry] = {}
        cycle = partial(cycle_total, priced)
        for key, (cell, ticks) in cells.items():
            priced[key] = self._entry(cell, ticks, cycle if isinstance(key, int) else self.series)
        return priced

    def proved(self, cell: Cell, total: Fraction | None) -> Entry:
        """The entry of orders that are known to be the best, or of none."""
        if total is None:
            return Entry("infeasible")
        return Entry("optimal", total, float(total), self._labelled(cell.orders), not cell.complete)

    def finer_ceilings(self, sheet: Sheet, ticks: Ticks) -> dict[Key, float]:
        """For the entries that huge times elsewhere blur: a time that no order as good uses."""
        counted = self._times[self._times <= ticks.longest]
        if np.allclose(ticks.count(counted), ticks.measure(counted), rtol=_NOISE * 4, atol=0):
            return {}
        blur = float(ticks.step) * len(self._parts)
        ceilings = {}
        for key, entry in self.entries({key: (sheet[key], ticks) for key in sheet}).items():
            size = max(entry.changeover or 0, self._shortest)
            n_series = key if isinstance(key, int) else 1
            if entry.orders and blur * n_series > _FINE * size and 8 * size < ticks.longest:
                ceilings[key] = 2 * size
        return ceilings

    def _entry(self, cell: Cell, ticks: Ticks, price: Callable[[Order], Fraction]) -> Entry:
        bound = ticks.time(cell.bound)
        if not cell.orders:
            return Entry("infeasible") if cell.proved else Entry("unknown", bound=bound, cut=True)
        orders = cell.orders
        if not ticks.exact:  # orders may tie in ticks alone
            totals = [float(price(order)) for order in orders]
            most = min(totals) * (1 + _NOISE)
            orders = [order for order, total in zip(orders, totals, strict=True) if total <= most]
        total = price(orders[0])
        status, bound = verdict(float(total), cell.bound, ticks, proved=cell.proved)
        whole = status == "optimal" and cell.complete
        return Entry(status, total, bound, self._labelled(orders), cut=not whole)

    def _labelled(self, orders: Sequence[Order]) -> tuple[tuple[str, ...], ...]:
        return tuple(tuple(self._parts[part] for part in order) for order in orders)


def cycle_total(entries: Mapping[Key, Entry], joints: Order) -> Fraction:
    """What the series between these joints take."""
    totals = (entries[pair].total for pair in pairwise((*joints, joints[0])))
    return sum(filter(None, totals), Fraction())
