"""The long table: a row for each changeover, with its from, its to and its time."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from changeover._core.errors import Fault, InputError
from changeover._core.options.declaration import flag
from changeover._core.text import count
from changeover._read.cells.cell import is_time
from changeover._read.cells.words import (
    MAYBE_ANY_PART,
    NOTE,
    TOTAL,
    is_any_word,
    is_surely_total,
    key,
    says,
    wildcard_pattern,
)
from changeover._read.files.content import check_parts
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.layouts.columns import (
    Roles,
    TimeColumn,
    direction_guessed,
    time_column,
    times_of_rows,
)
from changeover._read.layouts.rows import chosen_rows, is_rule, unchosen_machines
from changeover._read.layouts.table import Indices, Remarks, Table
from changeover._read.options import Options

_USUAL_ROWS = 1000  # that show which columns are in use


def long_table(grid: Grid, roles: Roles, options: Options) -> Table:
    """Collect the pairs, with the parts in their order of appearance."""
    remarks = Remarks()
    rows, chosen = rows_chosen(grid, roles.header, options, remarks)
    time = time_column(grid, roles, rows, options.column, chosen)
    rows = _PairRows(grid, roles, time, rows).sift(remarks)
    if not rows:
        raise InputError(*remarks.faults or [Fault("No row names two parts and a time.")])

    headings = headings_over(grid, roles.header, rows)
    taken = {roles.origin, roles.target, time.at, *chosen}
    others = {c: heading for c, heading in headings.items() if c not in taken}
    times = times_of_rows(grid, rows, time, others, options, remarks)
    unused = leave_unused(grid, others, times.used, rows, remarks)
    if grid.delimiter == "," and time.at + 1 in others and options.column is None:
        _refuse_cut_decimals(grid, rows, time.at, others[time.at + 1], remarks)
    remarks.leave_empty(grid, rows[-1], list(headings))

    if not roles.named and not options.transpose:
        remarks.notices.append(f"{direction_guessed(grid, roles)} {flag('transpose')} swaps them.")
    origins, targets = (
        list(map(label, grid.column(c, rows))) for c in (roles.origin, roles.target)
    )
    unit_source = ""
    if times.units_at is not None:
        unit_source = f"{grid.column_called(times.units_at, others[times.units_at])} for"
    table = Table(
        "long",
        *number_parts(origins, targets, remarks),
        times.cells,
        lambda k: grid.place(rows[k], time.at),
        remarks.context(grid, time.heading, unit_source),
        remarks,
        roles.called(grid),
        is_guessed=not roles.named,
        other_columns=lambda: (
            (heading or grid.column_name(c), grid.column(c, rows)) for c, heading in unused.items()
        ),
    )
    if wildcards := _wildcards(table, options):
        raise InputError(_wildcard_fault(table, wildcards, grid, roles, rows))
    return table


def rows_chosen(
    grid: Grid, header: int | None, options: Options, remarks: Remarks
) -> tuple[list[int], set[int]]:
    """The rows under the headings that --where keeps, and the columns that it names."""
    start = -1 if header is None else header
    remarks.leave_rows(grid, (r for r in grid.filled if r < start))
    rows = [r for r in grid.filled if r > start]
    if not rows:
        raise InputError(Fault("there are no rows under the headings.", grid.place(start)))
    if not options.chosen_values:
        return rows, set()
    headings = headings_over(grid, header, rows)
    return chosen_rows(grid, headings, rows, options.chosen_values, remarks)


def headings_over(grid: Grid, header: int | None, rows: list[int]) -> dict[int, Cell]:
    """Each column that is in use, with its heading or ""."""
    if header is None:
        return dict.fromkeys(grid.used_columns(rows[:_USUAL_ROWS]), "")
    return {c: grid.cell(header, c) for c in grid.used_columns([header, *rows[:_USUAL_ROWS]])}


def leave_unused(
    grid: Grid, headings: Mapping[int, Cell], used: set[int], rows: list[int], remarks: Remarks
) -> dict[int, Cell]:
    """Note and return the columns that are not read. One of them may name several machines."""
    unused = {c: heading for c, heading in headings.items() if c not in used}
    for c, heading in unused.items():
        remarks.leave_column(grid, c, heading)
    remarks.machines = unchosen_machines(grid, unused, rows)
    return unused


class _PairRows:
    """Tells the rows that give a pair from titles, subtotals and broken rows."""

    def __init__(self, grid: Grid, roles: Roles, time: TimeColumn, rows: list[int]) -> None:
        self.grid, self.roles, self.time, self.rows = grid, roles, time.at, rows
        self.header = None if roles.header is None else grid.rows[roles.header]
        self.width = len(self.header or grid.rows[rows[len(rows) // 2]])
        self.origins, self.targets = (grid.column(c, rows) for c in (roles.origin, roles.target))
        self.mentions = Counter(chain(self.origins, self.targets))
        check_parts(len(self.mentions), spare=20_000)  # subtotals and misspellings are among them

        cells = grid.column(time.at, rows)
        is_given = {cell: time.is_given(cell) for cell in set(cells)}
        self.has_time = list(map(is_given.__getitem__, cells))
        timed = list(compress(rows, self.has_time)) or [0]
        self.among_times = range(timed[0] + 1, timed[-1])
        self.totals = self._total_labels()

    def _total_labels(self) -> set[Cell]:
        """Labels such as "Total" that, unlike a part, do not meet others on both sides."""
        called = {name for name in self.mentions if is_surely_total(name)}
        if not called:
            return set()
        pairs = [(a, b) for a, b in zip(self.origins, self.targets, strict=True) if a != b]
        return called - ({a for a, _ in pairs} & {b for _, b in pairs})

    def sift(self, remarks: Remarks) -> list[int]:
        """The rows that give a pair. Another is left out, or a fault if it may be meant as one."""
        grid, kept = self.grid, []
        for r, origin, target, has_time in zip(
            self.rows, self.origins, self.targets, self.has_time, strict=True
        ):
            ends = origin, target
            is_whole = has_time and "" not in ends and len(grid.rows[r]) == self.width
            if is_whole and self.totals.isdisjoint(ends):
                kept.append(r)
            elif self._is_aside(r, ends, has_time):
                remarks.leave_rows(grid, [r])
            elif fault := self._fault(r, ends):
                remarks.faults.append(fault)
            else:
                kept.append(r)
        return kept

    def _is_aside(self, r: int, ends: tuple[Cell, Cell], has_time: bool) -> bool:
        """Whether a row that is not plainly a pair is a heading, a rule, a total or a note."""
        grid, row = self.grid, self.grid.rows[r]
        names_a_part = any(name != "" and self.mentions[name] > 1 for name in ends)
        is_subtotal = "" in ends and not names_a_part and says(grid.held(r)[0], TOTAL)
        if (
            row == self.header
            or is_rule(grid, r)
            or is_subtotal
            or not self.totals.isdisjoint(ends)
        ):
            return True
        return self._is_note(r, ends, has_time, names_a_part)

    def _is_note(self, r: int, ends: tuple[Cell, Cell], has_time: bool, names_a_part: bool) -> bool:
        """Whether a row is prose. Among the pairs, or with a digit for its time, it is a slip."""
        grid, row = self.grid, self.grid.rows[r]
        if grid.spaced:
            if len(row) != self.width and not names_a_part:
                return not (r in self.among_times and any(map(is_time, row)))
        elif "" in ends:
            return not has_time
        elif r in self.among_times or label(grid.cell(r, self.time))[:1].isdigit():
            return False
        return not has_time and not (names_a_part and len(row) <= self.width + 3)

    def _fault(self, r: int, ends: tuple[Cell, Cell]) -> Fault | None:
        """What keeps a row from being read as a pair, other than its time."""
        grid, row = self.grid, self.grid.rows[r]
        if "" in ends:
            c = self.roles.origin if ends[0] == "" else self.roles.target
            return Fault("the row names no part here.", grid.place(r, c))
        is_cut = grid.spaced or (grid.delimiter and _spills(row, self.width, self.time))
        if len(row) == self.width or not is_cut:
            return None
        mark = "a space" if grid.spaced else repr(grid.delimiter)
        return Fault(
            f"{grid.place(r)} has {count(len(row), 'cell')}, not {self.width}: "
            f"{quoted(grid.text(r))}.",
            suggestion=f"A cell that holds {mark} needs quotes.",
        )


def _spills(row: Sequence[Cell], width: int, time: int) -> bool:
    """Whether an unquoted delimiter may have cut a cell in two."""
    return len(row) > width and label(row[min(time + 1, width)])[:1].isdigit()


def _refuse_cut_decimals(
    grid: Grid, rows: list[int], time: int, next_heading: Cell, remarks: Remarks
) -> None:
    """Note each time whose decimals fell into a next column that other rows leave off."""
    is_left_off = says(next_heading, NOTE) and any(len(grid.rows[r]) == time + 1 for r in rows)
    if next_heading != "" and not is_left_off:
        return
    pieces = zip(rows, grid.column(time, rows), grid.column(time + 1, rows), strict=True)
    for r, whole, rest in pieces:
        if label(whole).isdecimal() and label(rest).isdecimal():
            remarks.fault(
                grid.place(r, time),
                f"'{whole},{rest}' could be one time or two cells.",
                "Put a decimal comma in quotes, or give the next column a heading of its own.",
            )


class Numbered(NamedTuple):
    """The parts in their order of appearance, and each row's two by their places among those."""

    parts: list[str]
    origins: Indices
    targets: Indices


