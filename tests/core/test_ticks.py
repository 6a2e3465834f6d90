from fractions import Fraction

import numpy as np
import pytest

from changeover._core.ticks import Ticks


@pytest.mark.parametrize(
    ("times", "step"),
    [
        ([15, 20, 110], 5),
        ([0.1 * 3, 0.25, np.inf], Fraction(1, 20)),
        ([7e-9, 3e-9], Fraction(1, 10**9)),
        ([7 / 60, 11 / 60, 2], pytest.approx(1 / 60)),
    ],
)
def test_times_with_a_common_step_are_counted_exactly(times, step):
    ticks = Ticks.fitting(np.array(times, dtype=float), 10)
    assert ticks.exact
    assert ticks.step == step


@pytest.mark.parametrize("ceiling", [np.inf, 0.5])
def test_other_times_are_rounded_down_so_that_bounds_stay_true(ceiling):
    times = np.random.default_rng(0).random(200)
    ticks = Ticks.fitting(times, 10, ceiling)
    lost = np.minimum(times, ceiling) - ticks.count(times) * float(ticks.step)
    assert not ticks.exact
    assert 0 <= lost.min() <= lost.max() < 1e-10
