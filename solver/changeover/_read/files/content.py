"""The bytes of a file or a stream, its name in messages, and the limits on its size.

Sizes are refused before memory is spent on them.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from changeover._core.errors import Fault, InputError, did_you_mean, faults_of
from changeover._core.problem import MAX_PARTS
from changeover._core.text import count

_LONGEST_NAME = 300  # characters; a whole table may have been passed in place of its path

MAX_BYTES = 100_000_000  # in a file, unpacked
MAX_CATALOGUE = 2_000  # parts in a file, of which one solve takes a sub-programme
MAX_CELLS = 10_000_000  # enough for a long table of 1,500 parts, in about a gigabyte
MAX_ROWS = 2_500_000  # an empty row has no cell, but still takes memory


def load(source: str | os.PathLike[str] | IO[Any]) -> bytes | str:
    """Everything in the source, up to the limit. Only a text stream gives text."""
    if not isinstance(source, str | os.PathLike):
        return _drain(source)
    if source == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("Nothing is piped to standard input.")
        return _drain(getattr(sys.stdin, "buffer", sys.stdin))
    path = Path(source)
    try:
        path = path.expanduser()
        if path.is_dir():
            raise InputError("This is a folder, not a file.")
        check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            return _drain(file)
    except FileNotFoundError:
        raise InputError(Fault("There is no such file.", suggestion=_nearest_file(path))) from None
    except (OSError, RuntimeError) as error:
        raise InputError(f"Cannot be read: {getattr(error, 'strerror', error)}.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("This is not a valid file name.") from None


def file_name(source: object) -> str:
    """The source as a message names it, or "" if it is an object in memory."""
    if not isinstance(source, str | os.PathLike):
        return ""
    return "Standard input" if source == "-" else os.fspath(source)[:_LONGEST_NAME]


def called(source: object) -> str:
    """What stands before a notice about the source, if it has a name."""
    name = file_name(source)
    return f"{name}: " if name else ""


def in_file(fault: Fault, name: str) -> Fault:
    """The fault as one of this file. A file that it names already becomes part of its place."""
    return replace(fault.within(""), file=name) if name else fault


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Name the file in each fault of this block, since one command may read many files."""
    try:
        yield
    except InputError as error:
        name = file_name(source)
        raise InputError(*(in_file(fault, name) for fault in faults_of(error))) from None


def _drain(stream: IO[Any]) -> bytes | str:
    try:
        content: bytes | str = stream.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot be read: {error}.") from None
    check_bytes(len(content))
    return content


def _nearest_file(path: Path) -> str:
    try:
        return did_you_mean(path.name, (other.name for other in path.parent.iterdir()))
    except OSError:
        return ""


class LimitError(InputError):
    """The file is too large however it is split, so no other delimiter is tried."""


class TooManyPartsFault(Fault):
    """More labels were found than a matrix may hold. In a table of another kind, none is a part."""


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise LimitError(
            f"The file holds more than the limit of {MAX_BYTES // 10**6} MB, unpacked."
        )


def check_parts(n_parts: int, spare: int = 0) -> None:
    """`spare` allows for labels that may yet prove to be no parts."""
    if n_parts > MAX_CATALOGUE + spare:
        cause = (
            f"{n_parts:,} parts are more than the {MAX_CATALOGUE:,} that a matrix may hold; "
            f"one solve takes up to {MAX_PARTS:,} of them."
        )
        raise LimitError(TooManyPartsFault(cause))


def check_cells(n_rows: int, n_cells: int) -> None:
    if n_rows > MAX_ROWS or n_cells > MAX_CELLS:
        raise LimitError(
            f"About {n_cells:,} cells in {count(n_rows, 'row')} are beyond the limit of "
            f"{MAX_CELLS:,} cells and {MAX_ROWS:,} rows."
        )
