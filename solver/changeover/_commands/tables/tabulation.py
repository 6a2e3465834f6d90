"""All the tables of one programme by the chosen method, checked as far as the clock allows.

The entries are the questions of the driver's `solve_in_ticks`. One attempt fills a whole sheet,
checks it, and recosts it from the input. Entries that huge times elsewhere in the matrix have
blurred are asked again in finer ticks.
"""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from changeover._commands.tables.by_dp import fill_by_dp
from changeover._commands.tables.by_milp import fill_cycles, fill_in_two_stages, fill_z
from changeover._commands.tables.result import Entry, Key
from changeover._commands.tables.sheet import (
    Cell,
    Sheet,
    Totals,
    check_agreement,
    check_by_windows,
    check_orders,
)
from changeover._commands.tables.ties import list_ties
from changeover._core.clock import Clock, Stopped
from changeover._core.errors import notice
from changeover._core.modes import PATH
from changeover._core.options import TWO_STAGE, Options
from changeover._core.result import Check
from changeover._core.task import Task
from changeover._core.ticks import Ticks
from changeover._driver.attempts import Answer, finer_ceiling, solve_in_ticks, solving_clock
from changeover._driver.by_dp import AUTO_PARTS
from changeover._driver.crosscheck import CrossCheck
from changeover._driver.modes import ONLY_TOLERANCES
from changeover._driver.plans import verdict
from changeover._driver.progress import log, reporting
from changeover._search.edited_models import EditedModel
from changeover._search.pairs import BackEnd, Pairs
from changeover._solvers.highs import one_thread

_GRACE = 0.4  # seconds past the time limit in which a quick check may finish
_NOISE = 1e-15  # relative; times this close are one time, written in two ways
_SHARP = 1e-9  # relative; ticks that hide no more than this are not worth another attempt
_WEAKEST_FIRST: tuple[Check, ...] = ("none", "windows", "dp")


class CellInTicks(NamedTuple):
    """A cell, with the ticks of the attempt that filled it."""

    cell: Cell
    ticks: Ticks


@dataclass
class Tabulation:
    """One run of `tables`. `progress` hears, a few times a second, how far the work is."""

    task: Task
    options: Options
    clock: Clock
    ties: bool
    cycles: bool
    pool: Executor | None = None
    progress: Callable[[str], None] | None = None
    _checks: list[Check] = field(default_factory=list)  # one for each attempt

    def run(self) -> tuple[dict[Key, Entry], Check]:
        """Every entry, and the check that all of them have passed."""
        task, keys = self.task, list(Sheet(self.task, self.cycles))
        with one_thread():
            cells = solve_in_ticks(keys, self._attempt, task.all_times, len(task.parts))
        return recosted(task, cells), min(self._checks, key=_WEAKEST_FIRST.index)

    def _attempt(self, ticks: Ticks, keys: Sequence[Key]) -> dict[Key, Answer[CellInTicks]]:
        tied = dict.fromkeys(keys if self.ties else ())  # a set that keeps its order
        if self.options.method == "dp":
            sheet = self._by_dp(ticks, tied, self.clock)
        else:
            sheet = self._by_milp(ticks, tied, solving_clock(self.clock, self.options.check))
        self._checks.append(self._cross_check(sheet, ticks, tied))
        if not sheet.finished:
            return {key: Answer(CellInTicks(sheet[key], ticks), math.inf) for key in keys}
        ceilings = _finer_ceilings(self.task, sheet, ticks)
        return {
            key: Answer(CellInTicks(sheet[key], ticks), self.task.gap, ceilings.get(key))
            for key in keys
        }

    def _cross_check(self, sheet: Sheet, ticks: Ticks, tied: Collection[Key]) -> Check:
        """Check the sheet by windows, or against the other method's. Tell what it has passed."""
        clock = self.clock.extended(_GRACE)
        check = CrossCheck(self.task, ticks, self._watched(clock, lambda: "Checking by windows"))
        check_orders(sheet, check)
        level, by_dp = self.options.check, self.options.method == "dp"
        if level == "off" or (by_dp and not sheet.proved):
            return "none"
        if not by_dp and level == "auto" and len(self.task.parts) > AUTO_PARTS:
            with suppress(Stopped):
                check_by_windows(sheet, check)
                return "windows"
        else:
            other = self._by_milp(ticks, (), clock) if by_dp else self._by_dp(ticks, tied, clock)
            check_orders(other, check)
            milp_sheet, dp_sheet = (other, sheet) if by_dp else (sheet, other)
            check_agreement(milp_sheet, dp_sheet, check)
            if other.proved:
                return "dp" if sheet.proved else "none"
        if sheet.finished:
            notice("The cross-check was stopped before its end.")
        return "none"

    def _by_dp(self, ticks: Ticks, tied: Collection[Key], clock: Clock) -> Sheet:
        sheet = Sheet(ticks.counted(self.task), self.cycles)
        with suppress(Stopped):
            fill_by_dp(sheet, tied, self._watched(clock, lambda: f"DP: {sheet.progress()}"))
        log(clock, f"DP: {sheet.progress()}")
        return sheet

    def _by_milp(self, ticks: Ticks, tied: Collection[Key], clock: Clock) -> Sheet:
        """Z, then the cycles over it, and, once all is proved, the ties."""
        sheet, pairs = Sheet(ticks.counted(self.task), self.cycles), None
        if self.options.method == TWO_STAGE:
            self._in_two_stages(sheet, ticks, clock)
        else:
            pairs = self._pairs(sheet.task)
            self._by_search(sheet, pairs, clock)
        if tied and sheet.proved:
            blurred = _finer_ceilings(self.task, sheet, ticks)  # there, nearly everything ties
            keys = [key for key in tied if key not in blurred]
            self._list_ties(sheet, keys, pairs or self._pairs(sheet.task), clock)
        return sheet

    def _pairs(self, counted: Task) -> Pairs:
        """The bounded search's engine for Z. It refuses models that an analyst has edited."""
        # Only rules that contradict each other exclude a path, and they leave no changeover.
        times = counted.times + np.inf if PATH.name in counted.excluded else counted.times
        return Pairs(times, self._back_end(), counted.rules, counted.joint)

    def _in_two_stages(self, sheet: Sheet, ticks: Ticks, clock: Clock) -> None:
        """Whole MILPs. Where only a solver's tolerances leave a doubt, the search gives bounds."""
        watched = self._watched(clock, lambda: f"MILPs: {sheet.progress()}")
        fill_in_two_stages(sheet, self.task, ticks, self.options, watched)
        log(clock, f"MILPs: {sheet.progress()}")
        z_is_solved = all(cell.within(ONLY_TOLERANCES) for cell in sheet.z.values())
        if z_is_solved and not sheet.finished and clock.remaining():
            exact = Sheet(sheet.task, self.cycles)
            with suppress(EditedModel):
                self._by_search(exact, self._pairs(sheet.task), clock)
            for key in sheet:
                sheet[key].bound = max(sheet[key].bound, exact[key].bound)

    def _by_search(self, sheet: Sheet, pairs: Pairs, clock: Clock) -> None:
        """The bounded search's engines, on every entry."""
        back_end, m = self._back_end(), len(self.task.parts)

        def solved() -> str:
            met = np.count_nonzero(pairs.z_bounds.lower >= pairs.z_bounds.upper)
            return f"Stage I: {met - m:,} of {len(sheet.z):,} entries of Z"

        def selected() -> str:
            return f"Stage II: {sheet.progress()}"

        fill_z(
            sheet, pairs, back_end, self._watched(clock, solved), self.pool, self.options.workers
        )
        log(clock, solved())
        fill_cycles(sheet, pairs.z_bounds, back_end, self._watched(clock, selected))
        log(clock, selected())

    def _list_ties(self, sheet: Sheet, keys: Sequence[Key], pairs: Pairs, clock: Clock) -> None:
        def listed() -> str:
            return f"Ties: {sum(sheet[key].listed for key in keys):,} of {len(keys):,} entries"

        with suppress(Stopped):
            list_ties(sheet, keys, pairs, self._watched(clock, listed))
        log(clock, listed())

    def _back_end(self) -> BackEnd:
        return BackEnd(self.options.formulation, self.options.solver)

    def _watched(self, clock: Clock, words: Callable[[], str]) -> Clock:
        return reporting(clock, self.progress, words)


