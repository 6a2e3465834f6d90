"""However large the input, a message keeps its place and its advice, and fits a screen or two."""

import numpy as np
import pytest

import changeover
from changeover import ChangeoverWarning, CrossCheckError, InputError, Problem
from changeover._core.errors import notice
from changeover._core.task import Incumbent
from changeover._driver.by_dp import Reference

LONG = f"Row 3: {'x' * 100_000} is no time. Mend it."


@pytest.mark.parametrize("error", [InputError(LONG), CrossCheckError(LONG)])
def test_a_long_error_loses_only_its_middle(error):
    text = str(error)
    assert len(text) <= 1500 and text.startswith("Row 3: x") and text.endswith("Mend it.")


def test_many_long_faults_and_a_long_notice():
    error = InputError(*[LONG] * 500)
    assert len(str(error)) < 13_000 and error.faults == (LONG,) * 500
    with pytest.warns(ChangeoverWarning, match="Mend it") as caught:
        notice(LONG)
    assert len(str(caught[0].message)) <= 1500


def test_a_failed_cross_check_of_a_long_campaign_shows_both_costs(monkeypatch):
    monkeypatch.setattr(Reference, "best", lambda *_: Incumbent([(0, 1), (1, 0)] * 2500, 2500))
    problem = Problem(("A" * 900, "B" * 900), np.ones((2, 2)))
    with pytest.raises(CrossCheckError, match=r"is 1 per .*4,997 more.*is 0.5 per") as caught:
        changeover.solve(problem, mode="campaign", campaign=5000)
    assert len(str(caught.value)) < 1500
