import math

import numpy as np
import pytest

from changeover._reference import cycles, paths, windows
from tests.brute import Brute, cost
from tests.matrices import matrix


@pytest.mark.parametrize("kind", ["uniform", "ties", "sparse", "wide"])
@pytest.mark.parametrize("m", [2, 4, 7])
def test_both_stages_and_karp_equal_enumeration(kind, m):
    times = matrix(kind, m, seed=5)
    brute = Brute(times)
    z, orders = paths.all_of_z(times)
    assert z.tolist() == brute.z
    assert all(cost(times, order) == z[pair] for pair, order in orders.items())
    assert paths.best_tour(times)[0] == brute.tour()
    for n_series, (total, _) in cycles.best_cycles(z).items():
        assert total == brute.cycle([n_series])[0] * n_series
    assert cycles.least_mean(z) == pytest.approx(float(brute.cycle()[0]))


def test_a_window_finds_a_swap_anywhere_in_a_series():
    times = np.abs(np.arange(30.0)[:, None] - np.arange(30))
    np.fill_diagonal(times, math.inf)
    assert windows.better_stretch(times, [range(30)]) is None
    for at in range(1, 28):
        order = [*range(at), at + 1, at, *range(at + 2, 30)]
        stretch, better = windows.better_stretch(times, [order])
        assert cost(times, better) == cost(times, stretch) - 2
