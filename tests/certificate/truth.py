"""What a certificate's claims are worth, by enumeration, and what the checker makes of them."""

import json
import math
import warnings
from fractions import Fraction
from functools import cache
from itertools import pairwise, permutations, product
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np

from changeover import checker
from changeover._stage_one import parameters
from tests.brute import cost, keeps
from tests.matrices import KINDS, matrix, random_rules, solve

STORED = Path(__file__).parents[1] / "fixtures" / "format-1" / "certificate"


def fault_in(document):
    """The checker's objection, or None if it accepts."""
    try:
        [*checker.check(checker.Line(document), document, len)]
    except checker.Fault as fault:
        return str(fault)
    return None


def certified(times, folder, *, branching=False, **options):
    """A result and its certificate. Without Gomory's cuts, even a small search is `branching`."""
    rounds = {"root_cut_rounds": 0, "node_cut_rounds": 0} if branching else {}
    with mock.patch.dict(vars(parameters.TREE), rounds), warnings.catch_warnings(action="ignore"):
        result = solve(times, certificate=folder / "proof.json", check="off", **options)
    return result, checker.read(folder / "proof.json")


def drawn(seed, m):
    """A matrix of each kind in turn, with any options that a certificate covers."""
    rng = np.random.default_rng(seed)
    choices = {
        "campaign": int(rng.integers(1, 4)),
        "max_series": int(rng.integers(2, 4)),
        "start": 0,
        "end": m - 1,
        "set_for": int(rng.integers(m)),
        "joint_time": [1, 2.5, 40][seed % 3],
    }
    options = {name: value for name, value in choices.items() if rng.random() < 0.35}
    options |= random_rules(m, seed) if rng.random() < 0.5 else {}
    return matrix(list(KINDS)[seed % len(KINDS)], m, seed), options


@cache
def _brute(text):
    parts, times, given = json.loads(text)

    def numbers(names):
        return [parts.index(name) for name in (names if isinstance(names, list) else [names])]

    links = [link for chain in given.get("before", []) for link in pairwise(map(numbers, chain))]
    before = [pair for link in links for pair in product(*link)]
    together = [numbers(group) for group in given.get("together", []) if group]
    times = [[math.inf if time is None else time for time in row] for row in times]
    orders = _orders(len(parts), (*before,), (*map(tuple, together),))
    z = [[math.inf] * len(parts) for _ in parts]
    for order in orders:
        z[order[0]][order[-1]] = min(z[order[0]][order[-1]], cost(times, order))
    no_joint = set(numbers(given.get("no_joint", [])))
    return SimpleNamespace(times=times, orders=orders, z=z, no_joint=no_joint)


@cache
def _orders(m, before, together):
    return [order for order in permutations(range(m)) if keeps(order, before, together)]


def brute_of(document):
    return _brute(json.dumps([document[key] for key in ("parts", "times", "constraints")]))


def _total(document, mode, joints):
    """What a plan with these ends of its series adds to their changeovers, in steps."""
    between = joints[1:] if mode == "cycle" else joints[1:-1]
    if brute_of(document).no_joint & set(between):
        return math.inf
    charged = "joint_time" in document["constraints"]
    at_joints = sum(document["joint_times"][joint] for joint in between) if charged else 0
    return at_joints + _at_ends(document, mode, joints[0], joints[-1])


def _at_ends(document, mode, start, end):
    brute, parts, given = brute_of(document), document["parts"], document["constraints"]
    if mode in ("tour", "cycle"):
        return 0 if start == end else brute.times[end][start] if mode == "tour" else math.inf
    if any(
        given.get(name, parts[at]) != parts[at] for name, at in (("start", start), ("end", end))
    ):
        return math.inf
    if (state := given.get("set_for", parts[start])) == parts[start]:
        return 0
    row = document["times"][parts.index(state)] if state in parts else document["set_up"]
    return math.inf if row[start] is None else row[start]


def _counts(document, mode):
    given = document["constraints"]
    most = given.get("series", given.get("max_series", len(document["parts"])))
    cycle = range(given.get("series", 1), min(most, len(document["parts"])) + 1)
    return {"cycle": cycle, "campaign": [given.get("campaign", 1)]}.get(mode, [1])


def optimum(document, mode):
    """The least cost per series, in steps."""
    z, least = brute_of(document).z, math.inf
    for count in _counts(document, mode):
        for joints in product(range(len(z)), repeat=count + (mode != "cycle")):
            joints = (*joints, joints[0]) if mode == "cycle" else joints
            if math.inf not in (costs := [z[i][j] for i, j in pairwise(joints)]):
                total = sum(costs) + _total(document, mode, joints)
                least = min(least, Fraction(total, count)) if total < math.inf else least
    return least


def is_true(document):
    return all(_holds(document, mode, claim) for mode, claim in document["claims"].items())


def _holds(document, mode, claim):
    brute, step, least = brute_of(document), Fraction(document["step"]), optimum(document, mode)
    if not claim["series"]:
        return least == math.inf and claim.get("per_series") is claim.get("bound") is None
    series = [tuple(map(document["parts"].index, order)) for order in claim["series"]]
    joints = [series[0][0], *(order[-1] for order in series)]
    if len(series) not in _counts(document, mode) or not set(series) <= set(brute.orders):
        return False
    total = sum(brute.times[a][b] for order in series for a, b in pairwise(order))
    total += _total(document, mode, joints)
    return (
        [order[0] for order in series] == joints[:-1]
        and total < math.inf
        and Fraction(claim["per_series"]) == total * step / len(series)
        and Fraction(claim["bound"]) <= least * step
    )
