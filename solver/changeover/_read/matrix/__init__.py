"""From the cells of a table to a matrix, and what looks doubtful in it."""

from changeover._read.matrix.assemble import build

__all__ = ["build"]
