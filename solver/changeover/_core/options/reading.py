"""The options that say how to read a matrix, each declared once, where `--help` can load them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from changeover._core.options.declaration import Kind, declared, option

Assignments = str | Sequence[str] | Mapping[Any, Any] | None

_PANEL = "Reading the file"


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """The keywords of `read`."""

    blank: str | float | None = option(
        Kind.TIME, "forbidden|NUMBER", "What an empty cell or a missing pair means.", _PANEL
    )
    sheet: str | None = option(
        Kind.LABEL,
        "NAME",
        "The workbook's sheet, or the JSON key, where several hold a table.",
        _PANEL,
    )
    range: str | None = option(
        Kind.TEXT, "E13:J18", "Only these cells of a sheet or a text, or rows as in 5:9.", _PANEL
    )
    encoding: str | None = option(Kind.TEXT, "NAME", "The text's encoding, such as cp1250.", _PANEL)
    transpose: bool = option(
        Kind.FLAG, None, "Rows are the part after, columns the part before.", _PANEL, default=False
    )
    unit: str | None = option(
        Kind.TEXT, "TEXT", "The unit of the times, such as min; others are converted.", _PANEL
    )
    column: str | None = option(
        Kind.LABEL, "NAME", "A long table's column of times, or a log's column of parts.", _PANEL
    )
    layout: str | None = option(
        Kind.WORD,
        "NAME",
        "The layout, if the file could be two; log is a row for each batch.",
        _PANEL,
        choices=("square", "bare", "long", "log"),
    )
    decimal: str | None = option(
        Kind.WORD,
        "NAME",
        "The decimal mark, if 1,200 is ambiguous.",
        _PANEL,
        choices=("point", "comma"),
    )
    where: Assignments = option(
        Kind.PAIRS,
        "COLUMN=VALUE",
        "Only these rows of a long table, such as machine=saw. May be repeated.",
        _PANEL,
    )
    repeats: str | None = option(
        Kind.WORD,
        "NAME",
        "One time from a pair that was measured several times.",
        _PANEL,
        choices=("median", "mean", "min", "max"),
    )
    symmetric: bool = option(
        Kind.FLAG, None, "A missing time is that of the other direction.", _PANEL, default=False
    )
    codes: Assignments = option(
        Kind.PAIRS, "WORD=TIME", "The time of each word in a cell, such as CIP=90,Rinse=15.", _PANEL
    )


READING = declared(ReadingOptions)
