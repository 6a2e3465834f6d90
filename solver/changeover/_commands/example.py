"""`changeover example`: write the sample files."""

import re
from typing import Annotated

import typer

from changeover._core.errors import InputError
from changeover._core.files import make_folder, write_bytes
from changeover._core.samples import samples
from changeover._shell import console

# Each command, with the files of the folder that it is given.
_NEXT_STEPS = (
    "solve {homag.csv}",
    "show {furniture.toml}",
    "schedule {paint.toml} {paint.xlsx}",
    "plan {plant.toml}",
    "run {scenarios.toml} --out {runs}",
)


def example(
    folder: Annotated[str, typer.Argument(metavar="DIR", help="A folder; it is made if need be.")],
) -> None:
    """Write sample files to start from."""
    target = make_folder(folder)
    files = {
        target / sample.name: sample.read_bytes()
        for sample in sorted(samples().iterdir())
        if sample.suffix in (".csv", ".toml", ".xlsx")
    }
    faults = [
        f"{path} exists and differs from the sample. Move it, or name another folder."
        for path, content in files.items()
        if path.exists() and not (path.is_file() and path.read_bytes() == content)
    ]
    if faults:
        raise InputError(*faults)
    for path, content in files.items():
        write_bytes(path, content)

    def typed(name: re.Match[str]) -> str:
        path = str(target / name[1])
        return f'"{path}"' if " " in path else path

    steps = ["  changeover " + re.sub(r"\{(.*?)\}", typed, step) for step in _NEXT_STEPS]
    console.say(f"Wrote {', '.join(path.name for path in files)} in {target}. Try:", *steps)
