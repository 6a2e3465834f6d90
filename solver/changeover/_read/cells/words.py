"""What the words of a heading mean, in English, Polish and German.

A vocabulary is a set of words in lower case and without accents, as `words` gives them.
`says(heading, FROM)` tells whether a heading holds one of them. Only headings are understood in
this way: the name of a part is never translated or changed.
"""

import re
import unicodedata
from collections.abc import Collection, Sequence

from changeover._core.problem import folded
from changeover._read.files.grid import Cell, label


def vocabulary(text: str) -> frozenset[str]:
    """The words of a text, which spaces separate."""
    return frozenset(text.split())


FROM = vocabulary(
    "from src source origin prev previous preceding predecessor before current old outgoing "
    "z ze od skad przed poprzedni poprzednia poprzednie poprzednik poprzedzajacy zrodlo "
    "von vor vorher vorganger vorgaenger quelle alt"
)
TO = vocabulary(
    "to dst dest destination target next following succeeding successor after new incoming "
    "na do dokad po nastepny nastepna nastepne nastepnik kolejny cel docelowy "
    "nach zu auf nachher nachfolger ziel neu"
)
TIME = vocabulary(
    "time times duration min mins minute minutes hour hours hrs sec secs seconds "
    "czas czasy minuty minut godz godziny sekundy "
    "zeit dauer minuten stunden std sekunden rustzeit ruestzeit umrustzeit umruestzeit"
)
CHANGEOVER = vocabulary("changeover setup przezbrojenie przezbrojenia rusten umrustung")
OTHER_WORK = vocabulary(
    "processing process run cycle piece lead wait waiting queue start end "
    "obrobki wykonania cyklu jednostkowy bearbeitungszeit stuckzeit taktzeit durchlaufzeit"
)
START = vocabulary(
    "start starts started starting begin begins began beginning starttime startdate begintime "
    "poczatek rozpoczecie rozpoczecia beginn anfang startzeit anfangszeit startdatum"
)
END = vocabulary(
    "end ends ended ending finish finished stop stopped completed completion endtime enddate "
    "stoptime koniec zakonczenie zakonczenia ende endzeit endezeit enddatum"
)
PART = vocabulary("part parts item name code czesc czesci element nazwa teil teile artikel")
PRODUCT = vocabulary("product products produkt produkty produkte detal")
# What a plant's own systems call the thing that is made.
ARTICLE = PART | PRODUCT | vocabulary("sku article material grade recipe wyrob indeks sorte")
LABELS = (
    PART
    | PRODUCT
    | vocabulary(
        "items names nazwy label labels job jobs sku skus id ids index rows columns cols nodes"
    )
)
ANY_PART = vocabulary("any anything dowolny dowolna dowolne beliebig")
MAYBE_ANY_PART = vocabulary("all other others else default wszystkie inne alle sonstige")
STEP = vocabulary("step seq sequence position pos krok kolejnosc pozycja schritt reihenfolge")
QUANTITY = vocabulary("qty quantity pieces pcs count amount ilosc sztuk szt menge anzahl stuck")
MACHINE = vocabulary(
    "machine machines line resource workcenter workcentre center centre station workstation "
    "equipment asset maszyna maszyny linia stanowisko gniazdo zasob "
    "maschine linie anlage arbeitsplatz ressource"
)
COST = vocabulary("cost costs koszt koszty kosten")
DATE = vocabulary("valid effective date updated data wazny wazne wazna datum gultig gueltig")
NUMBERING = vocabulary("id no nr lp index")
INDEX = NUMBERING | vocabulary("row unnamed line linia linie machine maszyna maschine")
UNIT = vocabulary("unit units uom jednostka jm einheit zeiteinheit")
MAYBE_TOTAL = vocabulary("min max all σ")  # or the name of a part
SUM = vocabulary(
    "total totals subtotal sum razem suma ogolem lacznie summe gesamt gesamtsumme gesamtergebnis "
    "ergebnis zwischensumme insgesamt totale totaal celkem"
)
TOTAL = SUM | MAYBE_TOTAL | vocabulary("average avg mean median srednia mittelwert durchschnitt")
NOTE = vocabulary(
    "note notes comment comments remark remarks description name source legend "
    "uwaga uwagi notatka notatki komentarz opis nazwa zrodlo legenda "
    "notiz notizen bemerkung bemerkungen anmerkung kommentar hinweis beschreibung bezeichnung "
    "legende"
)
_ASIDE = TOTAL | NOTE | UNIT | TIME | vocabulary("bearbeitungszeit")
# These may stand beside the word for an aside, as in "Grand total" or "Run time in h".
_QUALIFIERS = vocabulary(
    "grand row column processing process run cycle piece per in of h s "
    "trwania obrobki wykonania w koncowa wiersza"
)

