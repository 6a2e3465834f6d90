"""The shapes in which a demand comes, its faults, its rates, and the plant's own history."""

import datetime as dt
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import changeover
from changeover import ChangeoverWarning, InputError

DATA = Path(__file__).parents[3] / "data"
LINE = changeover.Problem("ABC", [[0, 10, 20], [30, 0, 10], [20, 40, 0]], "min")
NUMBERED = changeover.Problem("123", LINE.times, "min")
WANTED = {"W1": {"A": 5, "B": 2}, "W2": {"B": 1, "C": 1200}}

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")


@pytest.fixture
def run(tmp_path):
    def run(text, line=LINE, **options):
        path = tmp_path / "demand.csv"
        path.write_text(text.replace("|", "\n"), encoding="utf-8")
        return changeover.schedule(line, path, **options)

    return run


def quantities(result):
    return {each.name: {b.part: b.quantity for b in each.batches} for each in result.periods}


@pytest.mark.parametrize(
    "text",
    [
        "part,W1,W2|A,5,|B,2,1|C,-,1200",
        ",W1,W2|A,5,0|B,2,1|C,0,1 200",
        'Demand,March||part,W1,W2,Total|A,5,,5|B,2,1,3|C,,"1,200",1200|Total,7,1201,1208||By Ann',
        "part,W1,W2,Q1|A,5,0,5|B,2,1,3|C,0,1200,1200|,7,1201,1208",
        "No.,part,Note,Price,W1,W2|1,a,new,9.5,5,|2,b,,3,2,1|3, c ,,4,,1200 pcs",
        "part,W1,W2|,pcs,pcs|Sauces,,|A,5,|B,2,1|C,,1200",
        "part,customer,W1,W2|A,x1,5,|B,x1,1,1|B,y2,1,|C,y2,,1200",
        "week,A,B,C|W1,5,2,|W2,,1,1200",
        "week;part;qty|W1;A;5|W1;B;2|W2;B;1|W2;C;1.200",
        "Qty,SKU,Period|5,A,W1|1,B,W2|2,B,W1|1200,C,W2|0,A,W2",
        "week,part,qty|W1,A,5|,B,2|W1 Total,,7|W2,B,1|,C,1200|W2 Total,,1201|Grand total,,1208",
        "week,order,part,quantity|W1,9001,A,5|W1,9002,B,1|w1,9003,B,1|W2,9004,B,1|W2,9005,C,1200",
        "W1,A,5|W1,B,2|W2,B,1|W2,C,1200",
        "product,part,count|W1,A,5|W1,B,2|W2,B,1|W2,C,1200",
        "part,W1,,W2,|,Qty,Hours,Qty,Hours|A,5,1,,|B,2,1,1,1|C,,,1200,9",
        ",W1,W2|part,Qty,Qty|A,5,|B,2,1|C,,1200",
        ",Demand,,Stock,|part,W1,W2,W1,W2|A,5,,7,7|B,2,1,7,7|C,,1200,7,7",
        "part,Last 4 weeks,W1,W2|A,9,5,|B,9,2,1|C,9,,1200",
        "part,W1,W2|A,5,|B,2,1|C,,1200|Total,#REF!,#REF!",
        "part,qty|W1|A,5|B,2|W2|B,1|C,1200",
        "month,week,part,Scrap qty,Good qty|May,W1,A,0,5|May,W1,B,1,2|May,W2,B,0,1|May,W2,C,7,1200",
        "Auftrag;KW;Material;Sollmenge|901;W1;A;5|902;W1;B;2|903;W2;B;1|904;W2;C;1200",
    ],
)
def test_one_demand_in_many_shapes(run, text):
    assert quantities(run(text)) == WANTED


@pytest.mark.parametrize(
    "text",
    [
        "week,part,qty|1,1,3|1,2,2|2,2,1|2,3,1",
        "week,part,qty|1,1.0,3|1.0,02,2|2,2.0,1|2,3.0,1",
        "part,1,2|1,3,0|2,2,1|3,0,1",
        "week,1,2,3|1,3,2,0|2,0,1,1",
    ],
)
def test_numbers_of_weeks_and_quantities_are_not_taken_for_numbered_parts(run, text):
    assert quantities(run(text, NUMBERED)) == {"1": {"1": 3, "2": 2}, "2": {"2": 1, "3": 1}}


