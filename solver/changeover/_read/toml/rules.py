"""Sequencing rules as the keys of a plant or a scenario file, which name the parts."""

from typing import Annotated, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from changeover._read.toml.file import Table

_Value = TypeVar("_Value")


def _label(value: object) -> object:
    """Parts without names are numbered, and nobody quotes a number."""
    return str(value) if type(value) is int else value


def _rules(value: object) -> object:
    """A list that holds a part is one rule, and not a list of them."""
    one = isinstance(value, list) and any(not isinstance(each, list) for each in value)
    return [value] if one else value


def _enough(rule: list[object]) -> list[object]:
    if len(rule) < 2:
        raise ValueError('a rule takes two parts or more, as in [["A", "B"]].')
    return rule


Part = Annotated[str, BeforeValidator(_label)]
Several = Annotated[
    list[_Value], BeforeValidator(lambda value: value if isinstance(value, list) else [value])
]
_Rules = Annotated[list[Annotated[list[_Value], AfterValidator(_enough)]], BeforeValidator(_rules)]


class RuleKeys(Table):
    before: _Rules[Part | list[Part]] = Field(default_factory=list)
    together: _Rules[Part] = Field(default_factory=list)
    no_joint: Several[Part] = Field(default_factory=list)
