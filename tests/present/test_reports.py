import html
import re
import subprocess
import sys
from dataclasses import replace

import openpyxl
import pytest

import changeover
from changeover._commands.reports import outline_of
from changeover._commands.tables.result import Entry, implied_result
from changeover._present import workbook
from changeover._present.outline import Section, Table
from tests.present.subjects import CASES, DATA, ODD, subject, write_plot


@pytest.fixture
def page(tmp_path):
    def write(of):
        changeover.write_report(of, tmp_path / "r.html")
        return (tmp_path / "r.html").read_text(encoding="utf-8")

    return write


@pytest.fixture
def book(tmp_path):
    def write(of):
        changeover.write_report(of, tmp_path / "r.xlsx")
        return openpyxl.load_workbook(tmp_path / "r.xlsx")

    return write


def words(markup):
    return html.unescape(re.sub(r"<style.*?</style>|<[^>]*>", " ", markup, flags=re.DOTALL))


def test_a_page_leads_with_the_advice_and_ends_with_the_proof(page):
    markup = page(subject("solve"))
    expected = [
        "run the cycle of 2 series",
        "36.0%",
        "102.5 min per series",
        "<svg",
        "shop floor",
        "agree",
    ]
    places = [markup.index(text) for text in expected]
    assert places == sorted(places)
    assert not re.search(r"https?:|<script|@import", markup)
    ids = re.findall(r' id="([^"]*)"', markup)
    assert len(ids) == len(set(ids))


def test_a_workbook_holds_real_numbers(book):
    solved = book(subject("solve"))
    cycle = ("cycle", 182.5, 2, 365, 182.5, "optimal", "the DP agrees")
    assert list(solved["Modes"].values)[-1] == cycle
    assert sum(row[-1] for row in solved["Orders"].values if row[0] == "tour") == 285
    saving = next(row for row in solved["Summary"].rows if row[0].value == "Saving over the tour")
    assert (saving[1].value, saving[1].number_format) == (pytest.approx(102.5 / 285), "0.0%")
    assert list(book(subject("tables"))["Z"].values)[1] == ("A", None, 205, 200, 195, 200, 175)
    plant = book(subject("plan"))
    bander = ("cabinet", "bander", "cycle", 3, 42, 9, 51, 17, 24, 19.5, "optimal")
    assert list(plant["Machine cycles"].values)[3] == bander
    assert plant["Timetable"].max_row == len(subject("plan").timetable) + 1


def test_the_plant_page_says_what_moves_and_what_is_not_scheduled(page):
    text = words(page(subject("plan")))
    assert "For every product, go through several orders in turn" in text
    assert text.count("5.4%") == text.count("9.7%") == 1
    assert "moves the bottleneck from bander to saw" in text
    assert "between machines is not scheduled" in text


def test_a_plants_run_sheet_has_a_row_for_each_step(page, book):
    header, *rows = book(subject("plan"))["Run sheet"].values
    assert header[-5:] == ("Part", "Quantity", "Changeover", "Start", "End")
    bander = [row for row in rows if row[:2] == ("cabinet", "bander")]
    assert "".join(row[-5] for row in bander) == "ACBBACCBA"
    assert (sum(row[-3] or 0 for row in bander), bander[-1][-1]) == (9, 51)
    text = words(page(subject("plan")))
    assert "plant.toml (bander, saw)" in text and "51:00 h" in text
    assert text.index("grows from 14.5 h to 20.75 h") < text.index("Machine load")


