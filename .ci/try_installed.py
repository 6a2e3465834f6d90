"""Use an installed changeover from outside its checkout, as a new user would."""

import runpy
import sys
from importlib.resources import files
from pathlib import Path

for package in ("changeover", "changeover_models"):
    assert str(files(package)).startswith(str(Path(sys.prefix).resolve())), files(package)
    assert (files(package) / "py.typed").is_file(), package

commands = runpy.run_path(str(Path(__file__).parents[1] / "tests" / "fresh" / "commands.py"))
for command in commands["USES"]:
    commands["use"](command, Path.cwd())

assert "<svg" in Path("plan.html").read_text(encoding="utf-8")
print(f"The installed package works on Python {sys.version.split()[0]}.")
