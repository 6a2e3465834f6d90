"""The tables as CSV files."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from changeover._commands.tables.result import Entry, Tables
from changeover._core.files import PathLike, check_output, make_folder, write_csv
from changeover._core.text import order

_NAMES = ("z.csv", "two_series.csv", "orders.csv", "cycles.csv")


def check_folder(folder: PathLike, inputs: Iterable[PathLike]) -> Path:
    """Refuse, before the work, a folder that cannot take the files."""
    folder, inputs = make_folder(folder), list(inputs)
    for name in _NAMES:
        check_output(folder / name, [".csv"], inputs)
    return folder


def write_tables(tables: Tables, folder: Path) -> None:
    """Two square tables, and two long ones with a row for each order."""
    z, two_series, orders, cycles = (folder / name for name in _NAMES)
    _write_square(z, tables, tables._z)
    _write_square(two_series, tables, {pair: tables._there_and_back(*pair) for pair in tables._z})
    document = tables.to_dict()
    ending = ["bound", "status", *["cut"] * tables._ties]
    _write_long(orders, document["z"], ["start", "end", "changeover", *ending], "orders", "order")
    rows = [row | {"winner": row["n_series"] == tables.winner} for row in document["cycles"]]
    columns = ["n_series", "changeover", "per_series", "winner", *ending]
    _write_long(cycles, rows, columns, "joints", "joints")


def _write_square(path: Path, tables: Tables, entries: Mapping[tuple[str, str], Entry]) -> None:
    def cell(entry: Entry | None) -> object:
        if entry is None or entry.status == "optimal":
            return entry and entry.changeover
        # As text, so that no spreadsheet takes a bound for an optimum.
        return {"infeasible": "x", "unknown": "?"}.get(entry.status) or f"<={entry.changeover:.15g}"

    rows = ([i, *(cell(entries.get((i, j))) for j in tables.parts)] for i in tables.parts)
    write_csv(path, ["start \\ end", *tables.parts], rows)


def _write_long(
    path: Path, rows: list[dict[str, Any]], columns: list[str], lists: str, heading: str
) -> None:
    write_csv(
        path,
        [*columns, heading],
        ([*map(row.get, columns), order(each)] for row in rows for each in row[lists] or [[]]),
    )
