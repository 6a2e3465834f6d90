"""Where the sample files are: `data/` in a checkout, and a copy of it in an installed wheel."""

from pathlib import Path


def samples() -> Path:
    """The folder of sample files."""
    package = Path(__file__).parents[1]
    installed = package / "_data"
    return installed if installed.is_dir() else package.parent.parent / "data"
