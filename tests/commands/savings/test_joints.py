"""Savings where a joint takes time, and savings within a gap, against enumeration."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

from tests.brute import Brute, cost
from tests.commands.savings.test_ranking import assert_is_the_top, ranked, saved
from tests.matrices import matrix

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")

CAMPAIGN = 3  # series


def best(times, mode):
    """The least cost per series, where each joint takes the time on the diagonal."""
    brute, parts = Brute(times), range(len(times))

    def through(ends, joints):
        return cost(brute.z, ends) + sum(brute.times[part][part] for part in joints)

    if mode == "tour":
        return brute.tour()
    if mode == "campaign":
        chains = itertools.product(parts, repeat=CAMPAIGN + 1)
        return min(through(ends, ends[1:-1]) for ends in chains) / Fraction(CAMPAIGN)
    cycles = (joints for n in parts[1:] for joints in itertools.permutations(parts, n + 1))
    return min(through((*joints, joints[0]), joints) / len(joints) for joints in cycles)


def every_saving(times, mode, by):
    now, parts, savings = best(times, mode), range(len(times)), {}
    if by == "part":
        for part in parts:
            savings[str(part)] = now - best(np.delete(np.delete(times, part, 0), part, 1), mode)
        return savings
    for a, b in itertools.permutations(parts, 2):
        halved = times.copy()
        halved[a, b] /= 2
        savings[f"{a}>{b}"] = now - best(halved, mode)
    return savings


@pytest.mark.parametrize("seed", range(18))
def test_the_ranking_under_joint_times(seed):
    rng = np.random.default_rng(seed)
    mode, by = (
        ("cycle", "campaign", "cycle", "tour")[seed % 4],
        "changeover" if seed % 3 else "part",
    )
    times = rng.integers(1, 60, (5, 5)).astype(float)
    if seed % 2 == 0:  # parts 0 and 1 are twins in all but their joints
        times[1], times[:, 1] = times[0], times[:, 0]
        times[0, 1] = times[1, 0] = 2
    np.fill_diagonal(times, rng.integers(0, 900, 5) / 10)
    options = {"campaign": CAMPAIGN} if mode == "campaign" else {}
    document = ranked(times, mode=mode, by=by, top=4, joint_time="diagonal", **options)
    assert document["per_series"] == pytest.approx(float(best(times, mode)))
    assert_is_the_top(document, every_saving(times, mode, by), 4)


def test_within_a_gap_the_rows_are_real_and_the_rest_is_bounded():
    times = matrix("uniform", 12)
    exact, rough = ranked(times, mode="tour", top=3), ranked(times, mode="tour", top=3, gap=10)
    assert rough == ranked(times, mode="tour", top=3, gap=10)
    assert rough["base"]["bound"] <= exact["per_series"] <= rough["per_series"]
    for row in exact["savings"]:
        if f"{row['from']}>{row['to']}" not in saved(rough):
            assert rough["per_series"] - row["per_series"] <= rough["left_out_at_most"]
    assert rough["savings"][0]["per_series"] <= exact["savings"][0]["per_series"] / 0.9**2