@pytest.mark.filterwarnings("error")
def test_a_dictionary_gives_no_notice():
    assert changeover.schedule(LINE, {"a": ["A", "B"], "idle": []}).changeover == 10


def test_in_python():
    wide = pd.DataFrame(WANTED)
    long = wide.stack().dropna().rename_axis(["part", "week"]).rename("qty").reset_index()
    for demand in (WANTED, wide, wide.rename_axis("part").reset_index(), wide.T, long):
        assert quantities(changeover.schedule(LINE, demand)) == WANTED
    assert quantities(changeover.schedule(LINE, long.set_index(["week", "part"]).qty)) == WANTED
    result = changeover.schedule(LINE, {"a": ["A", "B"], "idle": [], "b": "C"})
    assert quantities(result) == {"a": {"A": None, "B": None}, "idle": {}, "b": {"C": None}}
    with pytest.raises(
        InputError, match=r"Period 'b': the line has no part 'CC'. Did you mean 'C'"
    ):
        changeover.schedule(LINE, {"a": ["A"], "b": ["CC"]})
    with pytest.raises(InputError, match="not this list"):
        changeover.schedule(LINE, [["A"]])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("part,W1|AA,5|B,2", "Row 2, column 1: the line has no part 'AA'. Did you mean 'A'?"),
        ("part,1,2|AA,5,1|B,2,1", "no part 'AA'"),
        ("part,W1|A,5|BB,0", "no part 'BB'"),
        ("W1,AA|W1,B|W2,C", "no part 'AA'"),
        ("week,part|W1,A|W1,B|W2,Z", "no part 'Z'"),
        ("part,W1,W2|A,5,1O|B,2,1", "Row 2, column 3: '1O' is no quantity"),
        ("part,W1,W2|A,5,-3|B,2,1", "'-3' is no quantity"),
        ("part,W1,W2|A,5,1|,4,4|B,2,1", "no part is named"),
        ("part,W1,W1|A,5,1|B,2,1", "second column"),
        ("part,W1,|A,5,1|B,2,7", "no heading names their period"),
        ("week,part|,A|W1,B", "no period is named"),
        ("date,part|2026-03-02,A|2026-03-03,B|2026-13-45,C", "'2026-13-45' is no date"),
        ("date,part|03/04/2026,A|04/03/2026,B", "day first or the month first"),
        ("part,W1,,W2,|,Plan,Actual,Plan,Actual|A,5,4,3,2", "--quantity-column actual"),
        ("part,W1 plan,W1 actual|A,5,4", "two figures of one period"),
        ("Week 1,,Week 2,|part,qty,part,qty|A,1,B,2|C,1,A,2", "this column lists parts too"),
        ("part,W1,,part,W2|A,1,,B,2|C,1,,A,2", "this column lists parts too"),
        ("part,W1,W2|,4,5|A,2,1", "no part is named"),
        ("part,W1|A,0", "No part is made"),
        ("name,age|Ann,5", "No column names any part"),
        (",A,B,C|A,0,1,2|B,1,0,2|C,3,3,0", "parts by parts"),
        (
            "day,part|" + "|".join(f"{k},A" for k in range(1200)),
            "1,200 periods are more than the 1,100",
        ),
        ("day,part|" + "1,A|" * 100_001, "rows are more than the 100,000"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_name_their_place_and_cause(run, text, words):
    with pytest.raises(InputError) as error:
        run(text)
    assert words in str(error.value)
    assert "demand.csv" in str(error.value)


@pytest.mark.parametrize(
    "days",
    [
        ("2026-12-27", "2026-12-28", "2027-01-03", "2027-01-04"),
        ("27.12.2026 23:10", "28.12.2026 06:00", "03.01.2027 06:00", "04.01.2027 00:00"),
        ("12/27/2026", "12/28/2026", "1/3/2027", "1/4/2027"),
        ("20261227", "20261228", "20270103", "20270104"),
        ("Sun 27-Dec-26", "Mon 28-Dec-26", "Sun 3-Jan-27", "Mon 4-Jan-27"),
    ],
)
def test_dates_are_put_in_order_and_gathered(run, days):
    long = f"Date,part,qty|{days[3]},C,1|{days[0]},A,1|{days[1]},B,2|{days[2]},B,3"
    wide = "part,{3},{0},{1},{2}|A,,1,,|B,,,2,3|C,1,,,".format(*days)
    weeks = {"2026-W52": {"A": 1}, "2026-W53": {"B": 5}, "2027-W01": {"C": 1}}
    for text in (long, wide):
        assert list(quantities(run(text, bucket="week")).items()) == list(weeks.items())
        assert list(quantities(run(text, bucket="month"))) == ["2026-12", "2027-01"]
        assert [each.series for each in run(text).periods] == [("A",), ("B",), ("B",), ("C",)]


def test_weeks_of_two_years_stay_apart_and_a_bucket_needs_dates(run):
    text = "year,week,part|2025,1,A|2026,1,B"
    assert list(quantities(run(text))) == ["2025 1", "2026 1"]
    with pytest.raises(InputError, match="--bucket needs dates"):
        run(text, bucket="week")


def test_a_log_with_weeks_dates_and_shifts(run):
    rows = "|2026-03-02,1,A,10|2026-03-02,2,B,10|2026-03-03,1,C,10"
    assert list(quantities(run(f"Date,Shift,part,Week{rows}"))) == ["10"]
    assert list(quantities(run(f"Date,Shift,part,Week{rows}", bucket="month"))) == ["2026-03"]
    assert list(quantities(run(f"Date,Shift,part,qty{rows}"))) == ["2026-03-02", "2026-03-03"]


def test_dates_that_lost_their_format_and_a_slip_in_a_period(run):
    assert list(quantities(run("date,part|46082,A|46083,B", bucket="week"))) == [
        "2026-W09",
        "2026-W10",
    ]
    with pytest.warns(ChangeoverWarning, match="Row 3: '#REF!' is unlike the other"):
        run("week,part|10,A|#REF!,B|11,B|12,C")


def test_a_workbook_with_dates_and_two_demands(tmp_path):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Next")):
        sheet.append(["Part", dt.date(2026, 3, 9), dt.datetime(2026, 3, 2)])
        sheet.append(["A", 1, None])
        sheet.append(["B", None, 2])
    book.save(path := tmp_path / "d.xlsx")
    with pytest.raises(InputError, match="--demand-sheet"):
        changeover.schedule(LINE, path)
    result = changeover.schedule(LINE, path, demand_sheet="Next")
    assert list(quantities(result).items()) == [("2026-03-02", {"B": 2}), ("2026-03-09", {"A": 1})]


def test_the_table_of_parts_may_hold_the_demand_too(tmp_path):
    (parts := tmp_path / "parts.csv").write_text(
        "part,size,organic,desk,shelf\nA,1,yes,2,\nB,2,no,1,3"
    )
    (line := tmp_path / "line.toml").write_text(
        'parts = "parts.csv"\n[attributes.size]\nchange = 5'
    )
    assert quantities(changeover.schedule(line, parts)) == {
        "desk": {"A": 2, "B": 1},
        "shelf": {"B": 3},
    }


def test_the_line_and_the_demand_may_share_a_workbook_and_name_parts_either_way(run):
    whole = changeover.schedule(DATA / "paint.toml", DATA / "paint.xlsx")
    assert [each.name for each in whole.periods] == [f"Week {k}" for k in range(10, 14)]
    result = run(
        'week,Product|1,"wall paint, white, 1 l"|1,"Primer, red, 5 l"', DATA / "paint.toml"
    )
    assert set(result.parts) == {"P101", "P116"}
    with pytest.raises(InputError, match="Did you mean 'Primer, red, 5 l'"):
        run('week,Product|1,"Wall paint, white, 1 l"|1,"Primer red 5 l"', DATA / "paint.toml")


@pytest.mark.parametrize(
    ("heading", "cells", "option"),
    [
        ("Rate (pcs/h)", (30, 120), "rate"),
        ("Rate (pcs/h)", (30, 120), "piece_time"),
        ("Speed", (0.5, 2), "rate"),
        ("Cycle time (s)", (120, 30), "piece_time"),
        ("Each", ("2 min", "30 s"), "piece_time"),
        ("Each", (2, 0.5), "piece_time"),
        ("Takt [s/Stk]", (120, 30), "piece_time"),
        ("min/100 pcs", (200, 50), "piece_time"),
        ("Output (1000 pcs/h)", (0.03, 0.12), "rate"),
    ],
)
def test_the_load_of_each_period(run, heading, cells, option):
    text = f"part,{heading},cabinet,desk,idle|A,{cells[0]},10,,|B,{cells[1]},60,120,"
    result = run(text, capacity="1 h", **{option: heading})
    assert [each.processing for each in result.periods] == [50, 60, 0]
    assert [each.load for each in result.periods] == [60, 60, 0]
    assert all(each.fits for each in result.periods)
    assert list(result.steps_frame().end) == [20, 60, 60]
    assert list(run(text, capacity=59, **{option: heading}).to_frame().fits) == [False, False, True]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (
            "part,pcs/h,W1|A,,5|B,2,1",
            {"rate": "pcs/h"},
            "Row 2, column 2: 'A' is made, but has nothing",
        ),
        ("part,pcs/h,W1|A,0,5|B,2,1", {"rate": "pcs/h"}, "has '0' as its rate"),
        ("part,pcs/h,W1|A,3,x|B,2,1", {"rate": "pcs/h"}, "no quantity, which --rate needs"),
        ("part,pcs/h,W1|A,3,5", {"rate": "pc/h"}, "Did you mean 'pcs/h'"),
        ("part,Time (s),W1|A,3,5", {"rate": "Time (s)"}, "Use --piece-time"),
        ("part,pcs/shift,W1|A,3,5", {"rate": "pcs/shift"}, "whose length is not known"),
        ("week,part|1,A", {"period_column": "weak"}, "--period-column: 'weak' does not name"),
        ("week,part|1,A", {"demand_where": "week=2"}, "--demand-where: no row has '2'"),
        ("week,part|1,A", {"demand_range": "top"}, "--demand-range"),
        ("part,W1|A,5", {"quantity_column": "Plan"}, "no period's heading says 'Plan'"),
        ("part,W1|A,5", {"rate": "a", "piece_time": "b"}, "Keep one"),
        ("part,W1|A,5", {"repeat": True, "set_for": "A"}, "Keep one"),
        ("part,W1|A,5", {"capacity": "a lot"}, "--capacity: 'a lot' is no time"),
        ("part,W1|A,5", {"bucket": "weak"}, "Did you mean 'week'"),
        ("part,W1|A,5", {"method": "dp"}, "not one of milp, two-stage"),
    ],
)
def test_faults_of_options(run, text, options, words):
    with pytest.raises(InputError) as error:
        run(text, **options)
    assert words in str(error.value)


