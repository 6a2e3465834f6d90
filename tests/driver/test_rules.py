import json
import math
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import changeover
from changeover._core.options import Options
from changeover._core.task import Task
from changeover._driver import modes
from changeover._driver.plans import plan_faults
from tests.brute import Brute, exact, keeps
from tests.driver.test_properties import assert_optimum
from tests.matrices import matrix, random_rules, solve

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")

FOLDER = Path(__file__).parent.parent / "fixtures" / "rules"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
FORMULATIONS = ["dfj", "mtz", "dl", "flow"]


def assert_case(cli, case, *options):
    done = cli("solve", FOLDER / case["file"], *case["args"], "--campaign", 3, "--json", *options)
    document = json.loads(done.stdout)
    assert done.exit_code == (3 if case["path"] is None else 0)
    for mode in ("path", "tour", "cycle", "campaign"):
        expected = case["campaign_of_3" if mode == "campaign" else mode]
        assert document[mode]["status"] == ("infeasible" if expected is None else "optimal")
        assert document[mode]["per_series"] == expected
    assert len(document["cycle"]["series"]) == case["n_series"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
@pytest.mark.parametrize("options", [[], ["--method", "dp", "--check", "off"]], ids=" ".join)
def test_known_answers(cli, case, options):
    assert_case(cli, case, *options)


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_known_answers_by_each_formulation(cli, formulation):
    assert_case(cli, CASES[0], "--formulation", formulation)


@pytest.mark.parametrize("route", [{}, {"method": "dp", "check": "off"}], ids=str)
def test_a_line_files_rules_hold(route):
    result = changeover.solve(FOLDER.parent / "lines" / "dairy.toml", **route)
    assert result.to_frame().per_series.to_dict() == {"path": 305, "tour": 370, "cycle": 390}


def ruled_families(rng, m):
    """Few set-ups, some forbidden after others, and rules on whole families of twins."""
    k = int(rng.integers(2, max(3, m // 2 + 1)))
    family = rng.integers(0, k, m)
    between = np.where(rng.random((k, k)) < 0.1, np.inf, rng.integers(0, 30, (k, k)))
    np.fill_diagonal(between, rng.integers(0, rng.choice([1, 4, 30]), k))
    times = between[family[:, None], family] + np.diag(np.full(m, np.inf))
    a, b, c, d = (np.flatnonzero(family == each).tolist() for each in rng.integers(0, k, 4))
    return times, {
        "before": list(product(a, b)) * (a != b and rng.random() < 0.4),
        "together": [group for group in (c, sorted({*c, *a})) if group and rng.random() < 0.4],
        "no_joint": d[: rng.integers(0, 4)],
    }


def assert_equals_enumeration(seed, m, **route):
    """Random rules, ends and lengths, on a matrix with twins, ties or forbidden changeovers."""
    rng = np.random.default_rng(seed)
    kind = ["twins", "sparse", "ties", "families", "decimals", None, None][seed % 7]
    times, rules = (
        (matrix(kind, m, seed), random_rules(m, seed)) if kind else ruled_families(rng, m)
    )
    n_series, state = 1 + seed % 4, int(rng.integers(m)) if rng.random() < 0.3 else None
    first = np.zeros(m) if state is None else np.where(np.arange(m) == state, 0, times[state])
    start, end = (part if rng.random() < 0.3 else None for part in rng.permutation(m).tolist()[:2])
    n = int(rng.integers(2, m + 1))
    lengths = [{}, {"series": n}, {"max_series": n}][seed % 3]
    brute = Brute(times, **rules)
    mean, fewest = brute.cycle(range(lengths.get("series", 2), (n if lengths else m) + 1))

    ends = {"start": start, "end": end, "set_for": state}
    result = solve(times, campaign=n_series, **ends, **lengths, **rules, **route)
    set_up = exact([first])[0].__getitem__
    assert_optimum(result.path, brute.chain(1, start, end, first), brute, set_up)
    assert_optimum(result.tour, brute.tour(), brute)
    assert_optimum(result.cycle, mean, brute)
    assert_optimum(
        result.campaign, brute.chain(n_series, start, end, first) / n_series, brute, set_up
    )
    assert result.cycle.n_series == (fewest if mean < math.inf else 0)
    for plan in result.plans.values():
        orders = [[int(part) for part in series] for series in plan.series]
        assert all(keeps(order, rules["before"], rules["together"]) for order in orders)
        joints = {order[0] for order in orders[plan.mode != "cycle" :]}
        assert joints.isdisjoint(rules["no_joint"])


@pytest.mark.parametrize("route", [{}, {"method": "dp"}, {"all_pairs": True}], ids=str)
def test_random_rules_against_enumeration(route):
    for seed in range(21):
        assert_equals_enumeration(seed, (6, 5, 6, 2 + seed % 3)[seed % 4], check="off", **route)


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_random_rules_by_each_formulation(formulation):
    for seed in range(FORMULATIONS.index(formulation), 16, 4):
        assert_equals_enumeration(100 + seed, 5, formulation=formulation)


@pytest.mark.parametrize(
    ("options", "excluded", "words"),
    [
        ({"before": ["A,B,C", "C,A"]}, "path tour cycle campaign", "'A' before 'B' before 'C' be"),
        ({"before": ["A,B"], "start": "B"}, "path campaign", "start with 'B': the rules put 'A'"),
        ({"before": ["A,B"], "end": "A"}, "path campaign", "end with 'A': the rules put 'B' after"),
        ({"together": ["A,B", "B,C"], "end": "B"}, "path campaign", "between two groups"),
        ({"together": ["A,B"], "start": "A", "end": "B"}, "path", "'C' is not in"),
        ({"before": ["A,B,C"], "no_joint": "D,E,F"}, "cycle campaign", "No part can be a joint"),
        ({"no_joint": "A,B,C,D,E"}, "cycle campaign", "2 different joints, but only 'F'"),
        ({"no_joint": "A,B,C", "series": 4}, "cycle", "4 different joints, but only 'D', 'E', 'F'"),
        ({"no_joint": "A", "parts": "A"}, "cycle campaign", "No part can be a joint"),
    ],
)
def test_what_the_rules_exclude_is_told_and_confirmed_by_the_dp(homag, options, excluded, words):
    result = changeover.solve(homag, campaign=3, **options)
    for mode, plan in result.plans.items():
        if mode in excluded:
            assert plan.status == "infeasible"
            assert words in plan.reason == result.to_dict()[mode]["reason"]
            assert plan.check == ("dp" if len(result.parts) > 1 else "none")
        else:
            assert plan.status == "optimal"
            assert "reason" not in result.to_dict()[mode]


def test_a_contradiction_among_many_parts_needs_no_search(monkeypatch):
    monkeypatch.setattr(modes, "search", None)
    result = solve(matrix("uniform", 300), before=[range(300), [299, 298]])
    assert {plan.reason for plan in result.plans.values()} == {
        "The rules contradict each other: '298' before '299' before '298'."
    }


def test_a_results_constraints_can_be_passed_back(homag):
    rules = {"before": ["a,b", "b,c"], "together": ["B,D,E"], "no_joint": "B,F"}
    result = changeover.solve(homag, drop="B", **rules)
    assert result.constraints == {
        "before": [["A", "C"]],
        "together": [["D", "E"]],
        "no_joint": ["F"],
    }
    assert changeover.solve(homag, parts=result.parts, **result.constraints) == result


@pytest.mark.parametrize(
    ("mode", "series", "fault"),
    [
        ("path", ["CDABEF"], None),
        ("tour", ["BCDAEF"], "Series 1 makes 'B' before 'A', against the rule: A before B, E."),
        ("tour", ["DABEFC"], "makes 'A' between 'D' and 'C', against the rule: C, D together."),
        ("campaign", ["FABECD", "DCABEF"], None),
        ("campaign", ["CDABEF", "FABECD"], "starts with 'F', against the rule: no joint at F."),
        ("cycle", ["FABECD", "DCABEF"], "Series 2 ends and series 1 starts with 'F', against"),
    ],
)
def test_a_fault_names_the_rule_that_is_broken(homag, mode, series, fault):
    problem = changeover.read(homag)
    options = Options(before=[["A", ["B", "E"]]], together=["C,D"], no_joint=["F"], campaign=2)
    orders = [tuple(map("ABCDEF".index, order)) for order in series]
    faults = plan_faults(Task.of(problem, problem, options), mode, orders)
    assert [fault in each for each in faults] == [True] * bool(fault)


@pytest.mark.parametrize("m", [6, 30])
def test_a_search_that_ignores_the_rules_is_caught_at_any_size(monkeypatch, m):
    times = matrix("uniform", m)
    first, *_, last = solve(times, mode="path").path.series[0]
    monkeypatch.setattr("changeover._core.task.sequencing", lambda *_: None)
    with pytest.raises(changeover.CrossCheckError, match="against the rule"):
        solve(times, mode="path", before=[[last, first]], check="off")
