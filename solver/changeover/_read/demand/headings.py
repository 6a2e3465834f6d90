"""What the headings and cells of a demand mean, in English, Polish and German."""

import math
import re
from enum import Enum, auto
from itertools import pairwise

from changeover._core.units import symbol
from changeover._read.cells.cell import Amount, amount_in, is_blank
from changeover._read.cells.units import rate_unit
from changeover._read.cells.words import (
    ARTICLE,
    END,
    LABELS,
    MACHINE,
    NOTE,
    NUMBERING,
    PRODUCT,
    QUANTITY,
    START,
    STEP,
    TIME,
    UNIT,
    key,
    mentions_total,
    says,
    vocabulary,
    words,
)
from changeover._read.demand.dates import looks_like_date
from changeover._read.files.grid import Cell, label

MONTH = vocabulary("month months miesiac monat")
LONG_PERIOD = MONTH | vocabulary(
    "period periods bucket week weeks wk cw okres tydzien tydz periode woche kw kalenderwoche"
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
    "oktober dezember mrz okt dez sty lut kwi cze lip sie wrz paz lis gru"
)
_RELATIVE = vocabulary("this next current biezacy nastepny diese nachste aktuelle")  # week
_PAST = vocabulary("last past previous prior ostatnie poprzedni letzte")  # four weeks
# What an export says of the dates on which a row was only entered, or is only owed.
_ENTERED = ("creat", "enter", "entry", "book", "erfass", "anlage", "angelegt", "utworz", "wystaw")
_ORDERED = ("order", "auftrag", "bestell", "beleg", "zamowieni", "document")
_OWED = ("due", "deliver", "ship", "requ", "liefer", "dostaw", "termin", "eckend")
_NUMBERED_PERIOD = re.compile(r"(\d{2,4})?(w|wk|cw|kw|d|m|p|t|week|day|month|period)\d+|\d+")
_SUMMARY = re.compile(r"q[1-4]|h[12]|ytd|fy\d*|quarter|year|kwartal|quartal|all")

_PACKS = vocabulary("bottles tins cases")  # unlike "pcs", these say what is counted
_PIECES = QUANTITY | _PACKS | vocabulary("units stuckzahl")
_WANTED = vocabulary(
    "quantities demand volume ordered required requirement forecast produced "
    "popyt zapotrzebowanie wielkosc bedarf"
)
DEMAND = _PIECES | _WANTED
# The figures of which one period may have several, side by side.
_FIGURES = DEMAND | vocabulary(
    "plan planned actual actuals target orders sales fcst soll ist prognose prognoza wykonanie"
)
_WASTE = vocabulary("scrap scrapped reject rejects rejected waste defects ausschuss braki brakow")
_PRODUCTS = PRODUCT | vocabulary("model assembly parent wyrob baugruppe erzeugnis endprodukt")
_COMPONENTS = vocabulary("component components komponente bauteil skladnik")
_STATUS = vocabulary("status state stan")
# Columns of numbers that tell something about a part, or about a row, and are no demand.
_FACTS = (
    STEP
    | NUMBERING
    | TIME
    | _WASTE
    | vocabulary(
        "rate speed price cost stock inventory safety weight size width length thickness priority "
        "moq ean gtin order batch lot capacity cena zapas waga wydajnosc preis bestand gewicht "
        "plant werk auftrag zlecenie level downtime"
    )
)
# These count only as a whole heading, since a "Wall unit" or a "Hand mixer" is a product.
_WHOLE_FACTS = (UNIT - DEMAND) | {"#", "on hand", "shelf life"}
# These count anywhere in a heading, as in "Current stock available".
_SURE_FACTS = vocabulary("price stock inventory rate capacity cena zapas preis bestand")
# After a word for a fact, these show that it is meant as a fact, as in "Net weight kg".
_AFTER_A_FACT = (
    _FIGURES
    | _CALENDAR
    | PERIOD
    | UNIT
    | vocabulary(
        "per in on of at for each pro je na w net gross value "
        "eur usd gbp pln chf zl g kg t lb mm cm m ml l h s"
    )
)
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NUMBER_AND_WORD = re.compile(r"(.*\d) ?([^\W\d_]+)\.?")
# After a number, these multiply it, or are a slip for a digit, or make it a time.
_NO_MEASURES = (
    PERIOD
    | TIME
    | _CALENDAR
    | vocabulary("k m mn mio mln million millions thousand thousands tsd tys dozen o oo ooo shifts")
)
_MEASURES = _PACKS | vocabulary(
    "g kg t ton tons tonnes lb lbs l hl litres liters m m2 m3 pal pallet pallets palet paletten "
    "boxes cartons drums rolls k 000 000s 1000 1000s thousand thousands tsd tys"
)
_OF_MEASURE = vocabulary("of measure base order sales miary")
_NO_LOT = vocabulary("stock inventory hand safety min minimum max maximum per bestand zapas")
_ONE_PIECE = vocabulary("piece pc unit ea each st stk sztuka sztuki")
_NUMBER = NUMBERING | vocabulary("number nummer numer code kod")
_NAMING = ARTICLE | LABELS | NOTE | _NUMBER | _COMPONENTS | vocabulary("sach artykulu towaru")
_NUMBER_ENDING = re.compile(r"(?<=\w{4})(?:nummer|nr)$")  # as in Artikelnummer
_TICKS = {"x", "×", "✓", "✔", "y", "yes", "true", "tak", "ja"}
_CROSSES = {"n", "no", "false", "nie", "nein"}


