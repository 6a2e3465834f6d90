"""Text to the value that it holds as JSON."""

import json
import math
import re
from collections import Counter
from typing import Any

from changeover._core.errors import Fault, InputError
from changeover._read.files.content import check_cells
from changeover._read.files.grid import quoted

# A corner such as [min] or {from} begins no JSON. A comment before it is refused as a fault in it.
_OPENING = re.compile(
    r"\s*(//.*\n\s*){0,20}"
    r"""(\{\s*["'}/]|\[\s*(\{|\]\s*$|\[\s*([-\d"'\]]|null|NaN|Inf)))"""
)
_NUMBER = r'\s*+(?:"[^"\n]*+"|[-+.\deE]++|null|NaN|Infinity)\s*+'  # perhaps in quotes
_FLAT_LIST = rf"\s*\[{_NUMBER}(?:,{_NUMBER})++\]\s*"
_NO_SPACE = re.compile(r"\S")


def is_json(text: str) -> bool:
    """Whether the text begins as an object, or as a list of lists or objects."""
    return _OPENING.match(text) is not None


def is_flat_list(text: str) -> bool:
    """Whether the whole text is one list of numbers."""
    return re.fullmatch(_FLAT_LIST, text) is not None


def parse_json(text: str) -> Any:
    """The one value, or the list of them if each line holds its own."""
    check_cells(1, text.count(","))
    decoder = json.JSONDecoder(object_pairs_hook=_object, parse_float=_number, strict=False)
    values, at = [], 0
    try:
        while found := _NO_SPACE.search(text, at):
            value, at = decoder.raw_decode(text, found.start())
            values.append(value)
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON. {error.msg.removesuffix(' at')}."
        raise InputError(Fault(cause, f"Line {error.lineno}, column {error.colno}")) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("The JSON is nested too deeply, or a number is far too long.") from None
    return values[0] if len(values) == 1 else values


def _number(text: str) -> float | str:
    """An overflow must not pass for forbidden."""
    return value if math.isfinite(value := float(text)) else text


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise InputError(f"The key {quoted(name)} stands twice in one object. Keep one of them.")
    return found
