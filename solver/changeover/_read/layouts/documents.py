"""The table in a JSON document, or in a dictionary of the same form."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from changeover._core.errors import InputError, did_you_mean
from changeover._core.rules.given import rules_given
from changeover._core.rules.stated import Rules
from changeover._core.text import count
from changeover._read.cells.cell import is_text
from changeover._read.cells.words import FROM, LABELS, TO, UNIT, key, says
from changeover._read.files.grid import Cell, Grid, as_cell, label, listed, quoted
from changeover._read.files.limits import check_cells, check_parts
from changeover._read.layouts.choose import check_long_options, find_table
from changeover._read.layouts.in_memory import is_row, python_table, rows_of
from changeover._read.layouts.long.pairs import long_table
from changeover._read.layouts.long.roles import Roles, by_headings
from changeover._read.layouts.table import Remarks, Table, block, in_order
from changeover._read.options import Options

Object = Mapping[Any, Any]

_DEEPEST = 4  # objects within objects, above the matrix
_MODES = {"path", "tour", "cycle", "campaign"}
_NO_MATRIX = (
    "No matrix was found. Expected rows of times, an object of objects of times, records of "
    "from, to and time, or an object that holds one of those."
)


class _Records(Grid):
    """The keys are its first row."""

    def place(self, r: int | None = None, c: int | None = None) -> str:
        name = "" if c is None else f", key {quoted(self.cell(0, c))}"
        return f"Record {r}{name}" if r else "The records' keys"


class _Nested(Grid):
    """Each row is an outer key, an inner key and their time."""

    def place(self, r: int | None = None, c: int | None = None) -> str:
        return "The object" if r is None else f"Under key {quoted(self.cell(r, 0))}"


def document_table(document: Any, options: Options) -> tuple[Table, str | None]:
    """The table, and the key that holds it. --sheet chooses among several keys."""
    keys = set(document) if isinstance(document, Mapping) else set()
    if {"step", "claims"} <= keys:
        raise InputError("This is a certificate, not a matrix. Check it with verify.")
    if "schema" in keys and "times" not in keys and keys & _MODES:
        raise InputError("This is a result, not a matrix. Check it with verify.")
    found = dict(_matrices(document, (), {}))
    names = {".".join(path): path for path in found}
    if options.sheet is not None and () not in found:
        asked = key(str(options.sheet))
        chosen = [path for name, path in names.items() if asked in map(key, (name, *path))]
        if not chosen and found:
            raise InputError(
                f"--sheet: no matrix has the key {options.sheet!r}."
                f"{did_you_mean(asked, names)} The keys are {listed(map(quoted, names), 20)}."
            )
        found = {path: found[path] for path in chosen}
    if len(found) > 1:
        several = listed((quoted(".".join(path)) for path in found), 20)
        raise InputError(f"Several keys hold a matrix: {several}. Choose one with --sheet.")
    if not found:
        raise InputError(_NO_MATRIX)
    ((path, (matrix, beside)),) = found.items()
    table = _table(matrix, path[-1] if path else "", beside, options)
    check_long_options(table, options)
    return table, ".".join(path) or None


def _matrices(
    value: Any, path: tuple[str, ...], beside: Object
) -> Iterator[tuple[tuple[str, ...], tuple[Any, Object]]]:
    """Each matrix by the keys that lead to it, with the other keys of the objects around it."""
    if _is_matrix(value, alone=not path):
        yield path, (value, beside)
    elif isinstance(value, Mapping) and len(path) < _DEEPEST:
        shown = _is_shown(value)
        for name, inner in value.items():
            if (name == "times" or not shown) and (
                is_row(inner) or isinstance(inner, Mapping) or hasattr(inner, "shape")
            ):
                others = {**beside, **value}
                del others[name]
                yield from _matrices(inner, (*path, str(name)), others)


def _is_shown(document: Object) -> bool:
    """Whether `show --json` wrote it, in which case null is forbidden."""
    return {"schema", "parts", "forbidden"} <= document.keys()


def _is_matrix(value: Any, alone: bool) -> bool:
    """Among other keys, a list of jobs or of coordinates must not pass for one."""
    if isinstance(value, Mapping):
        rows = list(value.values())
        if rows and all(isinstance(row, Mapping) and _is_flat(row.values()) for row in rows):
            inner = set(map(key, map(str, chain(*rows))))
            shares = not inner.isdisjoint(map(key, map(str, value)))
            return shares or _has_roles(value) or _has_roles(rows[0]) or (alone and bool(inner))
        lists = len(rows) > 1 and all(is_row(row) and _is_flat(row) for row in rows)
        return lists and (_has_roles(value) or all(len(row) == len(rows) for row in rows))
    if getattr(value, "ndim", None) == 2:
        return True
    if not is_row(value) or not len(value):
        return False
    if all(isinstance(row, Mapping) for row in value):
        return alone or _has_roles(value[0])
    if not all(map(is_row, value)):
        return False
    width = max(map(len, value))
    timed = not all(is_text(as_cell(cell)) for cell in value[-1])
    return alone or (timed and (width > 2 or width == len(value)))


def _is_flat(values: Any) -> bool:
    return not any(isinstance(value, Mapping | list | tuple) for value in values)


def _has_roles(names: Object) -> bool:
    return by_headings(Grid([list(map(as_cell, names))])) is not None


def _table(matrix: Any, name: str, beside: Object, options: Options) -> Table:
    beside = dict(beside)
    shown = _is_shown(beside)
    unit = next((k for k, v in beside.items() if says(str(k), UNIT) and isinstance(v, str)), None)
    if isinstance(matrix, Mapping):
        table = _object_table(matrix, options)
    elif hasattr(matrix, "columns"):
        table = python_table(matrix, options)
    elif isinstance(matrix[0], Mapping):
        table = _record_table(matrix, options)
    else:
        rows = rows_of(matrix)
        if shown:
            rows = [["x" if cell == "" else cell for cell in row] for row in rows]
        table = _row_table(rows, beside, options)
    table = table._replace(
        unit=beside.pop(unit, "").strip() or None,
        context=table.context._replace(heading=table.context.heading or name),
    )
    if stated := beside.get("constraints") if shown else None:
        table = table._replace(rules=_rules(stated, table.parts))
    if not shown:
        table.remarks.left_out += [f"key {quoted(str(other))}" for other in beside]
    return table


def _rules(stated: Any, parts: Sequence[str]) -> Rules:
    if not (isinstance(stated, Mapping) and stated.keys() <= {"before", "together", "no_joint"}):
        raise InputError("Key 'constraints' takes an object of before, together and no_joint.")
    return rules_given(parts, **stated)


def _row_table(rows: list[list[Cell]], beside: dict[Any, Any], options: Options) -> Table:
    """Rows of times, and the labels that stand beside them, which are taken from `beside`."""
    columns = beside.get("columns", ())
    if is_row(columns) and _has_roles(dict.fromkeys(map(str, columns))):
        beside.pop("index", None)
        return find_table(_Records([*rows_of([beside.pop("columns")]), *rows]), options)
    lists = {name: labels for name, value in beside.items() if (labels := _labels(value))}
    named = {name: each for name, each in lists.items() if says(str(name), LABELS | FROM | TO)}
    fitting = {name: each for name, each in (named or lists).items() if len(each) == len(rows)}
    if not named:
        fitting = {n: each for n, each in fitting.items() if all(map(is_text, each))}
    elif not fitting:
        name, labels = next(iter(named.items()))
        raise InputError(
            f"Key {quoted(str(name))} has {count(len(labels), 'label')}, but the matrix has "
            f"{count(len(rows), 'row')}."
        )
    if not fitting:
        return python_table(rows, options)
    across = next((n for n in fitting if says(str(n), TO | {"columns", "cols"})), None)
    down = next((n for n in fitting if n != across), across)
    top, side = fitting[down if across is None else across], fitting[down]
    for name in {across, down} - {None}:
        del beside[name]
    return _labelled(rows, side, top)


def _labels(value: Any) -> list[str]:
    """A list of names, or the names in a list of objects."""
    if not is_row(value) or not len(value):
        return []
    if all(isinstance(each, Mapping) for each in value):
        field = next((name for name in value[0] if says(str(name), LABELS)), None)
        value = [each.get(field) for each in value] if field else []
    return [label(cell) for cell in rows_of([value])[0]] if _is_flat(value) else []


def _labelled(rows: list[list[Cell]], side: list[str], top: list[str]) -> Table:
    check_parts(m := len(side))
    index = {part: i for i, part in enumerate(side)}
    faults = [f"Part {quoted(p)} is named twice." for i, p in enumerate(side) if index[p] != i]
    faults += ["A part has no name."] * ("" in index)
    faults += [f"{quoted(part)} has a row but no column." for part in sorted({*side} - {*top})]
    faults += [
        f"The row of {quoted(part)} has {count(len(row), 'value')}, not {m}."
        for part, row in zip(side, rows, strict=True)
        if len(row) != m
    ]
    if faults:
        raise InputError(*faults)
    columns = {c: index[part] for c, part in enumerate(top)}
    return block(Grid(rows), "square", side, in_order(range(m)), columns, Remarks())


def _object_table(matrix: Object, options: Options) -> Table:
    rows = list(matrix.values())
    nested = isinstance(rows[0], Mapping)
    inner = set(chain(*rows)) if nested else set()
    if _has_roles(matrix) and inner.isdisjoint(matrix):  # a key for each column
        columns = {name: c if nested else dict(enumerate(c)) for name, c in matrix.items()}
        numbers = dict.fromkeys(chain(*columns.values()))
        return _record_table([{k: c.get(n) for k, c in columns.items()} for n in numbers], options)
    if nested and _has_roles(rows[0]) and inner.isdisjoint(matrix):  # a key for each record
        return _record_table(rows, options)
    if not nested:
        parts = [label(as_cell(part)) for part in matrix]
        table = _labelled(rows_of(rows), parts, parts)
        table.remarks.notices.append(
            "The lists have no labels; they were taken in the keys' order."
        )
        return table
    # A part with no time of its own is still a part.
    triples = [[a, b, t] for a, row in matrix.items() for b, t in (row or {a: 0}).items()]
    grid = _Nested(rows_of(triples))
    table = long_table(grid, Roles(None, 0, 1, named=True), replace(options, column="3"))
    return table._replace(direction=("outer key", "inner key"))


def _record_table(records: Sequence[Object], options: Options) -> Table:
    names = list(dict.fromkeys(chain(*records)))
    check_cells(len(records), len(records) * len(names))
    grid = _Records(rows_of([names, *([record.get(n) for n in names] for record in records)]))
    table = find_table(grid, options)
    origin, target = (side.replace("column '", "key '", 1) for side in table.direction)
    return table._replace(direction=(origin, target))
