import warnings

import pytest
import xlsxwriter

from changeover import ChangeoverWarning, InputError
from changeover._read import read_part_values
from changeover._read.lists.plans import read_names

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
    ],
)
def test_a_list_as_people_keep_it(saved, text):
    assert read_names(saved(text), PARTS) == LISTED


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
