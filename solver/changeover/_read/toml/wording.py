"""Keys, values and pydantic's errors in the words of a TOML file."""

import json
import re

from pydantic_core import ErrorDetails

from changeover._core.errors import did_you_mean

_KINDS = {
    "string_type": "text in quotes",
    "int_type": "a whole number",
    "float_type": "a number",
    "finite_number": "a finite number",
    "bool_type": "true or false",
    "list_type": "a list",
    "tuple_type": "a list",
    "dict_type": "a table",
    "model_type": "a table",
    "greater_than": "above {gt:g}",
    "greater_than_equal": "{ge:g} or more",
    "less_than": "below {lt:g}",
    "less_than_equal": "{le:g} or less",
    "literal_error": "{expected}",
}


def value_fault(errors: list[ErrorDetails]) -> str:
    """Why a value was refused; there is one error for each kind that it might have been."""
    first = errors[0]
    if first["type"] == "value_error":
        return str(first["ctx"]["error"])
    found = shown(first["input"])
    if first["type"] in ("too_short", "string_too_short") and not first["input"]:
        return "this must not be empty."
    if first["type"] not in _KINDS:
        return f"{first['msg']}, but {found} was found."
    kinds = (_KINDS[each["type"]].format_map(each.get("ctx", {})) for each in errors)
    hint = did_you_mean(str(first["input"]), choices_of(first))
    return f"{found} is not {' or '.join(dict.fromkeys(kinds))}.{hint}"


def choices_of(error: ErrorDetails) -> list[str]:
    """The words that the key takes, if it takes only some."""
    return re.findall(r"'(.*?)'", error.get("ctx", {}).get("expected", ""))


def dotted(*keys: str | int) -> str:
    """A key as TOML spells it. The items of a list are counted from 1."""
    steps = (
        f"[{key + 1}]"
        if isinstance(key, int)
        else "." + (key if re.fullmatch(r"[\w-]+", key) else shown(key))
        for key in keys
    )
    return "".join(steps).removeprefix(".")


def shown(value: object) -> str:
    """A value much as it was typed."""
    if isinstance(value, dict):
        return "a table"
    text = json.dumps(value, ensure_ascii=False, default=str)
    text = text if isinstance(value, str | list | bool) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."
