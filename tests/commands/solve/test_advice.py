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


def test_todays_order_leads(homag):
    result = changeover.solve(homag, unit="min", current=TODAY)
    times = result.problem.times
    cost = sum(times[at - 1, at] for at in range(6))
    words = (
        f"Today's order spends {cost:g} min on changeovers per series. "
        f"The same order every time (the best tour) saves {cost - 285:g} min ({1 - 285 / cost:.1%})"
        f". Several orders in turn (the best cycle) saves {cost - 182.5:g} min"
    )
    report = outline_of(result)
    assert report.lead[0].replace("A series is one batch of every part. ", "").startswith(words)
    assert "one batch" in report.lead[0] and report.subtitle.startswith("homag.csv")
    assert printed(result).index(words) < printed(result).index("Mode")
    expected = [cost, 285, 182.5, 1 - 182.5 / cost]
    assert [each.value for each in report.headlines] == pytest.approx(expected)


def test_the_best_order_is_kept_unless_it_breaks_a_rule(homag):
    best = {"mode": "tour", "current": [list("AECFDB")]}
    assert outline_of(changeover.solve(homag, **best)).lead[1].startswith("Keep today's order")
    broken = changeover.solve(homag, before=[["C", "E"], ["E", "A"]], **best)
    report, fault = outline_of(broken), broken.current.faults[0]
    assert "loses" in report.lead[0] and "run the tour" in report.lead[1]
    assert fault in report.cautions[0] and fault in printed(broken)


def test_an_order_that_cannot_be_run_has_no_saving(homag):
    frame = pd.read_csv(homag, index_col=0).astype(float)
    frame.loc["A", "B"] = float("inf")
    report = outline_of(changeover.solve(frame, current=TODAY))
    assert "no saving is given" in report.lead[0]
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
    assert all(each in text for each in (words, "The tour is the best way", "keeps these rules"))
    assert "rotation" not in text + " ".join(chart.caption for chart in blocks(result, Chart))


def test_rotations_are_no_rival_where_the_series_are_capped(homag):
    assert "rotations" in printed(changeover.solve(homag))
    assert "rotations" not in printed(changeover.solve(homag, max_series=3))


def test_the_price_and_the_certificate_stand_at_the_top(homag):
    result = changeover.solve(homag)
    lead = " ".join(outline_of(result).lead)
    assert "up to 10 other batches until it is made again, against 5" in lead
    certified = replace(result, cycle=replace(result.cycle, check="certificate"))
    assert "certified" in " ".join(outline_of(certified).lead) and "certified" not in lead


def test_a_run_sheet_says_what_changes_and_the_time_is_totalled(tmp_path):
    parts = {"part": list("ABC"), "shade": ["black", "white", "white"], "pack": ["s", "s", "l"]}
    attributes = {"shade": {"change": 30}, "pack": {"change": 10}}
    line = {"format": 1, "unit": "min", "parts": pd.DataFrame(parts), "attributes": attributes}
    result = changeover.solve(changeover.read(line), mode="path", start="A")
    causes, sheet = blocks(result, Table)[:2]
    assert causes.rows == [("shade", 1, 30, 0.75), ("pack", 1, 10, 0.25)]
    assert [row[-1] for row in sheet.rows] == ["", "shade black to white", "pack s to l"]
    changeover.write_report(result, tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert list(book["Run sheet"].values)[2] == (2, 1, 2, "B", 30, "shade black to white")
    assert book["Run sheet"]["E3"].number_format == 'General" min"'
