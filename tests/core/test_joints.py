"""The option `joint_time`, and a plan's table of steps."""

import numpy as np
import pytest

import changeover
from changeover import InputError, Problem

TIMES = [[0, 1, 7], [4, 0, 2], [3, 6, 0]]
IN_MINUTES = Problem("abc", TIMES, "min")


@pytest.mark.parametrize(
    ("given", "minutes"), [(6, 6), ("6", 6), ("0.1 h", 6), ("90 s", 1.5), (np.float32(2), 2)]
)
def test_a_time_is_stated_in_the_unit_of_the_matrix(given, minutes):
    result = changeover.solve(IN_MINUTES, joint_time=given, method="dp", check="off")
    assert result.constraints == {"joint_time": minutes}
    assert result.cycle.per_series == 4 + minutes


def test_no_time_is_no_constraint():
    assert changeover.solve(TIMES, joint_time=0) == changeover.solve(TIMES)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (-1, "neither a time"),
        (float("nan"), "neither a time"),
        ("5 furlongs", "neither a time"),
        ("diagnoal", "Did you mean 'diagonal'"),
        ("5 min", "have no unit"),
    ],
)
def test_what_is_no_time_is_refused(given, words):
    with pytest.raises(InputError, match=f"--joint-time: .*{words}"):
        changeover.solve(TIMES, joint_time=given)


def test_the_steps_of_each_mode_add_up_to_its_changeover():
    result = changeover.solve(
        TIMES, joint_time=10, campaign=3, set_for="3", method="dp", check="off"
    )
    for plan in result.plans.values():
        steps = plan.to_frame()
        assert list(steps) == ["series", "step", "part", "changeover"]
        assert steps.groupby("series").part.agg(tuple).tolist() == list(plan.series)
        assert steps.changeover.sum() == plan.changeover
    assert result.campaign.to_frame().query("step == 1").changeover.tolist()[1:] == [10, 10]


def test_a_mode_without_a_plan_has_no_steps():
    one_way = [[0, 1], [np.inf, 0]]
    assert changeover.solve(one_way).tour.to_frame().shape == (0, 4)
