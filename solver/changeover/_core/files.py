"""Output files: refused early if they cannot be written, and then whole or not at all.

A file is written under a draft name in its folder and then renamed, so a crash or a full disk never
leaves half a result where a whole one was.
"""

import csv
import math
import os
import uuid
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from changeover._core.errors import InputError
from changeover._core.text import plain

PathLike = str | os.PathLike[str]

REPORT_SUFFIXES = (".html", ".xlsx")
PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def check_output(
    path: PathLike, suffixes: Collection[str], inputs: Iterable[PathLike] = ()
) -> Path:
    """Refuse, before any work is spent, a path that cannot take the output or is an input."""
    path = Path(path)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {' or '.join(suffixes)}.")
    with _named(path):
        if path.is_dir():
            raise InputError(f"{path} is a folder, not a file.")
        if not path.parent.is_dir():
            raise InputError(f"{path}: the folder {path.parent} does not exist.")
        if path.exists() and any(Path(each).exists() and path.samefile(each) for each in inputs):
            raise InputError(f"{path} is an input, and would be overwritten.")
        probe = _draft(path)
        probe.touch()
        probe.unlink()
    return path


def make_folder(path: PathLike) -> Path:
    """Create an output folder, if it is not there yet."""
    with _named(Path(path)):
        Path(path).mkdir(parents=True, exist_ok=True)
    return Path(path)


@contextmanager
def whole_file(path: PathLike) -> Iterator[Path]:
    """Give a draft path beside `path`, with the same suffix, and move it there on success."""
    draft = _draft(Path(path))
    with _named(Path(path)):
        try:
            yield draft
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            draft.replace(path)
        finally:
            with suppress(OSError):
                draft.unlink()


def write_bytes(path: PathLike, content: bytes) -> None:
    """Write a file whole or not at all."""
    with whole_file(path) as draft:
        draft.write_bytes(content)


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write a table for a spreadsheet: UTF-8 with its mark, and no text that runs as a formula."""
    with whole_file(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_cell, header))
        writer.writerows(map(_cell, row) for row in rows)


def _cell(value: object) -> object:
    """An apostrophe keeps text from being a formula, and NaN becomes an empty cell."""
    if isinstance(value, str) and value.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    if isinstance(value, float):
        return None if math.isnan(value) else plain(float(value))
    return value


def _draft(path: Path) -> Path:
    return path.with_name(f".draft-{uuid.uuid4().hex[:12]}{path.suffix}")


@contextmanager
def _named(path: Path) -> Iterator[None]:
    """Turn a failure of the file system into a fault that names this path."""
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
