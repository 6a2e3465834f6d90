"""The files behind a source, which no output may replace."""

import os

from changeover._core.files import PathLike
from changeover._read.line import named_files


def files_of(source: object) -> list[PathLike]:
    """Its own file, if it has one, and the tables that a line file names."""
    own = [source] if isinstance(source, str | os.PathLike) else []
    return [*own, *named_files(source)]
