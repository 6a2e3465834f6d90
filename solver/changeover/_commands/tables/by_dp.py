"""The tables by the paper's recursion.

The recursion runs backwards here, from the last part of an order to its first. An order is read
out of a table from its far end, so this way it is read from its first part on, and tied orders come
out sorted by their parts, as the search for ties by the models gives them.
"""

from collections.abc import Collection, Iterator, Mapping
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from changeover._commands.tables.result import Key
from changeover._commands.tables.sheet import MAX_TIES, Cell, Sheet
from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Order
from changeover._driver.by_dp import stage_two_costs, step_rules
from changeover._reference.cycles import best_cycles
from changeover._reference.paths import PathsFrom, subset_sizes


def fill_by_dp(sheet: Sheet, tied: Collection[Key], clock: Clock) -> None:
    """Fill every cell, and list the ties of those in `tied`."""
    for end in range(len(sheet.task.parts)):
        _fill_column(sheet, end, tied, clock)
    if not sheet.cycles:
        return
    arcs = stage_two_costs(sheet.task, sheet.costs())
    for n_series, (cost, joints) in best_cycles(arcs, clock.check).items():
        sheet.cycles[n_series] = Cell(cost, cost, joints)
    costs = {n: cell.cost for n, cell in sheet.cycles.items() if n in tied and cell.orders}
    for n_series, joints in cycles_within(arcs, costs, clock).items():
        sheet.cycles[n_series].list_ties(joints)


def _fill_column(sheet: Sheet, end: int, tied: Collection[Key], clock: Clock) -> None:
    """Z[i, end] for every i. The table is freed on return, before the next is allocated."""
    rules = step_rules(sheet.task)
    back = PathsFrom(sheet.task.times.T, end, clock.check, rules=rules and rules.backwards())
    for start in back.others:
        cost, orders = back.cost(start), (order[::-1] for order in back.orders(start))
        cell = sheet.z[start, end] = Cell(cost, cost)
        if (start, end) in tied:
            cell.list_ties(orders)
        else:
            cell.orders.extend(islice(orders, 1))


def cycles_within(arcs: Matrix, most: Mapping[int, float], clock: Clock) -> dict[int, list[Order]]:
    """For each number of series, the first cycles that cost at most so much, by their joints.

    A list has up to one cycle more than `MAX_TIES`, which tells that it is cut.
    """
    cycles: dict[int, list[Order]] = {n_series: [] for n_series in most}
    for earliest in range(len(arcs) - 1):
        unfinished = [n for n, listed in cycles.items() if len(listed) <= MAX_TIES]
        if not unfinished:
            break
        back = PathsFrom(arcs.T, earliest, clock.check, range(earliest + 1, len(arcs)))
        sizes = subset_sizes(len(back.others))
        for n in unfinished:
            clock.check()
            more = orders_within(arcs, back, (earliest,), np.flatnonzero(sizes == n - 1), most[n])
            cycles[n].extend(islice(more, MAX_TIES + 1 - len(cycles[n])))
    return cycles


def orders_within(
    times: Matrix, back: PathsFrom, begun: Order, subsets: NDArray[np.intp], most: float
) -> Iterator[Order]:
    """Each way to go on from `begun`, through one of the subsets, to the part where `back` starts.

    The subsets are equally large, and the way may cost `most`, which must be finite. Its last part
    is left off. `back` tells the least cost from each part on, so no dead end is ever entered.
    """
    if len(subsets) and subsets[0] == 0:  # the empty set: no part is left to make
        yield begun
        return
    table = back.table
    for node, part in enumerate(back.others):
        step, allowed = times[begun[-1], part], subsets
        if table.bars is not None:  # read backwards, the step goes from `part` to the one before
            before = back.others.index(begun[-1])
            step = table.times[node, before]
            allowed = subsets[subsets & table.bars[node, before] == 0]
        fitting = allowed[table.least[node, allowed] <= most - step]
        if len(fitting):
            rests = fitting ^ (1 << node)
            yield from orders_within(times, back, (*begun, part), rests, most - step)