LOG = [
    "2026-03-02,B",
    "2026-03-02,A",
    "2026-03-03,A",
    "2026-03-04,B",
    "2026-03-09,B",
    "2026-03-09,C",
]


@pytest.mark.parametrize("rows", [LOG, LOG[::-1]])
def test_the_history_is_costed_as_it_was_run(run, rows):
    with pytest.warns(ChangeoverWarning, match="came back 1 time"):
        result = run("date,part|" + "|".join(rows), bucket="week", as_current=True, joint_time=4)
    assert [each.current_changeover for each in result.periods] == [30 + 10, 4 + 10]
    assert (result.current.changeover, result.changeover, result.saving) == (54, 24, 30)


def test_a_history_that_breaks_the_rules_says_where(run):
    text = "date,part|" + "|".join(LOG)
    result = run(text, bucket="week", as_current=True, before=[["A", "B"]], no_joint=["B"])
    assert (result.current.changeover, result.saving) == (None, None)
    assert result.current.faults == (
        "Period '2026-W10' makes 'B' before 'A', against the rule: A before B.",
        "Period '2026-W11' goes on with 'B', which may not be a joint.",
    )


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "part,W1,,W2,|,Actual,Plan,Actual,Plan|A,9,5,9,|B,9,2,9,1|C,9,,9,1200",
            {"quantity_column": "plan"},
        ),
        (
            "part,Figure,W1,W2|A,Make,5,|A,Stock,9,9|B,Make,2,1|C,Make,,1200",
            {"demand_where": "figure=make"},
        ),
        (
            "week,line,part,qty|W1,F1,A,5|,F1,B,2|W2,F2,Z,9|,F1,B,1|,F1,C,1200",
            {"demand_where": "line=F1"},
        ),
        ("part,W1,W2|A,5,|B,2,1|C,,1200|Capacity,120,80", {"demand_range": "1:4"}),
        (
            "week,slot,part,qty,open|1,W1,A,9,5|1,W1,B,9,2|1,W2,B,9,1|1,W2,C,9,1200",
            {"period_column": "slot", "quantity_column": "open"},
        ),
    ],
)
def test_options_choose_the_rows_and_the_columns(run, text, options):
    assert quantities(run(text, **options)) == WANTED


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (
            "part,Week 10,,Week 11,,|,Mon,Tue,Mon,Tue,Backlog|A,1,1,1,1,1",
            ["Week 10 Mon", "Week 10 Tue", "Week 11 Mon", "Week 11 Tue"],
        ),
        ("part,2026,,2027|,52,53,1|A,1,1,1", ["2026 52", "2026 53", "2027 1"]),
        ("part,2026-03-02,2026-03-09|,10,11|A,1,1", ["2026-03-02", "2026-03-09"]),
        ("part,This week,Week 12,Week 13|A,1,1,1", ["This week", "Week 12", "Week 13"]),
        ("part,1/1/2026,2/1/2026,3/1/2026|A,1,1,1", ["2026-01-01", "2026-02-01", "2026-03-01"]),
        ("part,01/02/2026,01/03/2026|A,1,1", ["2026-02-01", "2026-03-01"]),
        ("part,Week 1,,Week 2,|,Qty,Pallets,Qty,Pallets|A,9,1,9,1", ["Week 1", "Week 2"]),
        ("part,2026-03-02,|,1,2|A,1,1", ["2026-03-02 1", "2026-03-02 2"]),
        ("part,Model Oslo,Model Rome,Qty|A,1,2,3", ["Model Oslo", "Model Rome"]),
        ("part,Jan,Feb,Mrz|A,1,1,1", ["Jan", "Feb", "Mrz"]),
        ("part,P100,P200,Wall unit|A,1,1,1", ["P100", "P200", "Wall unit"]),
        ("Product,Component,Qty|9001,A,2|9001,B,4|9002,A,1", ["9001", "9002"]),
        ("Order date,Due date,part|2026-01-05,2026-03-02,A", ["2026-03-02"]),
        ("End,Start,part|2026-03-03,2026-03-02,A", ["2026-03-02"]),
        ("Start,Date,part|2026-03-03 02:00,2026-03-02,A", ["2026-03-02"]),
    ],
)
def test_the_periods_of_planners_sheets(run, text, names):
    assert list(quantities(run(text))) == names


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("part,W1|A,5|A,40", "Several rows of one part were added up: 'A'"),
        ("part,week|A,11|B,10", "'10' follows '11'"),
        ("week,part,Crew|1,A,3", "The quantities are those of column 'Crew'"),
        ("week,part,Status|1,A,Open|1,B,Cancelled", "--demand-where Status=Open"),
        ("date,part,qty|2026-03-02,A,1|2026-03-02,B,0", "Left out: row 3"),
        (
            "date,time,part|2026-03-02,14:00,A|2026-03-02,06:00,B",
            "Row 3, column 2: this is earlier",
        ),
    ],
)
def test_doubtful_readings_are_told(run, text, words):
    with pytest.warns(ChangeoverWarning, match=words):
        run(text, as_current=True)


