import re

import pytest

from changeover._commands.reports import outline_of
from changeover._present.outline import Moment, Share, Table, Time, cell_text
from changeover._present.terminal import lines
from tests.present.subjects import planned, subject


@pytest.mark.parametrize("name", ["plan", "tables", "60 long", "large times", "unproved plan"])
def test_what_is_printed_fits_80_columns(name):
    assert max(map(len, lines(outline_of(subject(name)).brief))) <= 80


def test_a_wide_table_goes_on_below_and_splits_no_number():
    numbers = [1234567.25 + at for at in range(20)]
    printed = lines([Table("", ["Name", *"abcdefghijklmnopqrst"], [["side panel " * 9, *numbers]])])
    assert max(map(len, printed)) <= 80
    assert list(map(float, re.findall(r"[\d.]+", "\n".join(printed)))) == numbers


def test_each_panel_names_its_rows():
    table = Table("", ["Machine", "Mode", *"abcdefgh"], [["saw", "tour", *[1234567.25] * 8]])
    assert [line.split()[:2] for line in lines([table])[1::3]] == [["saw", "tour"]] * 2


def test_a_long_order_breaks_only_between_parts():
    printed = "\n".join(lines(outline_of(planned(subject("6 long"))).brief))
    assert all(printed.count(part) == 2 for part in subject("6 long").parts)


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (Time(25 / 60, "h"), "25 min"),
        (Time(0.25, "h"), "15 min"),
        (Time(15.5277777777778, "h"), "15.5 h"),
        (Moment(3 + 5 / 60, "h"), "3:05 h"),
        (Moment(1.9999, "h"), "2:00 h"),
        (182.5, "182.5"),
        (Share(0.4612), "46.1%"),
    ],
)
def test_numbers_suit_their_use(cell, text):
    assert cell_text(cell) == text
