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


@pytest.mark.parametrize(("text", "part"), [("A,\nB,2\nC,3\n", "A"), ("part,n\nA,1\nB,\n", "B")])
def test_a_time_may_not_be_empty(saved, text, part):
    with pytest.raises(InputError, match=f"part '{part}'"):
        read_part_values(saved(text), unit="min")


def test_a_part_without_a_quantity_is_not_made(saved):
    with pytest.warns(match="not made: 'A', 'C', 'D'"):
        assert read_part_values(saved("part,n\nA,\nB,2\nC,-\nD,0\n")) == {"B": 2}


@pytest.mark.parametrize(
    ("heading", "minutes"),
    [("Rate (bottles/h)", 0.5), ("pcs per minute", 1 / 120), ("szt./godz.", 0.5), ("BPH", 0.5)],
)
def test_a_rate_is_inverted(saved, heading, minutes):
    with pytest.warns(match="is a rate, so it was inverted"):
        times = read_part_values(saved(f"part,{heading}\nA,120\nB,60\n"), unit="min")
    assert times == pytest.approx({"A": minutes, "B": 2 * minutes})


def test_a_rate_of_zero_is_refused(saved):
    with pytest.raises(InputError, match=r"Row 3, column 2 \(part 'B'\): '0' is no rate"):
        read_part_values(saved("part,pcs/h\nA,120\nB,0\n"), unit="min")


@pytest.mark.parametrize("heading", ["Speed", "min per 100 pcs"])
def test_a_heading_that_may_not_be_a_time_of_one_piece_is_told_of(saved, heading):
    with pytest.warns(match=f"The numbers under '{heading}' were read as"):
        read_part_values(saved(f"part,{heading}\nA,120\nB,60\n"), unit="min", column=heading)


@pytest.mark.parametrize("total", ["Total", "Kitchen Total", ""])
def test_a_total_is_no_part(saved, total):
    with pytest.warns(match="Left out: row 4"):
        assert read_part_values(saved(f"part,n\nA,1\nB,2\n{total},3\n")) == {"A": 1, "B": 2}


@pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")
@pytest.mark.parametrize(
    ("heading", "cell"), [("min per 100 pcs", 50), ("Takt [s/Stk]", 30), ("1000 pcs/h", 0.12)]
)
def test_a_heading_may_count_many_pieces_or_seconds_for_each(saved, heading, cell):
    read = read_part_values(saved(f"part,{heading}\nA,{cell}\n"), unit="min", column=heading)
    assert read == {"A": pytest.approx(0.5)}
