"""Each condition of the checker, with a file that only this condition keeps out."""

import ast
import gzip
import inspect
import json
import sys

import pytest

from changeover import checker
from tests.certificate.truth import fault_in, is_true

NONE, ONES = [0, 0, 0, 0], [[1] * 3] * 3
CHAIN = [[0, 1, None], [None, 0, 1], [None, None, 0]]  # the only series is A B C
RING = [[0, 1, None], [None, 0, 1], [1, None, 0]]
ABSURD = [["close", [[1, 1]], NONE], ["done"]]  # ends a case whose row 1 no circuit satisfies


def document(mode, claim, proof, times=ONES, **constraints):
    head = {"format": 1, "parts": ["A", "B", "C"], "step": "1", "times": times}
    return head | {"constraints": constraints, "claims": {mode: claim}, "proof": {mode: proof}}


def with_joints(forged, stated, times):
    constraints = forged["constraints"] | {"joint_time": stated}
    return forged | {"format": 2, "constraints": constraints, "joint_times": times}


def lemma(steps, first=(0, None, None), last=(None, None, 0), **more):
    prices = {"grain": 1, "scale": 1, "first": list(first), "last": list(last), "least": None}
    return prices | {"steps": steps} | more


def no_path(*steps, **rules):
    """That the chain has no path from A to C."""
    proof = {"lemmas": [lemma(list(steps))]}
    return document("path", {"series": []}, proof, CHAIN, start="A", end="C", **rules)


def no_tour(starts, *steps, **rules):
    """That the ring has no tour, as none starts with B."""
    lemmas = [lemma(list(steps), (None, 0, None), (0, None, None))] if steps else []
    return document("tour", {"series": []}, {"starts": starts, "lemmas": lemmas}, RING, **rules)


def plan(mode, orders, cost="2", bound="0", times=ONES, **constraints):
    claim = {"series": [*map(list, orders.split())], "per_series": cost, "bound": bound}
    return document(mode, claim, {"starts": [0, 1, 2], "lemmas": []}, times, **constraints)


