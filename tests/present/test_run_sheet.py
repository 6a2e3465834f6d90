"""A run sheet for a line of real size, and a terminal that ends with the answer."""

import numpy as np
import openpyxl
import pytest
from matplotlib.figure import Figure

import changeover
from changeover import plots
from changeover._commands.reports import outline_of
from changeover._present import terminal
from changeover._present.outline import Table, Time
from tests.present.subjects import filler, subject


def test_the_last_screen_holds_the_answer():
    brief = outline_of(filler()).brief
    short, full = terminal.lines(brief), terminal.lines(brief, in_full=True)
    assert len(short) <= 22 and "--orders" in short[-1]  # which leaves room to name the files
    assert all(any(part in line for line in full) for part in filler().parts)
    assert [line for line in short if line.startswith(("tour", "Solved"))] == [
        line for line in full[-22:] if line.startswith(("tour", "Solved"))
    ]


def test_orders_prints_every_series_of_a_campaign():
    line = changeover.Problem("AB", [[0, 1], [2, 0]])
    brief = outline_of(changeover.solve(line, mode="campaign", campaign=40)).brief
    printed = terminal.lines(brief, in_full=True)
    assert sum(each.endswith(("A > B", "B > A")) for each in printed) == 40


def test_long_changeovers_are_marked():
    sections = outline_of(filler()).sections()
    (sheet,) = (b for s in sections for b in s.blocks if isinstance(b, Table) and b.for_machine)
    times = [row[sheet.header.index("Changeover")] or 0 for row in sheet.rows]
    long = [at for at, time in enumerate(times) if time >= 2 * filler().tour.changeover / 200]
    assert 5 < len(long) < 50
    assert [at for at in range(len(times)) if sheet.is_stressed(at)] == long


def test_each_series_starts_a_page_of_the_workbook(tmp_path):
    changeover.write_report(subject("60 long"), tmp_path / "r.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "r.xlsx")["Run sheet"]
    assert [each.id for each in sheet.row_breaks.brk] == [61]
    assert (sheet.freeze_panes, sheet.print_title_rows) == ("A2", "$1:$1")
    assert sheet.print_area.endswith("$A$1:$D$121")


def test_a_description_stands_beside_its_article_number(tmp_path):
    (tmp_path / "parts.csv").write_text("SKU,Text,Tin\n01,Red gloss,1 l\n02,Blue matt,5 l\n")
    line = 'parts = { file = "parts.csv", describe = "Text" }\n[attributes.Tin]\nchange = 9'
    (tmp_path / "line.toml").write_text(line)
    result = changeover.solve(tmp_path / "line.toml", mode="path", start="01")
    changeover.write_report(result, tmp_path / "r.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Run sheet"].values)
    assert rows[2] == (1, 2, "02", "Blue matt", 9, "Tin: 5 l")


def test_a_plan_alone_can_be_reported_and_drawn(tmp_path):
    changeover.write_report(subject("solve").tour, tmp_path / "r.html")
    assert "run the tour" in (tmp_path / "r.html").read_text("utf-8")
    ax = plots.cycle_diagram(subject("solve").tour, ax=Figure().add_subplot())
    assert "285" in ax.get_title("left")


@pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")
@pytest.mark.parametrize("seed", range(24))
def test_run_sheets_add_up_to_the_cost_of_their_plan(seed):
    rng = np.random.default_rng(seed)
    m = 1 + seed % 4
    problem = changeover.Problem(tuple("ABCDE"[: m + 1]), rng.integers(0, 9, (m + 1, m + 1)))
    options = {
        "set_for": problem.parts[seed % (m + 1)],
        "joint_time": (None, 4, "diagonal")[seed % 3],
    }
    result = changeover.solve(problem, drop=problem.parts[-1], campaign=3, **options)
    for plan in result.plans.values():
        report = outline_of(plan)
        blocks = (block for section in report.sections() for block in section.blocks)
        sheets = [block for block in blocks if isinstance(block, Table) and block.for_machine]
        times = [
            cell for sheet in sheets for row in sheet.rows for cell in row if isinstance(cell, Time)
        ]
        assert (len(sheets), sum(times)) == (plan.n_series, plan.changeover or 0)
        assert terminal.lines(report.brief)
        report.chart().draw(Figure().add_subplot())
