"""Floats as the exact numbers that they stand for.

A user who types 0.1 means a tenth, which no float holds. Added as floats, 0.1 + 0.2 is
0.30000000000000004: a cost would show digits that nobody typed, and a matrix made by such sums
would lose the common step on which an exact proof rests. The functions here compute with the
numbers that were meant, and round once, at the end.
"""

import math
from collections import Counter
from collections.abc import Mapping
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

NOISE = 2.0**-50  # relative; what a few floating-point operations do to a time, as in 0.1 * 3
WHOLE_FLOATS = 2.0**53  # below this, a float holds every whole number

_TYPED_DIGITS = 14  # a float with no more digits than this was typed, and not computed
_DAY = 86_400  # seconds; every ratio of two units of time divides it, apart from powers of ten
_LARGEST_DENOMINATOR = 10**6  # of a mean over series; with more, any float would pass for a ratio
_FINEST_STEP = 10**12  # steps in one unit; beyond it, a float has too few digits to count them
_ANY_SUM = Context(prec=700)  # digits; floats run from 1e-324 to 1e308, so no sum is rounded

Floats = NDArray[np.float64]


def meant(time: float) -> Fraction:
    """The number that a float stands for: 0.1 is a tenth, and 26.666666666666668 is 80/3.

    That is the decimal that was typed, or else a time converted from another unit, or else a ratio
    of small whole numbers. A float that is none of these stands for its shortest decimal.
    """
    shortest_decimal = Fraction(repr(float(time)))
    if float(f"{time:.{_TYPED_DIGITS}g}") == time:
        return shortest_decimal
    in_smaller_unit = float(f"{time * _DAY:.12g}")
    if math.isfinite(in_smaller_unit) and math.isclose(in_smaller_unit, time * _DAY, rel_tol=1e-15):
        return Fraction(repr(in_smaller_unit)) / _DAY
    ratio = Fraction(time).limit_denominator(_LARGEST_DENOMINATOR)
    return ratio if float(ratio) == time else shortest_decimal


def gap(time: float, lower: float) -> float:
    """The share of `time` that `lower` saves, without the digits that subtracting makes up."""
    if not time or time == lower:
        return 0.0
    return float(1 - meant(lower) / meant(time))


def exact_sum(times: Floats | Mapping[float, int]) -> Fraction:
    """Add finite times as they were typed, so that 0.1 + 0.2 is 0.3.

    They come as an array, or each with the number of times that it counts.
    """
    counted = times if isinstance(times, Mapping) else Counter(times.tolist())
    total = Decimal()  # decimals add several times as fast as fractions
    for time, n in counted.items():
        total = _ANY_SUM.fma(Decimal(repr(time)), n, total)
    return Fraction(total)


def exact_product(times: Floats, factor: float) -> Floats:
    """Multiply times as they were typed, so that 35 × 0.8 is 28 and not a hair more."""
    values, places = np.unique(times, return_inverse=True)
    by = Decimal(repr(factor))
    products = [float(_ANY_SUM.multiply(Decimal(repr(time)), by)) for time in values.tolist()]
    return np.array(products)[places].reshape(times.shape)


def denominator(values: ArrayLike) -> int:
    """The least number that makes every finite value whole; 0 if there is none of a usable size."""
    fractional = np.abs(np.asarray(values, dtype=np.float64)).ravel()
    fractional = fractional[fractional < WHOLE_FLOATS]
    common = 1
    while True:
        scaled = fractional * common
        fractional = fractional[np.abs(scaled - np.rint(scaled)) > NOISE * scaled]
        if not len(fractional):
            return common
        finer = math.lcm(common, Fraction(fractional[0]).limit_denominator(10**9).denominator)
        if finer == common or finer > _FINEST_STEP:
            return 0
        common = finer


def snapped(values: Floats, parts_of_one: int) -> Floats:
    """Values that are known to be whole multiples of 1 / `parts_of_one`, as the nearest floats."""
    if not 0 < parts_of_one <= _FINEST_STEP:
        return values
    if parts_of_one == 1:
        return np.rint(values)
    with np.errstate(over="ignore"):
        whole = np.rint(values * parts_of_one)
    return np.where(np.abs(whole) < WHOLE_FLOATS, whole / parts_of_one, values)


def multiplied(times: Floats, factor: Fraction | float) -> Floats:
    """Times by a ratio, such as that of two units, keeping a common step where they have one.

    What is forbidden stays so, even at a factor of 0.
    """
    allowed = np.isfinite(times)
    product = np.where(allowed, np.where(allowed, times, 0) * float(factor), times)
    return snapped(product, denominator(product))
