"""What the keys of line, plant and scenario files are declared with, and how they are checked.

Each file declares its tables as pydantic models that derive from `Table`. `check` holds a table
of a document against its model, and turns pydantic's errors into faults in the words of TOML.
"""

import json
import re
from typing import TYPE_CHECKING, Annotated, Any, Generic, Literal, NamedTuple, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    create_model,
    model_validator,
)
from pydantic_core import ErrorDetails

from changeover._core.errors import Fault, did_you_mean
from changeover._core.options.declaration import Kind, Option
from changeover._core.options.reading import READING

# The way to a value from the top of a document: the names of tables, and indices in lists.
Keys = tuple[str | int, ...]

_LONGEST_SHOWN = 60  # characters of a value in a message, so that a fault fits on a line or two


def dotted(*keys: str | int) -> str:
    """A key as TOML spells it, such as `exceptions[2].time`. Items are counted from 1."""
    text = ""
    for key in keys:
        if isinstance(key, int):
            text += f"[{key + 1}]"
        elif re.fullmatch(r"[\w-]+", key):
            text += f".{key}"
        else:
            text += f".{shown(key)}"
    return text.removeprefix(".")


def shown(value: object) -> str:
    """A value for a message, much as it was typed."""
    if isinstance(value, dict):
        return "a table"
    if isinstance(value, str | list | bool):
        text = json.dumps(value, ensure_ascii=False, default=str)
    else:
        text = str(value)
    return text if len(text) <= _LONGEST_SHOWN else text[: _LONGEST_SHOWN - 3] + "..."


def unquoted(value: object) -> object:
    """A number in quotes as the same number without them, and anything else as it is."""
    text = value.strip() if isinstance(value, str) else ""
    if re.fullmatch(r"[+-]?[0-9]{1,300}", text):
        return int(text)
    if re.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", text):
        return float(text)
    return value


class Table(BaseModel):
    """The base of every table. It refuses unknown keys, NaN, and true in place of a number."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _remember_keys(cls, given: Any, info: ValidationInfo) -> Any:
        """Pydantic's error for an unknown key does not say which keys the table could have."""
        if isinstance(info.context, _Checker):
            names = [field.alias or name for name, field in cls.model_fields.items()]
            info.context.allowed_keys[id(given)] = names
        return given


Text = Annotated[str, Field(min_length=1)]


def _reading_key(option: Option) -> tuple[Any, Any]:
    """The type and the default of the key that stands for a reading option."""
    if option.kind is Kind.FLAG:
        return bool, option.default
    if option.kind is Kind.TIME:
        return Literal["forbidden"] | Annotated[float, Field(ge=0)] | None, option.default
    if option.kind is Kind.PAIRS:  # these have several forms, and the reader checks them
        return Any, option.default
    text: Any = Literal[option.choices] if option.choices else Text
    return text | None, option.default


# The base of a table that names a matrix. It has a key for each option that says how to read one.
if TYPE_CHECKING:
    ReadingKeys = Table
else:
    ReadingKeys = create_model(
        "ReadingKeys",
        __base__=Table,
        **{name: _reading_key(option) for name, option in READING.items()},
    )


def _as_name(value: object) -> object:
    """Parts without names are numbered, and nobody puts a number in quotes."""
    return str(value) if type(value) is int else value


def _as_list(value: object) -> object:
    """One value may stand without the brackets of a list."""
    return value if isinstance(value, list) else [value]


def _as_rules(value: object) -> object:
    """A list that holds a part is one rule, and not a list of rules."""
    if isinstance(value, list) and any(not isinstance(each, list) for each in value):
        return [value]
    return value


def _two_or_more(rule: list[object]) -> list[object]:
    if len(rule) < 2:
        raise ValueError('a rule takes two parts or more, as in [["A", "B"]].')
    return rule


_Value = TypeVar("_Value")
Part = Annotated[str, BeforeValidator(_as_name)]
Several = Annotated[list[_Value], BeforeValidator(_as_list)]
_Rule = Annotated[list[_Value], AfterValidator(_two_or_more)]
_Rules = Annotated[list[_Rule[_Value]], BeforeValidator(_as_rules)]


class RuleKeys(Table):
    """The sequencing rules of a plant or a scenario file, which give the parts by name."""

    before: _Rules[Part | list[Part]] = Field(default_factory=list)
    together: _Rules[Part] = Field(default_factory=list)
    no_joint: Several[Part] = Field(default_factory=list)


Model = TypeVar("Model", bound=Table)


class KeyFault(NamedTuple):
    """A fault, and the key of the file at which it was found."""

    keys: Keys
    fault: Fault


class Checked(NamedTuple, Generic[Model]):
    """A table as its model, or else None and the faults."""

    table: Model | None
    faults: list[KeyFault]


