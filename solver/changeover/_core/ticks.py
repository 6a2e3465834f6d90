"""Times as whole numbers of ticks, so that every comparison in a search is exact.

Times with a common step become its multiples. Other times are rounded down to a fine grid: bounds
stay true, and a plan counts as optimal if its real cost is within `TOLERANCE` of the bound.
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

TOLERANCE = 1e-6  # relative


@dataclass(frozen=True)
class Ticks:
    """One tick is `step` long. Unless `exact`, ticks understate the times."""

    step: Fraction
    exact: bool
    longest: float  # of the times as counted
    ceiling: float
    _on_step: bool = True

    @classmethod
    def fitting(
        cls, times: Matrix, size: int, ceiling: float = math.inf, *, fine: bool = False
    ) -> "Ticks":
        """The ticks for plans on `size` parts. A time above `ceiling` counts as that.

        A `fine` grid is as fine as sums allow, though the LPs then hardly tell ticks apart.
        """
        values = np.unique(times[np.isfinite(times) & (times > 0)])
        clipped = bool(len(values) and values[-1] > ceiling)
        ceiling = ceiling if clipped else math.inf
        values = values[values <= ceiling]
        top = ceiling if clipped else float(values.max(initial=1e-300))
        # A series' sum must stay exact in a float, and Stage II's potentials must fit 64 bits.
        most = min(2.0**46 / size, 2.0**59 / size**3 if size <= 1000 else 2.0**52 / 1000 / size)
        if not len(values):
            return cls(Fraction(top if clipped else 1), not clipped, top, ceiling)
        for step in (_decimal_step(values, top / most), _ratio_step(values, top / most)):
            if step:
                return cls(step, not clipped, top, ceiling)
        finest = top / (most if fine else min(most, 2.0**40 / size))
        return cls(Fraction(2) ** max(math.frexp(finest)[1], -1074), False, top, ceiling, False)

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
    step = Fraction(10) ** math.ceil(math.log10(values[0]))
    while step >= max(finest, 1e-300):
        whole, off = _multiples(values, step)
        if not len(off) and whole[0]:
            return step * int(np.gcd.reduce(whole.astype(np.int64)))
        step /= 10
    return None


def _ratio_step(values: Matrix, finest: float) -> Fraction | None:
    """A step such as a sixtieth, which hours computed from minutes have."""
    step = Fraction(values[0])
    while step >= max(finest * 2**10, 1e-300):  # any values fit a fine enough step by chance
        _, off = _multiples(values, step)
        if not len(off):
            return step
        divisor = (Fraction(off[0]) / step).limit_denominator(10**5).denominator
        if divisor == 1:
            break
        step /= divisor
    return None
