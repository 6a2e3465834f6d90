"""The ranking against enumeration of every change."""

import itertools
import json
import math
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import changeover
from changeover._core.clock import Clock
from changeover._search import shortening
from tests.brute import Brute, cost, exact, keeps
from tests.matrices import KINDS, matrix, random_rules

FIXTURES = Path(__file__).parents[2] / "fixtures"
KNOWN = json.loads((FIXTURES / "savings" / "expected.json").read_text("utf-8"))
LINES = json.loads((FIXTURES / "lines" / "expected.json").read_text("utf-8"))
pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")


def ranked(times, **options):
    return changeover.savings(changeover.Problem(range(len(times)), times), **options).to_dict()


def saved(document):
    keys = ("from", "to") if document["by"] == "changeover" else (document["by"],)
    return {">".join(row[key] for key in keys): row["saving"] for row in document["savings"]}


def assert_is_the_top(document, every, top, margin=0):
    """Of changes that tie for the last row, any may be listed."""
    rows, near = saved(document), {"rel": 1e-9, "abs": margin}
    best = sorted((float(each) for each in every.values() if each > margin), reverse=True)
    assert document["status"] == "optimal"
    assert {row["status"] for row in document["savings"]} <= {"optimal"}
    assert [each for each in rows.values() if each > margin] == pytest.approx(best[:top], **near)
    assert rows == pytest.approx({name: float(every[name]) for name in rows}, **near)
    rest = max((each for name, each in every.items() if name not in rows), default=0)
    assert rest <= document["left_out_at_most"] * (1 + 1e-9) + margin


def optimum(times, made, options):
    """The best plan for the parts `made`, and its number of series."""
    mode, at = options["mode"], {part: place for place, part in enumerate(made)}
    before = set(options.get("before", ()))
    for via in range(len(times)):
        before |= {(a, d) for a, b in before for c, d in before if b == c == via}
    groups = [[at[part] for part in group if part in at] for group in options.get("together", ())]
    brute = Brute(
        times[np.ix_(made, made)],
        [(at[a], at[b]) for a, b in before if a in at and b in at],
        [group for group in groups if group],
        [at[part] for part in options.get("no_joint", ()) if part in at],
    )
    if mode == "tour":
        return brute.tour(), 1
    if mode == "cycle":
        most = options.get("series") or options.get("max_series") or len(made)
        lengths = range(options.get("series", 2), min(most, len(made)) + 1)
        return brute.cycle(lengths) if lengths else (math.inf, 0)
    ends = {end: at.get(options[end], -1) for end in ("start", "end") if end in options}
    if -1 in ends.values():
        return math.inf, 0
    if "set_for" in options:
        ends["first"] = [
            0 if b == options["set_for"] else times[options["set_for"], b] for b in made
        ]
    n_series = options.get("campaign", 1)
    return brute.chain(n_series, **ends) / n_series, n_series


def draw(seed):
    rng = np.random.default_rng(seed)
    m, kind = int(rng.integers(4, 6)), list(KINDS)[seed % len(KINDS)]
    mode = ("cycle", "path", "cycle", "tour", "campaign")[seed % 5]
    options = {"mode": mode, "top": int(rng.choice([1, 2, 6]))}
    options |= random_rules(m, seed) if rng.random() < 0.4 else {}
    a, b, c = rng.permutation(m)[:3].tolist()
    extras = {
        "cycle": [{}, {}, {"series": 3}, {"max_series": 2}],
        "tour": [{}],
    }.get(mode, [{}, {"start": a, "end": b}, {"set_for": c}, {"set_for": c, "drop": [c], "end": a}])
    options |= extras[rng.integers(len(extras))] | ({"campaign": 3} if mode == "campaign" else {})
    return matrix(kind, m, seed), options, float(rng.choice([50, 10, 100, 33.3]))


@pytest.mark.parametrize("by", ["changeover", "part"])
@pytest.mark.parametrize("seed", range(26))
def test_the_rows_are_those_of_enumeration(seed, by):
    times, options, cut = draw(seed)
    made = [part for part in range(len(times)) if part not in options.get("drop", ())]
    document, (base, _) = ranked(times, by=by, cut=cut, **options), optimum(times, made, options)
    if base == math.inf:
        assert (document["status"], document["savings"]) == ("infeasible", [])
        return
    cases = {str(gone): (times, [part for part in made if part != gone]) for gone in made}
    if by == "changeover":
        cases = {}
        for a, b in np.argwhere(np.isfinite(times)).tolist():
            cases[f"{a}>{b}"] = (changed := times.copy(), made)
            changed[a, b] *= float(1 - Fraction(str(cut)) / 100)
    after = {name: optimum(*case, options) for name, case in cases.items()}
    every = {name: base - mean for name, (mean, _) in after.items()}
    whole = (times == np.rint(times)).all() and times[np.isfinite(times)].max() < 1e12
    assert_is_the_top(document, every, options["top"], float(base) * (1e-13 if whole else 1e-6))
    for name, row in zip(saved(document), document["savings"], strict=True):
        changed, parts = cases[name]
        orders = [tuple(map(int, order)) for order in row["series"]]
        assert all(sorted(order) == parts for order in orders)
        if options["mode"] == "cycle":
            mean = sum(cost(exact(changed), order) for order in orders) / len(orders)
            assert row["per_series"] == pytest.approx(float(mean), rel=1e-12)
            assert len(orders) == after[name][1] or not whole or times.max() > 1e6
        if by == "changeover" and "drop" not in options:
            rules = options.get("before", ()), options.get("together", ())
            assert all(keeps(order, *rules) for order in orders)


