"""Sizes that are refused before memory is spent on them."""

from changeover._core.errors import InputError
from changeover._core.text import count

MAX_BYTES = 100_000_000  # in a file, unpacked
MAX_CATALOGUE = 2_000  # parts in a file, of which one solve takes a sub-programme
MAX_CELLS = 10_000_000
MAX_ROWS = 2_500_000


class LimitError(InputError):
    """The file is too large however it is split, so no other delimiter is tried."""


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise LimitError(
            f"The file holds more than the limit of {MAX_BYTES // 10**6} MB, unpacked."
        )


def check_parts(n_parts: int, spare: int = 0) -> None:
    """`spare` allows for labels that may yet prove to be no parts."""
    if n_parts > MAX_CATALOGUE + spare:
        raise LimitError(
            f"{n_parts:,} parts are more than the {MAX_CATALOGUE:,} that a matrix may hold; "
            "one solve takes up to 1,000 of them."
        )


def check_cells(n_rows: int, n_cells: int) -> None:
    if n_rows > MAX_ROWS or n_cells > MAX_CELLS:
        raise LimitError(
            f"About {n_cells:,} cells in {count(n_rows, 'row')} are beyond the limit of "
            f"{MAX_CELLS:,} cells and {MAX_ROWS:,} rows."
        )
