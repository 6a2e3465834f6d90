"""The long table: a row for each changeover."""

from collections import defaultdict
from functools import partial
from itertools import chain

import numpy as np

from changeover._core.errors import InputError
from changeover._read.cells.words import key
from changeover._read.files.grid import Grid, label, listed, quoted
from changeover._read.files.limits import check_parts
from changeover._read.layouts.long.machines import chosen_rows, unchosen_machines
from changeover._read.layouts.long.roles import Roles, time_column
from changeover._read.layouts.long.rows import cut_decimals, pair_rows
from changeover._read.layouts.long.times import times_down
from changeover._read.layouts.long.wildcards import check_wildcards
from changeover._read.layouts.table import Indices, Remarks, Table
from changeover._read.options import Options


def long_table(grid: Grid, roles: Roles, options: Options) -> Table:
    """Collect the pairs, with the parts in their order of appearance."""
    remarks = Remarks()
    heading = partial(roles.heading, grid)
    start = -1 if roles.header is None else roles.header
    remarks.leave_rows(grid, (r for r in grid.filled if r < start))
    rows = [r for r in grid.filled if r > start]
    if not rows:
        raise InputError(f"{grid.place(start)}: there are no rows under the headings.")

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

    used = grid.used_columns([*rows[:1000], *[start] * (start >= 0)])
    others = sorted({*used} - {roles.origin, roles.target, time, *chosen})
    cells, unit = times_down(grid, rows, time, heading(time), {c: heading(c) for c in others})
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
    table = Table(
        "long",
        parts,
        origins,
        targets,
        cells,
        lambda k: grid.place(rows[k], time),
        remarks.context(grid, heading(time), "" if unit is None else f"{named(unit)} for"),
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


def _number_parts(
    origins: list[str], targets: list[str], remarks: Remarks
) -> tuple[list[str], Indices, Indices]:
    """Spellings that differ in case are one part, unless the table treats them as two."""
    names = list(dict.fromkeys(chain(origins, targets)))
    spellings = defaultdict(list)
    for name in names:
        spellings[key(name)].append(name)
    check_parts(len(spellings))
    same = dict(zip(names, names, strict=True))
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
