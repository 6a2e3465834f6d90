"""The Stage II models against enumeration, solved by Pyomo's own interface and nothing of ours."""

import math
from itertools import permutations

import pytest

from changeover_models import cycle_model, mean_cycle_model
from tests.models.enumeration import cost, optimum, random_times

PARTS = tuple("ABCDEF")
JOINTS = [{}, {"no_joint": ["B", "E"]}, {"joint_times": {"A": 30, "C": 7, "D": 55}}]


def shortest(z, n_series, no_joint=(), joint_times=None):
    """S_lm: the shortest simple cycle of so many series."""
    allowed = [part for part in PARTS if part not in no_joint]
    totals = [
        cost(z, (*joints, joints[0])) + sum((joint_times or {}).get(part, 0) for part in joints)
        for joints in permutations(allowed, n_series)
    ]
    return min(totals, default=math.inf)


@pytest.mark.parametrize("joints", JOINTS)
@pytest.mark.parametrize("seed", range(2))
def test_each_number_of_series(seed, joints):
    z = random_times(seed, forbidden=0.25, parts=PARTS)
    for n in range(2, len(PARTS) + 1):
        model = cycle_model(PARTS, z, min_series=n, max_series=n, **joints)
        assert optimum(model) == shortest(z, n, **joints), n


@pytest.mark.parametrize("joints", JOINTS)
@pytest.mark.parametrize("seed", range(3))
def test_the_least_mean(seed, joints):
    z = random_times(seed, parts=PARTS)
    least = min(shortest(z, n, **joints) / n for n in range(2, len(PARTS) + 1))
    assert optimum(mean_cycle_model(PARTS, z, **joints)) == pytest.approx(least)
    assert optimum(cycle_model(PARTS, z, mean=least, **joints)) == pytest.approx(0, abs=1e-6)
    assert optimum(cycle_model(PARTS, z, mean=least + 1, **joints)) <= -2


def test_two_cheap_cycles_do_not_pass_for_one():
    z = dict.fromkeys(permutations(PARTS, 2), 100)
    z |= dict.fromkeys([("A", "B"), ("B", "A"), ("C", "D"), ("D", "C")], 1)
    assert optimum(cycle_model(PARTS, z, min_series=4, max_series=4)) == 202
    assert optimum(cycle_model(PARTS, z, mean=2)) == -2
