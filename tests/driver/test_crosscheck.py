"""Each test lets the search report something false, and sees the driver catch it."""

import math

import pytest

import changeover
from changeover._core.task import Incumbent
from changeover._driver import modes
from tests.matrices import matrix, solve


@pytest.fixture
def inject(monkeypatch):
    def install(fault):
        search = modes.search

        def faulty(task, route, found, clock, **how):
            z_bounds = search(task, route, found, clock, **how)
            fault(task, found, z_bounds)
            return z_bounds

        monkeypatch.setattr(modes, "search", faulty)

    return install


def claim(task, found, mode, series):
    """Call a valid plan optimal, at its true cost."""
    found[mode] = Incumbent(series, float(task.steps(mode, series).sum()))
    found[mode].bound = found[mode].mean


def wrong_cost(task, found, z_bounds):
    found["tour"].cost -= 1
    found["tour"].bound -= 1


def repeated_part(task, found, z_bounds):
    found["path"].series = [(0, 1, 2, 3, 4, 4)]


def broken_joint(task, found, z_bounds):
    claim(task, found, "cycle", [found["cycle"].series[0]] * 2)


def worse_order(task, found, z_bounds):
    claim(task, found, "path", [(0, 1, 2, 3, 4, 5)])


def false_infeasible(task, found, z_bounds):
    found["tour"] = Incumbent(bound=math.inf)


def bound_above_the_plan(task, found, z_bounds):
    found["path"].bound += 1


def wrong_bound_in_z(task, found, z_bounds):
    z_bounds.lower[1, 2] = 10_000


def wrong_entry_of_z(task, found, z_bounds):
    z_bounds.upper[0, 5] += 1


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (wrong_cost, ["said to cost 280", "add up to 285"]),
        (repeated_part, ["'E' 2 times", "'F' 0 times"]),
        (broken_joint, ["ends with 'F'", "starts with 'A'"]),
        (worse_order, ["A > B > C > D > E > F", "175 per series (A > B > D > E > C > F)"]),
        (false_infeasible, ["there is none", "285"]),
        (bound_above_the_plan, ["bound is 180", "175"]),
        (wrong_bound_in_z, ["Z[B, C]", "lower bound is 50000"]),
        (wrong_entry_of_z, ["Z[A, F]", "180", "175"]),
    ],
    ids=lambda each: getattr(each, "__name__", ""),
)
def test_a_disagreement_shows_both_answers_and_exits_with_4(cli, homag, inject, fault, words):
    inject(fault)
    done = cli("solve", homag, "--json")
    assert (done.exit_code, done.stdout) == (4, "")
    for word in words:
        assert word in done.stderr


def test_a_cycle_with_more_series_than_it_needs_is_caught(inject):
    three = [(0, 2, 1), (1, 0, 2), (2, 1, 0)]
    inject(lambda task, found, _: claim(task, found, "cycle", three))
    with pytest.raises(changeover.CrossCheckError, match="The cycle"):
        solve([[1] * 3] * 3)


def test_a_forbidden_changeover_is_caught_even_with_the_check_off(inject):
    inject(lambda task, found, _: found.update(path=Incumbent([(0, 1, 2)], 2, 2)))
    with pytest.raises(changeover.CrossCheckError, match="'0' to '1', which is forbidden"):
        solve([[0, math.inf, 1], [1, 0, 1], [1, 1, 0]], check="off")


@pytest.mark.parametrize("mode", ["path", "tour"])
def test_beyond_the_dp_a_window_catches_two_parts_swapped(inject, mode):
    def swap(task, found, _):
        order = list(found[mode].series[0])
        order[17:19] = order[18], order[17]
        claim(task, found, mode, [tuple(order)])

    assert solve(matrix("uniform", 20), mode=mode).plans[mode].check == "windows"
    inject(swap)
    with pytest.raises(changeover.CrossCheckError, match="improves its stretch"):
        solve(matrix("uniform", 20), mode=mode)


def test_beyond_the_dp_karp_catches_a_cycle_that_stage_two_missed(inject):
    def cheapen(task, found, z_bounds):
        z_bounds.lower[3, 4] = z_bounds.lower[4, 3] = 0

    inject(cheapen)
    with pytest.raises(changeover.CrossCheckError, match="Karp's algorithm gives 0"):
        solve(matrix("uniform", 20), mode="cycle")


@pytest.mark.parametrize(
    ("m", "check", "expected"),
    [(16, "auto", "dp"), (17, "auto", "windows"), (17, "full", "dp"), (6, "off", "none")],
)
def test_the_check_that_is_reported_is_the_one_that_ran(m, check, expected):
    assert solve(matrix("families", m), mode="tour", check=check).tour.check == expected
