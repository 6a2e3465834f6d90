"""The Stage I models against enumeration, solved by Pyomo's own interface and nothing of ours."""

import math
from itertools import permutations

import pyomo.environ as pyo
import pytest

from changeover_models import forbid_subtour, path_model, tour_model
from tests.models.enumeration import PARTS, cost, optimum, random_times

COMPLETE = ["mtz", "dl", "flow"]
RULES = {"before": [("D", "B"), ("B", "A")], "together": [("A", "E")]}


def keeps_rules(order):
    place = order.index
    return place("D") < place("B") < place("A") and abs(place("A") - place("E")) == 1


@pytest.mark.parametrize("formulation", COMPLETE)
@pytest.mark.parametrize("seed", range(3))
def test_the_path_and_the_tour(formulation, seed):
    times = random_times(seed)
    orders = list(permutations(PARTS))
    path = optimum(path_model(PARTS, times, formulation=formulation))
    assert path == min(cost(times, order) for order in orders)
    tour = optimum(tour_model(PARTS, times, formulation=formulation))
    assert tour == min(cost(times, (*order, order[0])) for order in orders)


@pytest.mark.parametrize(("seed", "formulation"), list(enumerate(COMPLETE)))
def test_every_entry_of_z(seed, formulation):
    times = random_times(seed, forbidden=0.3)
    for start, end in permutations(PARTS, 2):
        orders = [order for order in permutations(PARTS) if (order[0], order[-1]) == (start, end)]
        model = path_model(PARTS, times, start=start, end=end, formulation=formulation)
        assert optimum(model) == min(cost(times, order) for order in orders), (start, end)


@pytest.mark.parametrize("formulation", [*COMPLETE, "dfj"])
def test_rules_hold_in_every_formulation(formulation):
    times = random_times(4, forbidden=0)
    orders = list(filter(keeps_rules, permutations(PARTS)))
    path = optimum(path_model(PARTS, times, formulation=formulation, **RULES))
    assert path == min(cost(times, order) for order in orders)
    tour = optimum(tour_model(PARTS, times, formulation=formulation, **RULES))
    assert tour == min(cost(times, (*order, order[0])) for order in orders)


def test_the_set_up_is_paid_and_a_part_without_one_cannot_start():
    times, first = random_times(5), {"A": 40, "C": 3}
    best = min(first.get(order[0], math.inf) + cost(times, order) for order in permutations(PARTS))
    assert optimum(path_model(PARTS, times, first_times=first)) == best


def test_dfj_needs_its_cuts():
    families = ["AB", "CDE"]
    times = {
        (a, b): 1 if any(a in family and b in family for family in families) else 50
        for a, b in permutations(PARTS, 2)
    }
    model = tour_model(PARTS, times, formulation="dfj")
    assert optimum(model) == 5
    forbid_subtour(model, "AB")
    assert optimum(model) == 103


@pytest.mark.parametrize("formulation", ["mtz", "dl"])
def test_positions_are_the_places_in_the_series(formulation):
    model = path_model(PARTS, random_times(6), formulation=formulation)
    optimum(model)
    order = sorted(PARTS, key=lambda part: pyo.value(model.position[part]))
    assert [round(pyo.value(model.position[part])) for part in order] == [1, 2, 3, 4, 5]
    assert cost(model.time, order) == round(pyo.value(model.changeover))


def test_a_part_that_cannot_be_left_allows_no_tour():
    times = {(a, b): 1 for a, b in permutations(PARTS, 2) if a != "C"}
    with pytest.raises(ValueError, match="'C'"):
        tour_model(PARTS, times)
