"""What headings mean, in English, Polish and German."""

import re
import unicodedata

from changeover._core.problem import folded
from changeover._read.files.grid import Cell, label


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
OTHER_WORK = _vocabulary(
    "processing process run cycle piece lead wait waiting queue start end "
    "obrobki wykonania cyklu jednostkowy bearbeitungszeit stuckzeit taktzeit durchlaufzeit"
)
PART = _vocabulary("part parts item name code czesc czesci element nazwa teil teile artikel")
PRODUCT = _vocabulary("product products produkt produkty produkte detal")
LABELS = (
    PART
    | PRODUCT
    | _vocabulary(
        "items names nazwy label labels job jobs sku skus id ids index rows columns cols nodes"
    )
)
STEP = _vocabulary("step seq sequence position pos krok kolejnosc pozycja schritt reihenfolge")
QUANTITY = _vocabulary("qty quantity pieces pcs count amount ilosc sztuk szt menge anzahl stuck")
MACHINE = _vocabulary(
    "machine machines line resource workcenter workcentre center centre station workstation "
    "equipment asset maszyna maszyny linia stanowisko gniazdo zasob "
    "maschine linie anlage arbeitsplatz ressource"
)
COST = _vocabulary("cost costs koszt koszty kosten")
DATE = _vocabulary("valid effective date updated data wazny wazne wazna datum gultig gueltig")
NUMBERING = _vocabulary("id no nr lp index")
INDEX = NUMBERING | _vocabulary("row unnamed line linia linie machine maszyna maschine")
UNIT = _vocabulary("unit units uom jednostka jm einheit zeiteinheit")
MAYBE_TOTAL = _vocabulary("min max all σ")  # or the name of a part
TOTAL = MAYBE_TOTAL | _vocabulary(
    "total totals subtotal sum average avg mean median razem suma ogolem lacznie srednia "
    "summe gesamt gesamtsumme gesamtergebnis ergebnis mittelwert durchschnitt totale totaal celkem"
)
NOTE = _vocabulary(
    "note notes comment comments remark remarks description name source legend "
    "uwaga uwagi notatka notatki komentarz opis nazwa zrodlo legenda "
    "notiz notizen bemerkung bemerkungen anmerkung kommentar hinweis beschreibung bezeichnung "
    "legende"
)
_ASIDE = TOTAL | NOTE | UNIT | TIME | _vocabulary("bearbeitungszeit")
_QUALIFIERS = _vocabulary(
    "grand row column processing process run cycle piece per in of h s "
    "trwania obrobki wykonania w koncowa wiersza"
)


def words(cell: Cell) -> list[str]:
    """The words of a heading, in lower case and without accents."""
    text = label(cell).replace("UoM", "Uom").replace("j.m", "jm").replace("∑", "Σ")
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold().replace("ł", "l")
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in letters if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", text)


def says(cell: Cell, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words(cell))


def is_aside(cell: Cell) -> bool:
    """Whether a heading is wholly that of a total, a duration or a note: "Note board" is a part."""
    return says(cell, _ASIDE) and all(w in _ASIDE or w in _QUALIFIERS for w in words(cell))


def is_total(cell: Cell) -> bool:
    return says(cell, TOTAL) and is_aside(cell)


def is_surely_total(cell: Cell) -> bool:
    return is_total(cell) and not says(cell, MAYBE_TOTAL)


def is_duration(cell: Cell) -> bool:
    """Whether a heading speaks of time, also in a compound such as Umstellzeit."""
    return any(word in TIME or word.endswith(("zeit", "dauer")) for word in words(cell))


def lateness(cell: Cell) -> int:
    """Below 0 for a heading of the part before and above 0 for the part after, even if glued."""
    found = words(cell)
    if "current" in found:  # it follows the previous part, and comes before the next
        return -1
    before = ("from", "prev", "pred", "vor", "von", "poprzed")
    after = ("next", "succ", "nach", "folge", "nastep")
    early = any(w in FROM or w.startswith(before) or w.endswith("from") for w in found)
    late = any(w in TO or w.startswith(after) for w in found)
    return 2 * (late - early)


def key(cell: Cell) -> str:
    """A label without its letter case and its spacing."""
    return folded(label(cell))
