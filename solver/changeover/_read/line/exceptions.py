"""Exceptions: the first that matches a changeover sets its time."""

import os
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from changeover._core.errors import FAULTS_SHOWN, InputError
from changeover._core.problem import Matrix
from changeover._core.text import count
from changeover._read.cells.times import parse
from changeover._read.cells.words import DATE, FROM, TIME, TO, says, words
from changeover._read.container import Container
from changeover._read.files.content import called, naming, rewording
from changeover._read.files.grid import Cell, Grid, quoted
from changeover._read.layouts.in_memory import frame_grid, is_frame
from changeover._read.layouts.long.machines import chosen_rows, unchosen_machines
from changeover._read.layouts.long.roles import Roles, by_headings, time_column
from changeover._read.layouts.long.times import times_down
from changeover._read.layouts.table import NoTableError, Remarks, rows_under
from changeover._read.line.file import MOST, LineFile, too_many
from changeover._read.line.parts import Parts
from changeover._read.line.reader import ANY_TABLE, LineReader
from changeover._read.line.selectors import Mask, Picker
from changeover._read.line.times.total import Exceptions
from changeover._read.line.values import Column
from changeover._read.options import Options
from changeover._read.toml import Keys, dotted

_PRIORITY = frozenset({"priority", "prio", "priorytet", "prioritat", "prioritaet"})


class Stated(NamedTuple):
    """One exception, at `keys` of the line file, or in a `row` of the table there."""

    origin: object
    target: object
    time: float
    keys: Keys
    row: str = ""


def read_exceptions(file: LineReader, picker: Picker) -> Exceptions | None:
    """The key `exceptions`: a list of them, or a table."""
    stated: list[Stated] = []
    if not file.names_exceptions():
        for k, each in enumerate(file.document.get("exceptions", [])):
            if file.is_sound(*(keys := ("exceptions", k))):
                time = file.time((*keys, "time"), each["time"])
                stated.append(Stated(each.get("from", {}), each.get("to", {}), time, keys))
    elif file.is_sound("exceptions"):
        with file.noting("exceptions"):
            known = ("sheet", "column", "where", "codes", *ANY_TABLE)
            source, own = file.source(file.document["exceptions"], known)
            stated = _in_table(file, source, file.options_for(own), picker.parts)
    return _resolve(file, stated, picker) if stated else None


def _resolve(file: LineFile, stated: Sequence[Stated], picker: Picker) -> Exceptions:
    """Give each changeover its first exception. Pairs are bits, so a wide one costs little."""
    m = len(picker.parts.names)
    first = np.full((m, m), -1, np.int32)
    still_open = _bits(~np.eye(m, dtype=np.bool_))
    idle: list[tuple[Stated, bool]] = []
    for k, each in enumerate(stated):
        with file.noting(*each.keys), rewording(partial(_at, each)):
            origins, targets = picker.pick(each.origin), picker.pick(each.target)
            rows = np.flatnonzero(origins)
            taken = still_open[rows] & _bits(targets)
            picker.spend(5 * taken.size)
            row, word = np.nonzero(taken)
            if len(row):
                still_open[rows] ^= taken
                bits = np.unpackbits(taken[row, word].view(np.uint8)).view(np.bool_)
                hit, bit = np.divmod(np.flatnonzero(bits), 64)
                first[rows[row][hit], word[hit] * 64 + bit] = k
            else:
                n_pairs = len(rows) * targets.sum() - (origins & targets).sum()
                idle.append((each, n_pairs > 0))
    for each, shadowed in idle[:FAULTS_SHOWN]:
        lacks = [*picker.unknown(each.origin), *picker.unknown(each.target)][:2]
        why = "earlier ones take all its changeovers" if shadowed else "it matches no changeover"
        file.tell(each.keys, _at(each, " ".join([f"this exception is unused: {why}.", *lacks])))
    if rest := idle[FAULTS_SHOWN:]:
        file.tell(("exceptions",), f"{count(len(rest), 'more exception')} had no use.")
    names = (each.row.rpartition(os.sep)[2] or dotted(*each.keys) for each in stated)
    return Exceptions(first, np.array([each.time for each in stated]), tuple(names))


def _at(exception: Stated, message: str) -> str:
    return f"{exception.row}: {message}" if exception.row else message


