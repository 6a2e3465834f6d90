"""Exceptions: the first that matches a changeover sets its time.

They stand in the line file itself, or in a long table whose cells are selectors. There a heading
such as "from shade" selects by that attribute, and an empty cell matches every part.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from changeover._core.errors import FAULTS_SHOWN, Fault, InputError, faults_of
from changeover._core.text import count
from changeover._read.cells.cell import is_text, is_time
from changeover._read.cells.times import Times, parse
from changeover._read.cells.words import (
    DATE,
    FROM,
    SUM,
    TIME,
    TO,
    is_any_word,
    is_surely_total,
    key,
    lateness,
    says,
    unjoined,
    vocabulary,
    wildcard_pattern,
    words,
)
from changeover._read.container import Container
from changeover._read.files.content import file_name, in_file, naming
from changeover._read.files.grid import HEAD, Cell, Grid, quoted
from changeover._read.layouts.columns import (
    Roles,
    by_headings,
    direction_guessed,
    time_column,
    times_of_rows,
)
from changeover._read.layouts.in_memory import frame_grid, is_frame
from changeover._read.layouts.rows import chosen_rows, rows_under, total_rows, unchosen_machines
from changeover._read.layouts.table import NoTableError, Remarks
from changeover._read.line.file import ANY_TABLE, MOST, LineFile, too_many
from changeover._read.line.parts import Parts
from changeover._read.line.selectors import Mask, Picker
from changeover._read.line.times import Exceptions
from changeover._read.line.values import Column
from changeover._read.options import Options
from changeover._read.toml_keys import Keys, dotted

_PRIORITY = vocabulary("priority prio priorytet prioritat prioritaet")
_KEYS = ("sheet", "range", "column", "where", "codes", *ANY_TABLE)
_SUMMARY = SUM | vocabulary("max minimum maximum count anzahl liczba")
_WORD = 64  # bits

Bits = NDArray[np.uint64]


class _Stated(NamedTuple):
    """One exception, at `keys` of the line file, or in a `row` of the table `file` there."""

    origin: object
    target: object
    time: float
    keys: Keys
    file: str = ""
    row: str = ""

    @property
    def name(self) -> str:
        """As `show --explain` calls it."""
        return str(Fault(self.row, file=Path(self.file).name)) if self.row else dotted(*self.keys)

    def located(self, fault: Fault) -> Fault:
        """The fault in this exception's row, if it has one."""
        return in_file(fault.within(self.row), self.file)


def read_exceptions(file: LineFile, picker: Picker) -> Exceptions | None:
    """The key `exceptions`: a list of them, or a table."""
    given = file.document.get("exceptions", [])
    stated: list[_Stated] = []
    if isinstance(given, list):
        for k, each in enumerate(given):
            if file.is_sound(*(keys := ("exceptions", k))):
                time = file.time((*keys, "time"), each["time"])
                stated.append(_Stated(each.get("from", {}), each.get("to", {}), time, keys))
    elif file.is_sound("exceptions"):
        with file.noting("exceptions"):
            stated = _in_table(file, given, picker.parts)
    return _resolve(file, stated, picker) if stated else None


def _resolve(file: LineFile, stated: Sequence[_Stated], picker: Picker) -> Exceptions:
    """Give each changeover its first exception, and tell of those that get none."""
    pairs = _OpenPairs(len(picker.parts.names))
    unused: list[tuple[_Stated, str]] = []
    for k, each in enumerate(stated):
        try:
            origins, targets = picker.pick(each.origin), picker.pick(each.target)
        except InputError as error:
            for fault in faults_of(error):
                file.fault(each.keys, each.located(fault))
            continue
        file.tell(each.keys, *picker.near_misses(each.origin), *picker.near_misses(each.target))
        picker.spend(pairs.work(origins))
        if not pairs.give(k, origins, targets):
            has_pairs = origins.sum() * targets.sum() > (origins & targets).sum()
            why = (
                "earlier ones take all its changeovers" if has_pairs else "it matches no changeover"
            )
            unused.append((each, why))
    for each, why in unused[:FAULTS_SHOWN]:
        lacks = [*picker.unknown(each.origin), *picker.unknown(each.target)][:2]
        hint = " ".join(lack.sentence for lack in lacks)
        told = Fault(f"this exception is unused: {why}.", suggestion=hint)
        file.tell(each.keys, str(each.located(told)))
    if rest := unused[FAULTS_SHOWN:]:
        file.tell(("exceptions",), f"{count(len(rest), 'more exception')} had no use.")
    times = np.array([each.time for each in stated])
    return Exceptions(pairs.first, times, tuple(each.name for each in stated))


