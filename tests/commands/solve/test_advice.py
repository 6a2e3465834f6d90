from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

import changeover
from changeover._commands.reports import outline_of
from changeover._present import terminal
from changeover._present.outline import Chart, Table
from tests.present.subjects import CASES

TODAY = [list("ABCDEF")]


def printed(result):
    return " ".join(" ".join(terminal.lines(outline_of(result).brief)).split())


def blocks(result, kind):
    return [b for s in outline_of(result).sections() for b in s.blocks if isinstance(b, kind)]


def run_sheets(result):
    return [table for table in blocks(result, Table) if table.for_machine]


def test_the_decision_leads_and_todays_order_is_its_measure(homag):
    result = changeover.solve(homag, unit="min", current=TODAY)
    report = outline_of(result)
    assert report.lead[0].endswith("run the cycle of 2 series.")
    assert "one batch" in report.lead[1] and report.subtitle.startswith("homag.csv")
    assert [each.value for each in report.headlines] == pytest.approx([350, 182.5, 167.5 / 350])
    assert "(the tour), the cycle saves 102.5 min (36.0%)" in report.lead[2]
    assert "today's order, the cycle saves 167.5 min (2.8 h, 47.9%)" in printed(result)


def test_the_best_order_is_kept_unless_it_breaks_a_rule(homag):
    best = {"mode": "tour", "current": [list("AECFDB")]}
    assert outline_of(changeover.solve(homag, **best)).lead[0].startswith("Keep today's order")
    broken = changeover.solve(homag, before=[["C", "E"], ["E", "A"]], **best)
    report, fault = outline_of(broken), broken.current.faults[0]
    assert "run the tour" in report.lead[0] and "loses" in report.lead[2]
    assert fault in report.cautions[0] and fault in printed(broken)


@pytest.mark.parametrize(
    ("joint_time", "mode", "words"),
    [
        (88, "cycle", "The price: a part waits"),  # 270.5 against 285 is 5.1% less
        (89, "tour", "the cycle of 2 series saves 13.5 (4.7%) per series against the tour"),
        (110, "tour", "Against the tour, the cycle loses 7.5 (2.6%)"),
    ],
)
def test_a_cycle_is_recommended_only_where_it_gains_enough(homag, joint_time, mode, words):
    result = changeover.solve(homag, joint_time=joint_time)
    lead = outline_of(result).lead
    assert f"run the {mode}" in lead[0] and words in lead[2]
    assert f"Recommended: the {mode}" in printed(result) and "rotation" not in printed(result)
    assert all(f"of the {mode}" in sheet.title for sheet in run_sheets(result))


def test_a_shop_that_runs_a_cycle_is_advised_any_better_one(homag):
    result = changeover.solve(homag, joint_time=100, current=[list("ABCDEF"), list("FEDCBA")])
    assert result.current.per_series > result.tour.per_series > result.cycle.per_series
    assert "run the cycle" in outline_of(result).lead[0]


def test_a_run_sheet_charges_each_joint_to_the_series_that_it_starts(homag):
    result = changeover.solve(homag, joint_time=7, mode="cycle")
    sheets = run_sheets(result)
    assert [sheet.rows[0] for sheet in sheets] == [[1, "A", 7], [1, "F", 7]]
    assert sum(row[-1] for sheet in sheets for row in sheet.rows) == result.cycle.changeover == 379
    assert "182 A > B" in printed(result) and "can be the cheaper" in outline_of(result).lead[-1]


def test_own_constraints_are_named_wherever_the_plan_is_called_best(homag):
    result = changeover.solve(homag, drop="D,E,F", stage_one=lambda model: None)
    assert "that meets your own constraints" in outline_of(result).lead[1]
    assert "under your own constraints" in printed(result) and "rotation" not in printed(result)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "Solved by branch and cut; confirmed by the paper's dynamic programme"),
        ({"method": "dp"}, "dynamic programme (DP); confirmed by branch and cut."),
        ({"method": "two-stage", "check": "off"}, "two stages of MILPs; not checked"),
        ({"formulation": "mtz"}, "Solved by whole MILPs"),
    ],
)
def test_the_terminal_tells_what_solved_and_what_checked(homag, options, words):
    assert words in printed(changeover.solve(homag, drop="D,E,F", **options))


def test_a_plain_matrix_saves_by_having_fewer_long_changeovers(homag):
    result = changeover.solve(homag, unit="min", current=TODAY)
    assert "0 changeovers of 130 min or more instead of 1" in printed(result)


def test_an_order_that_cannot_be_run_has_no_saving(homag):
    frame = pd.read_csv(homag, index_col=0).astype(float)
    frame.loc["A", "B"] = float("inf")
    report = outline_of(changeover.solve(frame, current=TODAY))
    assert "no saving is given" in report.lead[-1]
    assert not [each for each in report.headlines if "oday" in each.label]


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"before": [list("DE")]}, "the cycle loses 53 (64.6%)"),
        ({"no_joint": list("ABCDEFG")}, "There is no cycle. "),
    ],
)
def test_under_rules_the_tour_can_be_the_advice(rules, words):
    result = changeover.solve(CASES.parent / "rules" / "rules-00.csv", **rules)
    lead = outline_of(result).lead
    assert "run the tour" in lead[0] and words in " ".join(lead)
    text = printed(result)
    assert all(each in text for each in (words, "Recommended: the tour", "keeps these rules"))
    assert "rotation" not in text + " ".join(chart.caption for chart in blocks(result, Chart))


def test_rotations_are_no_rival_where_the_series_are_capped(homag):
    assert "rotations" in printed(changeover.solve(homag))
    assert "rotations" not in printed(changeover.solve(homag, max_series=3))


def test_the_price_and_the_certificate_stand_at_the_top(homag):
    result = changeover.solve(homag)
    lead = " ".join(outline_of(result).lead)
    assert "up to 10 other batches, against 5" in lead
    certified = replace(result, cycle=replace(result.cycle, check="certificate"))
    assert "certified" in " ".join(outline_of(certified).lead) and "certified" not in lead


def paint_line():
    parts = {
        "part": list("ABCD"),
        "shade": ["black", "white", "white", "black"],
        "pack": list("sslj"),
    }
    attributes = {"pack": {"change": 10}, "shade": {"change": 30}}
    line = {"format": 1, "unit": "min", "parts": pd.DataFrame(parts), "attributes": attributes}
    return changeover.read(line)


def test_a_run_sheet_says_what_changes_and_the_time_is_totalled(tmp_path):
    result = changeover.solve(paint_line(), mode="path", start="A", drop="D")
    causes, sheet = blocks(result, Table)[:2]
    assert causes.rows == [("shade", 1, 30, 0.75), ("pack", 1, 10, 0.25)]
    assert [row[-1] for row in sheet.rows] == ["", "shade: white", "pack: l"]
    changeover.write_report(result, tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert list(book["Run sheet"].values)[2] == (1, 2, "B", 30, "shade: white")
    assert book["Run sheet"]["D3"].number_format == 'General" min"'


def test_the_saving_is_told_by_attribute_and_adds_up():
    result = changeover.solve(paint_line(), mode="tour", current=list("ABDC"))
    table = blocks(result, Table)[0]
    assert table.rows == [("shade", 4, 2, 120, 60, 60), ("pack", 3, 3, 30, 30, 0)]
    assert sum(row[-1] for row in table.rows) == result.tour.saving
    assert "The plan has 2 changeovers for shade instead of 4." in printed(result)
    changes = [row[-1] for row in run_sheets(result)[0].rows if "·" in row[-1]]
    assert changes and all(words.startswith("shade") for words in changes)
