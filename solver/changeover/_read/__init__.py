"""Matrices in: bytes, then a grid of cells, then a layout, then a validated problem.

`pipeline` joins the steps. `container` gives grids, `layout` finds the table in one, and
`matrix` reads its cells.
"""

from changeover._read.cells.units import unit_factor
from changeover._read.keywords import check_keywords
from changeover._read.layouts.part_values import read_part_values
from changeover._read.options import Reading
from changeover._read.pipeline import Source, read
from changeover._read.programme import read_programme
from changeover._read.spread import stand_ins

__all__ = [
    "Reading",
    "Source",
    "check_keywords",
    "read",
    "read_part_values",
    "read_programme",
    "stand_ins",
    "unit_factor",
]
