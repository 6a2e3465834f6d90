"""Hold a method's answers against the input and the reference DP.

A disagreement is raised as `CrossCheckError`, never mended: one of the two is wrong, and nothing
tells which. The checks, from the cheapest to the strongest:

| Check | What it shows | Parts |
|---|---|---|
| `plan`, `series` | The answer is valid, and costs what is claimed | any number |
| `windows` | No short stretch of a proved series can be improved | any number |
| `least_mean` | Stage II has found the least mean, by Karp's algorithm | any number |
| `bounds_on_z`, `optimum` | The DP's value lies between the bound and the plan | up to 22 |

The last two need no proved plan, so they also hold a search that a gap or the clock has stopped.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import product
from typing import NoReturn, Protocol

from changeover._core.clock import Clock
from changeover._core.errors import CrossCheckError, clipped
from changeover._core.exact import exact_sum
from changeover._core.modes import MODES
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Mean, Order, Pair, Task
from changeover._core.text import order as as_text
from changeover._core.ticks import Ticks, total
from changeover._driver.by_dp import Reference, stage_two_costs
from changeover._driver.plans import broken_rules, plan_faults
from changeover._reference import cycles, windows

_ROUNDING = 1e-13  # relative; the DP adds up inexact times in floating point
_ROUNDING_PER_SERIES = 2.0**-52  # relative; each series of a campaign is one more addition
_SAME_COST = 1e-12  # relative; one sum in ticks and in the user's unit differs by less
_SHOWN = 3  # series or faults in a message
_LONGEST_SHOWN = 400  # characters of series in a message


class KnownZ(Protocol):
    """What a method knows of Z, in ticks: `lower` ≤ Z ≤ `upper`."""

    lower: Matrix
    upper: Matrix

    def order(self, start: int, end: int) -> Order:
        """The series whose cost is `upper[start, end]`, which must be finite."""


class CrossCheck:
    """Checks answers in ticks against the task as the user gave it."""

    def __init__(self, task: Task, ticks: Ticks, clock: Clock) -> None:
        self._ticks, self._clock, self._given = ticks, clock, task
        self._counted = ticks.counted(task)  # rounded down to whole ticks, as a method has it
        self._measured = ticks.measured(task)  # not rounded, so the DP finds the true optimum
        self._slack: float = 1
        if not ticks.exact:
            self._slack += _ROUNDING + task.campaign * _ROUNDING_PER_SERIES
        self.reference = Reference(self._measured, clock)

    def plan(self, mode: str, incumbent: Incumbent, *, measured: bool = False) -> None:
        """The plan is valid, costs what is claimed, and is not below its own bound.

        A method's cost is in whole ticks, and the DP's is `measured`.
        """
        series = incumbent.series
        if not series:
            return
        if faults := plan_faults(self._given, mode, series):
            raise CrossCheckError(f"The {mode} found is not valid. {' '.join(faults[:_SHOWN])}")
        cost = float(exact_sum(self._given.spent(mode, series)))
        claimed = self._ticks.time(incumbent.cost)
        adds_up = measured or total(self._counted.spent(mode, series)) == incumbent.cost
        if measured or self._ticks.exact:
            adds_up = adds_up and math.isclose(cost, claimed, rel_tol=_SAME_COST)
        if not adds_up:
            raise CrossCheckError(
                f"The {mode} {self.show(series)} is said to cost {claimed:.15g}, "
                f"but its changeovers add up to {cost:.15g}."
            )
        if incumbent.bound > incumbent.mean:
            raise CrossCheckError(
                f"The {mode}: its bound is {self.time(incumbent.bound)}, "
                f"but its plan takes {self._describe(incumbent)}."
            )

    def series(self, pair: Pair, order: Order) -> float:
        """What an order costs in whole ticks, or `inf` if it is no valid series for that pair."""
        whole = sorted(order) == list(range(len(self._given.parts)))
        if not whole or (order[0], order[-1]) != pair or broken_rules(self._given, [order]):
            return math.inf
        return float(self._counted.within(order).sum())

    def optimum(self, mode: str, incumbent: Incumbent) -> None:
        """The DP's optimum lies between the bound and the plan.

        A search that ran to its end must also agree on the number of series in the cycle.
        """
        self.not_below_optimum(mode, incumbent)
        best = self.reference.best(mode)
        ran_to_its_end = incumbent.proved and not incumbent.stopped and not self._given.gap
        other_length = len(incumbent.series) != len(best.series)
        if incumbent.bound > best.mean * self._slack:
            self._differ(mode, incumbent, best)
        if self._ticks.exact and ran_to_its_end and other_length:
            self._differ(mode, incumbent, best)

    def not_below_optimum(self, mode: str, incumbent: Incumbent) -> None:
        """No plan beats the DP's. That still holds under constraints that the DP does not know."""
        best, series = self.reference.best(mode), incumbent.series
        if series:
            unrounded = Incumbent(series, total(self._measured.spent(mode, series)))
            if best.mean > unrounded.mean * self._slack:
                self._differ(mode, incumbent, best)

    def bounds_on_z(self, z_bounds: KnownZ) -> None:
        """L ≤ Z ≤ U in every entry, and each U is the cost of a valid series of its pair."""
        z, orders = self.reference.stage_one
        for start, end in product(range(len(z)), repeat=2):
            pair = start, end
            lower, upper = z_bounds.lower[pair], z_bounds.upper[pair]
            ours = Incumbent([z_bounds.order(start, end)], upper) if upper < math.inf else None
            false_upper = ours is not None and self.series(pair, ours.series[0]) != upper
            if false_upper or lower > z[pair] * self._slack:
                best = Incumbent([orders[start, end]], z[pair]) if pair in orders else Incumbent()
                raise CrossCheckError(
                    f"{self.entry(pair)}: the search's lower bound is {self.time(lower)} "
                    f"and its series {self._describe(ours or Incumbent())}, "
                    f"but the DP's is {self._describe(best)}."
                )

    def windows(self, mode: str, incumbent: Incumbent) -> bool:
        """Whether no short stretch of the plan can be improved. In a proved plan none may be."""
        orders: Iterable[Order] = dict.fromkeys(incumbent.series)
        if MODES[mode].closes and not self.reference.rules:
            orders = [incumbent.series[0] * 2]  # so that a stretch can span the way back
        return self.windows_of(f"The {mode}", orders, proved=incumbent.proved)

    def windows_of(self, what: str, orders: Iterable[Order], *, proved: bool) -> bool:
        """Whether no short stretch of these series can be improved; `what` names them."""
        rules = self.reference.rules
        better = windows.better_stretch(self._counted.times, orders, self._clock.check, rules)
        if better and proved:
            raise CrossCheckError(
                f"{what} was proved optimal, but the DP improves its stretch "
                f"{self.show([better.stretch])} to {self.show([better.shorter])}."
            )
        return better is None

    def least_mean(self, lower: Matrix, bound: Mean, *, proved: bool) -> None:
        """Hold the bound on a cycle of any length against Karp's least mean over L.

        The bound follows from L, so it cannot be higher. If it is proved it cannot be lower either,
        since it is then the mean of a cycle, and L is at most Z.
        """
        karp = cycles.least_mean(stage_two_costs(self._counted, lower), self._clock.check)
        too_low = proved and bound * (1 + _ROUNDING) < karp
        if too_low or bound > karp * (1 + _ROUNDING):
            raise CrossCheckError(
                f"Stage II gives a least mean of {self.time(bound)}, "
                f"but Karp's algorithm gives {self.time(karp)}."
            )

    def entry(self, pair: Pair) -> str:
        """The name of an entry of Z, for a message."""
        return f"Z[{self._given.parts[pair[0]]}, {self._given.parts[pair[1]]}]"

    def show(self, series: Sequence[Order]) -> str:
        """The first few series by the names of their parts, for a message."""
        shown = (as_text([self._given.parts[part] for part in order]) for order in series[:_SHOWN])
        more = f" | and {len(series) - _SHOWN:,} more" if len(series) > _SHOWN else ""
        return clipped(" | ".join(shown), _LONGEST_SHOWN) + more

    def time(self, ticks: Mean) -> str:
        """Ticks in the user's unit with all their digits, for a message."""
        return f"{self._ticks.time(ticks):.15g}"

    def _differ(self, mode: str, ours: Incumbent, best: Incumbent) -> NoReturn:
        raise CrossCheckError(
            f"The {mode}: the search's answer is {self._describe(ours)} with a bound of "
            f"{self.time(ours.bound)}, but the DP's is {self._describe(best)}."
        )

    def _describe(self, incumbent: Incumbent) -> str:
        if not incumbent.series:
            return "that there is none"
        return f"{self.time(incumbent.mean)} per series ({self.show(incumbent.series)})"
