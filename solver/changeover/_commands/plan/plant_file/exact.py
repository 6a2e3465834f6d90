"""Times as fractions, so that a series ending exactly at the horizon is counted."""

import math
from fractions import Fraction

_DAY = 86_400  # seconds; every ratio of two units divides it, apart from powers of ten


def exact(time: float) -> Fraction:
    """The time that a float stands for: 0.1 is a tenth, and 50 minutes in hours are 5/6."""
    if float(f"{time:.12g}") != time:
        scaled = float(f"{time * _DAY:.12g}")
        if math.isclose(scaled, time * _DAY, rel_tol=1e-15):
            return Fraction(repr(scaled)) / _DAY
    return Fraction(repr(float(time)))
