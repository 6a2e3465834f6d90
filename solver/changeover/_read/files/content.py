"""The bytes of a file, of standard input or of an open stream, and its name in messages."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from changeover._core.errors import InputError, did_you_mean, faults_of
from changeover._read.files.limits import MAX_BYTES, check_bytes

_LONGEST_NAME = 300  # characters; a whole table may have been passed in place of its path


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
        raise InputError(f"There is no such file.{_nearest_file(path)}") from None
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


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Name the file in each fault of this block, since one command may read many files."""
    try:
        yield
    except InputError as error:
        if not (name := file_name(source)):
            raise InputError(*faults_of(error)) from None
        raise InputError(*(replace(f.within(""), file=name) for f in faults_of(error))) from None


@contextmanager
def rewording(reword: Callable[[str], str]) -> Iterator[None]:  # FORWARD
    try:
        yield
    except InputError as error:
        raise InputError(*map(reword, error.faults)) from None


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