def _bits(mask: Mask) -> Any:
    packed = np.packbits(mask, axis=-1)
    whole = np.zeros((*packed.shape[:-1], -(-packed.shape[-1] // 8) * 8), np.uint8)
    whole[..., : packed.shape[-1]] = packed
    return whole.view(np.uint64)


def _in_table(file: LineReader, source: Any, options: Options, parts: Parts) -> list[Stated]:
    """A long table. A heading such as "from shade" selects by that attribute."""
    container, remarks = Container(), Remarks()
    with naming(source):
        if is_frame(source):
            grid, roles = _find(frame_grid(source))
        else:
            grid, roles = container.search(container.open(source, options), _find)
        remarks.notices += container.notices
        assert roles.header is not None
        header = grid.rows[roles.header]
        rows = rows_under(grid, roles.header)
        if len(rows) > MOST["exceptions"]:
            raise InputError(too_many(len(rows), "exceptions"))
        remarks.leave_others(grid, [roles.header, *rows])
        if not rows:
            file.remark(("exceptions",), remarks)
            return []
        ends = [
            _selecting(header, *end, parts) for end in ((roles.origin, FROM), (roles.target, TO))
        ]
        priority = [c for c, heading in enumerate(header) if says(heading, _PRIORITY)][:1]
        taken = {*ends[0], *ends[1], *priority}
        if where := options.chosen_values:
            rows, chosen = chosen_rows(grid, dict(enumerate(header)), rows, where, remarks)
            taken |= chosen
        others = {c: heading for c, heading in enumerate(header) if c not in taken}
        if machines := unchosen_machines(grid, others, rows):
            remarks.notices.append(f"All rows were read as one machine's. {machines}")
        times, unit = _times(grid, roles, rows, taken, options, remarks)
        file.note(times, unit)
        order = np.arange(len(rows))
        if priority:
            order = _by_priority(grid, rows, priority[0], options, remarks)
        if remarks.faults:
            raise InputError(*remarks.faults)
    file.remark(("exceptions",), remarks)

    def selector(r: int, columns: dict[int, str]) -> dict[str, Cell]:
        return {name: grid.cell(r, c) for c, name in columns.items() if grid.cell(r, c) != ""}

    stated = []
    for k in order.tolist():
        origin, target = (selector(rows[k], columns) for columns in ends)
        row = called(source) + grid.place(rows[k])
        stated.append(Stated(origin, target, float(times[k]), ("exceptions",), row))
    return stated


def _find(grid: Grid) -> tuple[Grid, Roles]:
    if roles := by_headings(grid):
        return grid, roles
    raise NoTableError("No row has the headings from, to and time.")


def _selecting(
    header: Sequence[Cell], found: int, side: frozenset[str], parts: Parts
) -> dict[int, str]:
    """The columns of one side, each with the attribute that it selects by."""
    known = {tuple(words(heading)): heading for heading in ("part", *parts.headings) if heading}
    columns, unknown = {}, []
    for c, heading in enumerate(header):
        said = words(heading)
        at = next((i for i in (0, len(said) - 1) if said and said[i] in side), None)
        if at is not None and not says(heading, TIME | DATE):
            rest = (*said[:at], *said[at + 1 :])
            if rest in known or not rest:
                columns[c] = known.get(rest, "part")
            else:
                unknown.append(heading)
    if not columns and len(unknown) < 2:
        return {found: "part"}  # such as "From product"
    if unknown:
        raise InputError(f"The heading {quoted(unknown[-1])} names no column of the parts.")
    if len(set(columns.values())) < len(columns):
        raise InputError(f"Several columns select as {quoted(header[found])} does. Keep one.")
    return columns


def _times(
    grid: Grid, roles: Roles, rows: list[int], taken: set[int], options: Options, remarks: Remarks
) -> tuple[Matrix, str | None]:
    heading = partial(roles.heading, grid)
    at = time_column(grid, roles, rows, options.column, taken)
    others = {c: heading(c) for c in grid.used_columns(rows) if c not in (at, *taken)}
    cells, units_at = times_down(grid, rows, at, heading(at), others, options.code_times)
    for c in sorted(others.keys() - {units_at}):
        if heading(c) == "" and c > at and grid.delimiter == ",":
            r = next(r for r in rows if grid.cell(r, c) != "")
            remarks.faults.append(
                f"{grid.place(r, c)} is under no heading. A decimal comma needs quotes here."
            )
        else:
            remarks.leave_column(grid, c, heading(c))
    read = parse(cells, remarks.context(grid, heading(at)), options, remarks.notices)
    for k in np.flatnonzero(np.isnan(read.values)).tolist():
        cause = read.causes.get(cells[k], 'is no time. Write one, or "forbidden"')
        remarks.faults.append(f"{grid.place(rows[k], at)}: {quoted(cells[k])} {cause}.")
    return read.values, read.unit


def _by_priority(grid: Grid, rows: list[int], c: int, options: Options, remarks: Remarks) -> Any:
    """The lowest number first, and equals as they stand."""
    cells = grid.column(c, rows)
    column = Column("priority", cells, lambda k: grid.place(rows[k], c), None, options.decimal)
    try:
        column.check_filled()
        return np.argsort(column.numbers(range(len(rows))), kind="stable")
    except InputError as error:
        remarks.faults += error.faults
        return np.arange(len(rows))
