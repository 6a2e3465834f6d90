"""Floats count as the numbers that were typed."""

from fractions import Fraction

import numpy as np
import pytest

from changeover._core.exact import denominator, exact_product, exact_sum, meant, multiplied


@pytest.mark.parametrize(
    ("time", "number"),
    [(0.1, Fraction(1, 10)), (80 / 3, Fraction(80, 3)), (7 / 60, Fraction(7, 60)), (1e20, 10**20)],
)
def test_what_a_float_stands_for(time, number):
    assert meant(time) == number


def test_sums_and_products_make_up_no_digits():
    assert exact_sum(np.array([0.1, 0.2])) == Fraction(3, 10)
    assert exact_sum({0.1: 10_000, 1e15: 1}) == 10**15 + 1000
    assert exact_product(np.array([35, 0.1]), 0.7).tolist() == [24.5, 0.07]


def test_a_common_step_survives_a_change_of_unit():
    hours = multiplied(np.array([7, 11, np.inf]), Fraction(1, 60))
    assert denominator(hours) == 60
    assert multiplied(hours, 60).tolist() == [7, 11, np.inf]
    assert multiplied(hours, 0).tolist() == [0, 0, np.inf]
    assert denominator([np.pi, np.e]) == 0
