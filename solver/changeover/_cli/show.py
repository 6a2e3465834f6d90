"""`changeover show`: what was understood of a file."""

from typing import Any

from changeover._cli import console
from changeover._cli.reading import File, reads_matrix


@reads_matrix
def show(file: File, **reading: Any) -> None:
    """Show what was understood of a matrix file."""
    from changeover._read import read

    console.say(", ".join(read(file, **reading).parts))
