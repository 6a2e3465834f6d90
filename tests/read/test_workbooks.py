import datetime as dt
import io
import math
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from changeover import InputError

LEGACY = Path(__file__).with_name("legacy.xls")
SQUARE = [[None, "A", "B"], ["A", None, 5], ["B", 3, None]]


def with_time(value):
    return [SQUARE[0], ["A", None, value], SQUARE[2]]


def xlsx(change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(content := io.BytesIO())
    return content.getvalue()


def archive(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as book:
        for name, text in members.items():
            book.writestr(name, text)
    return content.getvalue()


def ods(time, below=""):
    def text(words):
        paragraph = f"<text:p>{words}</text:p>"
        return f'<table:table-cell office:value-type="string">{paragraph}</table:table-cell>'

    empty = "<table:table-cell/>"
    three = '<table:table-cell office:value-type="float" office:value="3"/>'
    rows = [empty + text("A") + text("B"), text("A") + empty + time, text("B") + three]
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows) + below
    content = f'<office:document-content><table:table table:name="T">{body}</table:table>'
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": content + "</office:document-content>",
        }
    )


FIVE = '<table:table-cell office:value-type="float" office:value="5"/>'


def test_xls(read):
    problem = read(LEGACY)
    assert problem.parts == ("10412", "007", "Półka")
    assert problem.times.tolist() == [[0, 1.5, math.inf], [2.5, 0, 4], [5, 6, 0]]


def test_a_unit_in_an_ods_format(read):
    def shown(content):
        return ods(FIVE.replace("/>", f">{content}</table:table-cell>"))

    assert read(shown("<text:p>5,0<text:s/>h</text:p>"), unit="min").times[0, 1] == 300
    comment = "<office:annotation><text:p>was 2 h</text:p></office:annotation><text:p>5</text:p>"
    assert read(shown(comment), unit="min").times[0, 1] == 5


def test_ods(read, refusal):
    padding = '<table:table-row table:number-rows-repeated="1048000">{}</table:table-row>'
    empty = '<table:table-cell table:number-columns-repeated="1024"/>'
    assert read(ods(FIVE, padding.format(empty))).times.tolist() == [[0, 5], [3, 0]]
    stray = f"<table:table-row>{FIVE}</table:table-row>"
    assert "A1048004" in refusal(ods(FIVE, padding.format(empty) + stray))
    error = (
        '<table:table-cell office:value-type="string" office:string-value="" '
        'calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
    )
    assert "'#DIV/0!'" in refusal(ods(error), blank=0)


@pytest.mark.parametrize(
    ("value", "time"),
    [
        (1.234, 1.234),
        (dt.time(1, 30), 90),
        (dt.timedelta(hours=30, seconds=30), 1800.5),
        ("7,5", 7.5),
    ],
)
def test_typed_cells(read, value, time):
    assert read(xlsx(T=with_time(value))).times[0, 1] == time


def test_more_than_a_day_in_a_cell_formatted_as_a_time_of_day(read):
    def change(book):
        book["T"]["C2"].number_format = "h:mm"

    assert read(xlsx(change, T=with_time(1.25))).times[0, 1] == 1800


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("#N/A", "'#N/A' is a spreadsheet's error value"),
        ("=2+3", "no stored value"),
        (dt.date(2024, 5, 1), "is a date"),
        (True, "'True' is not a number"),
    ],
)
def test_cells_that_are_no_blanks(refusal, value, cause):
    message = refusal(xlsx(T=with_time(value)), blank=0)
    assert "Sheet 'T', row 2, column C" in message
    assert cause in message


def test_a_formula_counts_only_once_it_is_calculated(read, refusal):
    def written(*value):
        with xlsxwriter.Workbook(content := io.BytesIO()) as book:
            sheet = book.add_worksheet()
            for r, row in enumerate(SQUARE):
                sheet.write_row(r, 0, row)
            sheet.write_formula("C2", "=4+5", None, *value)
        return content.getvalue()

    assert read(written(9)).times[0, 1] == 9
    assert "no stored value" in refusal(written())


def test_a_merged_time_holds_for_each_cell(read):
    rows = [[None, "A", "B", "C"], ["A", 0, 5], ["B", 1, 0, 2], ["C", 3, 4, 0]]
    problem = read(xlsx(lambda book: book["T"].merge_cells("C2:D2"), T=rows), blank=0)
    assert problem.times[0].tolist() == [0, 5, 5]