def number_parts(origins: list[str], targets: list[str], remarks: Remarks) -> Numbered:
    """Number the parts that the rows name, and tell of one that is named suspiciously seldom."""
    part_of = _one_spelling(origins, targets)
    if merged := [f"{quoted(name)} as {quoted(p)}" for name, p in part_of.items() if p != name]:
        remarks.notices.append(f"Read {listed(merged)}.")
    parts = list(dict.fromkeys(part_of.values()))
    check_parts(len(parts))
    index = {part: i for i, part in enumerate(parts)}
    number = {name: index[part] for name, part in part_of.items()}
    starts, ends = (np.array([number[n] for n in side], np.int32) for side in (origins, targets))
    mentions = np.bincount(np.concatenate([starts, ends]))
    mostly_often = 2 * np.count_nonzero(mentions >= 3) > len(parts)
    if mostly_often and (rare := [parts[i] for i in np.flatnonzero(mentions == 1)]):
        remarks.notices.append(
            f"Named in one row only, so perhaps misspelt: {listed(map(quoted, rare))}."
        )
    return Numbered(parts, starts, ends)


def _one_spelling(origins: list[str], targets: list[str]) -> dict[str, str]:
    """Each label's part. Spellings that differ in case are one, unless the table sets them apart.

    It does so by a changeover between them, or by giving one pair under both spellings.
    """
    key_of = {name: key(name) for name in dict.fromkeys(chain(origins, targets))}
    first_spelling = {folded: name for name, folded in reversed(key_of.items())}
    check_parts(len(first_spelling))
    set_apart: set[str] = set()
    if len(first_spelling) < len(key_of):
        first_pair: dict[tuple[str, str], tuple[str, str]] = {}
        for pair in zip(origins, targets, strict=True):
            keys = key_of[pair[0]], key_of[pair[1]]
            earlier = first_pair.setdefault(keys, pair)
            set_apart |= {keys[i] for i in (0, 1) if earlier[i] != pair[i]}
            if keys[0] == keys[1] and pair[0] != pair[1]:
                set_apart.add(keys[0])
    return {name: name if k in set_apart else first_spelling[k] for name, k in key_of.items()}