@pytest.mark.parametrize(
    "text",
    [
        "date,time,part|2026-03-03,14:00,C|2026-03-02,06:00,A|2026-03-02,10:00,B",
        "date,seq,part|2026-03-03,1,C|2026-03-02,1,A|2026-03-02,2,B",
        "date,time,part|2026-03-02,22:00,A|2026-03-02,02:00,B|2026-03-03,06:00,C",
        "date,start,part|2026-03-02,2026-03-03 02:00,C|2026-03-02,2026-03-02 06:00,A"
        "|2026-03-02,2026-03-02 22:00,B",
    ],
)
def test_the_order_of_a_log_within_its_days(run, text):
    (week,) = run(text, bucket="week", as_current=True).periods
    assert [batch.part for batch in week.current] == ["A", "B", "C"]


def test_numbers_that_are_no_quantities(run, tmp_path):
    line = changeover.Problem(["7100", "7200", "7300"], LINE.times, "min")
    with pytest.raises(InputError, match="this column lists parts"):
        run("Week 10,Week 11|7100,7300|7200,7100", line)
    with pytest.raises(InputError, match="the line has no part '9100'"):
        run("Week,Article,Qty|10,9100,7100|10,9200,7200", line)
    result = run("Woche,Auftrag,Artikelnummer|10,7200,7100|10,7300,7100", line)
    assert result.parts == ("7100",)
    assert list(quantities(run("Start,part|46083.25,A", bucket="day"))) == ["2026-03-02"]
    result = run("week,part,Crew|1,A,0", quantity_column="none")
    assert quantities(result) == {"1": {"A": None}}
    filtered = pd.DataFrame({"Article": [7100, 7200, 7300], "W1": [1, 2, 3]}, index=[0, 1, 5])
    assert changeover.schedule(line, filtered).parts == line.parts

    book = openpyxl.Workbook()
    for row in (["part", "W1", "W2"], ["A", 500], ["B", 1, 1]):
        book.active.append(row)
    book.active.merge_cells("B2:C2")
    book.save(path := tmp_path / "d.xlsx")
    with pytest.raises(InputError, match="column C: the quantity '500' is merged"):
        changeover.schedule(LINE, path)


