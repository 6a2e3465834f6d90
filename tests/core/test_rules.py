from itertools import combinations

import numpy as np
import pytest

from changeover import InputError
from changeover._core.rules.given import rules_given
from changeover._core.rules.implied import Contradiction, sequencing
from changeover._core.rules.stated import Rules, fewest_chains, precedence, transitive
from tests.brute import Brute
from tests.matrices import random_rules

PARTS = tuple("ABCDEF")


def test_rules_are_given_as_lists_or_as_lines_and_their_json_reads_back():
    parts = (*PARTS, "Oak, dark", "7")
    rules = rules_given(
        parts,
        before=['a, "Oak, dark",C', [["D", "E"], 7]],
        together=["A,B", {"C"}, np.array(["E", "F"])],
        no_joint=["Oak, dark", "A,B", 7],
    )
    assert rules.to_dict() == {
        "before": [["A", "Oak, dark", "C"], [["D", "E"], "7"]],
        "together": [["A", "B"], ["C"], ["E", "F"]],
        "no_joint": ["Oak, dark", "A", "B", "7"],
    }
    assert rules_given(parts, **rules.to_dict()) == rules
    assert rules.sentences()[1:3] == ["D, E before 7", "A, B together"]


def test_every_fault_in_the_rules_is_told_at_once():
    with pytest.raises(InputError) as caught:
        rules_given(PARTS, ["A,X", "B", {"A", "B"}, [["A", "Y"], "B"]], ["C", ["Z", "A"]], "W")
    named = ["no part 'X'", "'B' is no rule", "a set has no order", "no part 'Y'"]
    named += ["--together: 'C' is no rule", "no part 'Z'", "--no-joint: there is no part 'W'"]
    assert all(words in fault for words, fault in zip(named, caught.value.faults, strict=True))


def test_a_sub_programme_keeps_the_order_through_the_parts_left_out():
    rules = rules_given(PARTS, ["A,B", "B,C", "D,B,E"], ["A,B", "B,C,F"], "B,F")
    assert rules.among("ACDEF").to_dict() == {
        "before": [["D", "E"], ["A", ["C", "E"]], ["D", "C"]],
        "together": [["C", "F"]],
        "no_joint": ["F"],
    }
    assert rules.among(PARTS) == rules
    assert not rules.among("CE")


@pytest.mark.parametrize("seed", range(10))
def test_short_lists_of_rules_imply_the_same_order(seed):
    rng = np.random.default_rng(seed)
    parts = [str(part) for part in range(12)]
    before = np.triu(rng.random((12, 12)) < 0.25, 1)
    reached = np.linalg.matrix_power(before + np.eye(12), 12) - np.eye(12) > 0
    rules = Rules(fewest_chains(before, parts))
    assert (transitive(precedence(rules.before, parts)) == reached).all()
    kept = np.flatnonzero(rng.random(12) < 0.6)
    some = [parts[at] for at in kept]
    left = transitive(precedence(rules.among(some).before, some))
    assert (left == reached[np.ix_(kept, kept)]).all()


@pytest.mark.parametrize(
    ("before", "together", "reason"),
    [
        (["D,A", "A,B", "C,A", "B,C"], [], "'A' before 'B' before 'C' before 'A'."),
        (["A,A"], [], "'A' before 'A'."),
        (
            ["A,B,C"],
            ["A,C"],
            "'B' must come after 'A' and before 'C', so inside the group 'A', 'C'",
        ),
        (["A,C", "D,B"], ["A,B", "C,D"], "so inside the group"),
        ([], ["A,B", "B,C", "C,A"], "no order keeps together both the group"),
        ([], ["A,B", "A,C", "A,D"], "'A', 'D' and those that it overlaps: ('A', 'B'), ('A', 'C')"),
    ],
)
def test_a_contradiction_is_named(before, together, reason):
    with pytest.raises(Contradiction) as caught:
        sequencing(rules_given(PARTS, before, together), PARTS)
    assert reason in str(caught.value)


def test_rules_that_every_plan_keeps_leave_the_search_free():
    assert sequencing(rules_given(PARTS, together=[PARTS, ["A"], ["B", "B"]]), PARTS) is None


def closed(m, **given):
    parts = [str(part) for part in range(m)]
    try:
        return sequencing(rules_given(parts, **given), parts)
    except Contradiction:
        return False


def test_groups_are_refused_just_when_no_order_keeps_them():
    rng, outcomes = np.random.default_rng(0), set()
    subsets = [group for n in (2, 3, 4) for group in combinations(range(5), n)]
    for _ in range(150):
        groups = [subsets[at] for at in rng.choice(len(subsets), rng.integers(2, 5))]
        possible = bool(Brute(np.ones((5, 5)), together=groups).orders)
        assert bool(closed(5, together=groups)) == possible
        outcomes.add(possible)
    assert outcomes == {True, False}


@pytest.mark.parametrize("seed", range(40))
def test_the_closure_allows_the_same_orders_and_is_closed(seed):
    m, given = 5, random_rules(5, seed)
    every, valid = (Brute(np.ones((m, m)), **rules).orders for rules in ({}, given))
    if not (rules := closed(m, **given)):
        assert valid == (every if rules is None else [])
        return
    assert [order for order in every if rules.kept_by(order)] == valid
    assert not (rules.before @ rules.before & ~rules.before).any()
    for inside in rules.together:
        for side in (rules.before, rules.before.T):
            block = side[np.ix_(~inside, inside)]
            assert (block.any(axis=1) == block.all(axis=1)).all()


def test_a_name_with_a_comma_is_quoted_in_a_sentence():
    rules = Rules(together=(("Lemon, Lime", "Plain"),))
    assert rules.sentences() == ['"Lemon, Lime", Plain together']