def test_a_merged_time_in_ods(read):
    spanning = FIVE.replace("/>", ' table:number-rows-spanned="2"/>')
    c = '<table:table-cell office:value-type="string"><text:p>C</text:p></table:table-cell>'
    with zipfile.ZipFile(io.BytesIO(ods(f"<table:table-cell/>{spanning}"))) as book:
        members = {name: book.read(name).decode() for name in book.namelist()}
    content = members["content.xml"].replace("</table:table-row>", f"{c}</table:table-row>", 1)
    content = content.replace(
        "</table:table>", f"<table:table-row>{c}</table:table-row></table:table>"
    )
    problem = read(archive({**members, "content.xml": content}), blank=0)
    assert problem.times[:, 2].tolist() == [5, 5, 0]


def test_cells_merged_only_to_make_room(read):
    def widen(book):
        for r in (1, 2, 3):
            book["T"].merge_cells(f"B{r}:C{r}")

    rows = [[None, 10, None, 20], [10, 0, None, 5], [20, 3, None, 0]]
    assert read(xlsx(widen, T=rows)).times.tolist() == [[0, 5], [3, 0]]


def test_a_unit_in_the_number_format_counts(read):
    def change(book):
        book["T"]["C2"].number_format = '0.000 "h"'
        book["T"]["B3"].number_format = "0\\ \\m\\i\\n"

    problem = read(xlsx(change, T=with_time(1.125)))
    assert (problem.unit, problem.times.tolist()) == ("min", [[0, 67.5], [3, 0]])


def test_hidden_rows_and_columns_are_read_and_told(read):
    def hide(book):
        book["T"].row_dimensions[3].hidden = book["T"].column_dimensions["C"].hidden = True

    assert read(xlsx(hide, T=SQUARE)).parts == ("A", "B")
    assert read.notices == "Hidden in the sheet, but read like the rest: column C, row 3."


def test_sheets(read, refusal):
    content = xlsx(Saw=SQUARE, Bander=with_time(8))
    assert "'Saw', 'Bander'. Choose one with --sheet" in refusal(content)
    assert read(content, sheet="bander").times[0, 1] == 8
    assert "Did you mean 'Bander'" in refusal(content, sheet="Bandr")
    parts = [["Part", "Pieces"], ["A", 1], ["B", 2]]
    assert read(xlsx(Parts=parts, Year=[[2024]], Empty=[], Saw=SQUARE)).times[0, 1] == 5
    assert "left out 'Parts', 'Year'" in read.notices


def test_a_hidden_sheet_yields_to_a_visible_one(read):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    assert read(xlsx(hide, New=SQUARE, Old=with_time(8))).times[0, 1] == 5


@pytest.mark.parametrize("cell", ["A1000000", "XFD1048576"])
def test_a_stray_cell_is_named(refusal, cell):
    assert cell in refusal(xlsx(lambda book: book["T"].__setitem__(cell, 1), T=SQUARE))


def test_a_workbook_that_unpacks_too_far(refusal):
    assert "100 MB" in refusal(archive({"xl/workbook.xml": b" " * 100_000_001}))


def test_damaged_workbooks_give_a_problem_or_our_error(read):
    rng = random.Random(4)
    with zipfile.ZipFile(io.BytesIO(whole := xlsx(T=SQUARE))) as book:
        members = {name: book.read(name) for name in book.namelist()}

    def damage(content, n_bytes):
        content = bytearray(content)
        for _ in range(n_bytes):
            content[rng.randrange(len(content))] = rng.choice(b"\xff\x7f019AZ")
        return bytes(content)

    sheet = "xl/worksheets/sheet1.xml"
    outcomes = set()
    for _ in range(15):
        for content in (
            damage(whole, 2),
            whole[: rng.randrange(len(whole))],
            archive({**members, sheet: damage(members[sheet], 1)}),
            damage(LEGACY.read_bytes(), 20),
        ):
            try:
                outcomes.add(type(read(content)).__name__)
            except InputError:
                outcomes.add("refused")
    assert outcomes == {"Problem", "refused"}


@pytest.mark.parametrize("number_format", ["0%", "0.0%", "0.0 %;-0.0 %"])
def test_a_percentage_is_told_of(read, tmp_path, number_format):
    book = openpyxl.Workbook()
    for row in [["part", "A", "B"], ["A", 0.01, 0.03], ["B", 0.05, 0.01]]:
        book.active.append(row)
    book.active["C2"].number_format = number_format
    book.save(path := tmp_path / "book.xlsx")
    for source in (path, {"parts": path, "attributes": {"B": {"per_step": 1}}}):
        read(source)
        assert "row 2, column C" in read.notices
        assert "shown as 3%, and was read as 0.03" in read.notices
