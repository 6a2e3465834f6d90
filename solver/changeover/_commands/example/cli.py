"""`changeover example`: write the sample files."""

from typing import Annotated

import typer

from changeover._core.errors import InputError
from changeover._core.files import make_folder, write_bytes
from changeover._core.samples import samples
from changeover._shell import console

_NEXT_STEPS = {
    "solve": "homag.csv",
    "show": "furniture.toml",
    "plan": "plant.toml",
    "run": "scenarios.toml",
}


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

    def typed(name: str) -> str:
        path = str(target / name)
        return f'"{path}"' if " " in path else path

    steps = [f"  changeover {command} {typed(name)}" for command, name in _NEXT_STEPS.items()]
    steps[-1] += f" --out {typed('runs')}"
    console.say(f"Wrote {', '.join(path.name for path in files)} in {target}. Try:", *steps)
