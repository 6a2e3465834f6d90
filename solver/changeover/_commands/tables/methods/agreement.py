"""Hold the tables of one method against the other's. A disagreement is raised, never mended."""

import math
from collections.abc import Sequence

from changeover._commands.tables.methods.cells import Cell, Key, Sheet
from changeover._core.clock import Clock
from changeover._core.errors import CrossCheckError, clipped
from changeover._core.task import Order
from changeover._core.text import order as as_text
from changeover._core.ticks import Ticks
from changeover._driver.validity import broken_rules
from changeover._reference.cycles import least_mean
from changeover._reference.windows import better_stretch
from changeover._solvers.graph import closed_cost


class Agreement:
    """The checks on sheets in these ticks."""

    def __init__(self, ticks: Ticks, parts: Sequence[str]) -> None:
        self._ticks, self._parts = ticks, parts

    def orders(self, sheet: Sheet) -> None:
        """Every order fits its entry and the rules, costs what is claimed and keeps its bound."""
        z, everything = sheet.costs(), list(range(len(self._parts)))
        for key in sheet:
            cell = sheet[key]
            for order in cell.orders:
                if isinstance(key, int):
                    valid = len(set(order)) == len(order) == key and order[0] == min(order)
                    cost = closed_cost(z, order)
                else:
                    valid = sorted(order) == everything and (order[0], order[-1]) == key
                    valid = valid and not broken_rules(sheet.task, [order])
                    cost = sheet.times[order[:-1], order[1:]].sum()
                if not valid or not cell.bound <= cost == cell.cost:
                    raise CrossCheckError(
                        f"{self._name(key)}: {self._show(order)} is no order for it that costs "
                        f"{self._time(cell.cost)} and keeps to the bound {self._time(cell.bound)}."
                    )

    def entries(self, milp: Sheet, dp: Sheet) -> None:
        """The DP's optimum lies between the MILP's bound and its plan, and the ties are equal."""
        for key in milp:
            ours, theirs = milp[key], dp[key]
            if ours.bound > theirs.cost or theirs.bound > ours.cost:
                raise CrossCheckError(
                    f"{self._name(key)}: the MILP gives {self._describe(ours)} with a bound of "
                    f"{self._time(ours.bound)}, but the DP gives {self._describe(theirs)}."
                )
            if ours.listed and theirs.listed and ours.orders != theirs.orders:
                odd = min(set(ours.orders) ^ set(theirs.orders), default=ours.orders[0])
                raise CrossCheckError(
                    f"{self._name(key)}: the MILP and the DP list other ties, "
                    f"such as {self._show(odd)}."
                )

    def windows(self, sheet: Sheet, clock: Clock) -> None:
        """The DP improves no stretch of a proved series, and Karp confirms the least mean."""
        proved = (cell.orders[0] for cell in sheet.z.values() if cell.proved and cell.orders)
        if better := better_stretch(sheet.times, proved, clock.check, sheet.step_rules):
            raise CrossCheckError(
                f"An entry of Z was proved optimal, but the DP improves its stretch "
                f"{self._show(better[0])} to {self._show(better[1])}."
            )
        if sheet.proved and sheet.cycles:
            ours = min(cell.cost / n_series for n_series, cell in sheet.cycles.items())
            if not math.isclose(
                karp := least_mean(sheet.costs(), clock.check), ours, rel_tol=1e-13
            ):
                raise CrossCheckError(
                    f"Stage II gives a least mean of {self._time(ours)}, "
                    f"but Karp's algorithm gives {self._time(karp)}."
                )

    def _name(self, key: Key) -> str:
        if isinstance(key, int):
            return f"The cycle of {key} series"
        return f"Z[{self._parts[key[0]]}, {self._parts[key[1]]}]"

    def _describe(self, cell: Cell) -> str:
        return f"{self._time(cell.cost)} ({self._show(cell.orders[0])})" if cell.orders else "none"

    def _show(self, order: Order) -> str:
        return clipped(as_text([self._parts[part] for part in order]), 400)

    def _time(self, ticks: float) -> str:
        return f"{self._ticks.time(ticks):.15g}"
