"""How far apart two times are, without the digits that subtracting floats makes up."""

from fractions import Fraction

_LARGEST_DENOMINATOR = 10**6


def meant(time: float) -> Fraction:
    """The number that a float stands for: 0.1 is a tenth, and 26.666666666666668 is 80/3."""
    if float(f"{time:.14g}") != time:
        simple = Fraction(time).limit_denominator(_LARGEST_DENOMINATOR)
        if float(simple) == time:
            return simple
    return Fraction(repr(float(time)))


def gap(time: float, lower: float) -> float:
    """The share of `time` that `lower` saves."""
    return float(1 - meant(lower) / meant(time)) if time and time != lower else 0.0
