"""What a schedule says in the terminal, in its reports and in its chart."""

from dataclasses import replace
from functools import cache

import openpyxl
import pytest
from matplotlib.figure import Figure

import changeover
from changeover import plots
from changeover._commands.reports import outline_of
from changeover._present import terminal
from changeover._present.outline import Table
from tests.present.subjects import DATA, ODD, homag
from tests.present.test_charts import legibility_faults

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")


@cache
def loaded():
    demand = DATA / "paint.xlsx"
    return changeover.schedule(DATA / "paint.toml", demand, rate="Rate (tins/h)", capacity="42 h")


def printed(schedule):
    return " ".join(" ".join(terminal.lines(outline_of(schedule).brief)[-22:]).split())


def tables(schedule):
    sections = outline_of(schedule).sections()
    return [block for each in sections for block in each.blocks if isinstance(block, Table)]


def test_each_period_has_a_run_sheet_that_ends_at_its_load(tmp_path):
    schedule = loaded()
    sheets = [table for table in tables(schedule) if table.for_machine]
    assert [sheet.rows[-1][-1] for sheet in sheets] == [each.load for each in schedule.periods]

    changeover.write_report(schedule, tmp_path / "r.xlsx")
    header, *rows = openpyxl.load_workbook(tmp_path / "r.xlsx")["Run sheet"].values
    frame = schedule.steps_frame()
    for name in ("period", "step", "part", "quantity", "start", "end"):
        assert [row[header.index(name.capitalize())] for row in rows] == list(frame[name])
    assert sum(row[header.index("Changeover")] or 0 for row in rows) == schedule.changeover


def test_each_period_starts_a_page_unless_there_are_many_tiny_ones():
    assert [table.page_starts for table in tables(loaded()) if table.for_machine] == [[0]] * 4
    days = changeover.schedule(homag(), {f"Day {day}": list("AB") for day in range(9)})
    assert [table.page_starts for table in tables(days) if table.for_machine] == [[]] * 9


def test_the_periods_that_do_not_fit_are_named_and_marked():
    over = {each.name: each.load - 42 * 60 for each in loaded().periods if not each.fits}
    assert over == {"Week 10": 70, "Week 12": 1085}
    assert "Week 12 by 1085 min (18.1 h) and Week 10 by 70 min" in printed(loaded())
    assert tables(loaded())[0].marked == {0, 2}
    assert outline_of(loaded()).headlines[-1].value == 2


def test_the_chart_stacks_changeovers_on_processing_in_hours():
    ax = plots.period_load(loaded(), ax=Figure().add_subplot())
    tops = [bar.get_y() + bar.get_height() for bar in ax.containers[1]]
    assert tops == pytest.approx([each.load / 60 for each in loaded().periods])
    assert {line[0][1] for line in ax.collections[0].get_segments()} == {42}
    assert list(ax.lines[0].get_xdata()) == [0, 2]


def test_a_back_test_tells_where_its_saving_comes_from():
    log = DATA / "paint-log.csv"
    schedule = changeover.schedule(DATA / "paint.toml", log, bucket="week", as_current=True)
    assert sum(row[-1] for row in tables(schedule)[0].rows) == schedule.saving
    assert f"saves {schedule.saving:g} min" in printed(schedule)
    assert "instead of" in printed(schedule)


def test_a_year_ends_with_the_answer_and_stays_legible(monkeypatch):
    weeks = {f"Calendar week {week}": list("ABCDEF"[week % 3 :]) for week in range(52)}
    schedule = changeover.schedule(homag(), weeks)
    assert f"Changeovers take {schedule.changeover:g} min" in printed(schedule)
    assert not legibility_faults(outline_of(schedule).chart(), monkeypatch)


def test_names_stay_text_and_an_idle_period_has_no_sheet(tmp_path):
    schedule = changeover.schedule(homag(ODD), {ODD[1]: ODD[:3], "idle": [], ODD[0]: ODD[2:]})
    assert sum(table.for_machine for table in tables(schedule)) == 2
    changeover.write_report(schedule, tmp_path / "r.html")
    assert "<b>" not in (tmp_path / "r.html").read_text("utf-8")
    changeover.write_report(schedule, tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} == {"s", "n"}


@pytest.mark.parametrize(
    ("status", "words"), [("unknown", "in the time given"), ("infeasible", "is possible")]
)
def test_without_a_schedule_the_report_says_why(tmp_path, status, words):
    bare = tuple(replace(period, batches=()) for period in loaded().periods)
    schedule = replace(loaded(), status=status, changeover=None, periods=bare)
    changeover.write_report(schedule, tmp_path / "r.html")
    assert words in printed(schedule) and words in (tmp_path / "r.html").read_text("utf-8")
    assert "no schedule" in plots.period_load(schedule, ax=Figure().add_subplot()).get_title("left")
