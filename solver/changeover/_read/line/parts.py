"""The table of parts: a row for each part, and a column for each attribute.

Which sheet, delimiter and row of headings hold it is told by the headings that the line file asks
for: its attributes, and the columns that `name` and `describe` give.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain
from typing import Any, NamedTuple

from changeover._core.causes import PartTable
from changeover._core.errors import Fault, InputError, did_you_mean
from changeover._read.cells.cell import consecutive, is_text
from changeover._read.cells.words import (
    INDEX,
    NUMBERING,
    PART,
    QUANTITY,
    is_surely_total,
    key,
    says,
    vocabulary,
)
from changeover._read.container import Container
from changeover._read.files import delimited
from changeover._read.files.content import check_parts, file_name, naming
from changeover._read.files.grid import HEAD, Cell, Grid, as_cell, label, listed, quoted
from changeover._read.layouts.in_memory import frame_grid, is_frame
from changeover._read.layouts.rows import chosen_rows, rows_under, total_rows
from changeover._read.layouts.table import NoTableError, Remarks, with_formats
from changeover._read.line.file import ANY_TABLE, LineFile
from changeover._read.line.values import Column
from changeover._read.options import Options
from changeover._read.toml_keys import shown

_NAMES = PART | vocabulary("product products job jobs sku article produkt wyrob")
_KEYS = ("sheet", "range", "name", "describe", "where", *ANY_TABLE)
_AMOUNTS = QUANTITY | vocabulary("demand volume units cases kg tons")


class _Sheet(NamedTuple):
    """A grid that may hold the parts, and its likeliest row of headings."""

    grid: Grid
    header: int
    hits: int = 0  # of the wanted headings

    @property
    def fit(self) -> tuple[int, bool]:
        """A key by which the likelier sheet is the greater."""
        return self.hits, self.grid.width(self.header) > 1


@dataclass
class _Listing:
    """The rows of the parts in their grid, and the column of their names."""

    grid: Grid
    headings: list[str]
    rows: list[int]
    names_at: int
    file: str  # as messages name it; empty for a DataFrame
    decimal: str | None

    @cached_property
    def names(self) -> list[str]:
        return list(map(label, self.grid.column(self.names_at, self.rows)))

    def place(self, c: int, part: int) -> str:
        """Where a part's cell stands."""
        place = ": ".join(filter(None, (self.file, self.grid.place(self.rows[part], c))))
        return place if c == self.names_at else f"{place} (part {quoted(self.names[part])})"

    def column(self, c: int) -> Column:
        grid = self.grid
        percents = [
            i for i, r in enumerate(self.rows) if (r, c) in grid.percents and grid.cell(r, c)
        ]
        cells, place = grid.column(c, self.rows), partial(self.place, c)
        return Column(self.headings[c], cells, place, grid.delimiter, self.decimal, percents)

    def cells_by_part(self, c: int) -> dict[str, Cell]:
        """A column's cells, each with the unit that its number format shows."""
        cells, places = self.grid.column(c, self.rows), ((r, c) for r in self.rows)
        return dict(zip(self.names, with_formats(self.grid, cells, places, Remarks()), strict=True))


class Parts:
    """The parts' names, and their columns by heading. `own`, or "part", is that of the names."""

    def __init__(self, names: list[str], listing: _Listing | None = None) -> None:
        check_parts(len(names))
        self.names, self._listing = names, listing
        self.headings = listing.headings if listing else []
        self.descriptions: dict[str, str] = {}
        self.index: dict[str, int] = {}
        for part, name in enumerate(names):
            self.index.setdefault(name, part)
        if listing:
            heading = listing.headings[listing.names_at] or "part"
            self.own = Column(heading, names, partial(listing.place, listing.names_at))
        else:
            self.own = Column("part", names, self._row_name)
        self._columns: dict[int, Column] = {}  # each is read once, under whatever spelling
        self._named: dict[str, Column] = {}
        self._headed: dict[str, list[int]] = {}
        for c, heading in enumerate(self.headings):
            self._headed.setdefault(key(heading), []).append(c)

    def _row_name(self, part: int) -> str:
        listing = self._listing
        return listing.grid.row_name(listing.rows[part]) if listing else f"item {part + 1}"

    def faults(self) -> Iterator[Fault]:
        """Of the names that are missing or repeated."""
        for part, name in enumerate(self.names):
            if not name:
                yield Fault("the part has no name.", self.own.place(part))
            elif (first := self.index[name]) != part:
                advice = "To make a part twice, give each row its own name."
                yield self.own.fault(
                    part, f"is named twice, first in {self._row_name(first)}", advice
                )

    def column(self, name: str) -> Column:
        """The column under a heading, whose letter case counts only if two are otherwise alike."""
        if name not in self._named:
            is_own = key(name) in ("part", key(self.own.name))
            self._named[name] = self.own if is_own else self._other_column(name)
        return self._named[name]

    def _other_column(self, name: str) -> Column:
        found = self._headed.get(key(name), []) if name.strip() else []
        found = [c for c in found if self.headings[c] == name] or found
        if len(found) > 1:
            raise InputError(f"the parts have {len(found)} columns headed {quoted(name)}.")
        if not found or self._listing is None:
            raise InputError(self._no_column(name))
        if found[0] not in self._columns:
            self._columns[found[0]] = self._listing.column(found[0])
        return self._columns[found[0]]

    def _no_column(self, name: str) -> Fault:
        known = [heading[:200] for heading in self.headings if heading][:200]
        if not known:
            hint = 'Name a table with a row for each part, as in parts = "parts.csv".'
        else:
            hint = did_you_mean(name[:200], known)
            hint = hint or f"The columns are {listed(map(quoted, known), 20)}."
        return Fault(f"the parts have no column {quoted(name)}.", suggestion=hint)

    def table(self) -> PartTable | None:
        """All the columns, to stay with the problem. Of two with one heading, the first counts."""
        if (listing := self._listing) is None:
            return None
        columns: dict[str, dict[str, Cell]] = {}
        for c, heading in enumerate(self.headings):
            if heading and heading not in columns:
                columns[heading] = listing.cells_by_part(c)
        return PartTable(columns, self.descriptions, listing.grid.delimiter, listing.decimal)