PATH = plan("path", "ABC")
FALSE = [
    ("a whole number", no_path(["leave", [0.5]], *ABSURD)),
    ("below 0", no_path(["leave", [-1]], *ABSURD)),
    ("below 0", no_path(["leave", [0, 2]], ["close", [[1, -1]], NONE], ["done"])),
    ("a list of 4", no_path(["close", [], [*NONE, 1]], ["done"])),
    ("above 3", no_path(["leave", [4]], *ABSURD)),
    ("above 2", no_path(["last", [2, 3]], *ABSURD, before=[["A", "C"]])),
    ("inside and a node outside", no_path(["leave", []], *ABSURD)),
    ("inside and a node outside", no_path(["leave", [0, 1, 2, 3]], *ABSURD)),
    ("must hold a", no_path(["between", [2], 0, 1], *ABSURD, before=[["A", "B"]])),
    ("and not b", no_path(["between", [0, 1], 0, 1], *ABSURD, before=[["A", "B", "C"]])),
    ("no rule puts", no_path(["between", [2], 2, 0], *ABSURD)),
    ("overlap", no_path(["runs", [[0, 1], [0, 1]]], *ABSURD, before=[["A", "B"]])),
    ("no part before", no_path(["runs", [[0], [1]]], *ABSURD, before=[["A", "B"]])),
    ("two sets or more", no_path(["runs", [[]]], *ABSURD)),
    ("no rule keeps", no_path(["group", [0, 2]], *ABSURD)),
    (
        "a negative number",
        no_path(
            ["split", [0], [1], 3],
            ["round", 2, [[1, 1]], NONE, [1, 1, 0, 0]],
            *(["close", [[2, 1]], NONE], ["done"], *ABSURD),
        ),
    ),
    ("still has a way", no_path(["done"])),
    ("still has a way", no_path(["close", [[0, 1]], NONE], ["done"])),
    ("still has a way", no_path(["exhaust"], ["done"])),
    ("still open", no_path()),
    ("still open", no_path(["split", [0], [1], 0], *ABSURD)),
    ("no starts", no_tour([])),
    (
        "split a group",
        no_tour(
            [1],
            ["group", [0, 1]],
            ["close", [[1, 1]], [0, 0, 0, 1]],
            ["done"],
            together=[["A", "B"]],
        ),
    ),
    ("lack an early part", no_tour([1], ["done"], before=[["A", "B"]])),
    ("series count", plan("cycle", "ABC CAB BCA", max_series=2)),
    ("series count", plan("campaign", "ABC CBA", campaign=3)),
    ("each part once", plan("path", "AB", "1")),
    ("`before`", plan("path", "ABC", before=[["C", "A"]])),
    ("`before`", plan("path", "ABC", before=[["A", "A"]])),
    ("`together`", plan("path", "ABC", together=[["C", "A"]])),
    ("ended the last", plan("cycle", "ABC CAB")),
    ("ended the last", plan("campaign", "ABC ABC", campaign=2)),
    ("`no_joint`", plan("cycle", "ABC CBA", no_joint=["A"])),
    ("may not end", plan("path", "ABC", end="B")),
    ("fixed number", plan("cycle", "ABC CBA", series=3)),
    ("costs 2", plan("path", "ABC", "1")),
    ("costs 3", plan("path", "ABC", set_for="B")),
    ("costs 5", with_joints(plan("cycle", "ABC CBA"), 3, [3, 3, 3])),
    ("costs 4", with_joints(plan("campaign", "ABC CBA", campaign=2), "diagonal", [0, 0, 4])),
    ("no plan", plan("path", "", start="A", end="A")),
    ("cheaper plan", plan("path", "ABC", bound="3")),
    ("cheaper plan", plan("tour", "ABC", "3", "4")),
    ("cheaper plan", plan("cycle", "ABC CBA", bound="3")),
    ("cheaper plan", plan("cycle", "", None, None)),
    ("cheaper plan", plan("path", "", None, None, [[0]]) | {"parts": ["A"]}),
]
MALFORMED = [
    ("a whole number", no_path(["leave", [True]])),
    ("a whole number", PATH | {"times": [[0, 1.0, 1]] * 3}),
    ("below 0", PATH | {"times": [[0, 1, -1]] * 3}),
    ("below 1", PATH | {"proof": {"path": {"lemmas": [lemma([], grain=0)]}}}),
    ("below 1", PATH | {"proof": {"path": {"lemmas": [lemma([], scale=0)]}}}),
    ("a list is", PATH | {"parts": "ABC"}),
    ("a list of 3", no_path(["split", [0]])),
    ("an object", PATH | {"constraints": []}),
    ("'path' is missing", PATH | {"proof": {}}),
    ("index is repeated", no_path(["leave", [0, 0]])),
    ("index is repeated", no_path(["close", [[0, 1], [0, 1]], NONE])),
    ("a fraction", PATH | {"step": "1e9"}),
    ("a fraction", PATH | {"step": "1/0"}),
    ("a fraction", plan("path", "ABC", 2)),
    ("newer", PATH | {"format": 3}),
    ("format 2, and no other", PATH | {"format": 2}),
    ("format 2, and no other", with_joints(PATH, 1, [1, 1, 1]) | {"format": 1}),
    ("must be a number or", with_joints(PATH, True, [1, 1, 1])),
    ("not the one that the constraints", with_joints(PATH, 5, [1, 1, 1])),
    ("not the one that the constraints", with_joints(PATH, 1, [1, 1, 0])),
    ("below 0", with_joints(PATH, "diagonal", [1, 1, -1])),
    ("link without a part", plan("path", "ABC", before=[["C", [], "A"]])),
    ("fewer than two links", plan("path", "ABC", before=[[["C", "A"]]])),
    ("names no part", plan("path", "ABC", together=[[]])),
    ("claims nothing", PATH | {"claims": {}}),
    ("mode is unknown", plan("best", "ABC")),
    ("must be names", PATH | {"parts": ["A", "B", 3]}),
    ("part is repeated", PATH | {"parts": ["A", "B", "B"]}),
    ("constraint is unknown", plan("path", "ABC", apart=[["A", "B"]])),
    ("step is 0", PATH | {"step": "0"}),
    ("set_for must", plan("path", "ABC", set_for=None)),
    ("more than 10,000", plan("campaign", "ABC", campaign=10**12)),
    ("not among the parts", plan("path", "ABD")),
    ("modulus", no_path(["round", 1, [], NONE, NONE])),
    ("modulus", no_path(["round", 1001, [], NONE, NONE])),
    (
        "too many beginnings",
        PATH | {"proof": {"path": {"lemmas": [lemma([["exhaust"]], [0] * 3)]}}},
    ),
    ("no case is left", no_tour([0, 1], ["done"], ["done"], before=[["A", "B"]])),
    ("rule is unknown", no_path(["crosses", [0]])),
    ("forbidden", plan("tour", "ABC", times=CHAIN)),
    ("may not start", plan("path", "ABC", start="B")),
]
FILES = [
    ("key is repeated", json.dumps(PATH)[:-1] + ', "step": "1"}'),
    ("more than 100,000 bytes", json.dumps(PATH) + " " * 100_000),
    ("as JSON", json.dumps(PATH)[:-9]),
    ("as JSON", "[" * 50_000),
    ("as JSON", "1" * 50_000),
    ("as JSON", "\0\xff"),
    ("an object", "[]"),
]


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.setattr(checker, "MOST_BYTES", 100_000)
    monkeypatch.setattr(checker, "MOST_SETS", 2)
    paths = [tmp_path / f"{at}.json.gz" for at in range(len(FILES))]
    for path, (_, text) in zip(paths, FILES, strict=True):
        path.write_bytes(gzip.compress(text.encode()))
    return [(words, path) for path, (words, _) in zip(paths, FILES, strict=True)]


def refusal(given):
    try:
        return fault_in(given if isinstance(given, dict) else checker.read(given)) or ""
    except checker.Fault as fault:
        return str(fault)


@pytest.mark.parametrize(("words", "forged"), FALSE)
def test_a_false_claim_is_refused_for_its_reason(words, forged):
    assert not is_true(forged)
    assert words in refusal(forged)


def test_what_is_malformed_is_refused_for_its_reason(files):
    assert not refusal(PATH)
    for words, given in MALFORMED + files:
        assert words in refusal(given), given


def test_no_condition_can_be_removed(files, monkeypatch):
    """Without any one of them, a false claim passes or a malformed file loses its refusal."""
    calls = [n for n in ast.walk(ast.parse(inspect.getsource(checker))) if isinstance(n, ast.Call)]
    places = [call.lineno for call in calls if getattr(call.func, "id", None) == "need"]
    need, passed = checker.need, set()

    def noticed(words, given):
        try:
            return words not in refusal(given)
        except (LookupError, TypeError, AttributeError, ZeroDivisionError):
            return True

    assert len(places) > 40
    for place in places:

        def weakened(holds, fault, place=place):
            need(holds or sys._getframe(1).f_lineno == place, fault)

        monkeypatch.setattr(checker, "need", weakened)
        fooled = {at for at, (_, forged) in enumerate(FALSE) if not fault_in(forged)}
        assert fooled or any(noticed(*each) for each in MALFORMED + files), place
        passed |= fooled
    assert passed == set(range(len(FALSE)))