@pytest.mark.parametrize("case", KNOWN, ids=lambda case: f"{case['file']}-{case['mode']}")
def test_the_known_savings(case):
    file, top = FIXTURES / "savings" / case["file"], 8 if "7" in case["file"] else 1
    kinds = (("changeover", "changeover_halved"), ("part", "part_dropped"))
    for by, key in kinds if top > 1 else kinds[:1]:
        document = changeover.savings(file, by=by, mode=case["mode"], top=top).to_dict()
        assert document["per_series"] == pytest.approx(case["per_series"])
        assert_is_the_top(document, case[key], top)
        assert {row["check"] for row in document["savings"]} == {"dp"}


@pytest.mark.parametrize("case", LINES, ids=lambda case: case["file"])
def test_the_known_savings_of_attributes(case):
    document = changeover.savings(FIXTURES / "lines" / case["file"], by="attribute").to_dict()
    halved = case["cycle_with_attribute_halved"]
    assert_is_the_top(document, {name: case["cycle"] - halved[name] for name in halved}, 10, 1e-9)


def test_an_attribute_also_shortens_the_first_set_up():
    file, options = FIXTURES / "lines" / "families.toml", {"set_for": "F02", "parts": "F01,F03"}
    document = changeover.savings(file, by="attribute", mode="path", **options).to_dict()
    assert (document["per_series"], saved(document)) == (55 + 5, {"family": 30})


def test_a_part_that_leaves_keeps_the_order_of_the_others():
    times = np.array([[0, 10, 8], [10, 0, 10], [1, 10, 0]])
    document = ranked(times, by="part", mode="path", before=[[0, 1], [1, 2]])
    assert saved(document) == {"1": 20 - 8, "0": 10, "2": 10}


@pytest.mark.parametrize("by", ["changeover", "part"])
@pytest.mark.parametrize("mode", ["path", "tour", "cycle"])
def test_the_smallest_matrices(by, mode):
    assert saved(ranked([[0]], by=by, mode=mode)) == {}
    assert saved(ranked(np.zeros((3, 3)), by=by, mode=mode)) == {}
    base = {"path": 4, "tour": 10, "cycle": 5}[mode]
    halved = {"path": {"0>1": 2, "1>0": 1}, "tour": {"1>0": 3, "0>1": 2}}
    expected = halved.get(mode, {"1>0": 1.5, "0>1": 1})
    found = saved(ranked([[0, 4], [6, 0]], by=by, mode=mode))
    assert found == (expected if by == "changeover" else {"0": base, "1": base})


@pytest.fixture
def solves(monkeypatch):
    from changeover._commands.savings import ranking

    calls, solve = [], ranking.solve_task
    monkeypatch.setattr(ranking, "solve_task", lambda *a, **k: calls.append(a) or solve(*a, **k))
    return calls


@pytest.mark.parametrize("mode", ["path", "tour", "cycle"])
def test_only_the_rows_are_solved(mode, solves):
    assert len(ranked(matrix("uniform", 10), mode=mode, top=2)["savings"]) == len(solves) == 2


def test_a_full_check_solves_every_change(solves):
    assert len(ranked(matrix("uniform", 4), top=1, check="full")["savings"]) == 1
    assert len(solves) == 4 * 3


def test_a_bound_that_is_too_high_is_caught(monkeypatch):
    monkeypatch.setattr(shortening.Shortening, "of_all", lambda _, cuts, clock: cuts + 1e6)
    with pytest.raises(changeover.CrossCheckError, match="was said to leave at least"):
        ranked(matrix("uniform", 5))


def test_bounds_that_run_out_of_work_leave_the_answer_right(monkeypatch):
    monkeypatch.setattr(shortening, "SHORTENING", replace(shortening.SHORTENING, effort_per_arc=0))
    document = changeover.savings(FIXTURES / "savings" / "savings-7.csv", top=1).to_dict()
    assert_is_the_top(document, KNOWN[2]["changeover_halved"], 1)


@pytest.mark.parametrize("case", KNOWN[1:3], ids=lambda case: case["mode"])
def test_it_tells_the_truth_wherever_it_stops(case, monkeypatch):
    """The clock counts its checks, not seconds."""
    every, statuses = case["changeover_halved"], set()
    for allowed in (0, 10, 40, 80, 150, 300, 600, 10**6):
        calls = itertools.count()
        monkeypatch.setattr(Clock, "remaining", lambda _, c=calls, n=allowed: 1e6 * (next(c) < n))
        result = changeover.savings(FIXTURES / "savings" / case["file"], mode=case["mode"], top=3)
        document = json.loads(json.dumps(result.to_dict(), allow_nan=False))
        statuses.add(result.status)
        assert ("not proved" in repr(result)) == (result.status == "feasible")
        if result.status == "optimal":
            assert_is_the_top(document, every, 3)
        for name, row in zip(saved(document), document["savings"], strict=True):
            best = case["per_series"] - every.get(name, 0)
            assert row["bound"] - 1e-9 <= best <= row["per_series"] + 1e-9
            assert row["status"] == "feasible" or row["saving"] == pytest.approx(every[name])
        if result.base.series:
            rest = max(each for name, each in every.items() if name not in saved(document))
            assert rest <= document["left_out_at_most"] + 1e-9
    assert statuses >= {"feasible", "optimal"}
