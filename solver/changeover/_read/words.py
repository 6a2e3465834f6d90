"""What headings mean, in English, Polish and German."""

import re
import unicodedata

from changeover._read.grid import Cell, label


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


FROM = _vocabulary(
    "from src source origin prev previous preceding predecessor before current old outgoing "
    "z ze od skad przed poprzedni poprzednia poprzednie poprzednik poprzedzajacy zrodlo "
    "von vor vorher vorganger vorgaenger quelle alt"
)
TO = _vocabulary(
    "to dst dest destination target next following succeeding successor after new incoming "
    "na do dokad po nastepny nastepna nastepne nastepnik kolejny cel docelowy "
    "nach zu auf nachher nachfolger ziel neu"
)
TIME = _vocabulary(
    "time times duration min mins minute minutes hour hours hrs sec secs seconds "
    "czas czasy minuty minut godz godziny sekundy "
    "zeit dauer minuten stunden std sekunden rustzeit ruestzeit umrustzeit umruestzeit"
)
CHANGEOVER = _vocabulary("changeover setup przezbrojenie przezbrojenia rusten umrustung")
DATE = _vocabulary("valid effective date updated data wazny wazne wazna datum gultig gueltig")
INDEX = _vocabulary("id no nr lp index row unnamed line linia linie machine maszyna maschine")
UNIT = _vocabulary("unit units uom jednostka jm einheit")
TOTAL = _vocabulary(
    "total totals subtotal sum average avg mean min max razem suma ogolem lacznie srednia "
    "summe gesamt gesamtsumme gesamtergebnis mittelwert durchschnitt"
)
NOTE = _vocabulary(
    "note notes comment comments remark remarks description name source "
    "uwaga uwagi notatka notatki komentarz opis nazwa zrodlo "
    "notiz notizen bemerkung bemerkungen anmerkung kommentar hinweis beschreibung bezeichnung"
)
_ASIDE = TOTAL | NOTE | UNIT | TIME | _vocabulary("bearbeitungszeit")
_QUALIFIERS = _vocabulary(
    "grand row column processing process run cycle piece per in of h s all "
    "trwania obrobki wykonania w koncowa wiersza"
)


def words(cell: Cell) -> list[str]:
    """The words of a heading, in lower case and without accents."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label(cell)).casefold().replace("ł", "l")
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", text)


def says(cell: Cell, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words(cell))


def is_aside(cell: Cell) -> bool:
    """Whether a heading is wholly that of a total, a duration or a note: "Note board" is a part."""
    return says(cell, _ASIDE) and all(w in _ASIDE or w in _QUALIFIERS for w in words(cell))


def key(cell: Cell) -> str:
    """A label without its letter case and its spacing."""
    return " ".join(unicodedata.normalize("NFC", label(cell)).casefold().split())
