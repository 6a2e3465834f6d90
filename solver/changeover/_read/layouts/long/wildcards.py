"""Labels in a long table that stand for many parts."""

import re
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase

import numpy as np

from changeover._core.errors import InputError
from changeover._read.cells.words import key
from changeover._read.files.grid import listed, quoted
from changeover._read.layouts.table import Table
from changeover._read.options import Options

_ANY = {"any", "anything", "dowolny", "dowolna", "dowolne", "beliebig"}
_MAYBE_ANY = {"all", "other", "others", "else", "default", "wszystkie", "inne", "alle", "sonstige"}


def check_wildcards(table: Table, options: Options, place: Callable[[int, bool], str]) -> None:
    """Refuse a pattern, which would be made as a part. `place` finds a pair's from or to."""
    parts, faults = table.parts, []
    for at, part in enumerate(parts):
        word = key(part).strip("()<>[]{}")
        pattern = re.sub(r"\.[*+]|%", "*", word.removeprefix("^").removesuffix("$"))
        # Inside a label, as in 600*400, a star is a multiplication sign.
        open_ended = pattern.startswith("*") or pattern.endswith(("*", "?"))
        if not (open_ended or word in _ANY | _MAYBE_ANY) or options.drops(part):
            continue
        leaves, enters = table.origins == at, table.targets == at
        partners = (table.targets[leaves & ~enters], table.origins[enters & ~leaves])
        like_a_part = all(len(np.unique(each)) == len(parts) - 1 for each in partners)
        if like_a_part and pattern.strip("*?"):
            continue
        if key(part) in _MAYBE_ANY or (like_a_part and _is_whole(table)):
            table.remarks.notices.append(f"{quoted(part)} was read as a part, not as a wildcard.")
        elif not open_ended or not pattern.strip("*?") or _covers(pattern, part, parts):
            k = int(np.argmax(leaves | enters))
            faults.append((part, place(k, bool(leaves[k]))))
    if faults:
        raise InputError(
            f"{faults[0][1]}: a wildcard is not a part: {listed(quoted(p) for p, _ in faults)}. "
            "A line file takes such a table as its exceptions, beside a list of the parts: see "
            "docs/line-files.md. Or write a row for each pair, or rename it if it is a part."
        )


def _is_whole(table: Table) -> bool:
    """Whether every pair has its row, so that a wildcard would have nothing to stand for."""
    m = len(table.parts)
    pairs = (table.origins.astype(np.int64) * m + table.targets)[table.origins != table.targets]
    return len(np.unique(pairs)) == m * (m - 1)


def _covers(pattern: str, part: str, parts: Sequence[str]) -> bool:
    """Whether other parts fit the pattern. 'Oak*' beside 'Oak' alone is a variant's name."""
    others = {key(other) for other in parts} - {key(part), pattern.strip("*? ")}
    return any(fnmatchcase(other, pattern) for other in others)
