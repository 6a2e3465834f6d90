"""Schedules against enumeration, against known optima, and when they are stopped early."""

import json
import logging
import math
import pickle
import random
from fractions import Fraction
from itertools import pairwise, permutations
from pathlib import Path

import numpy as np
import pytest

import changeover
from changeover._commands.schedule import solving
from changeover._core.clock import Clock, Stopped
from changeover._stage_one.parameters import Effort
from tests.brute import exact, keeps

CASES = Path(__file__).parents[2] / "fixtures" / "schedules"
EXPECTED = json.loads((CASES / "expected.json").read_text("utf-8"))

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")


def enumerated(times, lists, before=(), together=(), no_joint=(), joint=0, repeat=0, set_for=None):
    """The least total, by trying every order of every period. Parts are numbered from 0."""
    times = exact(times)

    def link(a, b):
        if a != b:
            return times[a][b]
        return math.inf if a in no_joint else Fraction(str(joint))

    least = {}  # by the very first part and the latest
    for k, parts in enumerate(filter(None, lists)):
        pairs = [(a, b) for a, b in before if a in parts and b in parts]
        groups = [[p for p in group if p in parts] for group in together]
        longer = {}
        for order in permutations(parts):
            if not keeps(order, pairs, list(filter(None, groups))):
                continue
            within = sum(times[a][b] for a, b in pairwise(order))
            set_up = 0 if set_for in (None, order[0]) else times[set_for][order[0]]
            ways = [
                (first, so_far + link(last, order[0])) for (first, last), so_far in least.items()
            ]
            for first, so_far in ways if k else [(order[0], set_up)]:
                ends = first, order[-1]
                longer[ends] = min(longer.get(ends, math.inf), so_far + within)
        least = longer
    totals = (cost + (link(last, first) if repeat else 0) for (first, last), cost in least.items())
    return min(totals, default=math.inf)


def random_case(seed):
    draw, m = random.Random(seed), 7
    values = draw.choice([[5, 10, 15], range(1, 100), [0, 0.1, 0.25, 7.5], [1, 2, 30, 99999999]])
    barred = draw.choice([0, 0.15, 0.45])
    times = [
        [math.inf if draw.random() < barred else draw.choice(values) for _ in range(m)]
        for _ in range(m)
    ]
    lists = [
        draw.sample(range(m), draw.choice([0, 1, 1, 2, 3, 4, 5])) for _ in range(draw.randint(0, 4))
    ]
    lists.insert(draw.randint(0, len(lists)), draw.sample(range(m), draw.randint(1, 5)))
    lists += lists[:1] if draw.random() < 0.3 else []
    asked = {}
    if draw.random() < 0.3:
        asked["before"] = [draw.sample(range(m), 2)]
    if draw.random() < 0.3:
        asked["together"] = [draw.sample(range(m), 3)]
    if draw.random() < 0.3:
        asked["no_joint"] = draw.sample(range(m), 4)
    if draw.random() < 0.3:
        asked["joint"] = draw.choice([2.5, 10, 200])
    asked |= draw.choice([{}, {"repeat": True}, {"set_for": draw.randrange(m)}])
    return times, lists, asked


def scheduled(times, lists, asked, **more):
    keywords = {"joint_time" if name == "joint" else name: value for name, value in asked.items()}
    problem = changeover.Problem(range(len(times)), times)
    return changeover.schedule(
        problem, {f"W{k}": each for k, each in enumerate(lists)}, **keywords, **more
    )


def assert_whole(result, lists):
    assert [sorted(map(int, each.series)) for each in result.periods] == list(map(sorted, lists))
    assert sum(each.changeover for each in result.periods) == pytest.approx(result.changeover)
    assert result.steps_frame().changeover.sum() == pytest.approx(result.changeover)


@pytest.mark.parametrize(
    ("method", "seeds"), [("milp", range(k, 200, 4)) for k in range(4)] + [("two-stage", range(25))]
)
def test_against_enumeration(method, seeds):
    statuses = set()
    for seed in seeds:
        times, lists, asked = random_case(seed)
        result, least = (
            scheduled(times, lists, asked, method=method),
            enumerated(times, lists, **asked),
        )
        statuses.add(result.status)
        if least == math.inf:
            assert (result.status, result.changeover) == ("infeasible", None), seed
            assert "'W" in result.reason, seed
        else:
            assert (result.status, result.check) == ("optimal", "dp"), seed
            assert result.changeover == result.bound == float(least), seed
            assert_whole(result, lists)
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: f"{case['demand']} {case['args']}")
def test_known_optima(cli, case):
    done = cli("schedule", CASES / case["line"], CASES / case["demand"], *case["args"], "--json")
    document = json.loads(done.stdout)
    assert document["changeover"] == case["changeover"]
    assert done.exit_code == (3 if case["changeover"] is None else 0)
    if case["changeover"] is not None and "lists" in case:
        assert [sorted(each["series"]) for each in document["periods"]] == case["lists"]
    if "processing" in case:
        assert [each["processing"] for each in document["periods"]] == case["processing"]
    if "current" in case:
        assert document["current"]["changeover"] == case["current"]
        assert document["saving"] == case["current"] - case["changeover"]