def check(table: dict[str, Any], model: type[Model]) -> Checked[Model]:
    """Hold a table against its model.

    A spelling that leaves no doubt, such as "TOUR" for "tour" or "0.8" for 0.8, is mended in
    `table` itself, so that nothing that reads the table afterwards meets it.
    """
    checker = _Checker(table)
    while True:
        try:
            return Checked(model.model_validate(table, context=checker), [])
        except ValidationError as error:
            errors_at: dict[Keys, list[ErrorDetails]] = {}
            for each in error.errors():
                errors_at.setdefault(checker.keys_of(each), []).append(each)
        mended = [checker.mend(keys, errors) for keys, errors in errors_at.items()]
        if not any(mended):
            return Checked(None, checker.faults(errors_at))


class _Checker:
    """Relates pydantic's errors to the table that was checked."""

    def __init__(self, table: dict[str, Any]) -> None:
        self._table = table
        self.allowed_keys: dict[int, list[str]] = {}  # by the id of each table within

    def keys_of(self, error: ErrorDetails) -> Keys:
        """The error's place, without the names that pydantic gives to the branches of a union."""
        keys: list[str | int] = []
        value: Any = self._table
        for step in error["loc"]:
            is_key = isinstance(value, dict) and step in value
            is_index = isinstance(value, list) and step in range(len(value))
            if is_key or is_index:
                keys.append(step)
                value = value[step]
        if error["type"] == "missing":
            keys.append(error["loc"][-1])
        return tuple(keys)

    def mend(self, keys: Keys, errors: list[ErrorDetails]) -> bool:
        """Replace refused text by the value that it plainly means. Tell whether there was one."""
        for error in errors:
            typed = error["input"]
            if isinstance(typed, str) and (meant := _meant(typed, error)) != typed:
                holder = self._holder(keys)
                if holder[keys[-1]] == typed:
                    holder[keys[-1]] = meant
                    return True
        return False

    def faults(self, errors_at: dict[Keys, list[ErrorDetails]]) -> list[KeyFault]:
        """One fault for each key.

        A value that may be of several kinds fails once for each kind. If it is of one of those
        kinds, then what is wrong with it, or with something inside it, is the fault.
        """
        holders = {keys[:n] for keys in errors_at for n in range(len(keys))}
        faults = []
        for keys, errors in errors_at.items():
            of_right_kind = [each for each in errors if not each["type"].endswith("_type")]
            if of_right_kind or keys not in holders:
                faults.append(KeyFault(keys, self._fault(keys, of_right_kind[:1] or errors)))
        return faults

    def _fault(self, keys: Keys, errors: list[ErrorDetails]) -> Fault:
        if errors[0]["type"] == "missing":
            return Fault("this key is required.")
        if errors[0]["type"] != "extra_forbidden":
            return _refused_value(errors)
        allowed = self.allowed_keys.get(id(self._holder(keys)), [])
        hint = did_you_mean(str(keys[-1]), allowed)
        if allowed and not hint:
            hint = f"The keys here are {', '.join(allowed)}."
        return Fault("unknown key.", suggestion=hint)

    def _holder(self, keys: Keys) -> Any:
        """The table or the list in which the last key stands."""
        holder: Any = self._table
        for step in keys[:-1]:
            holder = holder[step]
        return holder


def _meant(typed: str, error: ErrorDetails) -> object:
    """What refused text plainly means, or else the text itself."""
    word = typed.strip().lower()
    if error["type"] in ("int_type", "float_type"):
        return unquoted(typed)
    if error["type"] == "bool_type":
        return {"true": True, "false": False}.get(word, typed)
    return word if word in _choices(error) else typed


def _choices(error: ErrorDetails) -> list[str]:
    """The words that the key takes, if it takes only some. Pydantic lists them in quotes."""
    return re.findall(r"'(.*?)'", error.get("ctx", {}).get("expected", ""))


# What a value should have been, by the type of pydantic's error.
_EXPECTED = {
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


def _refused_value(errors: list[ErrorDetails]) -> Fault:
    """Why a value was refused. There is one error for each kind that it might have been."""
    first = errors[0]
    if first["type"] == "value_error":
        return Fault(str(first["ctx"]["error"]))
    if first["type"] in ("too_short", "string_too_short") and not first["input"]:
        return Fault("this must not be empty.")
    found = shown(first["input"])
    if first["type"] not in _EXPECTED:
        return Fault(f"{first['msg']}, but {found} was found.")
    kinds = [
        _EXPECTED[each["type"]].format_map(each.get("ctx", {}))
        for each in errors
        if each["type"] in _EXPECTED
    ]
    return Fault(
        f"{found} is not {' or '.join(dict.fromkeys(kinds))}.",
        suggestion=did_you_mean(str(first["input"]), _choices(first)),
    )
