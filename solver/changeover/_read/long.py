"""The long table: a row for each changeover."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain

import numpy as np

from changeover._errors import InputError
from changeover._read.cells import amount, is_text, is_time
from changeover._read.grid import Cell, Grid, label, listed, quoted
from changeover._read.limits import check_parts
from changeover._read.options import Options
from changeover._read.roles import Roles, time_column
from changeover._read.table import Indices, Remarks, Table
from changeover._read.times import Context
from changeover._read.units import symbol
from changeover._read.words import UNIT, is_aside, key, words
from changeover._text import count


def long_table(grid: Grid, roles: Roles, options: Options) -> Table:
    """Collect the pairs, with the parts in their order of appearance."""
    remarks = Remarks()
    header = () if roles.header is None else grid.rows[roles.header]
    start = -1 if roles.header is None else roles.header
    remarks.leave_rows(grid, (r for r in grid.filled if r < start))
    rows = [r for r in grid.filled if r > start]
    if not rows:
        raise InputError(f"{grid.place(start)}: there are no rows under the headings.")
    time = time_column(grid, roles, rows, options.column)
    rows = _pair_rows(grid, roles, time, rows, remarks)
    if not rows:
        raise InputError(*remarks.faults or ["No row names two parts and a time."])

    def heading(c: int) -> Cell:
        return header[c] if c < len(header) else ""

    def named(c: int) -> str:
        return f"column {grid.column_name(c) if heading(c) == '' else quoted(heading(c))}"

    cells = grid.column(time, rows)
    used = grid.used_columns([*rows[:1000], *([start] if header else [])])
    for c in sorted({*used} - {roles.origin, roles.target, time}):
        units = grid.column(c, rows)
        if _holds_units(heading(c), units):
            cells = list(map(_with_unit, cells, units))
        else:
            remarks.leave_column(grid, c, heading(c))
    remarks.leave_empty(grid, rows[-1], used)
    direction = named(roles.origin), named(roles.target)
    if not roles.named and not options.transpose:
        remarks.notices.append(
            "No heading says from or to: {} was read as from and {} as to. "
            "--transpose swaps them.".format(*direction)
        )
    ends = [list(map(label, grid.column(c, rows))) for c in (roles.origin, roles.target)]
    parts, origins, targets = _number_parts(ends[0], ends[1], remarks)
    return Table(
        "long",
        parts,
        origins,
        targets,
        cells,
        lambda k: grid.place(rows[k], time),
        Context(label(heading(time)), remarks.captions, grid.delimiter),
        remarks,
        direction,
    )


def _pair_rows(grid: Grid, roles: Roles, time: int, rows: list[int], remarks: Remarks) -> list[int]:
    """The rows that give a pair. The others are asides, or faults if they may be meant as one."""
    header = None if roles.header is None else grid.rows[roles.header]
    width = len(header or grid.rows[rows[len(rows) // 2]])
    origins, targets, times = (grid.column(c, rows) for c in (roles.origin, roles.target, time))
    timed = {cell: is_time(cell) for cell in set(times)}
    seen = Counter(chain(origins, targets))
    with_time = [r for r, cell in zip(rows, times, strict=True) if timed[cell]]
    first, last = min(with_time, default=0), max(with_time, default=0)
    kept = []
    for r, origin, target, cell in zip(rows, origins, targets, times, strict=True):
        row = grid.rows[r]
        whole = origin != "" and target != ""
        if whole and timed[cell] and len(row) == width:
            kept.append(r)
            continue
        known = any(name != "" and seen[name] > 1 for name in (origin, target))
        total = not whole and any(map(is_aside, row))
        ruled = not grid.text(r).strip("-=:_ ")
        prose = not timed[cell] and not (known and (whole or grid.spaced) and len(row) <= width + 3)
        if whole and not grid.spaced and (first < r < last or label(cell)[:1].isdigit()):
            prose = False
        elif grid.spaced and len(row) != width and not known:
            prose = not (first < r < last and any(map(is_time, row)))
        if row == header or total or ruled or prose:
            remarks.leave_rows(grid, [r])
        elif not whole:
            c = roles.origin if origin == "" else roles.target
            remarks.faults.append(f"{grid.place(r, c)}: the row names no part here.")
        elif len(row) != width and (grid.spaced or _spills(row, width, time, grid.delimiter)):
            hint = "A cell with a space" if grid.spaced else "A cell with a comma"
            remarks.faults.append(
                f"{grid.place(r)} has {count(len(row), 'cell')}, not {width}: "
                f"{quoted(grid.text(r))}. {hint} needs quotes here."
            )
        else:
            kept.append(r)
    return kept


def _spills(row: Sequence[Cell], width: int, time: int, delimiter: str | None) -> bool:
    """Whether an unquoted comma may have cut a cell in two."""
    return delimiter == "," and len(row) > width and label(row[min(time + 1, width)])[:1].isdigit()


def _holds_units(heading: Cell, cells: Sequence[Cell]) -> bool:
    units = {label(cell) for cell in set(cells)} - {""}
    if any(word in UNIT for word in words(heading)):
        return any(map(symbol, units))
    return heading == "" and bool(units) and all(u.islower() and symbol(u) for u in units)


def _with_unit(cell: Cell, unit: Cell) -> Cell:
    if is_text(cell) or unit == "":
        return cell
    if isinstance(cell, float):
        return f"{cell:.16e} {unit}" if np.isfinite(cell) else cell
    found = amount(cell)
    return f"{cell} {unit}" if found and not found.unit and np.isfinite(found.value) else cell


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
    if np.median(mentions) >= 3 and (rare := [parts[i] for i in np.flatnonzero(mentions == 1)]):
        remarks.notices.append(
            f"Named in one row only, so perhaps misspelt: {listed(map(quoted, rare))}."
        )
    return parts, starts, ends