def read_parts(file: LineFile) -> Parts | None:
    """The key `parts`: a list of names, or a table. None if it is missing or cannot be read."""
    if (given := file.sound("parts")) is None:
        return None
    with file.noting("parts"):
        parts = listed_parts(given) if isinstance(given, list) else _in_table(file, given)
        for fault in parts.faults():
            file.fault(("parts",), fault)
        return parts
    return None


def listed_parts(given: Sequence[object]) -> Parts:
    """Parts that have names, and no other column."""
    if odd := [each for each in given if type(each) not in (str, int, float)]:
        raise InputError(f"{shown(odd[0])} is not the name of a part.")
    if not given:
        raise InputError("the list is empty.")
    return Parts([label(as_cell(each)) for each in given])


def _in_table(file: LineFile, given: object) -> Parts:
    """The parts of the table that the key names, with their descriptions."""
    source, keys = file.named_table(given, _KEYS)
    name, describe = keys.pop("name", None), keys.pop("describe", None)
    options, container, remarks = file.options_for(keys), Container(), Remarks()
    attributes = {key(each) for each, _ in file.entries("attributes")}
    with naming(source):
        wanted = attributes | {key(name or "part"), key(describe or name or "part")}
        grid, header, _ = _find_sheet(source, container, wanted, options)
        remarks.notices += container.notices
        headings = [label(cell) for cell in grid.rows[header]]
        while not headings[-1]:
            headings.pop()
        rows = _part_rows(grid, header, headings, options, remarks)
        at = _name_column(grid, headings, rows, name, attributes, remarks)
        totals = total_rows(grid, rows, [at])
        remarks.leave_rows(grid, sorted(totals))
        rows = [r for r in rows if r not in totals]
        listing = _Listing(grid, headings, rows, at, file_name(source), options.decimal)
        _check_widths(listing, remarks)
        parts = Parts(listing.names, listing)
    file.remark(("parts",), remarks)
    if describe is not None:
        with file.noting("parts", "describe"):
            texts = zip(parts.names, map(label, parts.column(describe).cells), strict=True)
            parts.descriptions = {part: " ".join(text.split()) for part, text in texts if text}
    return parts


def _find_sheet(source: Any, container: Container, wanted: set[str], options: Options) -> _Sheet:
    if is_frame(source):
        return _Sheet(frame_grid(source), 0)
    content = container.open(source, options)
    if isinstance(content, str):
        return _best_split(content, container, wanted)
    grids = [grid for grid in chain(*content) if grid.filled]
    most_hits = max((_headed(grid, wanted).hits for grid in grids), default=0)

    def fitting(grid: Grid) -> _Sheet:
        if (sheet := _headed(grid, wanted)).hits < most_hits:
            raise NoTableError("It lacks the attributes' columns.")
        return sheet

    return container.search(content, fitting)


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


