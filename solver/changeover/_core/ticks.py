"""Times as whole numbers of ticks, so that every comparison in a search is exact.

A tick is the step that all times have in common: 5 for 10, 25 and 40 minutes, or a sixtieth for
hours that were computed from minutes. A float holds whole numbers and their sums without error, so
"this plan is no dearer than that bound" is then a fact and not an estimate.

Times without a usable common step are rounded down to a fine grid. No plan then costs less than it
does in ticks, so bounds stay true. A plan counts as optimal if its real cost is within `TOLERANCE`
of the bound.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from changeover._core.exact import NOISE
from changeover._core.problem import Matrix
from changeover._core.task import Mean, Task

TOLERANCE = 1e-6  # relative, and only for times without a common step

# Ceilings on the ticks in one time, each as the most that some sum of such times may reach.
_SERIES_SUM = 2.0**46  # a float is exact to 2**53; the rest is room for sums over several series
_POTENTIALS = 2.0**59  # Stage II's potentials grow with the cube of the parts, and must fit 64 bits
_LP_SUM = 2.0**40  # beyond this an LP's tolerances hardly tell two sums apart
_MOST_IN_STAGE_TWO = 1000  # parts; a larger size is only a number of times to add up
_LEAST = 1e-300  # a step that is safely above a float's underflow
_LEAST_EXPONENT = -1074  # of 2, in the smallest float
_NOT_BY_CHANCE = 2**10  # any times fit a fine enough step, so a ratio's must be this much coarser
_MOST_PARTS_OF_A_STEP = 10**5  # enough for the 86,400 seconds of a day


@dataclass(frozen=True)
class Ticks:
    """One tick is `step` long. Unless `exact`, ticks understate the times."""

    step: Fraction
    exact: bool
    longest: float  # of the times as counted, in the user's unit
    ceiling: float  # a longer time counts as this; `inf` if none is longer
    _on_step: bool = True  # the times up to the ceiling are multiples of the step

    @classmethod
    def fitting(
        cls, times: Matrix, size: int, ceiling: float = math.inf, *, fine: bool = False
    ) -> "Ticks":
        """The ticks for plans on `size` parts. A time above `ceiling` counts as that.

        A `fine` grid is as fine as sums allow, though the LPs then hardly tell ticks apart.
        """
        values = np.unique(times[np.isfinite(times) & (times > 0)])
        capped = bool(len(values) and values[-1] > ceiling)
        ceiling = ceiling if capped else math.inf
        values = values[values <= ceiling]
        longest = ceiling if capped else float(values.max(initial=_LEAST))
        if not len(values):
            return cls(Fraction(longest if capped else 1), not capped, longest, ceiling)
        most = _most_ticks(size)
        if step := _decimal_step(values, longest / most) or _ratio_step(values, longest / most):
            return cls(step, not capped, longest, ceiling)
        finest = longest / (most if fine else min(most, _LP_SUM / size))
        _, exponent = math.frexp(finest)  # a power of 2 divides a float without rounding
        step = Fraction(2) ** max(exponent, _LEAST_EXPONENT)
        return cls(step, False, longest, ceiling, _on_step=False)

    def count(self, times: Matrix) -> Matrix:
        """The whole ticks in each time."""
        clipped = np.where(np.isinf(times), np.inf, np.minimum(times, self.ceiling))
        ticks = clipped / float(self.step)
        return np.where(self._on_step & (times <= self.ceiling), np.rint(ticks), np.floor(ticks))

    def measure(self, times: Matrix) -> Matrix:
        """The times in ticks, with nothing rounded away or clipped."""
        with np.errstate(over="ignore"):
            ticks = np.minimum(times / float(self.step), 1e300)
        return self.count(times) if self.exact else np.where(np.isinf(times), np.inf, ticks)

    def counted(self, task: Task) -> Task:
        """The task in whole ticks, as a search takes it."""
        return _converted(task, self.count)

    def measured(self, task: Task) -> Task:
        """The task in ticks with nothing rounded away, as the reference DP takes it."""
        return _converted(task, self.measure)

    def time(self, ticks: Mean) -> float:
        """Back to the user's unit."""
        return math.inf if ticks == math.inf else float(Fraction(ticks) * self.step)


def _most_ticks(size: int) -> float:
    """The most ticks that one time may have, so that all sums on `size` parts stay exact."""
    if size <= _MOST_IN_STAGE_TWO:
        return min(_SERIES_SUM / size, _POTENTIALS / size**3)
    return 2.0**52 / _MOST_IN_STAGE_TWO / size


def _converted(task: Task, convert: Callable[[Matrix], Matrix]) -> Task:
    return replace(
        task, times=convert(task.times), first=convert(task.first), joint=convert(task.joint)
    )


def same_time(exact: Fraction, time: float) -> bool:
    """Whether a time is this fraction, but for the noise of floating point."""
    return abs(exact - Fraction(time)) <= exact * Fraction(2 * NOISE)


def total(ticks: Matrix | Mapping[float, int]) -> float:
    """The sum; of whole ticks an exact integer, as a long campaign's can outgrow a float.

    The ticks come as an array, or each with the number of times that it counts.
    """
    counted = ticks if isinstance(ticks, Mapping) else Counter(ticks.tolist())
    if all(float(each).is_integer() for each in counted):
        return sum(int(each) * n for each, n in counted.items())
    return math.fsum(each * n for each, n in counted.items())


def _multiples(values: Matrix, step: Fraction) -> tuple[Matrix, Matrix]:
    """The nearest multiples of the step, and the values that are off it."""
    ticks = values / float(step)
    whole = np.rint(ticks)
    return whole, values[np.abs(ticks - whole) > NOISE * whole]


def _decimal_step(values: Matrix, finest: float) -> Fraction | None:
    """The greatest common divisor of sorted times that have few enough decimals, or None."""
    step = Fraction(10) ** math.ceil(math.log10(values[0]))
    while step >= max(finest, _LEAST):
        whole, off = _multiples(values, step)
        if not len(off) and whole[0]:
            return step * int(np.gcd.reduce(whole.astype(np.int64)))
        step /= 10
    return None


def _ratio_step(values: Matrix, finest: float) -> Fraction | None:
    """A step such as a sixtieth, which hours computed from minutes have, or None.

    It starts as the least time, and is divided whenever another time is no multiple of it.
    """
    step = Fraction(values[0])
    while step >= max(finest * _NOT_BY_CHANCE, _LEAST):
        _, off = _multiples(values, step)
        if not len(off):
            return step
        divisor = (Fraction(off[0]) / step).limit_denominator(_MOST_PARTS_OF_A_STEP).denominator
        if divisor == 1:
            break
        step /= divisor
    return None
