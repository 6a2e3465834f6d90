"""A plan in any of its forms. A list of the parts to make is read as a plan is."""

import io
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeAlias

from changeover._core.errors import Fault, InputError, notice
from changeover._core.files import PathLike
from changeover._core.options.declaration import flag, spelling
from changeover._core.problem import tell_of_repeats
from changeover._core.result import Plan, Result
from changeover._read.cells.words import LABELS, lateness, says
from changeover._read.container import WORKBOOK, Container
from changeover._read.files.content import called, decode, load, naming
from changeover._read.files.grid import Grid, label, listed, quoted
from changeover._read.files.json_text import is_json, parse_json
from changeover._read.layouts.in_memory import frame_grid, is_frame
from changeover._read.lists.column import columns_of, is_matrix, read_columns, splits
from changeover._read.lists.lines import Scanner, Typed, read_lines
from changeover._read.options import Options

if TYPE_CHECKING:
    from changeover._read.lists.claims import Saved

Given: TypeAlias = PathLike | Result | Plan | Mapping[str, Any] | Iterable[Any]

_CODE_PAGES = ("utf-8", "cp1250", "cp1252", "cp1251")


def read_plan(
    plan: Given,
    parts: Sequence[str],
    sheet: str | None = None,
    sheet_flag: str = "--sheet",
    encoding: str | None = None,
) -> "Typed | Saved":
    """A name that is no part is kept as typed. `encoding`, the matrix's, is only a candidate.

    `sheet_flag` is how messages name the option that gave `sheet`.
    """
    container, scanner = Container(), Scanner(parts)
    with naming(plan), spelling(lambda option, _: sheet_flag if option == "sheet" else None):
        if isinstance(plan, str | os.PathLike):
            found = _in_file(load(plan), scanner, container, sheet, encoding)
        else:
            found = _in_memory(plan, scanner)
    for message in container.notices + (found.remarks.told() if isinstance(found, Typed) else []):
        notice((called(plan) or "The plan: ") + message)
    return found


def read_names(
    source: Given, parts: Sequence[str], sheet: str | None = None, encoding: str | None = None
) -> list[str]:
    """The parts that `--parts-from` lists, in any form of a plan, as `parts` spells them."""
    found = read_plan(source, parts, sheet, flag("parts_sheet"), encoding)
    if isinstance(found, Typed):
        series, places = found.opened, found.places
    else:  # a result names its parts, and a single plan only has them in its series
        series, places = [found.parts] if found.parts else found.claims[0].series, {}
    with naming(source):
        require_known(series, parts, places, flag("parts_from"))
    if not any(series):
        raise InputError(Fault("this lists no part.", flag("parts_from"), option="parts_from"))
    tell_of_repeats(series[0], flag("parts_from"))
    return list(dict.fromkeys(chain(*series)))


def require_known(
    series: Iterable[Iterable[str]],
    parts: Sequence[str],
    places: Mapping[str, str],
    elsewhere: str = "The plan",
) -> None:
    """One fault for each name that is no part, at its own place or else `elsewhere`."""
    scanner = Scanner(parts)
    names = dict.fromkeys(name for name in chain(*series) if name not in scanner.parts)
    if faults := [
        Fault(
            f"there is no part {quoted(name)}.",
            places.get(name, elsewhere),
            suggestion=scanner.hint(name),
        )
        for name in names
    ]:
        raise InputError(*faults)


def _in_memory(plan: Any, scanner: Scanner) -> "Typed | Saved":
    """A result, a DataFrame, a list of parts, or a list of such lists."""
    if isinstance(plan, Result | Plan | Mapping):
        from changeover._read.lists.claims import saved

        return saved(plan)
    if is_frame(plan):
        return _in_sheets([_without_idle_index(plan, scanner)], [], scanner)
    rows = list(plan) if isinstance(plan, Iterable) and not isinstance(plan, bytes) else []
    nested = [isinstance(row, Iterable) and not isinstance(row, str) for row in rows]
    if not rows or any(nested) != all(nested) or any(isinstance(row, Mapping) for row in rows):
        raise InputError("A plan is a file, a result, a list of parts, or a list of such lists.")
    series = rows if all(nested) else [rows]
    return Typed([[scanner.part(str(name)) for name in names] for names in series])


def _without_idle_index(frame: Any, scanner: Scanner) -> Grid:
    """A DataFrame's cells. Its index counts only if it names the parts, and no column does."""
    grid = frame_grid(frame.reset_index(drop=True))
    return grid if columns_of(grid, scanner) else frame_grid(frame)


