from itertools import combinations

import numpy as np
import pytest

from changeover import InputError, Problem, SubsetTables
from changeover._core.problem import sub_programme
from tests.commands.enumeration import KINDS, assert_tables_are_right, matrix


@pytest.mark.parametrize("kind", KINDS)
def test_every_sub_programme_is_looked_up(kind):
    problem = matrix(kind, 5, seed=3)
    subsets = SubsetTables(problem)
    work = subsets.computed
    for size in range(2, 6):
        for parts in combinations(problem.parts, size):
            found = subsets.tables(parts, ties=True)
            assert_tables_are_right(found.to_dict(), sub_programme(problem, parts))
    assert subsets.computed == work


def test_adding_a_part_computes_only_the_subsets_that_hold_it(homag):
    subsets, whole = SubsetTables(homag, drop="C"), SubsetTables(homag)
    subsets.add("c")
    assert subsets.parts == tuple("ABDEFC")
    assert subsets.computed == whole.computed  # so none was computed twice
    assert subsets.z().loc[[*whole.parts], [*whole.parts]].equals(whole.z())


def test_a_new_part_brings_its_own_times():
    problem = matrix("tenths", 5, seed=1)
    frame = problem.to_frame()
    subsets = SubsetTables(Problem(problem.parts[:4], problem.times[:4, :4]))
    subsets.add("E", times_to=frame["E"].drop("E"), times_from=frame.loc["E"].drop("E"))
    assert_tables_are_right(subsets.tables(ties=True).to_dict(), problem)


@pytest.mark.parametrize(
    ("part", "times", "words"),
    [
        ("A", {}, "already"),
        ("G", {}, "no part 'G'"),
        ("G", {"times_to": {"A": 1, "B": 1}}, "times_from lacks 'A', 'B'"),
        ("G", {"times_to": {"A": "soon"}}, "a number"),
        ("G", {"times_to": {"A": 1, "B": -1}, "times_from": {"A": 1, "B": 1}}, "not a time"),
    ],
)
def test_a_refused_part_leaves_the_tables_as_they_were(part, times, words, homag):
    subsets = SubsetTables(homag, parts="A,B")
    with pytest.raises(InputError, match=words):
        subsets.add(part, **times)
    subsets.add("C")
    assert subsets.z().loc["A", "B"] == 120


def test_too_many_parts_are_refused():
    with pytest.raises(InputError, match="up to 20 parts"):
        SubsetTables(np.ones((21, 21)))