X = math.inf
CHAIN = changeover.Problem("ABCD", [[0, 1, X, X], [X, 0, 1, X], [X, X, 0, 1], [X, X, X, 0]])
BOTH_WAYS = changeover.Problem("ABCD", [[0, 1, X, X], [1, 0, 1, X], [X, X, 0, X], [X, 1, X, 0]])


@pytest.mark.parametrize(
    ("problem", "lists", "options", "words"),
    [
        (CHAIN, ["AB", "BD", "AC"], {}, "The period 'w1' has no order"),
        (CHAIN, ["A", "AB", "", "D", "AC"], {}, "'w3' cannot follow 'w1'"),
        (CHAIN, ["A", "BC"], {"before": [["B", "C"], ["C", "B"]]}, "'w1' has no order. The rules"),
        (CHAIN, ["A", "B"], {"before": [["B", "C"], ["C", "B"]]}, "'w1' has no order. The rules"),
        (CHAIN, ["AB", "C"], {"set_for": "D"}, "'w0' cannot start from 'D'"),
        (CHAIN, ["AB", "CD"], {"repeat": True}, "'w0' cannot follow 'w1'"),
        (BOTH_WAYS, ["A", "D", "AB", "C"], {}, "'w1' cannot follow 'w0'"),
        (BOTH_WAYS, ["D", "D", "AB", "C"], {}, "from 'w1' to 'w3'"),
    ],
)
def test_the_first_cause_of_no_schedule_is_named(problem, lists, options, words):
    demand = {f"w{k}": list(parts) for k, parts in enumerate(lists)}
    result = changeover.schedule(problem, demand, **options)
    assert result.status == "infeasible"
    assert words in result.reason


def larger_case():
    draw = np.random.default_rng(3)
    times = draw.integers(1, 200, (30, 30))
    return times, [draw.choice(30, 18, replace=False).tolist() for _ in range(4)]


@pytest.mark.parametrize("asked", [{}, {"repeat": True}, {"before": [[0, 1, 2, 3]]}])
def test_stopped_at_any_moment_the_schedule_is_whole_and_its_bound_true(asked, monkeypatch):
    times, lists = larger_case()
    best = scheduled(times, lists, asked)
    assert (best.status, best.check) == ("optimal", "windows")
    statuses = set()
    for checks in (0, 1, 5, 30, 100):
        left = iter(range(checks))

        def check(clock, left=left):
            if clock.deadline < math.inf and next(left, None) is None:
                raise Stopped

        monkeypatch.setattr(Clock, "check", check)
        result = scheduled(times, lists, asked, time_limit=1000)
        assert result.bound <= best.changeover <= result.changeover
        assert_whole(result, lists)
        statuses.add(result.status)
    assert "feasible" in statuses


def test_a_gap_stops_early_with_the_same_bytes():
    times, lists = larger_case()
    first, again = (scheduled(times, lists, {}, gap=30) for _ in range(2))
    assert first.status == "feasible"
    assert 0 < first.gap <= 0.3
    assert first.to_dict() == again.to_dict()
    assert first.stats["lp_solves"] < scheduled(times, lists, {}).stats["lp_solves"]


def test_the_local_search_keeps_the_rules_and_the_optimum(monkeypatch):
    times, lists = larger_case()
    asked = {"before": [[0, 1, 2, 3]], "together": [list(range(10, 18))], "repeat": True}
    without = scheduled(times, lists, asked)
    monkeypatch.setattr(Effort, "repays_compiling", lambda effort, size: True)
    assert scheduled(times, lists, asked).changeover == without.changeover


def test_equal_lists_share_their_work():
    times, lists = larger_case()
    few, many = (scheduled(times, lists[:2] * n, {}).stats["lp_solves"] for n in (3, 30))
    assert many < 2 * few


def test_the_log_ends_with_the_answer_and_the_result_survives_a_pickle(caplog):
    times, lists = larger_case()
    with caplog.at_level(logging.INFO, "changeover"):
        result = scheduled(times, lists, {}, stats=True)
    assert (caplog.records[-1].plan, caplog.records[-1].bound) == (result.changeover,) * 2
    assert result.to_dict()["stats"]["lp_solves"] > 0
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_dp_refutes_a_search_that_claims_too_much(monkeypatch):
    def claim_the_first(search, clock):
        search.incumbent.bound = search.incumbent.mean

    monkeypatch.setattr(solving.ScheduleSearch, "run", claim_the_first)
    times, lists = larger_case()
    for size in (9, 18):
        with pytest.raises(changeover.CrossCheckError):
            scheduled(times, [parts[:size] for parts in lists], {})


def test_each_part_may_have_its_own_joint_time():
    problem = changeover.Problem("AB", [[7, 50], [50, 3]])
    result = changeover.schedule(
        problem, {1: ["A"], 2: ["A", "B"], 3: ["B"]}, joint_time="diagonal"
    )
    assert [period.changeover for period in result.periods] == [0, 57, 3]
    assert result.constraints == {"joint_time": "diagonal"}
    assert changeover.schedule(problem, {1: ["A"]}, joint_time=9, set_for="A").changeover == 0
