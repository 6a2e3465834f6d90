"""Sums without the noise of floats: 0.1 + 0.2 must be 0.3, or the proof loses its common step."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from changeover._core.problem import Matrix

_FINEST = 10**12
_NOISE = 2.0**-50  # relative; what converting a unit does to a time


def denominator(values: ArrayLike) -> int:
    """The least number that makes every finite value whole; 0 if there is none of a usable size."""
    rest = np.abs(np.asarray(values, dtype=np.float64)).ravel()
    rest, found = rest[rest < 2.0**53], 1
    while True:
        scaled = rest * found
        rest = rest[np.abs(scaled - np.rint(scaled)) > _NOISE * scaled]
        if not len(rest):
            return found
        finer = math.lcm(found, Fraction(rest[0]).limit_denominator(10**9).denominator)
        if finer == found or finer > _FINEST:
            return 0
        found = finer


def snapped(values: Matrix, parts_of_one: int) -> Matrix:
    """Values that are known to be whole multiples of 1 / `parts_of_one`, as the nearest floats."""
    if not 0 < parts_of_one <= _FINEST:
        return values
    if parts_of_one == 1:
        return np.rint(values)
    with np.errstate(over="ignore"):
        whole = np.rint(values * parts_of_one)
    return np.where(np.abs(whole) < 2.0**53, whole / parts_of_one, values)


def multiplied(times: Matrix, factor: Fraction | float) -> Matrix:
    """What is forbidden stays so, even at a factor of 0."""
    allowed = np.isfinite(times)
    product = np.where(allowed, np.where(allowed, times, 0) * float(factor), times)
    return snapped(product, denominator(product))