class Mark(Enum):
    """What a cell without a number says of a part in a period."""

    NOT_MADE = auto()  # nothing, a dash or "no"
    MADE = auto()  # a tick, which gives no quantity
    UNREADABLE = auto()


def quantity_in(cell: Cell) -> Amount | Mark:
    """What a cell of quantities says. A word may follow the number: "1200 pcs" or "500 kg"."""
    text = label(cell).casefold()
    if is_blank(cell) or text in _CROSSES:
        return Mark.NOT_MADE
    if text in _TICKS:
        return Mark.MADE
    counted = _NUMBER_AND_WORD.fullmatch(text)
    is_measured = counted and not symbol(counted[2]) and not says(counted[2], _NO_MEASURES)
    found = amount_in(counted[1] if counted and is_measured else cell)
    if not found or found.unit or not 0 <= found.value < math.inf:
        return Mark.UNREADABLE
    return found if found.value else Mark.NOT_MADE


def measure_in(cell: Cell) -> str:
    """What a quantity counts, such as "kg" in "500 kg". It is empty for plain pieces."""
    counted = _NUMBER_AND_WORD.fullmatch(label(cell).casefold())
    return counted[2] if counted and not says(counted[2], (DEMAND - _PACKS) | _ONE_PIECE) else ""


def singular(measure: str) -> str:
    """The spelling that "pallet" and "pallets", or "box" and "boxes", have in common."""
    return re.sub(r"(?<=\w\w)(?:es|en|s|e)$", "", "".join(words(measure)))


def may_be_size(cell: Cell) -> bool:
    """Whether a number with a word, such as "250 ml", could describe a part and be no quantity."""
    return bool(measure_in(cell)) and not says(measure_in(cell), _PACKS)


def heads_parts(heading: Cell) -> bool:
    """Whether a heading is wholly one for a column of parts, unlike the name "Product 7"."""
    found = {_NUMBER_ENDING.sub("", word) for word in words(heading)}
    return bool(found) and found <= _NAMING


def heads_periods(heading: Cell) -> bool:
    """Whether a heading is one for a column that names each row's period, such as "Week"."""
    return says(heading, PERIOD) and set(words(heading)) <= PERIOD | _OF_A_PERIOD


def heads_products(heading: Cell) -> bool:
    """Whether a heading is that of the products in a bill of materials, whose periods they are."""
    return says(heading, _PRODUCTS)


def heads_only_products(heading: Cell) -> bool:
    """As `heads_products`, but "Model Oslo" is the name of one product, and not their heading."""
    found = {_NUMBER_ENDING.sub("", word) for word in words(heading)}
    return bool(found & _PRODUCTS) and found <= _PRODUCTS | _NUMBER | ARTICLE


def heads_quantities(heading: Cell) -> bool:
    """Whether a heading is that of what was or will be made: "Qty" or "Sollmenge", not "Scrap"."""
    in_compound = any(word.endswith("menge") for word in words(heading))
    is_waste = any(word.startswith(tuple(_WASTE)) for word in words(heading))
    return (says(heading, DEMAND) or in_compound) and not is_waste and not is_a_fact(heading)


def is_no_lot(heading: Cell) -> bool:
    """Whether a quantity is likely not one to be made, as in "Stock qty" or "Qty per case"."""
    return says(heading, _NO_LOT) and not says(heading, PERIOD)


def heads_measures(heading: Cell) -> bool:
    """Whether a column tells what each row's quantity counts, as "UoM" does."""
    found = set(words(heading))
    return found == {"me"} or (bool(found & (UNIT - DEMAND)) and found <= UNIT | _OF_MEASURE)


def in_brackets(heading: Cell) -> str:
    """All that a heading has in brackets, such as the "t" of "Week 10 (t)"."""
    return " ".join(_IN_BRACKETS.findall(label(heading)))


