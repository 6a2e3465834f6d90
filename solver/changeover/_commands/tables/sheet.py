"""The tables as one method works on them: parts are numbers, and times are whole ticks.

A sheet has a cell for each entry of Z, and one for each S_lm. The functions at the end check a
sheet, and hold the sheets of two methods against each other, with the driver's `CrossCheck`.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice, pairwise, permutations

import numpy as np

from changeover._commands.tables.result import Key
from changeover._core.errors import CrossCheckError
from changeover._core.exact import exact_sum
from changeover._core.modes import CYCLE
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Order, Pair, Task
from changeover._driver.by_dp import stage_two_costs
from changeover._driver.crosscheck import CrossCheck

MAX_TIES = 100  # listed for one entry; with equal times there are (m − 2)!, which nobody reads


@dataclass
class Cell:
    """The best orders so far, their cost, and a bound. The orders of a cycle are its joints."""

    bound: float = 0
    cost: float = math.inf
    orders: list[Order] = field(default_factory=list)
    complete: bool = False  # no other order ties with these

    @property
    def proved(self) -> bool:
        """The orders are optimal, or there is none and none can exist."""
        return self.bound >= self.cost

    @property
    def listed(self) -> bool:
        """The search for ties has run to its end, or to `MAX_TIES`."""
        return self.complete or len(self.orders) == MAX_TIES

    def within(self, gap: float) -> bool:
        """Whether it is proved, or no order can save more than this share of its cost."""
        return self.proved or Incumbent(self.orders[:1], self.cost, self.bound).within(gap)

    def list_ties(self, tied: Iterable[Order]) -> None:
        """Take the first of all tied orders. If the search for them is stopped, keep those met."""
        met: list[Order] = []
        try:
            for order in islice(tied, MAX_TIES + 1):
                met.append(order)  # one by one, since `tied` may raise
        finally:
            self.orders = met[:MAX_TIES] or self.orders
        self.complete = len(met) <= MAX_TIES


class Sheet:
    """The cells of a task. Without `cycles` it has only those of Z."""

    def __init__(self, task: Task, cycles: bool) -> None:
        self.task, m = task, len(task.parts)
        self.z: dict[Pair, Cell] = {(i, j): Cell() for i, j in permutations(range(m), 2)}
        self.cycles = {n_series: Cell() for n_series in range(2, m + 1)} if cycles else {}

    def __getitem__(self, key: Key) -> Cell:
        return self.cycles[key] if isinstance(key, int) else self.z[key]

    def __iter__(self) -> Iterator[Key]:
        yield from self.z
        yield from self.cycles

    @property
    def proved(self) -> bool:
        """Every cell is proved."""
        return all(self[key].proved for key in self)

    @property
    def finished(self) -> bool:
        """Every cell is proved, or as near its bound as the task's gap asks."""
        return all(self[key].within(self.task.gap) for key in self)

    def costs(self) -> Matrix:
        """Z as found so far."""
        z = np.full(self.task.times.shape, np.inf)
        for pair, cell in self.z.items():
            z[pair] = cell.cost
        return z

    def progress(self) -> str:
        """How many cells are proved, in words."""
        z = sum(cell.proved for cell in self.z.values())
        cycles = sum(cell.proved for cell in self.cycles.values())
        return f"{z:,} of {len(self.z):,} entries of Z, {cycles} of {len(self.cycles)} cycles"


class Totals:
    """What the orders of cells cost by the input. A cycle runs the series chosen for its pairs."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._chosen: dict[Key, Order] = {}

    def of(self, key: Key, order: Order) -> Fraction:
        """The changeovers within a series, or all that a cycle with these joints spends."""
        if not isinstance(key, int):
            return exact_sum(self._task.within(order))
        series = [self._chosen[pair] for pair in pairwise((*order, order[0]))]
        return exact_sum(self._task.steps(CYCLE.name, series))

    def choose(self, key: Key, order: Order) -> Fraction:
        """Make this the order of its entry, and give its total."""
        self._chosen[key] = order
        return self.of(key, order)

    def named(self, orders: Iterable[Order]) -> tuple[tuple[str, ...], ...]:
        """The orders by the names of their parts."""
        return tuple(tuple(map(self._task.parts.__getitem__, order)) for order in orders)


def check_orders(sheet: Sheet, check: CrossCheck) -> None:
    """Every order fits its entry and the rules, costs what is claimed, and keeps its bound."""
    arcs = stage_two_costs(sheet.task, sheet.costs())
    for key in sheet:
        cell = sheet[key]
        for order in cell.orders:
            cost = _cycle(arcs, key, order) if isinstance(key, int) else check.series(key, order)
            if not cell.bound <= cost == cell.cost < math.inf:
                raise CrossCheckError(
                    f"{_name(key, check)}: {check.show([order])} is no order for it that costs "
                    f"{check.time(cell.cost)} and keeps to the bound {check.time(cell.bound)}."
                )


def check_by_windows(sheet: Sheet, check: CrossCheck) -> None:
    """The DP improves no stretch of a proved series, and Karp confirms the least mean."""
    proved = (cell.orders[0] for cell in sheet.z.values() if cell.proved and cell.orders)
    check.windows_of("An entry of Z", proved, proved=True)
    if sheet.proved and sheet.cycles:
        least = min(cell.cost / n_series for n_series, cell in sheet.cycles.items())
        check.least_mean(sheet.costs(), least, proved=True)


def check_agreement(by_milp: Sheet, by_dp: Sheet, check: CrossCheck) -> None:
    """Neither method's order beats the other's bound, and where both list ties they are equal."""

    def describe(cell: Cell) -> str:
        return f"{check.time(cell.cost)} ({check.show(cell.orders[:1])})" if cell.orders else "none"

    for key in by_milp:
        ours, theirs = by_milp[key], by_dp[key]
        if ours.bound > theirs.cost or theirs.bound > ours.cost:
            raise CrossCheckError(
                f"{_name(key, check)}: the search gives {describe(ours)} with a bound of "
                f"{check.time(ours.bound)}, but the DP gives {describe(theirs)}."
            )
        if ours.listed and theirs.listed and ours.orders != theirs.orders:
            odd = min(set(ours.orders) ^ set(theirs.orders), default=ours.orders[0])
            raise CrossCheckError(
                f"{_name(key, check)}: the search and the DP list other ties, "
                f"such as {check.show([odd])}."
            )


def _cycle(arcs: Matrix, n_series: int, joints: Order) -> float:
    """What a cycle costs, or `inf` unless it has so many joints and begins at its earliest."""
    if not len(set(joints)) == len(joints) == n_series or joints[0] != min(joints):
        return math.inf
    return float(arcs[joints, np.roll(joints, -1)].sum())


def _name(key: Key, check: CrossCheck) -> str:
    return f"The cycle of {key} series" if isinstance(key, int) else check.entry(key)
