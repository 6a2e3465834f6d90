"""The bytes of a file or a stream, their text, the file's name in messages, and the limits on size.

Sizes are refused before memory is spent on them. An encoding is named by the user, evident from
the bytes, or else guessed with a notice.
"""

import codecs
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from changeover._core.errors import Fault, InputError, did_you_mean, faults_of
from changeover._core.options.declaration import flag
from changeover._core.problem import MAX_PARTS
from changeover._core.text import count

_LONGEST_NAME = 300  # characters; a whole table may have been passed in place of its path

MAX_BYTES = 100_000_000  # in a file, unpacked
MAX_CATALOGUE = 2_000  # parts in a file, of which one solve takes a sub-programme
MAX_CELLS = 10_000_000  # enough for a long table of 1,500 parts, in about a gigabyte
MAX_ROWS = 2_500_000  # an empty row has no cell, but still takes memory

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# A matrix has too few words for statistical detection, which takes Polish for Western. So a code
# page is first sought under which every letter belongs to one language.
_SIGNS = "\xa0–—×°€§„“”‘’…·µØ"
_ALPHABETS = (
    ("cp1252", "äöüß"),
    ("cp1250", "ąćęłńóśźż"),
    ("cp1252", "àâçéèêëîïôœùûü"),
    ("cp1252", "áéíóúüñ"),
    ("cp1252", "áàâãçéêíóôõú"),
    ("cp1252", "àèéìòù"),
    ("cp1252", "åäöæøé"),
    ("cp1250", "áäčďéěíĺľňóôřšťúůýž"),
    ("cp1250", "áéíóöőúüű"),
    ("iso8859-2", "ąćęłńóśźż"),
    ("cp852", "ąćęłńóśźż"),
    ("cp850", "äöüß"),
)
_OTHER_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "gb18030"]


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


def decode(content: bytes, encoding: str | None, notices: list[str]) -> tuple[str, str]:
    """The text and the name of its encoding. A guess is named in a notice."""
    name = encoding or _evident(content)
    guessed = name is None
    name = name or _code_page(content)
    try:
        text = content.decode(name)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        cause = f"byte 0x{content[error.start]:02X} is not valid {name}."
        advice = f"Name the file's encoding with {flag('encoding')}, such as cp1250 or cp1252."
        raise InputError(Fault(cause, f"Row {line}", suggestion=advice)) from None
    except (LookupError, ValueError, TypeError):
        cause, advice = f"{name!r} is not a text encoding.", "Try utf-8, utf-16, cp1250 or cp1252."
        raise InputError(Fault(cause, flag("encoding"), suggestion=advice)) from None
    if guessed:
        word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text[:100_000])
        sample = f", which gives {word[0]!r}" if word else ""
        notices.append(
            f"The text is not UTF-8. It was read as {name}{sample}; "
            f"{flag('encoding')} names another."
        )
    return text, name


def _evident(content: bytes) -> str | None:
    """The encoding that a byte-order mark, the zero bytes of UTF-16, or valid UTF-8 shows."""
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    head = content[:4000].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 5:
        return "utf-16-le" if odd > even else "utf-16-be"
    if even or odd:
        raise InputError("This is neither text nor a workbook. Save it as CSV or xlsx.")
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(content: bytes) -> str:
    """The first code page under which all letters are of one language, or else the likeliest."""
    high = bytes(set(content.translate(None, bytes(range(128)))))
    for page, letters in _ALPHABETS:
        fits = set(high.decode(page, "replace")) <= set(letters + letters.upper() + _SIGNS)
        # Polish has no ń before a vowel, so that is the Spanish ñ.
        if fits and not re.search("ń[aeiou]", content[:100_000].decode(page, "replace")):
            return page

    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[A-Za-z\x80-\xff]{2,}", content[:100_000]))
    best = from_bytes(words, cp_isolation=_OTHER_PAGES).best()
    return best.encoding if best and words else "cp1252"
