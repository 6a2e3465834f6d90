"""The tables by the paper's recursion."""

from collections.abc import Collection, Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from changeover._clock import Clock
from changeover._problem import Matrix
from changeover._reference.cycles import best_cycles
from changeover._reference.paths import PathsFrom, subset_sizes
from changeover._task import Order
from changeover._validation.sheet import MAX_TIES, Cell, Key, Sheet


def fill_by_dp(sheet: Sheet, clock: Clock) -> None:
    """Fill every cell, with its ties: the recursion gives them at little cost."""
    for end in range(len(sheet.times)):
        # Run backwards from the end, the recursion gives tied orders in the order of the parts.
        backwards = PathsFrom(sheet.times.T, end, clock.check)
        for start in backwards.others:
            cell = sheet.z[start, end]
            cell.bound = cell.cost = backwards.cost(start)
            cell.list_ties(order[::-1] for order in backwards.orders(start))
        del backwards  # before the next table is allocated
    z = sheet.costs()
    for n_series, (cost, tied) in best_cycles(z, clock.check, MAX_TIES + 1).items():
        sheet.cycles[n_series] = Cell(cost, cost, sorted(tied)[:MAX_TIES], len(tied) <= MAX_TIES)


def first_of_cut_ties(sheet: Sheet, wanted: Collection[Key], clock: Clock) -> None:
    """Where more cycles tie than are listed, list those that come first in the order of parts."""
    cut = {n: cell for n, cell in sheet.cycles.items() if n in wanted and not cell.complete}
    z = sheet.costs()
    first: dict[int, list[Order]] = {n_series: [] for n_series in cut}
    for earliest in range(len(z) - 1):
        if not (short := [n for n, tied in first.items() if len(tied) < MAX_TIES]):
            break
        back = PathsFrom(z.T, earliest, clock.check, range(earliest + 1, len(z)))
        sizes = subset_sizes(len(back.others))
        for n in short:
            more = _cycles(z, back, (earliest,), np.flatnonzero(sizes == n - 1), cut[n].cost)
            first[n] += islice(more, MAX_TIES - len(first[n]))
    for n_series, cell in cut.items():
        cell.orders = first[n_series]


def _cycles(
    z: Matrix, back: PathsFrom, joints: Order, unvisited: NDArray[np.intp], left: float
) -> Iterator[Order]:
    """The cycles that begin with `joints` and close through one of some subsets, costing `left`."""
    if len(unvisited) and not unvisited[0]:
        yield joints
        return
    for node, part in enumerate(back.others):
        rest = left - z[joints[-1], part]
        fitting = unvisited[back.table.least[node, unvisited] == rest]
        if len(fitting):
            yield from _cycles(z, back, (*joints, part), fitting ^ (1 << node), rest)
