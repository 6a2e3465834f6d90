"""The table of parts: a row for each part, and a column for each attribute."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from changeover._core.causes import PartTable
from changeover._core.errors import InputError, did_you_mean
from changeover._read.cells.cell import consecutive
from changeover._read.cells.words import (
    INDEX,
    PART,
    is_surely_total,
    key,
    says,
)
from changeover._read.container import Container
from changeover._read.files import delimited
from changeover._read.files.content import called, naming
from changeover._read.files.grid import HEAD, Grid, as_cell, label, listed, quoted
from changeover._read.files.limits import check_parts
from changeover._read.layouts.in_memory import frame_grid, is_frame
from changeover._read.layouts.long.machines import chosen_rows
from changeover._read.layouts.table import NoTableError, Remarks, rows_under
from changeover._read.line.reader import ANY_TABLE, LineReader
from changeover._read.line.values import Column
from changeover._read.options import Options
from changeover._read.toml import shown

_NAMES = PART | {"product", "products", "job", "jobs", "sku", "article", "produkt", "wyrob"}


@dataclass
class Parts:
    """The parts' names, and their columns by heading. `part` is the names' own column."""

    names: list[str]
    place: Callable[[int], str]
    headings: Sequence[str] = ()
    read: Callable[[int], Column] | None = None  # the column under a heading
    name_heading: str = "part"
    remarks: Remarks = field(default_factory=Remarks)
    table: PartTable | None = None
    _columns: dict[int, Column] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_parts(len(self.names))
        self.own = Column(self.name_heading, self.names, self.place)
        self.index: dict[str, int] = {}
        for i, name in enumerate(self.names):
            if not name:
                self.remarks.faults.append(f"{self.place(i)}: the part has no name.")
            elif (first := self.index.setdefault(name, i)) != i:
                self.remarks.faults.append(
                    f"{self.place(i)}: {quoted(name)} is named twice, first in "
                    f"{self.place(first).rpartition(': ')[2].partition(' (')[0].lower()}. "
                    "To make a part twice, give each row its own name."
                )
        self._headed: dict[str, list[int]] = {}
        for c, heading in enumerate(self.headings):
            self._headed.setdefault(key(heading), []).append(c)

    def column(self, name: str) -> Column:
        if key(name) in ("part", key(self.name_heading)):
            return self.own
        found = self._headed.get(key(name), []) if name.strip() else []
        found = [c for c in found if self.headings[c] == name] or found
        if len(found) > 1:
            raise InputError(f"the parts have {len(found)} columns headed {quoted(name)}.")
        if not found or self.read is None:
            known = [heading for heading in self.headings if heading][:200]
            hint = f" The columns are {listed(map(quoted, known), 20)}."
            if not known:
                hint = ' Name a table with a row for each part, as in parts = "parts.csv".'
            hint = did_you_mean(name[:200], (heading[:200] for heading in known)) or hint
            raise InputError(f"the parts have no column {quoted(name)}.{hint}")
        if found[0] not in self._columns:
            self._columns[found[0]] = self.read(found[0])
        return self._columns[found[0]]


class _Sheet(NamedTuple):
    grid: Grid
    header: int
    hits: int = 0  # of the wanted headings

    @property
    def fit(self) -> tuple[int, bool]:
        return self.hits, self.grid.width(self.header) > 1


def read_parts(file: LineReader) -> Parts | None:
    """The key `parts`: a list of names, or a table."""
    if (given := file.get("parts")) is None:
        return None
    with file.noting("parts"):
        if isinstance(given, list):
            parts = listed_parts(given)
        else:
            source, own = file.source(given, ("sheet", "name", "describe", "where", *ANY_TABLE))
            wanted = [name for name, _ in file.entries("attributes")]
            name, describe = own.pop("name", None), own.pop("describe", None)
            parts = _in_table(source, name, wanted, file.options_for(own))
            if describe is not None and parts.table:
                texts = zip(parts.names, map(label, parts.column(describe).cells))
                parts.table = replace(parts.table, descriptions={p: t for p, t in texts if t})
        file.remark(("parts",), parts.remarks)
        return parts
    return None


def listed_parts(given: Sequence[object]) -> Parts:
    if odd := [each for each in given if type(each) not in (str, int, float)]:
        raise InputError(f"{shown(odd[0])} is not the name of a part.")
    if not given:
        raise InputError("the list is empty.")
    return Parts([label(as_cell(each)) for each in given], lambda i: f"item {i + 1}")


def _in_table(source: Any, name: str | None, wanted: Sequence[str], options: Options) -> Parts:
    """`wanted` are the headings that tell the table's sheet, its delimiter and its first row."""
    container = Container()
    find = partial(_headed, wanted={key(each) for each in (*wanted, name or "part")})
    with naming(source):
        if is_frame(source):
            sheet = _Sheet(frame_grid(source), 0)
        elif isinstance(content := container.open(source, options), str):
            sheet = _best_split(content, find)
        else:
            fits = [find(grid).hits for grids in content for grid in grids if grid.filled]
            sheet = container.search(content, partial(_fitting, find, max(fits, default=0)))
        parts = _parts(sheet, name, wanted, called(source), options)
    parts.remarks.notices[:0] = container.notices
    return parts


