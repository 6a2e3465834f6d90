"""How an option is declared. Flags, TOML keys, checks and `help()` all derive from that."""

import dataclasses
from collections.abc import Iterable, Mapping
from enum import Enum, auto
from numbers import Integral, Real
from typing import Any

from changeover._core.errors import InputError, did_you_mean


class Kind(Enum):
    FLAG = auto()
    COUNT = auto()
    SECONDS = auto()
    PERCENT = auto()
    TEXT = auto()
    WORD = auto()  # text whose case does not count in a file
    LABEL = auto()  # of a part, a sheet or a column, so it may be a number
    NAMES = auto()  # parts, as a list or as lines of CSV
    RULES = auto()  # a list of those
    FILE = auto()
    PLAN = auto()  # a file, or in Python also a result or lists of parts
    TIME = auto()  # a number, or a word such as "forbidden"
    PAIRS = auto()  # NAME=VALUE as text, a list of those, or a table


@dataclasses.dataclass(frozen=True)
class Option:
    """`metavar` stands for the value in `--help`, and `panel` is the heading there."""

    kind: Kind
    metavar: str | None
    help: str
    panel: str | None = None
    default: Any = None
    choices: tuple[str, ...] = ()

    def but(self, **changes: Any) -> "Option":
        """The option as one command narrows it."""
        return dataclasses.replace(self, **changes)

    @property
    def explanation(self) -> str:
        if not self.choices:
            return self.help
        return f"{', '.join(self.choices[:-1])} or {self.choices[-1]}. {self.help}".strip()

    def fault(self, value: Any) -> str | None:
        if value is None and self.default is None:
            return None
        if self.choices and value not in self.choices:
            hint = did_you_mean(str(value), self.choices)
            return f"{value!r} is not one of {', '.join(self.choices)}.{hint}"
        whole = isinstance(value, Integral) and not isinstance(value, bool)
        if self.kind is Kind.COUNT and not (whole and value >= 1):
            return f"{value!r} is not a whole number from 1 up."
        if self.kind is Kind.SECONDS and not (isinstance(value, Real) and float(value) > 0):
            return f"{value!r} is not a number of seconds above 0."
        if self.kind is Kind.PERCENT and not (isinstance(value, Real) and 0 < float(value) <= 100):
            return f"{value!r} is not a percentage above 0 and up to 100."
        return None


Declared = Mapping[str, Option]


def option(kind: Kind, metavar: str | None, help: str, panel: str, **more: Any) -> Any:
    """A field of a dataclass that is an option."""
    declaration = Option(kind, metavar, help, panel, **more)
    return dataclasses.field(default=declaration.default, metadata={"option": declaration})


def declared(holder: Any) -> dict[str, Option]:
    """The options among the fields of a dataclass."""
    fields = dataclasses.fields(holder)
    return {field.name: field.metadata["option"] for field in fields if field.metadata}


def check_values(options: Declared, given: Mapping[str, Any], only: Iterable[str] = ()) -> None:
    """Raise the faults of all the values together, or of `only` some."""
    faults = {name: options[name].fault(given[name]) for name in only or options}
    if found := [f"{flag(name)}: {fault}" for name, fault in faults.items() if fault]:
        raise InputError(*found)


def flag(name: str) -> str:
    """The command-line spelling of a keyword."""
    return "--" + name.replace("_", "-")