@pytest.mark.parametrize("name", ["odd solve", "odd tables", "odd plan"])
def test_labels_stay_text(page, book, name):
    markup = page(subject(name))
    assert not re.search("<b>|<r>|<script", markup)
    drawn = words("".join(re.findall("<svg.*?</svg>", markup, re.DOTALL)))
    assert all(label in drawn for label in ODD)
    cells = [cell for sheet in book(subject(name)) for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert set(ODD) <= {cell.value for cell in cells}


@pytest.mark.parametrize("name", ["unproved solve", "unproved plan"])
def test_what_is_not_proved_says_so(page, book, tmp_path, name):
    markup = page(subject(name))
    assert 'class="caution"' in markup
    assert "optimal" not in words(markup)
    for block in re.findall("<svg.*?</svg>|<h3>.*?</h3>|<table>.*?</table>", markup, re.DOTALL):
        assert "not proved" in block or "Batches" in block
    assert "ot proved" in book(subject(name))["Summary"]["A4"].value
    write_plot(subject(name), tmp_path / "c.svg")
    assert "not proved" in (tmp_path / "c.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["timed-out solve", "timed-out plan"])
def test_a_time_out_is_not_called_impossible(page, book, name):
    text = words(page(subject(name)))
    assert "stopped without a plan" in text
    assert "impossible" not in text
    assert "time" in str(list(book(subject(name))["Summary"].values))


def test_a_campaign_starts_from_its_set_up(page, book):
    text = words(page(subject("campaign")))
    assert "run the campaign of 50 series" in text
    assert "set up for F at the start" in text
    assert "series 50 of 50" in text
    longer = changeover.solve(DATA / "homag.csv", mode="campaign", campaign=100)
    assert "has all 100 series" in words(page(longer))
    rows = [row for row in book(subject("campaign"))["Orders"].values if row[0] == "campaign"]
    assert (rows[0][4], len(rows)) == ("F", 1 + 50 * 4)
    assert sum(row[-1] for row in rows) == subject("campaign").campaign.changeover


@pytest.mark.parametrize("case", ["one-part", "two-parts", "no-tour", "nothing", "five-series"])
def test_the_tables_imply_what_solve_finds(page, case):
    tables, solved = (make(CASES / f"{case}.csv") for make in (changeover.tables, changeover.solve))
    columns = ["status", "per_series", "bound", "n_series"]
    assert implied_result(tables).to_frame()[columns].equals(solved.to_frame()[columns])
    assert outline_of(solved).lead[0] in words(page(tables))


def test_an_open_entry_leaves_unproved_only_what_it_could_beat():
    tables = subject("tables")
    open_ = replace(tables, _z={**tables._z, ("B", "A"): Entry("unknown", bound=200.0)})
    result = implied_result(open_)
    assert result.path.status == "optimal"
    assert (result.tour.status, result.tour.bound) == ("feasible", 260)
    assert "Not proved: 1 of the tables' 35 entries." in outline_of(open_).cautions[0]


@pytest.mark.parametrize("suffix", ["html", "xlsx", "png", "svg", "pdf"])
def test_the_same_result_gives_the_same_bytes(tmp_path, monkeypatch, suffix):
    import matplotlib

    write = changeover.write_report if suffix in ("html", "xlsx") else write_plot
    write(subject("solve"), tmp_path / f"a.{suffix}")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000000")
    with matplotlib.rc_context({"font.family": "serif", "axes.facecolor": "red"}):
        write(subject("solve"), tmp_path / f"b.{suffix}")
    assert (tmp_path / f"a.{suffix}").read_bytes() == (tmp_path / f"b.{suffix}").read_bytes()


def test_a_report_needs_neither_a_pyplot_figure_nor_the_tables(tmp_path):
    script = (
        "import sys, changeover as c; c.write_report(c.solve(sys.argv[1]), sys.argv[2]);"
        "from matplotlib import pyplot; assert not pyplot.get_fignums();"
        "assert 'changeover._commands.tables' not in sys.modules"
    )
    subprocess.run(
        [sys.executable, "-c", script, DATA / "saw.csv", tmp_path / "r.html"], check=True
    )


def test_a_failed_report_leaves_the_old_file(tmp_path):
    (tmp_path / "r.html").write_bytes(b"old")
    with pytest.raises(changeover.InputError, match="not a value of type str"):
        changeover.write_report("homag.csv", tmp_path / "r.html")
    with pytest.raises(changeover.InputError, match=r"must end in \.html or \.xlsx"):
        changeover.write_report(subject("solve"), tmp_path / "r.pdf")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_table_longer_than_a_sheet_goes_on(book, monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_ROWS", 2)
    table = Table("a/b", ["n"], [[1], [2], [3]])
    written = book(replace(outline_of(subject("solve")), sections=lambda: [Section("s", [table])]))
    assert written.sheetnames == ["Summary", "a b", "a b (2)"]
    assert list(written["a b (2)"].values) == [("n",), (3,)]