def _in_file(
    content: bytes | str,
    scanner: Scanner,
    container: Container,
    sheet: str | None,
    encoding: str | None,
) -> "Typed | Saved":
    """The plan in a workbook, in a saved result's JSON, or in text."""
    if isinstance(content, bytes) and not content.startswith(WORKBOOK):
        content = _decoded(content, scanner, encoding)
    stream = io.StringIO(content) if isinstance(content, str) else io.BytesIO(content)
    text = container.open(stream, Options(sheet=sheet))
    if not isinstance(text, str):
        return _in_sheets(text.visible, text.hidden, scanner)
    if re.search(r'(?m)^\s*\{\s*["}]', text):
        return _in_memory(parse_json(text), scanner)
    with suppress(InputError):  # a list may also be as Python prints it
        if is_json(text):
            return _in_memory(parse_json(text), scanner)
    grids = [*splits(text)]
    if any(is_matrix(grid, scanner) for grid in grids):
        raise InputError("This is a matrix of changeovers, not a list of parts.")
    return _listing(text.split("\n"), grids, scanner)


def _decoded(content: bytes, scanner: Scanner, encoding: str | None) -> str:
    """Where the text does not show its encoding, the one that spells the matrix's labels wins."""
    guesses: list[str] = []
    try:
        texts = [decode(content, None, guesses)[0]]
    except InputError:
        if b"\0" in content:
            raise
        texts = []
    for name in filter(None, (encoding, *_CODE_PAGES) if guesses or not texts else ()):
        with suppress(LookupError):
            texts.append(content.decode(name, "replace"))
    return max(texts, key=lambda text: sum(part in text for part in scanner.parts))


def _in_sheets(visible: list[Grid], hidden: list[Grid], scanner: Scanner) -> Typed:
    """The plan on the one sheet that lists parts, and is no matrix."""

    def lines(grid: Grid) -> list[str]:
        return ["\t".join(" ".join(label(cell).split()) for cell in row) for row in grid.rows]

    def n_parts(grid: Grid) -> int:
        if is_matrix(grid, scanner):
            return 0
        return len({word for line in lines(grid) for word in scanner.words(line)} & scanner.parts)

    counts = [(grid, n_parts(grid)) for grid in visible]
    if not any(n for _, n in counts):
        counts = [(grid, n_parts(grid)) for grid in hidden]
    # A remark may mention one part.
    found = [grid for grid, n in counts if n > 1] or [grid for grid, n in counts if n]
    if len(found) > 1:
        sheets = listed((repr(grid.sheet) for grid in found), 20)
        raise InputError(f"Several sheets list parts: {sheets}. Choose one with {flag('sheet')}.")
    if not found:
        raise _no_list(scanner)
    typed = _listing(lines(found[0]), found, scanner)
    typed.remarks.notices[:0] = found[0].hidden_notice
    return typed


def _listing(lines: list[str], grids: list[Grid], scanner: Scanner) -> Typed:
    """Series run along the lines, unless a column names more parts than any line does."""
    typed = read_lines(lines, scanner)
    across = max((len(scanner.parts & {*names}) for names in typed.series), default=0)
    tables = [columns for grid in grids if (columns := columns_of(grid, scanner))]
    columns = max(tables, key=lambda columns: len({*columns[0].names}), default=[])
    down = len({*columns[0].names}) if columns else 0
    headed = len(columns) == 1 and columns[0].at > 0 and says(columns[0].heading, LABELS)
    headed |= len(columns) == 2 and all(lateness(column.heading) for column in columns)
    if {*map(len, typed.series)} == {1} and len(typed.series) >= down:
        typed.series, typed.costs = [[name for (name,) in typed.series]], {}
    elif down > across or (headed and down == across):
        typed = read_columns(columns, scanner)
    elif not typed.series:
        raise _no_list(scanner)
    else:
        return _unwrapped(typed)
    typed.series = _parted(typed.series[0]) if len(typed.series) == 1 else typed.series
    return typed


def _unwrapped(typed: Typed) -> Typed:
    """Lines that share no part are one series."""
    names = [name for series in typed.series for name in series]
    if typed.series[1:] and len({*names}) == len(names) and not typed.costs:
        typed.remarks.notices.append(f"Its {len(typed.series)} lines were read as one list.")
        typed.series = [names]
    return typed


def _parted(names: list[str]) -> list[list[str]]:
    """One long list may be several series, each of all its parts."""
    m = len({*names})
    series = [names[at : at + m] for at in range(0, len(names), m)]
    return series if all(len({*each}) == m for each in series) else [names]


def _no_list(scanner: Scanner) -> InputError:
    some = listed(map(quoted, scanner.labels), 4)
    return InputError(f"No line is a series or a list of the matrix's parts, which are {some}.")