def _headed(grid: Grid, wanted: set[str]) -> _Sheet:
    """The header is the row with most of the wanted headings."""
    rows = grid.filled[:HEAD]
    if not rows:
        raise InputError("The table is empty.")
    widths = {r: grid.width(r) for r in rows}
    usual = Counter(widths.values()).most_common(1)[0][0]
    hits = {r: len(wanted.intersection(map(key, grid.rows[r]))) for r in rows}
    wide = [r for r in rows if widths[r] >= min(usual, 2) or hits[r]]
    first = next((r for r in wide if widths[r] >= usual - 1), wide[0])
    header = max(wide, key=hits.__getitem__) if any(hits.values()) else first
    return _Sheet(grid, header, hits[header])


def _fitting(find: Callable[[Grid], _Sheet], best: int, grid: Grid) -> _Sheet:
    if (sheet := find(grid)).hits < best:
        raise NoTableError("It lacks the attributes' columns.")
    return sheet


def _best_split(text: str, find: Callable[[Grid], _Sheet]) -> _Sheet:
    """Lists hold commas and semicolons, and names hold spaces, so the headings must decide."""
    text, marks = delimited.delimiters(text)
    spaces = [mark for mark in (delimited.GAP, delimited.SPACE) if mark in marks]
    fits = [find(delimited.split(text, mark)) for mark in marks if mark not in spaces]
    fits = fits or [find(delimited.split(text, "\t"))]
    best = max(fits, key=lambda sheet: sheet.fit)
    if all(best.fit):
        return best
    fits = [find(delimited.split(text, mark)) for mark in spaces]
    return next((sheet for sheet in fits if sheet.hits > max(best.fit)), best)


def _parts(
    sheet: _Sheet, name: str | None, wanted: Sequence[str], prefix: str, options: Options
) -> Parts:
    grid, header, remarks = sheet.grid, sheet.header, Remarks()
    headings = [label(cell) for cell in grid.rows[header]]
    while not headings[-1]:
        headings.pop()
    rows = rows_under(grid, header)
    if rows and is_surely_total(grid.held(rows[-1])[0]):
        rows.pop()
    remarks.leave_others(grid, [header, *rows])
    if not rows:
        raise InputError(f"{grid.place(header)}: there are no parts under the headings.")
    if chosen := options.chosen_values:
        rows, _ = chosen_rows(grid, dict(enumerate(headings)), rows, chosen, remarks)
    check_parts(len(rows))
    at = _name_column(grid, headings, rows, name, wanted, remarks)
    if key(headings[at]) in map(key, wanted) and key(headings[at]) != "part" and name is None:
        remarks.notices.append(f"The first column, {quoted(headings[at])}, names the parts.")
    elif len(headings) == 1 and name is None and not says(headings[at], _NAMES):
        remarks.notices.append(f"{quoted(headings[at])} was taken as a heading, not as a part.")
    names = list(map(label, grid.column(at, rows)))
    for r in rows:
        if beyond := [cell for cell in grid.rows[r][len(headings) :] if cell != ""]:
            hint = " A list or a decimal comma needs quotes here." * (grid.delimiter is not None)
            where = f"{prefix}{grid.place(r)}: {quoted(beyond[0])} is under no heading."
            (remarks.faults if hint else remarks.notices).append(where + hint)
        elif grid.spaced and len(grid.rows[r]) != len(headings):
            remarks.faults.append(f"{prefix}{grid.place(r)} lacks a cell. Separate them by commas.")

    def place(c: int, i: int) -> str:
        part = f" (part {quoted(names[i])})" * (c != at)
        return f"{prefix}{grid.place(rows[i], c)}{part}"

    def read(c: int) -> Column:
        return Column(
            headings[c], grid.column(c, rows), partial(place, c), grid.delimiter, options.decimal
        )

    columns = {
        h: dict(zip(names, grid.column(c, rows), strict=True)) for c, h in enumerate(headings) if h
    }
    table = PartTable(columns, {}, grid.delimiter, options.decimal)
    return Parts(names, partial(place, at), headings, read, headings[at] or "part", remarks, table)


def _name_column(
    grid: Grid,
    headings: list[str],
    rows: list[int],
    name: str | None,
    wanted: Sequence[str],
    remarks: Remarks,
) -> int:
    if name is not None:
        found = [c for c, heading in enumerate(headings) if key(heading) == key(name)]
        if len(found) != 1:
            hint = f" The columns are {listed(map(quoted, filter(None, headings)), 20)}."
            raise InputError(f"name = {shown(name)} does not name one column.{hint}")
        return found[0]
    first = min(grid.used_columns(rows)[0], len(headings) - 1)
    side = list(map(label, grid.column(first, rows)))
    unnamed = headings[first] in ("", "#") or says(headings[first], INDEX)
    named = [c for c, heading in enumerate(headings) if says(heading, _NAMES)]
    if consecutive(side, "0", "1") and unnamed and first + 1 in named:
        remarks.leave_column(grid, first, headings[first])
        return first + 1
    # The first column is plainly an attribute, and another plainly the names.
    is_attribute = key(headings[first]) in map(key, wanted) and len(set(side)) < len(side)
    if is_attribute and len(named) == 1 and named != [first]:
        remarks.notices.append(f"Column {quoted(headings[named[0]])} names the parts.")
        return named[0]
    return first
