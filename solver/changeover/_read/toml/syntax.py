"""From bytes to a TOML document of a format that this version knows."""

import re
import tomllib
from pathlib import Path
from typing import Any

from changeover._core.errors import InputError, notice
from changeover._read.files.content import load as load_bytes
from changeover._read.files.encoding import decode
from changeover._read.toml.spelling import unquoted
from changeover._read.toml.wording import shown

FORMAT = 1


def parse(path: Path) -> dict[str, Any]:
    content, notices = load_bytes(path.absolute()), list[str]()
    try:
        text = content if isinstance(content, str) else decode(content, None, notices)[0]
    except InputError:
        raise InputError("this is not a text file in a known encoding. Save it as UTF-8.") from None
    for message in notices:
        notice(f"{path}: {message.partition('; --encoding')[0]}. Save it as UTF-8 to be sure.")
    text = re.sub("\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x00\x1a"))
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid TOML: {error}.{_advice(text, str(error))}") from None
    version = unquoted(document.pop("format", FORMAT))
    if type(version) is not int or version < 1:
        raise InputError(f"format: {shown(version)} is not a whole number from 1 up.")
    if version > FORMAT:
        raise InputError(
            f"format = {version} needs a newer changeover; this one reads format {FORMAT}."
        )
    return document


def _advice(text: str, error: str) -> str:
    """The line at fault, and the likely slip in it."""
    if not (place := re.search(r"at line (\d+)", error)):
        return ""
    line = text.split("\n")[int(place[1]) - 1].strip()
    slips = {
        r'"[^"]*\\': "In a path, write / for \\.",
        r"=\s*\d+,\d": "Write a decimal point, not a comma.",
        "[“”„‘’]": 'Write straight quotes, as in "text".',
        "\xa0": "It holds a no-break space.",
        r"(^|[\[{,.])\s*\w*[^\x00-\x7f]": 'Put a name with accents in quotes, as in "Półka".',
        r"(^|[\[{,.])\s*\w+ +\w": 'Put a name with spaces in quotes, as in "side panel".',
    }
    advice = next((words for slip, words in slips.items() if re.search(slip, line)), "")
    return f" The line is: {line[:120]}" + (f"\n    {advice}" if advice else "")