# Beginnings of words, for headings that are written as one, such as "fromsetup".
_BEFORE_STEMS = ("from", "prev", "pred", "vor", "von", "poprzed")
_AFTER_STEMS = ("next", "succ", "nach", "folge", "nastep")
_JOINED = sorted((FROM | TO) - {"z", "ze", "zu", "na", "po", "do", "od"})  # too short to be a sign


def words(cell: Cell) -> list[str]:
    """The words of a heading, in lower case and without accents. "FromPart" has two."""
    text = label(cell).replace("UoM", "Uom").replace("j.m", "jm").replace("∑", "Σ")
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold().replace("ł", "l")
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in letters if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", text)


def says(cell: Cell, meaning: frozenset[str]) -> bool:
    """Whether the heading holds a word of this vocabulary."""
    return not meaning.isdisjoint(words(cell))


def is_aside(cell: Cell) -> bool:
    """Whether a heading is wholly that of a total, a duration or a note: "Note board" is a part."""
    return says(cell, _ASIDE) and all(w in _ASIDE or w in _QUALIFIERS for w in words(cell))


def is_total(cell: Cell) -> bool:
    """Whether a label could head a total or another summary. "Max" could also be a part."""
    return says(cell, TOTAL) and is_aside(cell)


def is_surely_total(cell: Cell) -> bool:
    """Whether a label heads a total, and is no likely name for a part."""
    return is_total(cell) and not says(cell, MAYBE_TOTAL)


def mentions_total(cell: Cell) -> bool:
    """Whether a label speaks of a total among other words, as "Mint Total" does."""
    return says(cell, TOTAL - MAYBE_TOTAL)


def is_duration(cell: Cell) -> bool:
    """Whether a heading speaks of time, also in a compound such as Umstellzeit."""
    return any(word in TIME or word.endswith(("zeit", "dauer")) for word in words(cell))


def lateness(cell: Cell) -> int:
    """A sort key for headings: below 0 for the part before, and above 0 for the part after."""
    found = words(cell)
    if "current" in found:  # it follows the previous part, and comes before the next
        return -1
    early = any(w in FROM or w.startswith(_BEFORE_STEMS) or w.endswith("from") for w in found)
    late = any(w in TO or w.startswith(_AFTER_STEMS) for w in found)
    if early == late:
        return 0
    return 2 if late else -2


def unjoined(headings: Sequence[Cell], nouns: Collection[str] = ()) -> list[Cell]:
    """The headings, with one such as "fromsetup" or "setupto" written as two words.

    The rest of the word must be known, as one of `nouns` or of a plant's usual ones, or else stand
    in a heading of each side. So "total" and "tool" stay as they are.
    """
    cuts = {c: _cuts(heading) for c, heading in enumerate(headings) if isinstance(heading, str)}
    rests_from = {rest for each in cuts.values() for side, rest in each if side in FROM}
    rests_to = {rest for each in cuts.values() for side, rest in each if side in TO}
    known = (rests_from & rests_to) | ARTICLE | CHANGEOVER | set(nouns)
    apart = {
        c: f"{side} {rest}" for c, each in cuts.items() for side, rest in each if rest in known
    }
    return [apart.get(c, heading) for c, heading in enumerate(headings)]


def _cuts(heading: str) -> list[tuple[str, str]]:
    """Each way to read a heading of one word as a side, such as "from", and a rest."""
    if not heading.isalpha() or len(found := words(heading)) != 1 or found[0] in FROM | TO:
        return []
    word = found[0]
    cuts = [(side, word.removeprefix(side)) for side in _JOINED if word.startswith(side)]
    cuts += [(side, word.removesuffix(side)) for side in ("from", "to") if word.endswith(side)]
    return [(side, rest) for side, rest in cuts if len(rest) > 1]


def is_any_word(cell: Cell) -> bool:
    """Whether a label is a word for every part, such as "any" or "(all)"."""
    return key(cell).strip("()<>[]{}") in ANY_PART | MAYBE_ANY_PART


def as_glob(cell: Cell) -> str:
    """A pattern of a regular expression or of SQL, written with * and ?: "RAL.*" is "ral*"."""
    text = key(cell).strip("()<>[]{}").removeprefix("^").removesuffix("$")
    return re.sub(r"\.\*|%", "*", text).replace(".+", "?*")


def wildcard_pattern(cell: Cell) -> str | None:
    """The pattern that a label could be. Inside one, as in 600*400, a star only multiplies."""
    pattern = "*" if is_any_word(cell) else as_glob(cell)
    return pattern if pattern.startswith(("*", "?*")) or pattern.endswith(("*", "?")) else None


def key(cell: Cell) -> str:
    """A label without its letter case and its spacing, by which two spellings are compared."""
    return folded(label(cell))
