"""What the headings and cells of a demand mean, in English, Polish and German."""

import math
import re
from enum import Enum, auto

from changeover._read.cells.cell import Amount, amount_in, is_blank
from changeover._read.cells.units import rate_unit
from changeover._read.cells.words import (
    ARTICLE,
    LABELS,
    NOTE,
    NUMBERING,
    PRODUCT,
    QUANTITY,
    STEP,
    TIME,
    UNIT,
    mentions_total,
    says,
    vocabulary,
    words,
)
from changeover._read.demand.dates import looks_like_date
from changeover._read.files.grid import Cell, label

LONG_PERIOD = vocabulary(
    "period periods bucket week weeks wk cw month months "
    "okres tydzien tydz miesiac periode woche kw kalenderwoche monat"
)
PERIOD = LONG_PERIOD | vocabulary("day days date shift dzien data zmiana tag datum schicht")
YEAR = vocabulary("year rok jahr")
# These may stand beside the word for a period, as in "ISO week no." or "Week commencing".
_OF_A_PERIOD = (
    NUMBERING
    | YEAR
    | vocabulary(
        "iso calendar fiscal production planning plan planned due delivery start starting ending "
        "commencing beginning of number name time produkcji"
    )
)
_CALENDAR = vocabulary(
    "mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday "
    "sunday jan feb mar apr may jun jul aug sep sept oct nov dec january february march april june "
    "july august september october november december "
    "poniedzialek wtorek sroda czwartek piatek sobota niedziela styczen luty marzec kwiecien maj "
    "czerwiec lipiec sierpien wrzesien pazdziernik listopad grudzien "
    "montag dienstag mittwoch donnerstag freitag samstag sonntag januar februar marz mai juni juli "
    "oktober dezember"
)
_NUMBERED_PERIOD = re.compile(r"(\d{2,4})?(w|wk|cw|kw|d|m|p|t|week|day|month|period)\d+|\d+")
_SUMMARY = re.compile(r"q[1-4]|h[12]|ytd|fy\d*|quarter|year|kwartal|quartal|all")

_PIECES = QUANTITY | vocabulary("units bottles tins cases stuckzahl")
_WANTED = vocabulary(
    "quantities demand volume ordered required requirement forecast produced "
    "popyt zapotrzebowanie wielkosc bedarf"
)
DEMAND = _PIECES | _WANTED
# Columns of numbers that tell something about a part, or about a row, and are no demand.
_FACTS = (
    STEP
    | NUMBERING
    | UNIT - DEMAND
    | TIME
    | vocabulary(
        "rate speed price cost stock inventory safety weight size width length thickness priority "
        "moq ean gtin order batch lot capacity cena zapas waga wydajnosc preis bestand gewicht"
    )
)
_TICKS = {"x", "×", "✓", "✔", "y", "yes", "true", "tak", "ja"}
_CROSSES = {"n", "no", "false", "nie", "nein"}


class Mark(Enum):
    """What a cell without a number says of a part in a period."""

    NOT_MADE = auto()  # nothing, a dash or "no"
    MADE = auto()  # a tick, which gives no quantity
    UNREADABLE = auto()


def quantity_in(cell: Cell) -> Amount | Mark:
    """What a cell of quantities says. A word may follow the number, as in "1200 pcs"."""
    text = label(cell).casefold()
    if is_blank(cell) or text in _CROSSES:
        return Mark.NOT_MADE
    if text in _TICKS:
        return Mark.MADE
    counted = re.fullmatch(r"(.*\d) ?([^\W\d]+)\.?", text)
    found = amount_in(counted[1] if counted and says(counted[2], DEMAND) else cell)
    if not found or found.unit or not 0 <= found.value < math.inf:
        return Mark.UNREADABLE
    return found if found.value else Mark.NOT_MADE


def heads_parts(heading: Cell) -> bool:
    """Whether a heading is wholly one for a column of parts, unlike the name "Product 7"."""
    found = set(words(heading))
    return bool(found) and found <= ARTICLE | LABELS | NOTE | NUMBERING | {"number"}


def heads_periods(heading: Cell) -> bool:
    """Whether a heading is one for a column that names each row's period, such as "Week"."""
    return says(heading, PERIOD) and set(words(heading)) <= PERIOD | _OF_A_PERIOD


def heads_products(heading: Cell) -> bool:
    """Whether a heading is that of the products in a bill of materials, whose periods they are."""
    return says(heading, PRODUCT | vocabulary("model assembly parent wyrob"))


def is_a_period(heading: Cell) -> bool:
    """Whether a heading is plainly the name of one period: "Week 10", "W10", "Mon" or a date."""
    found = words(heading)
    numbered = says(heading, PERIOD) and any(word.isdecimal() for word in found)
    coded = bool(_NUMBERED_PERIOD.fullmatch("".join(found)))
    named = numbered or coded or says(heading, _CALENDAR) or looks_like_date(heading)
    return named and not mentions_total(heading)


def is_a_fact(heading: Cell) -> bool:
    """Whether a heading is that of a rate, a price or the like, whose numbers are no demand."""
    if rate_unit(heading) and not says(heading, _WANTED):  # unlike "Demand per day"
        return True
    return heading == "#" or (says(heading, _FACTS) and not says(heading, DEMAND))


def may_be_summary(heading: Cell) -> bool:
    """Whether a heading such as "Q1" or "YTD" could stand over a sum of other columns."""
    return heading == "" or any(map(_SUMMARY.fullmatch, words(heading)))


def stem(heading: Cell) -> str:
    """A heading without its numbers, which "Week 10" and "Week 11" have in common."""
    return re.sub(r"\d+", "", " ".join(words(heading))).strip()
