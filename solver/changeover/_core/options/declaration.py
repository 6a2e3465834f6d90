"""How an option is declared. Flags, TOML keys, checks and `help()` all derive from that."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum, auto
from numbers import Integral, Real
from typing import Any

from changeover._core.errors import Fault, InputError, did_you_mean


class Kind(Enum):
    """The kind of value that an option takes, which decides its type as a flag and as a key."""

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
    HOOK = auto()  # a function, so in Python only


@dataclasses.dataclass(frozen=True)
class Option:
    """`metavar` stands for the value in `--help`, and `panel` is the heading there."""

    kind: Kind
    metavar: str | None
    help: str
    panel: str | None = None
    default: Any = None
    choices: tuple[str, ...] = ()
    zero_allowed: bool = False  # of a percentage

    def but(self, **changes: Any) -> "Option":
        """The option as one command narrows it."""
        return dataclasses.replace(self, **changes)

    @property
    def explanation(self) -> str:
        """The help, after the choices if there are any."""
        if not self.choices:
            return self.help
        return f"{', '.join(self.choices[:-1])} or {self.choices[-1]}. {self.help}".strip()

    def fault(self, value: Any) -> Fault | None:
        """What is wrong with this value, if anything. The caller adds the option's name."""
        if value is None and self.default is None:
            return None
        if self.choices and value not in self.choices:
            cause = f"{value!r} is not one of {', '.join(self.choices)}."
            return Fault(cause, suggestion=did_you_mean(str(value), self.choices))
        expected = self._range_missed_by(value)
        return Fault(f"{value!r} is not {expected}.") if expected else None

    def _range_missed_by(self, value: Any) -> str | None:
        """The words for the numbers that this option takes, unless the value is one of them."""
        number: Any = value if isinstance(value, Real) else math.nan
        whole = isinstance(value, Integral) and not isinstance(value, bool)
        if self.kind is Kind.COUNT and not (whole and number >= 1):
            return "a whole number from 1 up"
        if self.kind is Kind.SECONDS and not number > 0:
            return "a number of seconds above 0"
        if self.kind is Kind.PERCENT and self.zero_allowed and not 0 <= number <= 100:
            return "a percentage from 0 to 100"
        if self.kind is Kind.PERCENT and not self.zero_allowed and not 0 < number <= 100:
            return "a percentage above 0 and up to 100"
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
    faults = [
        dataclasses.replace(fault, place=flag(name), option=name)
        for name in only or options
        if (fault := options[name].fault(given[name]))
    ]
    if faults:
        raise InputError(*faults)


# Is given a keyword, and its value as typed or None. It returns how its own users write that, or
# None to leave the option to a caller further out.
Spell = Callable[[str, str | None], str | None]
_SPELLINGS: ContextVar[tuple[Spell, ...]] = ContextVar("spellings", default=())


def flag(name: str, value: str | None = None) -> str:
    """An option as a message names it: "--time-limit", or with a value "--blank forbidden".

    Inside a `spelling` block it is written as the user would write it there, such as a TOML key.
    """
    for spell in _SPELLINGS.get():
        if (spelt := spell(name, value)) is not None:
            return spelt
    dashed = "--" + name.replace("_", "-")
    return dashed if value is None else f"{dashed} {value}"


@contextmanager
def spelling(spell: Spell) -> Iterator[None]:
    """Let the faults and notices of this block name options in another way; the innermost wins."""
    token = _SPELLINGS.set((spell, *_SPELLINGS.get()))
    try:
        yield
    finally:
        _SPELLINGS.reset(token)
