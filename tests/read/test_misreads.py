"""What could pass for something else in silence, and refusals that must name their cause."""

import datetime as dt
import io

import openpyxl
import pytest

import changeover


def square(corner="", title=""):
    return f"{title}\n{corner},A,B\nA,0,120\nB,60,0\n"


@pytest.mark.parametrize(
    "words",
    [
        "Product(s)",
        "SKU[s]",
        "Part no.(s)",
        "Product (s)",
        "Item/s",
        "Anna's line",
        "s/n",
        "Set(s)",
    ],
)
def test_an_ending_is_no_unit(read, words):
    for text in (square(corner=words), square(title=f"Times for {words}")):
        assert read(text, unit="min").times[0, 1] == 120


@pytest.mark.parametrize(
    ("words", "time"),
    [
        *[(words, 2) for words in ("time(s)", "Setup (s)", "t[s]", "Zeit/s", "second(s)")],
        ("hour(s)", 7200),
        ("Product(s) (h)", 7200),
    ],
)
def test_a_conversion_says_where_its_unit_stands(read, words, time):
    assert read(square(corner=words), unit="min").times[0, 1] == time
    assert f"in the heading {words!r}" in read.notices


def test_other_places_of_a_unit(read):
    read(square(title="Times in hours"), unit="min")
    assert "h in the line 'Times in hours'" in read.notices
    read("from,to,time,unit\nA,B,5,min\nB,A,2,h\n")
    assert "h in column 'unit' for '2 h' (row 3, column 3)" in read.notices
    assert read(square(corner="setup(s)"), unit="min").times[0, 1] == 120
    assert "'setup(s)' was read as a plural" in read.notices


def formatted(value, code):
    book = openpyxl.Workbook()
    for row in ([None, "A", "B"], ["A", None, value], ["B", 3, None]):
        book.active.append(row)
    book.active["C2"].number_format = code
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(
    ("code", "minutes"),
    [
        *[
            (code, 120)
            for code in (
                *('General" h"', '0" h"_)', '[Red]0 "h"', r"0\ \h", '"h: "0', "0 [$h-409]", "0 h"),
                *('_(* #,##0.0" hrs."_);_(* (#,##0.0);_(* "-"_);_(@_)', '# ?/?" h"', '0" (h)"'),
                *('[>=10]0" min";0" h"', '[=1]0" hour";0" hours"', '0" h; approx"', '0.0E+00" h"'),
            )
        ],
        *[(code, 2) for code in ('[Red]0 "min"', "0_h", '[<1]0" h";0" min"', '0" kg/h"', "0.00")],
        *[(code, 2880) for code in ("[h]:mm", "h:mm", "d h:mm", "[mm]:ss.0", "h:mm AM/PM")],
    ],
)
def test_number_formats(read, code, minutes):
    assert read(formatted(2, code), unit="min").times[0, 1] == minutes


@pytest.mark.parametrize("code", ['0.0," s"', '0" h "00" min"'])
def test_a_format_that_changes_the_number_is_refused(refusal, code):
    assert "plain number format" in refusal(formatted(1500, code))


@pytest.mark.parametrize("value", [0.5, 1.5, 12.5, 45, 400.5])
@pytest.mark.parametrize(
    "code", ["d-mmm", "m/d/yy h:mm", "dd.mm", "[$-F800]dddd", "yyyy-mm-dd hh:mm"]
)
def test_a_number_formatted_as_a_date_is_refused(refusal, value, code):
    assert "is a date" in refusal(formatted(value, code), blank=0)


def test_a_date_from_python_is_refused(refusal):
    assert "is a date" in refusal([[0, dt.datetime(1900, 1, 12, 12)], [1, 0]])


def test_aligned_columns_stay_apart(read, refusal):
    long = "Oak A  Oak B   22 685\nOak B  Oak A   37 594\n"
    assert "--column" in refusal("P  Q   22 685\nQ  P   37 594\n")
    assert read("P  Q   22 685\nQ  P   37 594\n", column="4").times[0, 1] == 685
    assert read("from  to  time\n" + long).times.tolist() == [[0, 22685], [37594, 0]]
    titled = "Line 3  week 4\n" + long + "Oak A  Elm    7 100\nElm  Oak A    9 200\n"
    assert "--column" in refusal(titled)
    assert read("    0  1 200\n1 300      0\n").times.tolist() == [[0, 1200], [1300, 0]]
    assert read("P  Q  1 200\nQ  P    900\n").times.tolist() == [[0, 1200], [900, 0]]
    text = "       Big P  Q  R\nBig P    0 120 130\nQ      140   0  15\nR       16 170   0\n"
    assert read(text).times.tolist() == [[0, 120, 130], [140, 0, 15], [16, 170, 0]]


def test_a_short_aligned_row_is_counted_right(refusal):
    text = "  0 10  7  8\n 12  0 10\n  7  9  0 11\n  7 11  7  0\n"
    assert "Row 2 has 3 cells, where most rows have 4" in refusal(text)


PAIRS = "from,to,min\nRAL 1,RAL 2,5\nRAL 2,600*1400,6\n600*1400,RAL 1,7\n"


