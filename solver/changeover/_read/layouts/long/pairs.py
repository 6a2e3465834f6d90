"""The long table: a row for each changeover."""

from collections import defaultdict
from itertools import chain

import numpy as np

from changeover._core.errors import InputError
from changeover._read.cells.cell import with_unit
from changeover._read.cells.times import Context
from changeover._read.cells.units import are_units
from changeover._read.cells.words import OTHER_WORK, key, says
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.files.limits import check_parts
from changeover._read.layouts.long.machines import chosen_rows, unchosen_machines
from changeover._read.layouts.long.roles import Roles, time_column
from changeover._read.layouts.long.rows import cut_decimals, pair_rows
from changeover._read.layouts.long.wildcards import check_wildcards
from changeover._read.layouts.table import Indices, Remarks, Table, own_unit
from changeover._read.options import Options


def long_table(grid: Grid, roles: Roles, options: Options) -> Table:
    """Collect the pairs, with the parts in their order of appearance."""
    remarks = Remarks()
    header = () if roles.header is None else grid.rows[roles.header]
    start = -1 if roles.header is None else roles.header
    remarks.leave_rows(grid, (r for r in grid.filled if r < start))
    rows = [r for r in grid.filled if r > start]
    if not rows:
        raise InputError(f"{grid.place(start)}: there are no rows under the headings.")

    def heading(c: int) -> Cell:
        return header[c] if c < len(header) else ""

    chosen: set[int] = set()
    if where := options.chosen_values:
        headings = {c: heading(c) for c in grid.used_columns([max(start, 0), *rows[:1000]])}
        rows, chosen = chosen_rows(grid, headings, rows, where, remarks)
    time = time_column(grid, roles, rows, options.column, chosen)
    rows = pair_rows(grid, roles, time, rows, remarks)
    if not rows:
        raise InputError(*remarks.faults or ["No row names two parts and a time."])

    def named(c: int) -> str:
        return f"column {grid.column_name(c) if heading(c) == '' else quoted(heading(c))}"

    used = grid.used_columns([*rows[:1000], *([start] if header else [])])
    others = sorted({*used} - {roles.origin, roles.target, time, *chosen})
    unit = _unit_column(grid, {c: heading(c) for c in others}, time, rows)
    cells = grid.column(time, rows)
    if grid.units:
        cells = list(map(with_unit, cells, (grid.units.get((r, time), "") for r in rows)))
    if unit is not None:
        cells = list(map(with_unit, cells, grid.column(unit, rows)))
    unused = {c: heading(c) for c in others if c != unit}
    for c in unused:
        remarks.leave_column(grid, c, heading(c))
    remarks.machines = unchosen_machines(grid, unused, rows)
    if grid.delimiter == "," and time + 1 in others and options.column is None:
        remarks.faults += cut_decimals(grid, rows, time, heading(time + 1))
    remarks.leave_empty(grid, rows[-1], used)
    direction = named(roles.origin), named(roles.target)
    if not roles.named and not options.transpose:
        remarks.notices.append(
            "The headings do not say from and to: {} was read as from and {} as to. "
            "--transpose swaps them.".format(*direction)
        )
    ends = [list(map(label, grid.column(c, rows))) for c in (roles.origin, roles.target)]
    parts, origins, targets = _number_parts(ends[0], ends[1], remarks)
    unit_source = own_unit(grid) if unit is None else f"{named(unit)} for"
    table = Table(
        "long",
        parts,
        origins,
        targets,
        cells,
        lambda k: grid.place(rows[k], time),
        Context(label(heading(time)), remarks.captions, grid.delimiter, unit_source=unit_source),
        remarks,
        direction,
        other_columns=lambda: (
            (h or grid.column_name(c), grid.column(c, rows)) for c, h in unused.items()
        ),
    )
    check_wildcards(
        table,
        options,
        lambda k, first: grid.place(rows[k], roles.origin if first else roles.target),
    )
    return table


def _unit_column(grid: Grid, headings: dict[int, Cell], time: int, rows: list[int]) -> int | None:
    """The column that gives the unit of the times, and not that of another duration."""
    found = [c for c, heading in headings.items() if are_units(grid.column(c, rows), heading)]
    if time + 1 in found and not says(headings[time + 1], OTHER_WORK):
        return time + 1
    found = [c for c in found if not says(headings[c], OTHER_WORK)]
    if len(found) > 1:
        raise InputError(
            f"Columns {listed(map(grid.column_name, found))} could each hold the unit of the "
            "times. Put the right one just after them."
        )
    return found[0] if found else None


def _number_parts(
    origins: list[str], targets: list[str], remarks: Remarks
) -> tuple[list[str], Indices, Indices]:
    """Spellings that differ in case are one part, unless the table treats them as two."""
    names = list(dict.fromkeys(chain(origins, targets)))
    spellings = defaultdict(list)
    for name in names:
        spellings[key(name)].append(name)
    check_parts(len(spellings))
    if len(spellings) < len(names):
        folded = {name: key(name) for name in names}
        first: dict[tuple[str, str], tuple[str, str]] = {}
        distinct = set()
        for pair in zip(origins, targets, strict=True):
            keys = folded[pair[0]], folded[pair[1]]
            earlier = first.setdefault(keys, pair)
            distinct |= {keys[i] for i in (0, 1) if earlier[i] != pair[i]}
            if keys[0] == keys[1] and pair[0] != pair[1]:
                distinct.add(keys[0])
        same = {n: n if folded[n] in distinct else spellings[folded[n]][0] for n in names}
        if merged := [f"{quoted(n)} as {quoted(same[n])}" for n in names if same[n] != n]:
            remarks.notices.append(f"Read {listed(merged)}.")
    else:
        same = dict(zip(names, names, strict=True))
    parts = list(dict.fromkeys(same.values()))
    check_parts(len(parts))
    index = {part: i for i, part in enumerate(parts)}
    number = {name: index[part] for name, part in same.items()}
    starts, ends = (np.array([number[n] for n in side], np.int32) for side in (origins, targets))
    mentions = np.bincount(np.concatenate([starts, ends]))
    mostly_often = 2 * np.count_nonzero(mentions >= 3) > len(parts)
    if mostly_often and (rare := [parts[i] for i in np.flatnonzero(mentions == 1)]):
        remarks.notices.append(
            f"Named in one row only, so perhaps misspelt: {listed(map(quoted, rare))}."
        )
    return parts, starts, ends
