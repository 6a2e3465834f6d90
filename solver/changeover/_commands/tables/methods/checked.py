"""All the tables of one programme by the chosen method, checked as far as the clock allows."""

import math
from collections.abc import Callable, Collection
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from changeover._commands.tables.methods.agreement import Agreement
from changeover._commands.tables.methods.by_dp import fill_by_dp
from changeover._commands.tables.methods.by_milp import fill_cycles, fill_z
from changeover._commands.tables.methods.cells import Cell, Key, Sheet
from changeover._commands.tables.methods.recost import Prices
from changeover._commands.tables.methods.ties import list_ties
from changeover._commands.tables.result import Entry
from changeover._core.clock import Clock, Stopped
from changeover._core.errors import notice
from changeover._core.options import Options
from changeover._core.result import Check
from changeover._core.task import Task
from changeover._core.ticks import Ticks
from changeover._driver.by_dp import AUTO_PARTS
from changeover._driver.progress import reporting
from changeover._search.back_end import BackEnd
from changeover._search.pairs import Pairs
from changeover._solvers.highs import one_thread

_GRACE = 0.4  # seconds past the limit in which a quick check may finish

Blurred = Callable[[Sheet], Collection[Key]]  # gives the entries that need finer ticks


@dataclass
class Tabulation:
    """`progress` hears, a few times a second, a line on how far the work is."""

    task: Task
    options: Options
    clock: Clock
    ties: bool
    cycles: bool
    pool: Executor | None = None
    progress: Callable[[str], None] | None = None

    def run(self) -> tuple[dict[Key, Entry], Check]:
        """Where huge times make the ticks too coarse for some entries, solve those again."""
        parts, times = self.task.parts, self.task.times
        prices = Prices(times, parts)
        cells: dict[Key, tuple[Cell, Ticks]] = {}
        checks: list[Check] = []
        wanted = dict.fromkeys(Sheet(self.task, self.cycles), math.inf)
        while wanted:
            ticks = Ticks.fitting(times, len(parts), max(wanted.values()))
            blurred = partial(prices.finer_ceilings, ticks=ticks)
            with one_thread():
                sheet, check = self._sheet(ticks, wanted if self.ties else (), blurred)
            checks.append(check)
            if sheet.proved or not cells:
                cells |= {key: (sheet[key], ticks) for key in wanted}
            ceilings = blurred(sheet) if sheet.proved else {}
            wanted = {key: ceilings[key] for key in wanted if key in ceilings}
        return prices.entries(cells), min(checks, key=("none", "windows", "dp").index)

    def _sheet(self, ticks: Ticks, tied: Collection[Key], blurred: Blurred) -> tuple[Sheet, Check]:
        method, check = self.options.method, self.options.check
        task = replace(self.task, times=ticks.count(self.task.times))
        agreement = Agreement(ticks, task.parts)
        if method == "dp":
            sheet = self._by_dp(task, tied, self.clock)
        else:
            solving = self.clock.share(0.5 if check == "full" else 0.95)
            sheet = self._by_milp(task, solving, tied, blurred)
        agreement.orders(sheet)
        if check == "off":
            return sheet, "none"
        clock = self.clock.extended(_GRACE)
        if method == "milp" and check == "auto" and len(task.parts) > AUTO_PARTS:
            with suppress(Stopped):
                agreement.windows(sheet, self._watched(clock, lambda: "Checking by windows"))
                return sheet, "windows"
        elif method == "milp" or sheet.proved:
            by_dp = method == "milp"
            other = self._by_dp(task, tied, clock) if by_dp else self._by_milp(task, clock)
            agreement.orders(other)
            agreement.entries(*((sheet, other) if by_dp else (other, sheet)))
            if other.proved:
                return sheet, "dp" if sheet.proved else "none"
        if sheet.proved:
            notice("The cross-check was stopped before its end.")
        return sheet, "none"

    def _by_dp(self, task: Task, tied: Collection[Key], clock: Clock) -> Sheet:
        sheet = Sheet(task, self.cycles)
        clock = self._watched(clock, lambda: f"DP: {_done(sheet)}")
        with suppress(Stopped):
            fill_by_dp(sheet, tied, clock)
        return sheet

    def _by_milp(
        self,
        task: Task,
        clock: Clock,
        tied: Collection[Key] = (),
        blurred: Blurred | None = None,
    ) -> Sheet:
        route = BackEnd(self.options.formulation, self.options.solver)
        # Only rules that contradict each other exclude a path, and they leave no changeover.
        times = task.times + (np.inf if "path" in task.excluded else 0)
        sheet, pairs = Sheet(task, self.cycles), Pairs(times, route, task.rules)

        def solved() -> str:
            done = np.count_nonzero(pairs.z_bounds.lower >= pairs.z_bounds.upper) - len(times)
            return f"MILP: {done:,} of {len(sheet.z):,} entries of Z"

        def listed() -> str:
            done = sum(sheet[key].listed for key in tied)
            return f"MILP: the ties of {done:,} of {len(tied):,} entries"

        fill_z(sheet, pairs, route, self._watched(clock, solved), self.pool, self.options.workers)
        fill_cycles(
            sheet, pairs.z_bounds, route, self._watched(clock, lambda: f"MILP: {_done(sheet)}")
        )
        if tied and blurred and sheet.proved:
            later = blurred(sheet)  # nearly everything ties on ticks that are too coarse
            tied = [key for key in tied if key not in later]
            with suppress(Stopped):
                list_ties(sheet, tied, pairs, self._watched(clock, listed))
        return sheet

    def _watched(self, clock: Clock, words: Callable[[], str]) -> Clock:
        return reporting(clock, self.progress, words)


def _done(sheet: Sheet) -> str:
    z, cycles = (sum(c.proved for c in cells.values()) for cells in (sheet.z, sheet.cycles))
    return f"{z:,} of {len(sheet.z):,} entries of Z, {cycles} of {len(sheet.cycles)} cycles"
