"""Bytes to text, in the encoding that is named, evident, or else guessed with a notice."""

import codecs
import re

from changeover._core.errors import Fault, InputError
from changeover._core.options.declaration import flag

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
