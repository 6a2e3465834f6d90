"""Other spellings of a value that leave no doubt: "TOUR" for "tour", and "0.8" for 0.8."""

import re

from pydantic_core import ErrorDetails

from changeover._read.toml.wording import choices_of


def unquoted(value: object) -> object:
    """A number in quotes as the same number without them; anything else as it is."""
    text = value.strip() if isinstance(value, str) else ""
    if re.fullmatch(r"[+-]?[0-9]{1,300}", text):
        return int(text)
    if re.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", text):
        return float(text)
    return value


def respelt(error: ErrorDetails) -> object:
    """What the refused text plainly means, or else the text itself."""
    value = error["input"]
    if not isinstance(value, str):
        return value
    word = value.strip().lower()
    if error["type"] in ("int_type", "float_type"):
        return unquoted(value)
    if error["type"] == "bool_type":
        return {"true": True, "false": False}.get(word, value)
    return word if word in choices_of(error) else value
