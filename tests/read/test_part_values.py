import openpyxl
import pytest

from changeover import ChangeoverWarning, InputError
from changeover._read import read_part_values

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")


@pytest.mark.parametrize(
    "text",
    [
        "007,1.5\nB,2\n",
        "part,time\n007,1.5\nB,2\n",
        "007 1.5\nB 2\n",
        "Lista\n\nLp.;Część;Opis;Sztuk\n1;007;bok;1,5\n2;B;półka;2\n;Razem;;3,5\n\nStan na maj\n",
    ],
)
def test_forms(saved, text):
    assert read_part_values(saved(text)) == {"007": 1.5, "B": 2}


def test_a_first_row_of_unknown_words_is_named(saved):
    with pytest.warns(ChangeoverWarning, match="taken as headings"):
        assert read_part_values(saved("A,later\nB,2\n")) == {"B": 2}


def test_a_workbook_in_another_unit(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Part", "Time (min)"], [10412, 90], ["B", 30]]:
        book.active.append(row)
    book.save(tmp_path / "times.xlsx")
    with pytest.warns(ChangeoverWarning, match="converted to h"):
        assert read_part_values(tmp_path / "times.xlsx", unit="h") == {"10412": 1.5, "B": 0.5}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A,1O\nB,2\nC,3\n", "'1O' is not a number"),
        ("A,\nB,2\nC,3\n", "part 'A'"),
        ("part,n\nA,1\nB,\n", "part 'B'"),
        ("part,n\nA,n/a\nB,2\n", "part 'A'"),
        ("part,n\nA,later\nB,2\n", "part 'A'"),
        ("A,#N/A\nB,2\nC,3\n", "part 'A'"),
        ("A,NaN\nB,2\nC,3\n", "part 'A'"),
        ("A,1\nA,2\n", "listed twice"),
        ("A,1\nB,-2\n", "negative"),
        ("A,1\nB,x\n", "not a number"),
        ("part,n,t\nA,1,2\nB,3,4\n", "several columns"),
        ("A\nB\n", "No table"),
    ],
)
def test_faults(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_part_values(saved(text))


def test_a_column_of_units_counts_for_times_and_not_for_quantities(saved):
    path = saved("part,n,time,unit\nA,4,90,s\nB,5,2,h\n")
    assert read_part_values(path, column="time", unit="min") == {"A": 1.5, "B": 120}
    assert read_part_values(path, column="n") == {"A": 4, "B": 5}


def test_a_unit_in_a_number_format(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Part", "Time"], ["A", 90], ["B", 2]]:
        book.active.append(row)
    book.active["B2"].number_format, book.active["B3"].number_format = '0 "s"', '0 "h"'
    book.save(tmp_path / "times.xlsx")
    assert read_part_values(tmp_path / "times.xlsx", unit="min") == {"A": 1.5, "B": 120}
