"""Plant and scenario files: TOML in any common encoding, checked against a pydantic model.

These files are stored for years. A later version may add keys, but must give every file without
`format`, or with `format = 1`, the meaning it has today.
"""

import json
import re
import tomllib
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic_core import ErrorDetails, PydanticKnownError

from changeover._errors import InputError, did_you_mean, notice
from changeover._files import PathLike
from changeover._read.content import load as load_bytes
from changeover._read.encoding import decode

FORMAT = 1

Keys = tuple[str | int, ...]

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


class Table(BaseModel):
    """Base of every table: no unknown key, no NaN, and no "1" or true in place of a number."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _remember_keys(cls, given: Any, info: ValidationInfo) -> Any:
        if isinstance(info.context, TomlFile):
            names = [field.alias or name for name, field in cls.model_fields.items()]
            info.context.known_keys[id(given)] = names
        return given


Model = TypeVar("Model", bound=Table)


class TomlFile:
    """A parsed file, and the faults found in it so far, so that they can be raised together."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        self.faults: list[tuple[Keys, str]] = []
        self.known_keys: dict[int, list[str]] = {}
        try:
            self.document = _parse(self.path)
        except InputError as error:
            raise InputError(*(f"{self.path}: {fault}" for fault in error.faults)) from None

    def resolve(self, name: str) -> Path:
        """A path as written in the file, where either slash separates folders."""
        return self.path.parent / name.replace("\\", "/")

    def validate(self, model: type[Model]) -> Model | None:
        """The document as the model, or None with its faults noted."""
        try:
            return model.model_validate(self.document, context=self)
        except ValidationError as error:
            at: dict[Keys, list[ErrorDetails]] = {}
            for each in error.errors():
                at.setdefault(self._keys(each), []).append(each)
        # A value that may be of several kinds fails once for each; the nearest miss is the fault.
        holders = {keys[:n] for keys in at for n in range(len(keys))}
        for keys, errors in at.items():
            near = [each for each in errors if not each["type"].endswith("_type")]
            if near or keys not in holders:
                self.faults.append((keys, self._cause(keys, near[:1] or errors)))
        return None

    def raise_faults(self) -> None:
        if self.faults:
            lines = [f"{dotted(*keys)}: {cause}" if keys else cause for keys, cause in self.faults]
            raise InputError(*(f"{self.path}: {line}" for line in lines))

    def _keys(self, error: ErrorDetails) -> Keys:
        """The error's place, without the names that pydantic gives the branches of a union."""
        keys: list[str | int] = []
        value: Any = self.document
        for step in error["loc"]:
            if isinstance(value, dict | list) and step in (
                value if isinstance(value, dict) else range(len(value))
            ):
                keys.append(step)
                value = value[step]  # type: ignore[index]
        return (*keys, *error["loc"][-1:]) if error["type"] == "missing" else tuple(keys)

    def _cause(self, keys: Keys, errors: list[ErrorDetails]) -> str:
        first = errors[0]
        if first["type"] == "missing":
            return "this key is required."
        if first["type"] == "extra_forbidden":
            table: Any = self.document
            for step in keys[:-1]:
                table = table[step]
            known = self.known_keys.get(id(table), [])
            hint = did_you_mean(str(keys[-1]), known) or f" The keys here are {', '.join(known)}."
            return f"unknown key.{hint if known else ''}"
        if first["type"] == "value_error":
            return str(first["ctx"]["error"])
        found = shown(first["input"])
        if first["type"] in ("too_short", "string_too_short") and not first["input"]:
            return "this must not be empty."
        if first["type"] not in _KINDS:
            return f"{first['msg']}, but {found} was found."
        kinds = (_KINDS[each["type"]].format_map(each.get("ctx", {})) for each in errors)
        choices = re.findall(r"'(.*?)'", first.get("ctx", {}).get("expected", ""))
        hint = did_you_mean(str(first["input"]), choices)
        return f"{found} is not {' or '.join(dict.fromkeys(kinds))}.{hint}"


def load(path: PathLike, model: type[Model]) -> Model:
    """The file as the model, or an `InputError` with every fault."""
    file = TomlFile(path)
    checked = file.validate(model)
    file.raise_faults()
    assert checked is not None
    return checked


def _beside_file(name: object, info: ValidationInfo) -> Path:
    if not isinstance(name, str):
        raise PydanticKnownError("string_type")
    if re.search("[\x00-\x1f]", name):
        raise ValueError(f"{shown(name)} holds a control character. In a path, write / for \\.")
    return info.context.resolve(name) if isinstance(info.context, TomlFile) else Path(name)


RelativePath = Annotated[Path, BeforeValidator(_beside_file)]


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


def _parse(path: Path) -> dict[str, Any]:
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
    version = document.pop("format", FORMAT)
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
