"""The keys of a plant file. A key, once released, keeps its meaning."""

from typing import Annotated

from pydantic import Discriminator, Field, Tag

from changeover._read.toml import ReadingKeys, Table, Text
from changeover._read.toml.rules import RuleKeys

LARGEST = 10**12  # so that no product of these numbers overflows

Amount = Annotated[float, Field(gt=0, le=LARGEST)]
Amounts = Annotated[dict[str, Amount], Field(min_length=1)]


class ListFile(Table):
    """A table of part and number, with what it takes to read it."""

    file: Text
    sheet: Text | None = None
    encoding: Text | None = None
    column: Text | None = None


def form_of(given: object) -> str | None:
    """A part may be called "file" too, but then its value is a number."""
    if isinstance(given, dict):
        return "<file>" if isinstance(given.get("file"), str) else "<inline>"
    return "<name>" if isinstance(given, str) else None


PartList = Annotated[
    Annotated[Amounts, Tag("<inline>")]
    | Annotated[Text, Tag("<name>")]
    | Annotated[ListFile, Tag("<file>")],
    Discriminator(
        form_of,
        custom_error_type="part_list",
        custom_error_message="a table such as { A = 1, B = 2 } or a file name is needed",
    ),
]


class ProductKeys(Table):
    series_size: Annotated[int, Field(ge=1, le=LARGEST)]
    parts: PartList


class MachineKeys(RuleKeys, ReadingKeys):
    changeovers: Text
    time_per_piece: PartList
    piece_unit: Text | None = None


class PlantKeys(Table):
    unit: Text | None = None
    horizon: Amount | None = None
    products: Annotated[dict[str, ProductKeys], Field(min_length=1)]
    machines: Annotated[dict[str, MachineKeys], Field(min_length=1)]
