"""Options as the keys of a file, made from their declarations."""

import re
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, create_model

from changeover._core.options.declaration import Kind, Option
from changeover._core.options.reading import READING
from changeover._read.toml.file import Table
from changeover._read.toml.wording import shown

Text = Annotated[str, Field(min_length=1)]

_TYPES: dict[Kind, Any] = {
    Kind.FLAG: bool,
    Kind.TIME: Literal["forbidden"] | Annotated[float, Field(ge=0)] | None,
    Kind.PAIRS: Any,  # the reader tells what is wrong with these
}
_VALUES = ["forbidden", "NUMBER", *(word for each in READING.values() for word in each.choices)]
_FLAG = re.compile(rf"--({'|'.join(READING)})\b(?: ({'|'.join(_VALUES)})\b)?")
_WAY_OUT = re.compile(r" If it is no part to make, solve with --drop .*")


def _key(option: Option) -> tuple[Any, Any]:
    text: Any = Literal[option.choices] if option.choices else Text
    return _TYPES.get(option.kind, text | None), option.default


if TYPE_CHECKING:
    ReadingKeys = Table
else:
    # The base of a table that names a matrix, and may say how to read it.
    ReadingKeys = create_model(
        "ReadingKeys", __base__=Table, **{name: _key(each) for name, each in READING.items()}
    )


def as_keys(message: str, instead_of_drop: str = "") -> str:
    """The reader's advice names flags, which a file spells as keys."""

    def key(found: re.Match[str]) -> str:
        name, value = found.groups()
        if value:
            return f"{name} = {value if value == 'NUMBER' else shown(value)}"
        return f"{name} = true" if READING[name].kind is Kind.FLAG else f"the key {name}"

    return _FLAG.sub(key, _WAY_OUT.sub(instead_of_drop, message))