def _finer_ceilings(task: Task, sheet: Sheet, ticks: Ticks) -> dict[Key, float]:
    """For each entry that rounding to these ticks may blur: a ceiling for another attempt.

    A plan's gap would not do to tell, since rounding can also make orders tie that do not.
    """
    times = task.all_times
    uncapped = times[times <= ticks.longest]
    if np.allclose(ticks.count(uncapped), ticks.measure(uncapped), rtol=4 * _NOISE, atol=0):
        return {}
    shortest = float(times[times > 0].min())
    lost_in_a_series = float(ticks.step) * len(task.parts)
    ceilings = {}
    for key, entry in recosted(task, {k: CellInTicks(sheet[k], ticks) for k in sheet}).items():
        size, n_series = max(entry.changeover or 0, shortest), key if isinstance(key, int) else 1
        blurred = entry.orders and lost_in_a_series * n_series > _SHARP * size
        if blurred and (ceiling := finer_ceiling(size, ticks)):
            ceilings[key] = ceiling
    return ceilings


def recosted(task: Task, cells: Mapping[Key, CellInTicks]) -> dict[Key, Entry]:
    """The cells as entries, with costs recomputed from the input. Z must come before the cycles."""
    totals, entries = Totals(task), {}
    for key, (cell, ticks) in cells.items():
        if not cell.orders:
            unknown = Entry("unknown", bound=ticks.time(cell.bound), cut=True)
            entries[key] = Entry("infeasible") if cell.proved else unknown
            continue
        orders = cell.orders
        if not ticks.exact:  # some of the orders may tie in ticks alone
            costs = [float(totals.of(key, order)) for order in orders]
            most = min(costs) * (1 + _NOISE)
            orders = [order for order, cost in zip(orders, costs, strict=True) if cost <= most]
        total = totals.choose(key, orders[0])
        status, bound = verdict(float(total), cell.bound, ticks, proved=cell.proved)
        all_listed = status == "optimal" and cell.complete
        entries[key] = Entry(status, total, bound, totals.named(orders), cut=not all_listed)
    return entries
