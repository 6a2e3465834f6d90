"""A pass over a workbook's XML for what calamine cannot tell.

Calamine allocates the whole rectangle around a sheet's cells, and gives an error value or a
formula with no stored value as an empty cell, which --blank would then give a meaning. It
says nothing of hidden rows, of units in number formats, or of an ods file's merged cells.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from xml.parsers import expat
from zipfile import ZipFile

from changeover._read.files.limits import MAX_CELLS

NO_VALUE = "#FORMULA!"

Attributes = dict[str, str]
Corner = tuple[int, int]


@dataclass
class Survey:
    """How far one sheet reaches, and the cells that only look empty."""

    n_cells: int = 0
    lowest: Corner = (0, 0)
    rightmost: Corner = (0, 0)
    errors: dict[Corner, str] = field(default_factory=dict)
    units: dict[Corner, str] = field(default_factory=dict)
    merged: list[tuple[Corner, Corner]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)

    def add(self, r: int, c: int, n_cells: int = 1) -> None:
        self.n_cells += n_cells
        if r > self.lowest[0]:
            self.lowest = r, c
        if c > self.rightmost[1]:
            self.rightmost = r, c

    @property
    def too_large(self) -> bool:
        area = (self.lowest[0] + 1) * (self.rightmost[1] + 1)
        return area > MAX_CELLS or area > 100 * self.n_cells + 500_000 + 4 * 10**6 * self.square

    @property
    def square(self) -> bool:
        """A large matrix may be nearly all blank."""
        return self.lowest[0] < 2 * self.rightmost[1] < 4 * self.lowest[0]


@cache
def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def parse(
    book: ZipFile,
    member: str,
    start: Callable[[str, Attributes], None],
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse(*_: object) -> None:
        raise ValueError("it declares XML entities, which could expand without limit")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = refuse
    with book.open(member) as stream:
        while block := stream.read(1 << 20):
            parser.Parse(block)
    parser.Parse(b"", True)
