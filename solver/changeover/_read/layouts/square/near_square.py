"""A square whose column labels are its row labels with something added."""

import re
from itertools import takewhile

from changeover._read.cells.cell import is_text
from changeover._read.cells.words import key
from changeover._read.files.grid import Grid, quoted

_ROWS, _COLUMNS, _LABELS = 20, 4, 50  # how far to look


def differing_labels(grid: Grid) -> str | None:
    """The fault of such a square, if the grid begins with one."""
    for at, r in enumerate(grid.filled[:_ROWS]):
        for c in range(min(_COLUMNS, len(grid.rows[r]))):
            columns = [b for b in grid.used_columns([r]) if b > c][:_LABELS]
            rows = grid.filled[at + 1 : at + 1 + len(columns)]
            top, side = [key(grid.cell(r, b)) for b in columns], [*map(key, grid.column(c, rows))]
            body = [grid.cell(s, b) for s in rows for b in columns]
            if len(rows) < 2 or 4 * sum(map(is_text, body)) > len(body):
                continue
            if len({*side}) < len(side) or 2 * len({*top} & {*side}) > len(top):
                continue
            pairs = _alike(top, side)
            if len(pairs) > 1 and 2 * len(pairs) > len(top):
                b, s = columns[pairs[0][0]], rows[pairs[0][1]]
                return (
                    f"{grid.place(r, b)}: the columns' labels differ from the rows': "
                    f"{quoted(grid.cell(r, b))} heads this column, but row {s + 1} is "
                    f"{quoted(grid.cell(s, c))}. Give each part one label on both sides."
                )
    return None


def _alike(top: list[str], side: list[str]) -> list[tuple[int, int]]:
    """Each column with a row whose label it extends or shortens, or shares a core with."""
    top_cores, side_cores = _cores(top), _cores(side)
    pairs: dict[int, int] = {}
    for i, a in enumerate(top):
        for j in sorted(range(len(side)), key=lambda j: j != i):
            short, long = sorted((a, side[j]), key=len)
            extends = short and (long.startswith(short) or long.endswith(short))
            same_core = top_cores[i] and top_cores[i] == side_cores[j]
            if short != long and is_text(long) and j not in pairs and (extends or same_core):
                pairs[j] = i
                break
    return [(i, j) for j, i in pairs.items()]


def _n_shared(lists: list[list[str]]) -> int:
    return len([*takewhile(lambda column: len({*column}) == 1, zip(*lists, strict=False))])


def _cores(labels: list[str]) -> list[list[str]]:
    """The words of each label, less those with which all begin or end."""
    words: list[list[str]] = [re.findall(r"[^\W_]+", each) for each in labels]
    first, last = _n_shared(words), _n_shared([each[::-1] for each in words])
    return [each[first : len(each) - last] for each in words]
