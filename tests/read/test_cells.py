import math

import numpy as np
import pytest

from changeover import InputError, Problem
from changeover._read import stand_ins, unit_factor


def pair(first, second="0", corner="", diagonal="0"):
    return f"{corner};A;B\nA;{diagonal};{first}\nB;{second};{diagonal}\n"


@pytest.mark.parametrize(
    ("cell", "time"),
    {
        "1,5": 1.5,
        ".5": 0.5,
        "0,125": 0.125,
        "1 200": 1200,
        "1\xa0200,5": 1200.5,
        "1.200,5": 1200.5,
        "1,200.5": 1200.5,
        "1,200,000": 1_200_000,
        "1'200": 1200,
        "1,5E+02": 150,
        "'12": 12,
        "45 min": 45,
        "45min.": 45,
        "1,5 godz.": 1.5,
        "1h 30m": 90,
        "1h30": 90,
        "1:30": 90,
        "1 days 01:30:00": 1530,
        "PT30H15M": 1815,
        "25:00:30": 1500.5,
        "X": math.inf,
        "∞": math.inf,
    }.items(),
)
def test_spellings_of_a_time(read, cell, time):
    assert read(pair(cell)).times[0, 1] == time


@pytest.mark.parametrize(
    "cell",
    ["1_0", "5²", "1 2", "1,2,3", "1:75", "10-15", "5%", "45 m", "1e999", "-1", "-inf", "TRUE"],
)
def test_what_is_no_time_is_named_with_its_place(refusal, cell):
    assert f"Row 2, column 3 (from 'A' to 'B'): {cell!r}" in refusal(pair(cell), blank=0)


@pytest.mark.parametrize(
    ("cell", "other", "time"),
    [("1,200", "2,5", 1.2), ("1,200", "2.5", 1200), ("1.200", "2,5", 1200), ("1.200", "2.5", 1.2)],
)
def test_other_cells_settle_a_separator(read, cell, other, time):
    assert read(pair(cell, other)).times[0, 1] == time


def test_an_unsettled_separator_is_asked_about(read, refusal):
    assert "ambiguous: 1.2 or 1200" in refusal(pair("1,200", "850"))
    assert read(pair("1,200", "850"), decimal="point").times[0, 1] == 1200
    assert read(pair("1,200", "850"), decimal="comma").times[0, 1] == 1.2
    assert read(pair("1,200", "850", diagonal="0,000")).times[0, 1] == 1.2


@pytest.mark.parametrize(
    ("text", "asked", "unit", "times"),
    [
        (pair("90", "30"), None, None, [90, 30]),
        (pair("90", "30"), "h", "h", [90, 30]),
        (pair("90", "30", "[min]"), "h", "h", [1.5, 0.5]),
        ("Times in seconds\n" + pair("90", "30"), "min", "min", [1.5, 0.5]),
        ("Shift of 8 hours (S)\n" + pair("90", "30"), None, None, [90, 30]),
        (pair("90", "30", "Tag"), "min", "min", [90, 30]),
        (pair("90", "30") + "Run time (s);10;20", "min", "min", [90, 30]),
        (pair("1 h", "30 min"), None, "min", [60, 30]),
        (pair("1 h", "30", "min"), None, "min", [60, 30]),
        (pair("1 h", "30"), "min", "min", [60, 30]),
        (pair("1:30", "0:30"), "h", "h", [1.5, 0.5]),
        (pair("1:30", "0:30", "mm:ss"), None, "min", [1.5, 0.5]),
        (pair("9 g", "3"), "g", "g", [9, 3]),
        ("from,to,time,unit\nA,B,1,H\nB,A,30,MIN", None, "min", [60, 30]),
    ],
)
def test_units(read, text, asked, unit, times):
    problem = read(text, unit=asked)
    assert (problem.unit, [problem.times[0, 1], problem.times[1, 0]]) == (unit, times)


def test_a_unit_is_never_relabelled_or_guessed(read, refusal):
    read(pair("90", "30", "min"), unit="h")
    assert read.notices == "Times in min were converted to h. Found min in the heading 'min'."
    assert "cannot be converted" in refusal(pair("90", "30", "min"), unit="PLN")
    assert "--unit" in refusal(pair("1 h", "30"))
    assert (unit_factor("Hours", "min"), unit_factor("h", "PLN")) == (60, None)


def test_faults_come_together_with_a_count(read):
    rows = [[f"P{i}", *["?"] * 6] for i in range(6)]
    with pytest.raises(InputError) as caught:
        read("\n".join(map(",".join, [["", *(row[0] for row in rows)], *rows])))
    assert len(caught.value.faults) == 30
    assert str(caught.value).endswith("and 10 more")


@pytest.mark.parametrize(
    ("times", "threshold"),
    [
        ([10, 50, 100, 20, 30, 9999], 9999),
        ([10, 50, 100, 20, 999, 1e9], 999),
        ([10, 50, 100, 20, math.inf, 1e9], 1e9),
        ([0, 0, 0, 0, 0, 1e6], 1e6),
        ([10, 50, 100, 20, 30, 480], None),
        ([100, 500, 900, 200, 300, 999], None),
        ([0.001, 5, 6, 7, 8, 9], None),
        ([1e6] * 6, None),
    ],
)
def test_stand_ins(times, threshold):
    matrix = np.zeros((3, 3))
    matrix[~np.eye(3, dtype=bool)] = times
    assert stand_ins(Problem(("A", "B", "C"), matrix)) == threshold
