"""Half a square, without the empty row, column or cells that would show its other half."""

import numpy as np

from changeover._core.errors import InputError
from changeover._read.cells.cell import is_text, is_time
from changeover._read.cells.words import is_aside, key
from changeover._read.files.grid import Grid, label
from changeover._read.files.limits import check_parts
from changeover._read.layouts.table import Remarks, Table, numbered, with_formats
from changeover._read.options import Options


def triangle_table(grid: Grid, options: Options) -> Table | None:
    """The table, if each row has one time more than the last, or one fewer."""
    timed: dict[int, list[int]] = {}
    for r in grid.filled:
        if columns := [c for c, cell in enumerate(grid.rows[r]) if is_time(cell)]:
            if timed and abs(len(columns) - len(next(reversed(timed.values())))) != 1:
                return None
            timed[r] = columns
    rows, lengths = list(timed), list(map(len, timed.values()))
    lower = lengths[:1] == [1]
    if len(rows) < 3 or lengths[:: 1 if lower else -1] != list(range(1, len(rows) + 1)):
        return None
    edge = {label(grid.cell(r, timed[r][-lower])) for r in rows}
    step = int(len(edge) > 1 or not edge <= {"0", "0.0", "0,0", "x", "X"})  # from the diagonal
    check_parts(m := len(rows) + step)
    places, pairs = [], []
    for i, r in enumerate(rows):
        places += [(r, c) for c in timed[r]]
        pairs += [(i + step, j) if lower else (i, i + step + j) for j in range(lengths[i])]

    side = [label(grid.held(r)[0]) for r in rows]
    above = [r for r in grid.filled if r < rows[0] and grid.width(r) >= m - 1]
    top = list(map(label, grid.held(above[-1]))) if above else []
    top[1:] = [name for name in top[1:] if not is_aside(name)]
    parts = numbered(m)
    if all(map(is_text, side)):
        # The part without a row is the first or the last of the columns.
        shared = [at for at, name in enumerate(top) if key(name) == key(side[0])]
        parts = top[shared[0] - 1 : shared[0]] + side if step and lower and shared else side
        parts = parts + top[-1:] * (step and not lower)
        inner = dict.fromkeys(map(key, parts[1:-1]))
        if top and [name for name in map(key, top) if name in inner] != list(inner):
            return None
    elif top:
        parts = top
    if len({*map(key, parts)}) != m or len(parts) != m:
        return None
    if any(is_text(cell) for r in rows for cell in grid.rows[r][timed[r][0] :]):
        return None
    if not options.symmetric:
        raise InputError(
            f"{grid.place(rows[0])}: the times that begin here form a triangle. If both directions "
            "take the same time, add --symmetric. Otherwise give each part a whole row and column."
        )
    remarks = Remarks()
    if step and not top:
        remarks.notices.append(f"The triangle was read as that of {m} parts, without its diagonal.")
    remarks.leave_others(grid, [*timed, *above[-1:]])
    origins, targets = np.array(pairs, np.int32).T
    corner = top[0] if top and top[0] not in parts else ""
    return Table(
        "square" if top or parts != numbered(m) else "bare",
        parts,
        origins,
        targets,
        with_formats(grid, [grid.cell(*at) for at in places], places),
        lambda k: grid.place(*places[k]),
        remarks.context(grid, corner),
        remarks,
    )
