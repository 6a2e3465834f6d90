"""The file that a command reads, and the flags that say how."""

from typing import Annotated

import typer

from changeover._core.options.reading import READING
from changeover._shell.options import offers

File = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="The matrix (text, workbook, JSON, TSPLIB), a line file, or - for stdin.",
    ),
]


# Gives a command the flags in place of its `**reading`, which receives their values.
reads_matrix = offers(READING, into="reading")