@pytest.mark.parametrize("product", ["King size bed", "Bed (king size)", "Two level shelf"])
def test_a_product_whose_name_holds_the_word_for_a_fact(run, product):
    facts = "Net weight kg,Unit price EUR,Lot size,Setup (min),Avg cost per piece,Net stock left"
    result = run(f"part,{facts},{product},desk|A,9,9,9,9,9,9,5,|B,8,8,8,8,8,8,2,1")
    assert quantities(result) == {product: {"A": 5, "B": 2}, "desk": {"B": 1}}


@pytest.mark.parametrize(
    "text",
    [
        "part,W1,W2|A,5 kg,0|B,2kg,1 KG|C,-,1 200 kg",
        "week,part,Tin,Crew,qty|W1,A,1 l,3,5 boxes|W1,B,5 l,3,2 boxes|W2,B,5 l,3,1 box"
        "|W2,C,1 l,3,1200 boxes",
        "part,W1,W2,Total|A,5 t,,5 t|B,2 t,1 t,3 t|C,,1200 t,1200 t|Total,7 t,1201 t,1208 t",
        "part,W1,W2|A,5 pcs,|B,2 pieces,1 pc|C,,1200",
    ],
)
def test_quantities_in_one_measure(run, text):
    assert quantities(run(text)) == WANTED


