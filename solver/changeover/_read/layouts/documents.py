"""The table in a JSON document, or in a dictionary of the same form.

The matrix may be the whole document or stand under a key, with its labels and its unit beside it.
It is rows of times, an object of objects, or records. Only where there is none of those is one
sought in a flat list, or in an object whose keys are pairs, since other data looks like them too.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from changeover._core.errors import Fault, InputError, did_you_mean
from changeover._core.options.declaration import flag
from changeover._core.rules.given import rules_given
from changeover._core.rules.stated import Rules
from changeover._core.text import count
from changeover._read.cells.cell import is_text
from changeover._read.cells.words import FROM, LABELS, TO, UNIT, key, says
from changeover._read.files.content import check_cells, check_parts
from changeover._read.files.grid import Cell, Grid, as_cell, label, listed, quoted
from changeover._read.layouts.choose import check_long_options, find_table
from changeover._read.layouts.columns import Roles, by_headings
from changeover._read.layouts.in_memory import is_row, python_table, rows_of
from changeover._read.layouts.long import long_table
from changeover._read.layouts.table import Remarks, Table, block, in_order
from changeover._read.options import Options

Object = Mapping[Any, Any]

_DEEPEST = 4  # objects within objects, above the matrix
_MODES = {"path", "tour", "cycle", "campaign"}
# What may stand between the two parts of a key. The first that parts every key once counts.
_BETWEEN_PARTS = ("→", "⇒", "->", "=>", ">", "|", ";", ",", " to ", "__", "::", ":", " - ", "/")
_ALSO_IN_NAMES = ("_to_", "-", "_", " ")
_NO_MATRIX = (
    "No matrix was found. Expected rows of times, an object of objects of times, records of "
    "from, to and time, or an object that holds one of those."
)


class _Records(Grid):
    """The keys are its first row."""

    def column_called(self, c: int, heading: Cell) -> str:
        return super().column_called(c, heading) if heading == "" else f"key {quoted(heading)}"

    def place(self, r: int | None = None, c: int | None = None) -> str:
        name = "" if c is None else f", key {quoted(self.cell(0, c))}"
        return f"Record {r}{name}" if r else "The records' keys"


class _Nested(Grid):
    """Each row is an outer key, an inner key and their time."""

    def place(self, r: int | None = None, c: int | None = None) -> str:
        return "The object" if r is None else f"Under key {quoted(self.cell(r, 0))}"


class _Pairs(_Nested):
    """Each row is the two halves of a key, and its time."""

    def place(self, r: int | None = None, c: int | None = None) -> str:
        return "The object" if r is None else f"Key {r + 1}"


class _Held(NamedTuple):
    """A value within the document."""

    path: tuple[str, ...]  # the keys that lead to it
    value: Any
    beside: Object  # the other keys of the objects around it

    @property
    def name(self) -> str:
        return ".".join(self.path)


def document_table(document: Any, options: Options) -> tuple[Table, str | None]:
    """The table, and the key that holds it. --sheet chooses among several keys."""
    keys = set(document) if isinstance(document, Mapping) else set()
    if {"step", "claims"} <= keys:
        raise InputError("This is a certificate, not a matrix. Check it with verify.")
    if "schema" in keys and "times" not in keys and keys & _MODES:
        raise InputError("This is a result, not a matrix. Check it with verify.")
    whole = _Held((), document, {})
    found = list(_sought(whole, _is_matrix))
    if not found or options.sheet is not None:
        found += [held for held in _sought(whole, _is_packed) if held.path or not found]
    held = _chosen(found, options.sheet)
    table = _table(held, options)
    check_long_options(table, options)
    return table, held.name or None


def _sought(held: _Held, fits: Callable[[_Held], bool]) -> Iterator[_Held]:
    """This value if it fits, or else those within it that do."""
    if fits(held):
        yield held
    elif isinstance(held.value, Mapping) and len(held.path) < _DEEPEST:
        names = ["times"] if _is_shown(held.value) else held.value
        for name in names:
            inner = held.value.get(name)
            if is_row(inner) or isinstance(inner, Mapping) or hasattr(inner, "shape"):
                others = {**held.beside, **held.value}
                del others[name]
                yield from _sought(_Held((*held.path, str(name)), inner, others), fits)


def _chosen(found: list[_Held], asked: object) -> _Held:
    """The only matrix, or the one whose key, or one of whose outer keys, is `asked`."""
    if not found:
        raise InputError(_NO_MATRIX)
    names = [held.name for held in found]
    if asked is not None and found[0].path:
        wanted = key(str(asked))
        found = [held for held in found if wanted in map(key, (held.name, *held.path))]
        if not found:
            hint = f"{did_you_mean(wanted, names)} The keys are {listed(map(quoted, names), 20)}."
            cause = f"no matrix has the key {asked!r}."
            raise InputError(Fault(cause, flag("sheet"), suggestion=hint))
        found = [held for held in found if _is_matrix(held)] or found
    if len(found) > 1:
        cause = f"Several keys hold a matrix: {listed((quoted(held.name) for held in found), 20)}."
        raise InputError(Fault(cause, suggestion=f"Choose one with {flag('sheet')}."))
    return found[0]


def _is_shown(document: Object) -> bool:
    """Whether `show --json` wrote it, in which case null is forbidden."""
    return {"schema", "parts", "forbidden"} <= document.keys()


def _is_matrix(held: _Held) -> bool:
    """Among other keys, a list of jobs or of coordinates must not pass for one."""
    value, is_alone = held.value, not held.path
    if isinstance(value, Mapping):
        return _is_object_matrix(value, is_alone)
    if not is_row(value) or not len(value):
        return getattr(value, "ndim", None) == 2
    if all(isinstance(row, Mapping) for row in value):
        return is_alone or _has_roles(value[0])
    if not all(map(is_row, value)):
        return False
    width = max(map(len, value))
    has_times = not all(is_text(as_cell(cell)) for cell in value[-1])
    return is_alone or (has_times and (width > 2 or width == len(value)))


def _is_object_matrix(value: Object, is_alone: bool) -> bool:
    """Whether each key holds a row of times, a record, or a column of a long table."""
    rows = list(value.values())
    if rows and all(isinstance(row, Mapping) and _is_flat(row.values()) for row in rows):
        inner = set(map(key, map(str, chain(*rows))))
        shares_keys = not inner.isdisjoint(map(key, map(str, value)))
        return shares_keys or _has_roles(value) or _has_roles(rows[0]) or (is_alone and bool(inner))
    are_lists = len(rows) > 1 and all(is_row(row) and _is_flat(row) for row in rows)
    return are_lists and (_has_roles(value) or all(len(row) == len(rows) for row in rows))


def _is_packed(held: _Held) -> bool:
    """Whether a value is a matrix in one flat list, or in an object whose keys are pairs."""
    if isinstance(held.value, Mapping):
        return _is_flat(held.value.values()) and bool(_halved(list(held.value)))
    if not is_row(held.value) or not _is_flat(held.value):
        return False
    m = math.isqrt(len(held.value))
    if m < 2 or m * m != len(held.value):
        return False
    (cells,) = rows_of([held.value])
    # Any four or nine numbers fill a square, so the labels or the diagonal must bear it out.
    has_labels = any(len(_labels(other)) == m for other in held.beside.values())
    has_diagonal = len(set(cells[:: m + 1])) == 1 < len(set(cells))
    return 2 * sum(map(is_text, cells)) < len(cells) and (has_labels or has_diagonal)


def _halved(keys: list[Any]) -> list[Sequence[Any]]:
    """The two parts of each key, such as "A→B" or ("A", "B"); none unless all are such."""
    if all(isinstance(each, tuple) and len(each) == 2 for each in keys):
        return keys
    texts = [re.sub(r"^[(\[](.*,.*)[)\]]$", r"\1", str(each).strip()) for each in keys]
    for mark in (*_BETWEEN_PARTS, *_ALSO_IN_NAMES):
        if all(text.count(mark) == 1 for text in texts):
            halves = [[half.strip().strip("'\"") for half in text.split(mark)] for text in texts]
            origins, targets = zip(*halves, strict=True)
            # Keys such as "max_time" and "min_gap" have no half on both sides.
            n_shared = len({*map(key, origins)} & {*map(key, targets)})
            return [*halves] if n_shared or mark in ("→", "->") else []
    return []


def _is_flat(values: Any) -> bool:
    return not any(isinstance(value, Mapping | list | tuple) for value in values)


def _has_roles(names: Object) -> bool:
    """Whether the keys say from and to, as the headings of a long table do."""
    return by_headings(Grid([list(map(as_cell, names))])) is not None


def _table(held: _Held, options: Options) -> Table:
    """The matrix, with the unit and the rules that stand beside it."""
    beside = dict(held.beside)
    is_shown = _is_shown(beside)
    unit = next((k for k, v in beside.items() if says(str(k), UNIT) and isinstance(v, str)), None)
    table = _times_table(held, beside, options)
    heading = table.context.heading or "".join(held.path[-1:])
    table = table._replace(
        unit=beside.pop(unit, "").strip() or None, context=table.context._replace(heading=heading)
    )
    if not is_shown:
        table.remarks.left_out += [f"key {quoted(str(other))}" for other in beside]
    elif stated := beside.get("constraints"):
        table = table._replace(rules=_rules(stated, table.parts))
    if is_shown and "joint_time" in beside:
        told = f"The key 'joint_time' is not read. Give that time with {flag('joint_time')}."
        table.remarks.notices.append(told)
    return table


def _times_table(held: _Held, beside: dict[Any, Any], options: Options) -> Table:
    """The matrix in whichever form it has. The keys that label it are taken from `beside`."""
    matrix = held.value
    if not _is_matrix(held):
        return _packed_table(matrix, beside, options)
    if isinstance(matrix, Mapping):
        return _object_table(matrix, options)
    if hasattr(matrix, "columns"):
        return python_table(matrix, options)
    if isinstance(matrix[0], Mapping):
        return _record_table(matrix, options)
    rows = rows_of(matrix)
    if _is_shown(beside):
        rows = [["x" if cell == "" else cell for cell in row] for row in rows]
    return _row_table(rows, beside, options)


def _packed_table(matrix: Any, beside: dict[Any, Any], options: Options) -> Table:
    if isinstance(matrix, Mapping):
        pairs = zip(_halved(list(matrix)), matrix.values(), strict=True)
        table = _triple_table(_Pairs(rows_of([[*pair, time] for pair, time in pairs])), options)
        return table._replace(direction=("first half of the key", "second half"))
    m = math.isqrt(len(matrix))
    table = _row_table(rows_of([matrix[i * m : (i + 1) * m] for i in range(m)]), beside, options)
    table.remarks.notices.append(f"The list was read as {m} rows of {m} times, row after row.")
    return table


def _triple_table(grid: Grid, options: Options) -> Table:
    """Rows of from, to and time, without headings."""
    return long_table(grid, Roles(None, 0, 1, named=True), replace(options, column="3"))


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
    """Rows of times, with the parts down the side and across the top given apart."""
    check_parts(m := len(side))
    index = {part: i for i, part in enumerate(side)}
    faults = [f"Part {quoted(p)} is named twice." for i, p in enumerate(side) if index[p] != i]
    if "" in index:
        faults.append("A part has no name.")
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
    """The table whose keys are its columns, its records, or the parts that its rows lead from."""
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
    table = _triple_table(_Nested(rows_of(triples)), options)
    return table._replace(direction=("outer key", "inner key"))


def _record_table(records: Sequence[Object], options: Options) -> Table:
    names = list(dict.fromkeys(chain(*records)))
    check_cells(len(records), len(records) * len(names))
    grid = _Records(rows_of([names, *([record.get(n) for n in names] for record in records)]))
    return find_table(grid, options)