class _OpenPairs:
    """The changeovers that no exception has taken. Each is a bit, so a wide one costs little."""

    def __init__(self, m: int) -> None:
        self.first = np.full((m, m), -1, np.int32)  # the exception that took each, or -1
        self._open = _bits(~np.eye(m, dtype=np.bool_))

    def work(self, origins: Mask) -> int:
        """What `give` costs, in the units of `Picker.spend`."""
        return 5 * int(origins.sum()) * int(self._open.shape[1])

    def give(self, exception: int, origins: Mask, targets: Mask) -> bool:
        """Give it the open pairs among these, and tell whether there were any."""
        rows = np.flatnonzero(origins)
        taken = self._open[rows] & _bits(targets)
        row, word = np.nonzero(taken)
        if not len(row):
            return False
        self._open[rows] ^= taken
        bits = np.unpackbits(taken[row, word].view(np.uint8)).view(np.bool_)
        hit, bit = np.divmod(np.flatnonzero(bits), _WORD)
        self.first[rows[row][hit], word[hit] * _WORD + bit] = exception
        return True


def _bits(mask: Mask) -> Bits:
    """Each row of the mask packed into whole words."""
    packed = np.packbits(mask, axis=-1)
    n_words = math.ceil(mask.shape[-1] / _WORD)
    whole = np.zeros((*packed.shape[:-1], n_words * _WORD // 8), np.uint8)
    whole[..., : packed.shape[-1]] = packed
    return whole.view(np.uint64)


def _in_table(file: LineFile, given: object, parts: Parts) -> list[_Stated]:
    """The rows of a table as exceptions, in the order in which they count."""
    source, keys = file.named_table(given, _KEYS)
    options, remarks = file.options_for(keys), Remarks()
    stated = []
    with naming(source):
        table = _ExceptionTable(*_find_table(source, options, parts, remarks), parts, remarks)
        if rows := table.rows(options):
            read = table.times(rows, options)
            file.note_unit(read.values, read.unit)
            for k in table.order(rows, options):
                origin, target = table.selectors(rows[k])
                time, place = float(read.values[k]), table.grid.place(rows[k])
                stated.append(
                    _Stated(origin, target, time, ("exceptions",), file_name(source), place)
                )
        if remarks.faults:
            raise InputError(*remarks.faults)
    file.remark(("exceptions",), remarks)
    return stated


class _Found(NamedTuple):
    grid: Grid
    roles: Roles


def _find_table(source: Any, options: Options, parts: Parts, remarks: Remarks) -> _Found:
    """The grid whose headings say from and to. Failing that, one whose columns name the parts."""
    container = Container()
    content = None if is_frame(source) else container.open(source, options)

    def search(find: Callable[[Grid, Parts], _Found]) -> _Found:
        if content is None:
            return find(frame_grid(source), parts)
        return container.search(content, lambda grid: find(grid, parts))

    try:
        found = search(_by_headings)
    except NoTableError:
        found = search(_by_names)
        remarks.notices.append(direction_guessed(*found))
    remarks.notices += container.notices
    return found


def _by_headings(grid: Grid, parts: Parts) -> _Found:
    if roles := by_headings(grid, _nouns(parts)):
        return _Found(grid, roles)
    raise NoTableError("No row has the headings from, to and time.")


def _by_names(grid: Grid, parts: Parts) -> _Found:
    """The only two columns in which most cells are parts, patterns or empty."""
    rows = grid.filled[:HEAD]

    def selects(cell: Cell) -> bool:
        return bool(parts.own.find(cell) or wildcard_pattern(cell))

    cells = {c: [*filter(None, grid.column(c, rows[1:] or rows))] for c in grid.used_columns(rows)}
    columns = [c for c, each in cells.items() if 2 * sum(map(selects, each)) > len(each)]
    if len(columns) != 2 or len(cells) < 3:
        raise NoTableError("No row has the headings from, to and time.")
    first = next(r for r in rows if any(selects(grid.cell(r, c)) for c in columns))
    above = [r for r in rows if r < first and not any(map(is_time, grid.rows[r]))]
    header = above[-1] if above and grid.width(above[-1]) > 2 else None
    origin, target = sorted(
        columns, key=lambda c: 0 if header is None else lateness(grid.cell(header, c))
    )
    return _Found(grid, Roles(header, origin, target, named=False))


def _nouns(parts: Parts) -> list[str]:
    """The parts' headings as they would stand within one word, such as "fromshade"."""
    return ["".join(words(heading)) for heading in parts.headings]


class _ExceptionTable:
    """Reads a table of exceptions. What is wrong with it goes to `remarks`."""

    def __init__(self, grid: Grid, roles: Roles, parts: Parts, remarks: Remarks) -> None:
        self.grid, self.roles, self.parts, self.remarks = grid, roles, parts, remarks
        self.header = [] if roles.header is None else list(grid.rows[roles.header])
        self.origins = self._selecting(roles.origin, FROM)
        self.targets = self._selecting(roles.target, TO)
        self.priority = next((c for c, h in enumerate(self.header) if says(h, _PRIORITY)), None)
        self.taken = {*self.origins, *self.targets}
        if self.priority is not None:
            self.taken.add(self.priority)

    def _selecting(self, found: int, side: frozenset[str]) -> dict[int, str]:
        """The columns of one side, each with the attribute that it selects by."""
        known = {"".join(words(heading)): heading for heading in ("part", *self.parts.headings)}
        known[""] = "part"
        columns, unknown = {}, []
        header = unjoined(self.header, _nouns(self.parts)) if self.roles.named else []
        for c, heading in enumerate(header):
            rest = _beside_side(heading, side)
            if rest in known:
                columns[c] = known[rest]
            elif rest is not None:
                unknown.append(self.header[c])
        if not columns and len(unknown) < 2:
            return {found: "part"}  # such as "From product"
        if unknown:
            raise InputError(f"The heading {quoted(unknown[-1])} names no column of the parts.")
        if len(set(columns.values())) < len(columns):
            raise InputError(f"Several columns select as {quoted(header[found])} does. Keep one.")
        return columns

    def rows(self, options: Options) -> list[int]:
        """Those that `where` keeps, without totals, which would match every changeover."""
        grid, remarks, header = self.grid, self.remarks, self.roles.header
        rows = list(grid.filled) if header is None else rows_under(grid, header)
        if len(rows) > MOST["exceptions"]:
            raise InputError(too_many(len(rows), "exceptions"))
        remarks.leave_others(grid, [header, *rows])
        rows = self._without_totals(rows)
        if rows and (where := options.chosen_values):
            rows, chosen = chosen_rows(grid, dict(enumerate(self.header)), rows, where, remarks)
            self.taken |= chosen
        others = {c: heading for c, heading in enumerate(self.header) if c not in self.taken}
        if machines := unchosen_machines(grid, others, rows):
            remarks.notices.append(f"All rows were read as one machine's. {machines}")
        return rows

    def _without_totals(self, rows: list[int]) -> list[int]:
        grid, selecting = self.grid, self.origins | self.targets
        columns = list(map(self.parts.column, selecting.values()))

        def selects(cell: Cell) -> bool:
            return is_any_word(cell) or any(column.find(cell) for column in columns)

        totals = sorted(total_rows(grid, rows, selecting, selects) | self._subtotals(rows))
        self.remarks.leave_rows(grid, totals)
        for r in (r for r in totals if not any(map(is_text, grid.rows[r]))):
            self.remarks.notices.append(
                f"{grid.place(r)} holds the sum of the rows above it, and was taken as their "
                "total. If it is the time of all other changeovers, write * under from and to."
            )
        kept = sorted({*rows}.difference(totals))
        if blank := [r for r in kept if {grid.cell(r, c) for c in selecting} == {""}]:
            self.remarks.notices.append(
                f"{grid.place(blank[0])} has no from and no to, so it matches every changeover. "
                "If that is meant, write * under both."
            )
        return kept

    def _subtotals(self, rows: list[int]) -> set[int]:
        """Rows that lack a side, and are called totals in a column that has no other words.

        "Subtotal" beside a part's name would otherwise match every changeover from that part.
        """
        grid, found = self.grid, set()
        for c in {*grid.used_columns(rows)} - self.origins.keys() - self.targets.keys():
            labels = set(filter(is_text, set(grid.column(c, rows))))
            if all(map(_is_summary, labels)):
                found |= {r for r in rows if grid.cell(r, c) in labels}
        return {r for r in found if not all(self.selectors(r))}

    def selectors(self, r: int) -> tuple[dict[str, Cell], dict[str, Cell]]:
        """The from and the to of one row."""
        return self._selector(r, self.origins), self._selector(r, self.targets)

    def _selector(self, r: int, columns: dict[int, str]) -> dict[str, Cell]:
        """An empty cell sets no condition. Nor does "(all)" or "any", unless a part has that."""
        cells = {name: self.grid.cell(r, c) for c, name in columns.items()}
        return {
            name: cell
            for name, cell in cells.items()
            if cell != "" and not self._means_any(name, cell)
        }

    def _means_any(self, name: str, cell: Cell) -> bool:
        if cell in self.parts.index and name == "part":
            return False
        return is_any_word(cell) and not self.parts.column(name).find(cell)

    def times(self, rows: list[int], options: Options) -> Times:
        """Each row's time."""
        grid, remarks = self.grid, self.remarks
        time = time_column(grid, self.roles, rows, options.column, self.taken)
        free = [c for c in grid.used_columns(rows) if c not in (time.at, *self.taken)]
        others = {c: self.roles.heading(grid, c) for c in free}
        cells, used, _ = times_of_rows(
            grid, rows, time, others, options, remarks, options.code_times
        )
        for c in sorted(others.keys() - used):
            if others[c] == "" and c > time.at and grid.delimiter == ",":
                r = next(r for r in rows if grid.cell(r, c) != "")
                cause = f"{grid.place(r, c)} is under no heading."
                remarks.faults.append(Fault(cause, suggestion=grid.comma_hint))
            else:
                remarks.leave_column(grid, c, others[c])
        read = parse(cells, remarks.context(grid, time.heading), options, remarks.notices)
        for k in np.flatnonzero(np.isnan(read.values)).tolist():
            blank = Fault(
                f"{quoted(cells[k])} is no time.", suggestion='Write one, or "forbidden".'
            )
            fault = read.faults.get(cells[k], blank)
            remarks.faults.append(replace(fault, place=grid.place(rows[k], time.at)))
        return read

    def order(self, rows: list[int], options: Options) -> list[int]:
        """The rows' places in the order in which they count: by priority, then from the top."""
        if (c := self.priority) is None:
            return list(range(len(rows)))
        cells = self.grid.column(c, rows)
        column = Column(
            "priority", cells, lambda k: self.grid.place(rows[k], c), None, options.decimal
        )
        try:
            column.check_cells()
            return list(np.argsort(column.numbers(range(len(rows))), kind="stable").tolist())
        except InputError as error:
            self.remarks.faults += faults_of(error)
            return []


def _beside_side(heading: Cell, side: frozenset[str]) -> str | None:
    """The other words, joined, of a heading that begins or ends with a word for this side."""
    said = words(heading)
    if not said or says(heading, TIME | DATE):
        return None
    if said[0] in side:
        return "".join(said[1:])
    return "".join(said[:-1]) if said[-1] in side else None


def _is_summary(text: Cell) -> bool:
    """Whether a label is that of a sum or a count. "Average" may be a note on a true exception."""
    return key(text).rstrip(":.") in _SUMMARY or (is_surely_total(text) and says(text, SUM))
