"""A gap or a saving is the float nearest to the true ratio."""

import random
from fractions import Fraction

import changeover
from changeover._present.summary import over_tour


def test_gaps_of_means_of_decimal_times():
    draw = random.Random(1)
    for _ in range(500):
        low, high = sorted(
            Fraction(draw.randint(1, 10**5), draw.choice([1, 10, 100]) * draw.randint(1, 40))
            for _ in range(2)
        )
        plan = changeover.Plan(
            mode="cycle", status="feasible", per_series=float(high), bound=float(low)
        )
        assert plan.gap == float(1 - low / high)


def test_a_quarter_is_a_quarter_in_a_verdict():
    times = [[0, 2, 1], [1, 0, 1], [1, 1, 0]]
    (row,) = changeover.verify(times, [[1, 2, 3], [3, 1, 2], [2, 3, 1]]).to_dict()["plans"]
    assert (row["per_series"], row["best"]) == (8 / 3, 2)
    assert (row["excess"], row["gap"]) == (2 / 3, 0.25)


def test_a_saving_has_no_made_up_digits():
    saving = over_tour(changeover.solve([[0, 0.1], [0.2, 0]]))
    assert (saving.time, saving.share) == (0.15, 0.5)
