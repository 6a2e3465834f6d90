"""The tables as lines for the terminal. The winner comes last, where a long output ends."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from rich.cells import cell_len

from changeover._commands.solve.terminal import wrapped
from changeover._commands.tables.methods.cells import MAX_TIES
from changeover._commands.tables.result import Entry, Tables
from changeover._core.text import count, number, visible
from changeover._present.summary import CHECKS
from changeover._shell import console

_ORDERS_SHOWN = 12  # parts; with more, the orders fill hundreds of lines
_WIDTH = 100
_MARKS = {
    "infeasible": "x marks what is proved impossible.",
    "feasible": "<= marks the best found, not proved; --json and --out give each bound.",
    "unknown": "? marks where nothing was found in time.",
}


def tables_lines(tables: Tables) -> list[str]:
    """Everything that `tables` prints."""
    m, g, unit = len(tables.parts), len(tables.problem.parts), tables.problem.unit
    facts = [count(m, "part") if m == g else f"{m:,} of {count(g, 'part')}"]
    lines = ["Tables for " + ", ".join(facts + [f"times in {unit}"] * bool(unit))]
    if m > 1:
        lines += ["", "Z: the least changeover of one series", *_square(tables.parts, tables._z)]
        lines += ["", *_orders(tables)]
        later = [(i, j) for at, i in enumerate(tables.parts) for j in tables.parts[at + 1 :]]
        sums = {pair: tables._there_and_back(*pair) for pair in later}
        lines += ["", "Two series: there and back", *_square(tables.parts, sums)]
    lines += ["", "The best cycle for each number of series", *_cycles(tables), ""]
    return lines + _winner(tables) + ["", *_remarks(tables)]


def _cell(entry: Entry, n_series: int = 1) -> str:
    if entry.total is None:
        return "x" if entry.proved else "?"
    return ("" if entry.proved else "<=") + number(float(entry.total / n_series))


def _square(parts: Sequence[str], entries: Mapping[tuple[str, str], Entry]) -> list[str]:
    """As many columns side by side as fit, then the next ones."""
    cells = {pair: _cell(entry) for pair, entry in entries.items()}
    corner = "start \\ end"
    margin = max(cell_len(visible(label)) for label in (corner, *parts))
    blocks: list[list[str]] = []
    used = _WIDTH
    for end in (end for end in parts if any((start, end) in cells for start in parts)):
        column = (visible(end), *(cells.get((start, end), "") for start in parts))
        used += (width := 2 + max(map(cell_len, column)))
        if used > _WIDTH:
            blocks.append([])
            used = margin + width
        blocks[-1].append(end)
    lines = []
    for ends in blocks:
        rows = [[start, *(cells.get((start, end), "") for end in ends)] for start in parts]
        filled = [row for row in rows if any(row[1:])]
        lines += ["", *console.table([corner, *ends], filled, "<" + ">" * len(ends))]
    return lines[1:]


def _orders(tables: Tables) -> list[str]:
    if len(tables.parts) > _ORDERS_SHOWN and not tables._ties:
        return ["The orders behind Z are listed by --out, --json and --ties."]
    entries = [entry for entry in tables._z.values() if entry.orders]
    width = max((len(_cell(entry)) for entry in entries), default=0)
    lines = ["The orders behind Z" + ("" if entries else ": none")]
    for entry in entries:
        lines += _listed(f"  {_cell(entry):>{width}}  ", entry.orders, tables._ties and entry.cut)
    return lines


def _listed(lead: str, orders: Iterable[Sequence[str]], cut: bool) -> list[str]:
    lines: list[str] = []
    tied = "or  ".rjust(len(lead))
    for n, order in enumerate(orders, 1):
        lines += wrapped(tied if lines else lead, order)
        if cut and n == MAX_TIES:
            return [*lines, f"{' ' * len(lead)}... the list is cut at {MAX_TIES}"]
    return lines + [f"{' ' * len(lead)}... others may tie"] * (cut and bool(lines))


def _cycles(tables: Tables) -> list[str]:
    winner, bounded = tables.winner, not all(each.proved for each in tables._cycles.values())
    rows = [
        (
            f"{'*' * (n == winner)} {n}",
            _cell(entry),
            _cell(entry, n),
            *[number(entry.bound and entry.bound / n)] * bounded,
        )
        for n, entry in tables._cycles.items()
    ]
    header = ("Series", "Changeover", "Per series", *["Bound"] * bounded)
    heading, *leads = console.table(header, rows, ">" * len(header))
    lines = [f"{heading}  Joints"]
    for lead, entry in zip(leads, tables._cycles.values(), strict=True):
        closed = [(*joints, f"({joints[0]})") for joints in entry.orders]
        lines += _listed(f"{lead}  ", closed, tables._ties and entry.cut) or [lead]
    return lines


def _winner(tables: Tables) -> list[str]:
    if (n := tables.winner) is None:
        proved = all(entry.proved for entry in tables._cycles.values())
        return ["No cycle exists." if proved else "No cycle was found in time."]
    cycle = tables._cycles[n]
    title = "The winner" if tables._winner_proved else "The best found, not proved"
    lines = [f"* {title}: {n} series, {_cell(cycle, n).lstrip('<=')} per series"]
    joints = cycle.orders[0]
    series = [tables._z[pair] for pair in pairwise((*joints, joints[0])) if n > 1]
    width = max((len(number(entry.changeover)) for entry in series), default=0)
    for entry in series:
        lines += wrapped(f"  {number(entry.changeover):>{width}}  ", entry.orders[0])
    return lines


def _remarks(tables: Tables) -> list[str]:
    entries = [*tables._z.values(), *tables._cycles.values()]
    statuses = {entry.status for entry in entries}
    proved = sum(entry.proved for entry in entries)
    share = (
        "Every entry is"
        if proved == len(entries)
        else f"{proved:,} of {len(entries):,} entries are"
    )
    marks = [words for status, words in _MARKS.items() if status in statuses]
    return [*marks, f"{share} proved. Check: {CHECKS[tables.check]}."]
