import json
from itertools import permutations

import numpy as np
import pytest

import changeover
from changeover import ChangeoverWarning, InputError, solve, verify
from tests.commands.enumeration import CASES

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")

TODAY = list("ABCDEF")  # 220 as a path, and 130 back to A


def savings(result):
    return {mode: plan.saving for mode, plan in result.plans.items()}


def test_one_series_is_a_tour(cli, homag, tmp_path):
    (tmp_path / "today.csv").write_text("Step,Part,Qty\n1,A,5\n2,B,9\n3,C,1\n4,D,2\n5,E,2\n6,F,7")
    found = json.loads(cli("solve", homag, "--current", tmp_path / "today.csv", "--json").stdout)
    assert found["current"] == {"mode": "tour", "per_series": 350, "series": [TODAY], "faults": []}
    assert [found[mode].get("saving") for mode in ("path", "tour", "cycle")] == [None, 65, 167.5]
    plain = cli("solve", homag, "--json").stdout
    assert "current" not in plain and "saving" not in plain


@pytest.mark.parametrize(
    ("current", "options", "mode", "cost", "saved"),
    [
        (TODAY, {"mode": "path"}, "path", 220, {"path": 45}),
        ([*TODAY, "A"], {"mode": "cycle"}, "tour", 350, {"cycle": 167.5}),
        (list("BACDE"), {"mode": "path", "drop": "F", "set_for": "B"}, "path", None, None),
        ([list("ABDECF"), list("FCEDBA")], {"mode": "tour"}, "cycle", 182.5, {"tour": -102.5}),
        ([list("ABDECF"), list("FDECAB")], {"campaign": 2}, "campaign", 212.5, None),
    ],
)
def test_what_it_is_compared_with(current, options, mode, cost, saved, homag):
    result = solve(homag, current=current, **options)
    terms = {name: options[name] for name in ("drop", "set_for") if name in options}
    cost = cost or verify(homag, current, **terms).to_frame().per_series[mode]
    assert (result.current.mode, result.current.per_series) == (mode, cost)
    if saved is None:
        saved = dict.fromkeys(result.plans) | {mode: cost - result.plans[mode].per_series}
    assert savings(result) == saved


@pytest.mark.parametrize("seed", range(8))
def test_the_saving_against_enumeration(seed):
    rng = np.random.default_rng(seed)
    tenths, today = rng.integers(0, 99, (5, 5)), rng.permutation(5)
    problem = changeover.Problem(tuple("ABCDE"), tenths / 10)

    def cost(order):
        return int(tenths[order, np.roll(order, -1)].sum())

    allowed = (order for order in permutations(range(5)) if order.index(3) < order.index(1))
    result = solve(problem, mode="tour", before="D,B", current=["ABCDE"[at] for at in today])
    assert result.tour.saving == (cost(today) - min(map(cost, allowed))) / 10
    assert bool(result.current.faults) == (list(today).index(3) > list(today).index(1))
    assert verify(problem, result).valid


def test_a_broken_rule_is_named_and_the_order_still_costed(homag):
    result = solve(homag, mode="tour", before=iter([["F", "A"]]), current=TODAY)
    assert "against the rule: F before A" in result.current.faults[0]
    assert result.tour.saving == 350 - result.tour.per_series
    assert result.constraints["before"] == [["F", "A"]]


def test_series_without_joints_pay_for_the_changeover_between_them(homag):
    current = solve(homag, mode="tour", current=[TODAY, TODAY]).current
    assert current.per_series == 350 and len(current.faults) == 2


@pytest.mark.parametrize(("order", "words"), [("CBA", "forbidden"), ("AB", "'C' 0 times")])
def test_an_order_that_cannot_be_run_has_no_cost(order, words):
    result = solve(CASES / "one-way.csv", mode="path", current=list(order))
    assert words in result.current.faults[0] and result.path.status == "optimal"
    assert (result.current.per_series, result.path.saving) == (None, None)


def test_todays_order_skips_what_is_not_made(homag, tmp_path):
    (tmp_path / "week.txt").write_text("c\nA\n")
    with pytest.warns(ChangeoverWarning, match="skips .* 'B', 'D', 'F'"):
        result = solve(homag, parts_from=tmp_path / "week.txt", parts="E", current=TODAY)
    assert result.parts == result.current.series[0] == ("A", "C", "E")


def test_a_stopped_search_does_no_worse_than_today(homag):
    assert solve(homag, mode="tour", current=TODAY, time_limit=1e-9).tour.saving >= 0


def test_a_saved_result_and_a_plan_serve(homag):
    best = solve(homag)
    assert savings(solve(homag, current=best)) == {"path": None, "tour": 0, "cycle": 102.5}
    assert solve(homag, current=best.cycle).cycle.saving == 0


def test_verify_checks_the_saved_savings(homag):
    saved = solve(homag, mode="tour", current=TODAY).to_dict()
    assert verify(homag, saved).valid
    saved["tour"]["saving"], saved["current"]["per_series"] = 66, 351
    assert [fault.split(", but ")[1] for fault in verify(homag, saved).faults] == [
        "the times give 350.",
        "the times give 65.",
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"current": list("ABCDEX")}, "no part 'X'"),
        ({"current_sheet": "Today"}, "needs --current"),
        ({"parts_sheet": "Week"}, "needs --parts-from"),
        ({"parts_from": "-", "current": "-"}, "Only one of"),
    ],
)
def test_bad_input(options, words, homag):
    with pytest.raises(InputError, match=words):
        changeover.solve(homag, **options)


@pytest.mark.parametrize("flag", ["--current", "--parts-from"])
def test_a_report_does_not_replace_a_list(flag, cli, homag, tmp_path):
    (listed := tmp_path / "list.xlsx").write_text("ABCDEF")
    assert cli("solve", homag, flag, listed, "--report", listed).exit_code == 2
    assert listed.read_text() == "ABCDEF"


def test_the_run_sheets_of_a_report_read_back(homag, tmp_path):
    changeover.write_report(best := solve(homag), book := tmp_path / "plan.xlsx")
    for sheet, plan in (("Run sheet", best.cycle), ("Run sheet, tour", best.tour)):
        assert solve(homag, current=book, current_sheet=sheet).current.series == plan.series