def measures_named(text: Cell) -> set[str]:
    """The well-known measures and multiples that a heading names, such as "kg" in "Qty (kg)"."""
    return {singular(word) for word in words(text) if word in _MEASURES}


def heads_time_of_day(heading: Cell) -> bool:
    """Whether a heading is that of the time at which a row began, and not of how long it took."""
    return heads_starts(heading) or key(heading) in ("time", "godzina", "zeit", "uhrzeit", "from")


def may_exclude_rows(heading: Cell) -> bool:
    """Whether a column tells of each row's machine or status, by which some may not belong."""
    return says(heading, MACHINE | _STATUS)


def heads_starts(heading: Cell) -> bool:
    """Whether a heading speaks of a start, also in a compound such as Eckstarttermin."""
    return says(heading, START) or "start" in label(heading).casefold()


def remoteness(heading: Cell) -> int:
    """A sort key for columns of dates: the nearer to the day on which a row is made, the lower."""
    found = words(heading)

    def speaks_of(beginnings: tuple[str, ...]) -> bool:
        return any(word.startswith(beginnings) for word in found)

    if found and set(found) <= PERIOD | {"production", "produkcji"}:
        return 0
    if heads_starts(heading):
        return 1
    is_entry = speaks_of(_ENTERED)
    if not is_entry and (says(heading, END) or speaks_of(_OWED)):
        return 3
    return 4 if is_entry or speaks_of(_ORDERED) else 2


def is_a_figure(heading: Cell) -> bool:
    """Whether a heading only says which quantity it stands over, as "Plan" or "Qty" does."""
    return bool(words(heading)) and set(words(heading)) <= _FIGURES


def without_figure(heading: Cell) -> Cell:
    """The period in a heading such as "Week 10 Plan". Any other heading stays as it is."""
    pieces = label(heading).split()
    rest = [piece for piece in pieces if not is_a_figure(piece)]
    period = " ".join(rest)
    return period if rest != pieces and _is_only_a_period(period) else heading


def when(heading: Cell) -> tuple[str, ...]:
    """The words that place a heading in time, which "Week 10" and "Week 10 hours" share."""
    return tuple(
        w for w in words(heading) if w in _CALENDAR | _RELATIVE or _NUMBERED_PERIOD.fullmatch(w)
    )


def may_be_article(heading: Cell) -> bool:
    """Whether a heading that passes for a period is as likely a product, as "P100" or "7100" is."""
    return bool(re.fullmatch(r"[dmpt]?\d{3,}", "".join(words(heading))))


def is_a_period(heading: Cell) -> bool:
    """Whether a heading is plainly the name of one period: "Week 10", "W10", "Mon" or a date."""
    return _is_only_a_period(without_figure(heading))


def _is_only_a_period(heading: Cell) -> bool:
    found = words(heading)
    numbered = says(heading, PERIOD) and any(w.isdecimal() or w in _RELATIVE for w in found)
    coded = bool(_NUMBERED_PERIOD.fullmatch("".join(found)))
    named = numbered or coded or says(heading, _CALENDAR) or looks_like_date(heading)
    return named and not mentions_total(heading) and not says(heading, _PAST)


def is_a_fact(heading: Cell) -> bool:
    """Whether a heading is that of a rate, a price or the like, whose numbers are no demand."""
    if rate_unit(heading) and not says(heading, _WANTED):  # unlike "Demand per day"
        return True
    if key(heading) in _WHOLE_FACTS:
        return True
    return says(heading, _FACTS) and not says(heading, DEMAND)


def only_sounds_like_a_fact(heading: Cell) -> bool:
    """Whether a word such as "size" is merely inside a product's name, as in "King size bed"."""
    found = words(_IN_BRACKETS.sub(" ", label(heading)))
    if not found or not says(heading, _FACTS) or says(heading, _SURE_FACTS) or rate_unit(heading):
        return False
    has_unit = says(in_brackets(heading), TIME)
    is_qualified = any(
        word in _FACTS and (following in _AFTER_A_FACT or following.isdecimal())
        for word, following in pairwise(found)
    )
    return not (has_unit or is_qualified or {found[0], found[-1]} & _FACTS)


def may_be_summary(heading: Cell) -> bool:
    """Whether a heading such as "Q1" or "YTD" could stand over a sum of other columns."""
    return heading == "" or is_a_figure(heading) or any(map(_SUMMARY.fullmatch, words(heading)))


def stem(heading: Cell) -> str:
    """A heading without its numbers, which "Week 10" and "Week 11" have in common."""
    return re.sub(r"\d+", "", " ".join(words(heading))).strip()
