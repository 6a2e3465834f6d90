"""Matrices in: bytes, then a grid of cells, then a layout, then a validated problem.

Start with `pipeline`, which chooses between two ways:

- `tabular` reads a matrix. `container` gets grids from `files`, `layouts` finds the table in one,
  `entries` reads its `cells` as times, and `assemble` fills the gaps. `doubts` looks for slips.
- `line` makes a matrix from the parts' attributes. `toml_file` and `toml_keys` serve it, and plant
  and scenario files too.

`programme` adds a job's choice of parts. `lists` reads plans and other lists of parts.

Three rules hold throughout. What was assumed or left out is told in a notice. What could mean two
things is an error that names the option which settles it. All faults are raised together.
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