def _best_split(text: str, container: Container, wanted: set[str]) -> _Sheet:
    """Lists hold commas and semicolons, and names hold spaces, so the headings must decide."""
    text, delimiters = delimited.delimiters(text)
    spaces = [mark for mark in (delimited.GAP, delimited.SPACE) if mark in delimiters]
    marks = [mark for mark in delimiters if mark not in spaces] or ["\t"]

    def sheets(tried: list[str]) -> Iterator[_Sheet]:
        for mark in tried:
            with suppress(delimited.UnsplitError):
                yield _headed(container.split(text, mark), wanted)

    # If no mark splits the text, splitting it at the first raises the fault.
    found = list(sheets(marks)) or [_headed(container.split(text, marks[0]), wanted)]
    best = max(found, key=lambda sheet: sheet.fit)
    if all(best.fit):
        return best
    return next((sheet for sheet in sheets(spaces) if sheet.hits > max(best.fit)), best)


def _part_rows(
    grid: Grid, header: int, headings: list[str], options: Options, remarks: Remarks
) -> list[int]:
    """The rows under the headings that `where` keeps, without a last one that is called a total."""
    rows = rows_under(grid, header)
    if rows and is_surely_total(grid.held(rows[-1])[0]):
        rows.pop()
    remarks.leave_others(grid, [header, *rows])
    if not rows:
        raise InputError(Fault("there are no parts under the headings.", grid.place(header)))
    if where := options.chosen_values:
        rows, _ = chosen_rows(grid, dict(enumerate(headings)), rows, where, remarks)
    check_parts(len(rows))
    return rows


def _check_widths(listing: _Listing, remarks: Remarks) -> None:
    """In a text, a cell too many or too few puts the others under the wrong headings."""
    grid, width = listing.grid, len(listing.headings)
    for r in listing.rows:
        beyond = [cell for cell in grid.rows[r][width:] if cell != ""]
        if beyond:
            cause = f"{quoted(beyond[0])} is under no heading."
            stray = Fault(cause, grid.place(r), listing.file)
            if grid.delimiter is None:
                remarks.notices.append(str(stray))
            else:
                advice = "A list or a decimal comma needs quotes here."
                remarks.faults.append(replace(stray, suggestion=advice))
        elif grid.spaced and len(grid.rows[r]) != width:
            cause = f"{grid.place(r)} lacks a cell. Separate them by commas."
            remarks.faults.append(Fault(cause, file=listing.file))


def _name_column(
    grid: Grid,
    headings: list[str],
    rows: list[int],
    name: str | None,
    attributes: set[str],
    remarks: Remarks,
) -> int:
    """The column that `name` gives, or else the first, unless that plainly holds no names."""
    if name is not None:
        return _named(headings, name)
    first = min(grid.used_columns(rows)[0], len(headings) - 1)
    heading, cells = headings[first], list(map(label, grid.column(first, rows)))
    likelier = [c for c, other in enumerate(headings) if says(other, _NAMES) and c != first]
    only_counts = (heading in ("", "#") or says(heading, INDEX)) and consecutive(cells, "0", "1")
    if only_counts and first + 1 in likelier:
        remarks.leave_column(grid, first, heading)
        return first + 1
    # One name that is repeated is a slip, but many show that the column holds something else.
    n_repeats = len(cells) - len(set(cells))
    is_other = key(heading) in attributes or says(heading, _AMOUNTS) or 3 * n_repeats > len(cells)
    distinct = [c for c in likelier if len(set(grid.column(c, rows))) == len(rows)]
    if n_repeats and is_other and distinct and not says(heading, PART):
        remarks.notices.append(f"Column {quoted(headings[distinct[0]])} names the parts.")
        return distinct[0]
    if doubt := _doubt_on_names(grid, headings, rows, first, attributes):
        remarks.notices.append(doubt)
    return first


def _named(headings: list[str], name: str) -> int:
    found = [c for c, heading in enumerate(headings) if key(heading) == key(name)]
    if len(found) != 1:
        hint = f"The columns are {listed(map(quoted, filter(None, headings)), 20)}."
        raise InputError(Fault(f"name = {shown(name)} does not name one column.", suggestion=hint))
    return found[0]


def _doubt_on_names(
    grid: Grid, headings: list[str], rows: list[int], first: int, attributes: set[str]
) -> str | None:
    """A notice if the first column, which names the parts, seems to hold something else."""
    heading = headings[first]
    if says(heading, _NAMES) and not says(heading, _AMOUNTS):
        return None
    if len(headings) == 1:
        return f"{quoted(heading)} was taken as a heading, not as a part."
    likelier = [other for other in headings if says(other, _NAMES) and other != heading]
    are_numbers = not any(map(is_text, grid.column(first, rows))) and not says(heading, NUMBERING)
    if not (key(heading) in attributes or says(heading, _AMOUNTS) or (are_numbers and likelier)):
        return None
    example = f"{quoted(grid.cell(rows[0], first))} in {grid.row_name(rows[0])}"
    better = shown(likelier[0] if likelier else "HEADING")
    return (
        f"The first column, {quoted(heading)}, names the parts, such as {example}. "
        f"If another one does, give it beside the file, as in name = {better}."
    )