def test_a_size_is_no_quantity(run):
    assert quantities(run("part,Tin,desk|A,5 l,2|B,1 l,3")) == {"desk": {"A": 2, "B": 3}}
    assert quantities(run("week,part,Tin|W1,A,5 l")) == {"W1": {"A": None}}


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ("500 kg", "2 t", "Row 3, column 3: '2 t' is not in the same measure as '500 kg'"),
        ("12 pallets", "4800", "'4800' is not in the same measure"),
        ("12 cases", "48 bottles", "is not in the same measure"),
        ("5 h", "2 h", "'5 h' is no quantity"),
        ("5 shifts", "2 shifts", "'5 shifts' is no quantity"),
        ("5k", "2k", "'5k' is no quantity"),
    ],
)
def test_quantities_in_mixed_or_unfit_measures(run, first, second, words):
    with pytest.raises(InputError, match=words):
        run(f"week,part,qty|W1,A,{first}|W1,B,{second}")


def test_a_rate_is_in_the_measure_of_the_quantities(run):
    assert run("part,kg/h,W1|A,250,500 kg", rate="kg/h").periods[0].processing == 120
    with pytest.raises(InputError, match="the quantities are in 'pallets', but the heading"):
        run("part,tins/h,W1|A,250,12 pallets", rate="tins/h")


