"""Matrices in: bytes, then a grid of cells, then a layout, then a validated problem.

`tabular` joins the steps: `container` gets grids from `files`, `layouts` finds the table in one,
and `matrix` reads its `cells`. `line` makes a matrix from attributes instead, and `pipeline`
chooses between the two. `lists` reads parts.
"""

from changeover._read.cells.units import unit_factor
from changeover._read.doubts import stand_ins
from changeover._read.lists.part_values import read_part_values
from changeover._read.options import Reading
from changeover._read.pipeline import Source, read
from changeover._read.programme import programme_asked

__all__ = [
    "Reading",
    "Source",
    "programme_asked",
    "read",
    "read_part_values",
    "stand_ins",
    "unit_factor",
]
