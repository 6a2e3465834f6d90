"""Every table keeps the rules, by either method."""

import json
import math
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import changeover
from changeover import CrossCheckError, Problem
from changeover._commands.tables import tabulation
from changeover._core.rules.given import rules_given
from changeover._core.rules.stated import Rules
from tests.brute import Brute, cost
from tests.matrices import matrix, random_rules


def assert_equal_enumeration(found, brute):
    def listed(row, key):
        return [tuple(map(int, order)) for order in row[key]]

    document = found.to_dict()
    for row in document["z"]:
        ends = int(row["start"]), int(row["end"])
        least = brute.z[ends[0]][ends[1]]
        tied = [o for o in brute.orders if (o[0], o[-1]) == ends and cost(brute.times, o) == least]
        assert listed(row, "orders") == (tied if least < math.inf else [])
        assert found.z.iloc[ends] == float(least)
        there_and_back = least + brute.z[ends[1]][ends[0]]
        barred = brute.no_joint.intersection(ends)
        assert found.two_series.iloc[ends] == (math.inf if barred else float(there_and_back))
    for row in document["cycles"]:
        n = row["n_series"]
        mean, _ = brute.cycle([n])
        rings = permutations(sorted(set(range(brute.m)) - brute.no_joint), n)
        tied = [r for r in rings if r[0] == min(r) and cost(brute.z, (*r, r[0])) == mean * n]
        assert listed(row, "joints") == (tied if mean < math.inf else [])
        assert found.cycles.per_series[n] == float(mean)


def ruled(seed, m=5):
    times = matrix(["twins", "sparse", "ties", "decimals"][seed % 4], m, seed)
    rules = random_rules(m, seed)
    return Problem(tuple(range(m)), times), rules, Brute(times, **rules)


@pytest.mark.parametrize("method", ["milp", "dp"])
def test_random_rules_against_enumeration(method):
    for seed in range(8):
        problem, rules, brute = ruled(seed)
        found = changeover.tables(problem, ties=True, method=method, check="off", **rules)
        assert_equal_enumeration(found, brute)


def test_the_rules_of_a_source_hold_in_the_tables_and_in_the_subset_tables():
    for seed in range(12, 16):
        problem, rules, brute = ruled(seed)
        problem = replace(problem, _rules=rules_given(problem.parts, **rules))
        found = changeover.tables(problem, ties=True)
        assert_equal_enumeration(found, brute)
        assert found.check == "dp"
        subsets = changeover.SubsetTables(problem, drop="4")
        subsets.add("4")
        assert_equal_enumeration(subsets.tables(ties=True), brute)
        fewer = changeover.tables(problem, drop="1", method="dp", check="off")
        assert subsets.z(drop="1").equals(fewer.z)


def test_over_z_has_no_way_through_a_part_that_is_no_joint(homag):
    problem = replace(changeover.read(homag), _rules=Rules(no_joint=("A",)))
    over_z = changeover.SubsetTables(problem).over_z()
    assert (over_z.z("A,F").loc["A", "F"], over_z.z("B,F").loc["B", "F"] < math.inf) == (np.inf, 1)


def test_the_command_lists_the_rules_and_tells_why_there_is_no_cycle(cli, homag):
    done = cli("tables", homag, "--before", "A,B,C,D,E", "--json")
    document = json.loads(done.stdout)
    assert (done.exit_code, document["winner"]) == (0, None)
    assert document["constraints"] == {"before": [list("ABCDE")]}
    assert "only 'F'" in document["reason"]
    done = cli("tables", homag, "--before", "A,B", "--before", "B,A")
    assert done.exit_code == 3
    assert "'A' before 'B' before 'A'" in " ".join(done.stdout.split())


def test_one_part_that_is_no_joint_has_no_cycle(homag):
    assert changeover.tables(homag, parts="A", no_joint="A").winner is None


def test_a_search_that_ignores_the_rules_is_caught_without_the_dp(homag, monkeypatch):
    pairs = tabulation.Pairs
    monkeypatch.setattr(tabulation, "Pairs", lambda times, route, _, joint: pairs(times, route))
    with pytest.raises(CrossCheckError, match="no order for it"):
        changeover.tables(homag, before="A,B", check="off")