def _wildcards(table: Table, options: Options) -> list[int]:
    """The labels that stand for many parts, and would be made as one if they were let through."""
    found = []
    for at, part in enumerate(table.parts):
        pattern = wildcard_pattern(part)
        if pattern is None or options.drops(part):
            continue
        like_a_part = _meets_every_part(table, at)
        has_letters = pattern.strip("*?") or is_any_word(part)
        if like_a_part and has_letters:
            continue
        if key(part) in MAYBE_ANY_PART or (like_a_part and _is_whole(table)):
            table.remarks.notices.append(f"{quoted(part)} was read as a part, not as a wildcard.")
        elif not pattern.strip("*?") or _covers(pattern, part, table.parts):
            found.append(at)
    return found


def _meets_every_part(table: Table, at: int) -> bool:
    leaves, enters = table.origins == at, table.targets == at
    partners = (table.targets[leaves & ~enters], table.origins[enters & ~leaves])
    return all(len(np.unique(each)) == len(table.parts) - 1 for each in partners)


def _is_whole(table: Table) -> bool:
    """Whether every pair has its row, so that a wildcard would have nothing to stand for."""
    m = len(table.parts)
    pairs = (table.origins.astype(np.int64) * m + table.targets)[table.origins != table.targets]
    return len(np.unique(pairs)) == m * (m - 1)


def _covers(pattern: str, part: str, parts: Sequence[str]) -> bool:
    """Whether other parts fit the pattern. 'Oak*' beside 'Oak' alone is a variant's name."""
    others = {key(other) for other in parts} - {key(part), pattern.strip("*? ")}
    return any(fnmatchcase(other, pattern) for other in others)


def _wildcard_fault(
    table: Table, wildcards: list[int], grid: Grid, roles: Roles, rows: list[int]
) -> Fault:
    leaves, enters = table.origins == wildcards[0], table.targets == wildcards[0]
    k = int(np.argmax(leaves | enters))
    return Fault(
        f"a wildcard is not a part: {listed(quoted(table.parts[at]) for at in wildcards)}.",
        grid.place(rows[k], roles.origin if leaves[k] else roles.target),
        suggestion="A line file takes such a table as its exceptions, beside a list of the parts: "
        "see docs/line-files.md. Or write a row for each pair, or rename it if it is a part.",
    )
