"""The tables by the paper's recursion.

It runs backwards from the end of an order, so that tied orders come in the order of the parts.
"""

from collections.abc import Collection, Iterator, Mapping
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from changeover._commands.tables.methods.cells import MAX_TIES, Cell, Key, Sheet
from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Order
from changeover._reference.cycles import best_cycles
from changeover._reference.paths import PathsFrom, subset_sizes


def fill_by_dp(sheet: Sheet, tied: Collection[Key], clock: Clock) -> None:
    """Fill every cell, and list the ties of those in `tied`."""
    rules = sheet.step_rules
    for end in range(len(sheet.times)):
        back = PathsFrom(sheet.times.T, end, clock.check, rules=rules and rules.backwards())
        for start in back.others:
            cost, orders = back.cost(start), (order[::-1] for order in back.orders(start))
            cell = sheet.z[start, end] = Cell(cost, cost)
            if (start, end) in tied:
                cell.list_ties(orders)
            else:
                cell.orders += islice(orders, 1)
        del back, orders  # before the next table is allocated
    if sheet.cycles:
        z = sheet.costs()
        for n_series, (cost, joints) in best_cycles(z, clock.check).items():
            sheet.cycles[n_series] = Cell(cost, cost, joints)
        costs = {n: cell.cost for n, cell in sheet.cycles.items() if n in tied and cell.orders}
        for n_series, joints in cycles_within(z, costs, clock).items():
            sheet.cycles[n_series].list_ties(joints)


def cycles_within(z: Matrix, most: Mapping[int, float], clock: Clock) -> dict[int, list[Order]]:
    """For each number of series, the first cycles that cost at most so much; one past the cap."""
    first: dict[int, list[Order]] = {n_series: [] for n_series in most}
    for earliest in range(len(z) - 1):
        if not (short := [n for n, joints in first.items() if len(joints) <= MAX_TIES]):
            break
        back = PathsFrom(z.T, earliest, clock.check, range(earliest + 1, len(z)))
        sizes = subset_sizes(len(back.others))
        for n in short:
            clock.check()
            more = orders_within(z, back, (earliest,), np.flatnonzero(sizes == n - 1), most[n])
            first[n] += islice(more, MAX_TIES + 1 - len(first[n]))
    return first


def orders_within(
    times: Matrix, back: PathsFrom, begun: Order, subsets: NDArray[np.intp], most: float
) -> Iterator[Order]:
    """Each way from `begun` through one of some equally large subsets to where `back` starts.

    It may cost `most`, which must be finite. Its last part is left off.
    """
    if len(subsets) and not subsets[0]:
        yield begun
        return
    for node, part in enumerate(back.others):
        left, open_ = most - times[begun[-1], part], subsets
        if (bars := back.table.bars) is not None:
            last = back.others.index(begun[-1])
            left = most - back.table.times[node, last]
            open_ = subsets[subsets & bars[node, last] == 0]
        if len(fitting := open_[back.table.least[node, open_] <= left]):
            yield from orders_within(times, back, (*begun, part), fitting ^ (1 << node), left)