@pytest.mark.parametrize("name", ["*", ".*", "^.*$", "%", "RAL*", "RAL.*", "*400", "(all)", "ANY"])
@pytest.mark.parametrize("reading", [{}, {"blank": 30}])
def test_a_wildcard_is_refused(refusal, name, reading):
    message = refusal(f"{PAIRS}RAL 1,{name},9\n", **reading)
    assert f"Row 5, column 2: a wildcard is not a part: {name!r}" in message
    assert "--blank" not in message


@pytest.mark.parametrize("name", ["600*400", "RAL 1*", "Oak?", "Cocoa 70%", "Other"])
def test_a_label_with_a_star_stays_a_label(read, name):
    assert name in read(f"{PAIRS}RAL 1,{name},9\n", blank=30).parts


def test_a_part_named_twice_is_told_of(saved):
    with pytest.warns(changeover.ChangeoverWarning, match="'A' more than once"):
        changeover.solve(saved(square()), parts=["A", "B", " a"])


@pytest.mark.parametrize(
    ("diagonal", "told"),
    [("4 9 6", True), ("0 0 15", True), ("5 5 5", False), ("9999 9999 0", False), ("0 x -", False)],
)
def test_times_on_the_diagonal(read, diagonal, told):
    read(",A,B,C\nA,{},20,30\nB,40,{},50\nC,60,70,{}\n".format(*diagonal.split()))
    assert ("diagonal holds times" in read.notices) == told


@pytest.mark.parametrize(
    ("top", "side"),
    [("{} (min)", "{}"), ("to {}", "from {}"), ("{}", "{}_prev"), ("{}.1", "{}"), ("next{}", "{}")],
)
def test_labels_that_differ_by_an_affix(refusal, top, side):
    names = ["Oak", "Ash", "Elm"]
    rows = [f"{side.format(name)},1,2,3" for name in names]
    message = refusal("\n".join([",".join(["", *map(top.format, names)]), *rows]))
    assert (
        f"{top.format('Oak')!r} heads this column, but row 2 is {side.format('Oak')!r}" in message
    )
    assert "faults" not in message


@pytest.mark.parametrize("n_orders", [3, 4, 40])
@pytest.mark.parametrize(
    "row", ["W{0},12{0},teal,1{0},3", "W{0},12{0},7,1{0},3", "90{0},Acme,teal,1{0},3"]
)
def test_a_list_of_orders_gets_one_message(refusal, row, n_orders):
    message = refusal("\n".join(["Order,Area,Shade,Due,Fine", *map(row.format, range(n_orders))]))
    assert "No table of changeover times" in message
    assert "faults" not in message


def test_a_list_of_orders_is_not_split_at_the_spaces_of_its_names(refusal):
    names = [f"Greek Yoghurt {f} {g} g" for f in ("Lime", "Honey & Walnut") for g in (125, 450)]
    rows = [f"{1000 + i},{name},{5 * i},2026-01-02" for i, name in enumerate(names * 3)]
    message = refusal("\n".join(["Order,Product,Qty,Due", *rows]))
    assert "No table of changeover times" in message
    assert "faults" not in message


def test_long_names_that_differ_at_the_end_differ_in_a_message(refusal):
    a, b = (f"{'Organic Bio-Live Yoghurt ' * 4}{size}" for size in ("125 g", "450 g"))
    message = refusal(f"from,to,min\n{a},{b},5\n")
    assert "125 g" in message
    assert "450 g" in message


@pytest.mark.parametrize(
    ("headings", "cells", "minutes"),
    [
        ("setup (min),curing time,unit", "10,3,h", 10),
        ("setup,curing time,unit", "10,3,h", 600),
        ("process setup,process unit", "10,h", 600),
        ("setup,process unit", "10,h", 10),
    ],
)
def test_whose_times_a_column_of_units_is_for(read, headings, cells, minutes):
    table = f"from,to,{headings}\nA,B,{cells}\nB,A,{cells}\n"
    assert read(table, column="3", unit="min").times[0, 1] == minutes


@pytest.mark.parametrize("cell", ["T1|T2", "T1 T2", '"[1, 2]"'])
def test_a_list_with_other_marks_is_told_of(read, saved, cell):
    parts = saved(f"part,tools\nA,{cell}\nB,T2\n")
    read({"parts": str(parts), "attributes": {"tools": {"per_add": 4}}})
    assert "was read as one item" in read.notices


def test_a_listed_part_without_a_quantity_is_told_of(saved):
    line = changeover.Problem("AB", [[0, 1], [2, 0]])
    with pytest.warns(match="also with no quantity: 'B'"):
        changeover.solve(line, parts_from=saved("part,qty\nA,5\nB,0\n"), mode="tour")


def test_an_attribute_in_two_spellings_is_told_of(read, saved):
    attributes = {"Pack": {"change": 10}, "pack": {"change": 1}}
    read({"parts": str(saved("part,Pack\nA,tub\nB,cup\n")), "attributes": attributes})
    assert "'Pack' is an attribute too, so both count" in read.notices