def test_a_capacity_with_a_decimal_comma(run):
    text = "part,pcs/h,W1|A,2,75|B,2,0"
    assert run(text, rate="pcs/h", capacity="37,5 h").periods[0].fits
    assert not run(text, rate="pcs/h", capacity="37,49 h").periods[0].fits
    for doubtful in ("2,250 min", "1,2,5 h", "1.200,5"):
        with pytest.raises(InputError, match="is no time above 0"):
            run(text, capacity=doubtful)


@pytest.mark.parametrize("heading", ["Description", "Text"])
def test_a_number_and_a_description_of_different_parts(run, heading):
    text = (
        f'Article,{heading},W1|P101,"Wall paint, white, 1 l",5|P112,"Gloss enamel, red, 2.5 l",1'
        '|P102,"Wall paint, cream, 5 l",2'
    )
    with pytest.warns(ChangeoverWarning, match=r"two different parts: row 4 \('P102', but 'Wall"):
        result = run(text, DATA / "paint.toml")
    assert quantities(result) == {"W1": {"P101": 5, "P112": 1, "P102": 2}}


def test_products_that_are_named_like_parts(run):
    result = run("product,component,qty|A,A,5|A,B,4|C,C,1|C,A,2")
    assert quantities(result) == {"A": {"A": 5, "B": 4}, "C": {"C": 1, "A": 2}}


@pytest.mark.parametrize(
    "text",
    [
        "week,part,Stock qty,Order qty|W1,A,9,5",
        "week,part,Min order qty,Qty|W1,A,9,5",
        "week,part,Qty per case,Cases|W1,A,9,5",
        "part,On hand,Shelf life,W1|A,9,9,5",
    ],
)
def test_stock_and_lot_sizes_are_not_what_is_made(run, text):
    assert quantities(run(text)) == {"W1": {"A": 5}}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("week,part,Qty (t),kg/h|1,A,5,100", r"go by 'Qty \(t\)', and their times by 'kg/h'"),
        ("week,part,Qty (000s),kg/h|1,A,5,100", "Nothing was converted"),
        ("part,kg/h,W1 (t)|A,100,5", r"go by 'W1 \(t\)'"),
        ("part,UoM,kg/h,W1|A,PAL,100,5", "go by 'PAL'"),
        ("week,part,qty,Unit,kg/h|1,A,5,kg,9|1,A,1,sack,9", "holds 'kg', 'sack', but no quantity"),
    ],
)
def test_measures_that_were_not_converted_are_told(run, text, words):
    with pytest.warns(ChangeoverWarning, match=words):
        run(text, rate="kg/h")


@pytest.mark.filterwarnings("error::changeover.ChangeoverWarning")
def test_one_measure_throughout_needs_no_notice(run):
    assert run("week,part,Qty (kg),kg/h|1,A,500,250", rate="kg/h").periods[0].processing == 120
