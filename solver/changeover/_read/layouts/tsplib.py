"""TSPLIB files with an explicit matrix (Reinelt, TSPLIB 95)."""

import re
import sys
from typing import NamedTuple

import numpy as np

from changeover._core.errors import InputError
from changeover._core.rules.stated import Rules, fewest_chains
from changeover._read.cells.times import Context
from changeover._read.files.content import check_parts
from changeover._read.layouts.table import Remarks, Table, numbered

_KEYWORD = r"(?m)^[ \t]*(?:EDGE_WEIGHT_(?:TYPE|SECTION)|NODE_COORD_SECTION)\b"
_MINUS_ONE = re.compile(r"-1(\.0*)?").fullmatch

# A triangle by columns lists its entries as the opposite triangle by rows does.
_TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


def is_tsplib(text: str) -> bool:
    head = text[:20_000]
    return "_" in head and re.search(_KEYWORD, head) is not None


class _Specification(NamedTuple):
    """What the head of the file says of its matrix."""

    kind: str
    dimension: int
    form: str


def tsplib_table(text: str) -> Table:
    """The matrix of EDGE_WEIGHT_SECTION, with a triangle mirrored, and an SOP's rules."""
    specification = kind, m, form = _specification(text)
    if form == "FULL_MATRIX":
        origins, targets = np.divmod(np.arange(m * m), m)
    else:
        triangle, offset = _TRIANGLES[form]
        origins, targets = triangle(m, offset)
    n_written, rules = len(origins), Rules()
    cells, n_skipped = _numbers(text, specification, n_written)
    if kind == "SOP":
        # -1 in row i, column j: j comes before i, so i never changes over to j.
        after = np.array([_MINUS_ONE(cell) is not None for cell in cells]).reshape(m, m)
        cells = ["x" if later else cell for cell, later in zip(cells, after.flat, strict=True)]
        rules = Rules(before=fewest_chains(after.T & ~np.eye(m, dtype=bool), numbered(m)))
    if form != "FULL_MATRIX":
        origins, targets = np.concatenate([origins, targets]), np.concatenate([targets, origins])
        cells *= 2
    return Table(
        "tsplib",
        numbered(m),
        origins.astype(np.int32),
        targets.astype(np.int32),
        cells,
        lambda k: f"Number {k % n_written + 1 + n_skipped:,} of EDGE_WEIGHT_SECTION",
        Context(decimal="."),
        Remarks(),
        rules=rules,
    )


def _specification(text: str) -> _Specification:
    """Read the keywords before the matrix, and refuse a file that holds more or less than one."""
    head, found, _ = text.partition("EDGE_WEIGHT_SECTION")
    fields = dict(re.findall(r"^[ \t]*([A-Z_]+)[ \t]*:?[ \t]*(\S*)", head[:20_000], re.MULTILINE))
    if not found:
        raise InputError(
            "This TSPLIB file holds no matrix. It needs an EDGE_WEIGHT_SECTION: "
            "coordinates are not changeover times."
        )
    kind = fields.get("TYPE", "TSP")
    if kind not in ("TSP", "ATSP", "SOP") or "FIXED_EDGES_SECTION" in text:
        raise InputError(
            f"This TSPLIB file (TYPE {kind}) has constraints besides its "
            "matrix, which would be ignored. Only plain TSP, ATSP and SOP files are read."
        )
    if not re.fullmatch(r"0*[1-9][0-9]{0,11}", size := fields.get("DIMENSION", "")):
        raise InputError(f"DIMENSION must be a number of parts, not {size[:60]!r}.")
    check_parts(m := int(size[-12:]))
    form = fields.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")
    if form != "FULL_MATRIX" and kind == "SOP":
        raise InputError(f"An SOP's EDGE_WEIGHT_FORMAT must be FULL_MATRIX, not {form!r}.")
    if form != "FULL_MATRIX" and form not in _TRIANGLES:
        raise InputError(
            f"EDGE_WEIGHT_FORMAT {form!r} is not FULL_MATRIX or one of {', '.join(_TRIANGLES)}."
        )
    return _Specification(kind, m, form)


def _numbers(text: str, specification: _Specification, n_due: int) -> tuple[list[str], int]:
    """The entries of the matrix, and how many numbers of the section stand before them."""
    kind, m, form = specification
    body = text.partition("EDGE_WEIGHT_SECTION")[2].lstrip(" \t:")
    words = re.split(r"\b(?:EOF|[A-Z]+_[A-Z_]+)\b", body, maxsplit=1)[0].split(maxsplit=n_due + 1)
    # An SOP repeats its dimension. Some copies do not, and begin with the diagonal.
    n_skipped = int(kind == "SOP" and words[:1] == [str(m)] and (m > 1 or len(words) > 1))
    words = words[n_skipped:]
    if len(words) != n_due:
        has = "more" if len(words) > n_due else f"{len(words):,}"
        raise InputError(
            f"A {form} of DIMENSION {m} has {n_due:,} numbers, but EDGE_WEIGHT_SECTION has {has}."
        )
    return list(map(sys.intern, words)), n_skipped
