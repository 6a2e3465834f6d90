import warnings

import pandas as pd
import pytest
import xlsxwriter

from changeover import ChangeoverWarning, InputError
from changeover._read import read_part_values
from changeover._read.lists.plans import read_names, read_plan

PARTS = ["Lemon, Lime 125 g", "Natural 1 kg", "Żurawina", "Unused"]
LISTED = ["Żurawina", "Lemon, Lime 125 g", "Natural 1 kg"]

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")


@pytest.mark.parametrize(
    "text",
    [
        "żurawina\r\nLemon, Lime 125 g \r\n\r\nNatural 1 kg",
        'Product\nŻurawina\n"Lemon, Lime 125 g"\nNatural 1 kg\n',
        "Week 12\n1. Żurawina\n2. Lemon, Lime 125 g\n3. Natural 1 kg\n",
        'Step,Product,Qty\n1,Żurawina,5\n2,"Lemon, Lime 125 g",6\n3,Natural 1 kg,7\n,Total,18\n',
        "Part;Step\nLemon, Lime 125 g;20\nNatural 1 kg;30\nŻurawina;10\n",
        "5\tŻurawina\n6\tLemon, Lime 125 g\n7\tNatural 1 kg\n",
        'Żurawina, "Lemon, Lime 125 g", Natural 1 kg',
        "Żurawina > Lemon, Lime 125 g > Natural 1 kg",
        "Żurawina >\nLemon, Lime 125 g > Natural 1 kg",
        "* Żurawina x 500\n* Lemon, Lime 125 g: 20\n* Natural 1 kg (1,200 pcs)",
        "|No|Part|\n|--|--|\n|1|Żurawina|\n|2|Lemon, Lime 125 g|\n|3|Natural 1 kg|",
        "Order;Part\n2;Lemon, Lime 125 g\n3;Natural 1 kg\n1;Żurawina",
        "Lp;Wyrób;Uwagi\n1;Żurawina;\n2;Lemon, Lime 125 g;after Unused\n3;Natural 1 kg;",
        "To;From\nLemon, Lime 125 g;Żurawina\nNatural 1 kg;Lemon, Lime 125 g",
        "Step\t1\t2\t3\nPart\tŻurawina\tLemon, Lime 125 g\tNatural 1 kg\nQty\t5\t6\t7",
        '["Żurawina", "Lemon, Lime 125 g", "Natural 1 kg"]',
    ],
)
def test_a_list_as_people_keep_it(saved, text):
    assert read_plan(saved(text), PARTS).series == [LISTED]


@pytest.mark.parametrize(
    "text",
    [
        "Series,Step,Part\n1,1,A\n1,2,B\n1,3,C\n2,1,C\n2,2,B\n2,3,A",
        "Week 1,Week 2\nA,C\nB,B\nC,A",
        "A\nB\nC\n\nC\nB\nA",
        "Series 1,A,B,C\nSeries 2,C,B,A",
        "1\tA\tB\tC\n2\tC\tB\tA",
    ],
)
def test_several_series_in_a_table(saved, text):
    assert read_plan(saved(text), "ABC").series == [list("ABC"), list("CBA")]


def test_a_data_frame_is_a_table():
    frame = pd.DataFrame({"product": LISTED[::-1], "step": [3, 2, 1]})
    assert read_plan(frame, PARTS).series == [LISTED]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (",A,B,C\nA,,1,2\nB,1,,2\nC,1,2,", "is a matrix"),
        ("A,B\nB,A\nC,C", "both name parts"),
        ("Step,Part\n1,Next to go\n2,A\n3,B", "Row 2: there is no part 'Next to go'"),
        ("1,Purple,5\n2,A,5\n3,B,5", "Row 1: there is no part 'Purple'"),
    ],
)
def test_what_is_in_doubt_is_refused(saved, text, words):
    with pytest.raises(InputError, match=words):
        read_names(saved(text), "ABC")


@pytest.mark.parametrize("between", [" > ", ", ", "\n", "\t"])
@pytest.mark.parametrize("at", range(3))
def test_a_misspelt_name_stays_whole(saved, between, at):
    names = [name.replace("a", "", 1).replace("Lime", "Lim") for name in LISTED]
    names = [*LISTED[:at], names[at], *LISTED[at + 1 :]]
    assert read_plan(saved(between.join(names)), PARTS).series == [names]


def test_a_misspelt_name_may_hold_another_part(saved):
    with pytest.raises(InputError, match=r"'White Glos'\. Did you mean 'White Gloss'"):
        read_names(saved("Red > White Glos"), ["White", "White Gloss", "Red"])


@pytest.mark.parametrize("text", ["Step,Part,Qty\n1,3,2\n2,1,2\n3,2,1\n", "1,3\n2,1\n3,2\n"])
def test_numbered_parts_are_not_the_steps(saved, text):
    assert read_names(saved(text), ["1", "2", "3"]) == ["3", "1", "2"]


@pytest.mark.parametrize(
    "text",
    ["Natural 1kg\nŻurawina\n", "Żurawina\nNatural 1kg\n", "No,Part\n1,Natural 1kg\n2,Żurawina"],
)
def test_a_misspelt_name_is_one_fault(saved, text):
    with pytest.raises(InputError, match="Did you mean 'Natural 1 kg'") as caught:
        read_names(saved(text), PARTS)
    assert len(caught.value.faults) == 1


def test_a_title_is_told_of_and_a_heading_is_not(saved):
    with pytest.warns(ChangeoverWarning, match="Left out: row 1"):
        read_names(saved("Monday\nŻurawina\n"), PARTS)
    with warnings.catch_warnings(action="error"):
        assert read_names(saved("Part\nŻurawina\n"), PARTS) == ["Żurawina"]


def test_a_workbook_with_a_matrix_and_two_lists(tmp_path):
    path = tmp_path / "book.xlsx"
    sheets = {
        "Times": [["", *PARTS], *([part, 1, 2, 3, 4] for part in PARTS)],
        "Range": [["SKU", "Text", "Cases", "Seconds"], *([f"Y{p[0]}", p, 5, 90] for p in PARTS)],
        "Today": [["Step", "Product"], *enumerate(LISTED, 1)],
    }
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                sheet.write_row(r, 0, row)
    with pytest.raises(InputError, match=r"'Range', 'Today'\. Choose one with --parts-sheet"):
        read_names(path, PARTS)
    assert read_names(path, PARTS, sheet="Today") == LISTED
    values = read_part_values(path, column="seconds", unit="min", parts=PARTS)
    assert values == dict.fromkeys(PARTS, 1.5)
    with pytest.raises(InputError, match="--column"):
        read_part_values(path, sheet="Range")


@pytest.mark.parametrize("dtype", [object, "string"])
def test_a_frames_missing_value_is_no_part(dtype):
    frame = pd.DataFrame({"part": ["B", None, "A", "C"]}, dtype=dtype)
    assert read_plan(frame, ["A", "B", "C"]).series == [["B", "A", "C"]]
