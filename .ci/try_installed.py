"""Use an installed changeover from outside its checkout, as a new user would."""

import subprocess
import sys
from importlib.resources import files
from pathlib import Path

for package in ("changeover", "changeover_models"):
    assert str(files(package)).startswith(str(Path(sys.prefix).resolve())), files(package)
    assert (files(package) / "py.typed").is_file(), package

for command, expected in {
    "example demo": "homag.csv",
    "solve demo/homag.csv": "182.5",
    "reproduce": "misspelt",
    "plan demo/plant.toml --report plan.html": "bottleneck",
    "run demo/scenarios.toml --out runs --report runs.xlsx": "quick-return",
}.items():
    words = [Path(sys.executable).with_name("changeover"), *command.split()]
    printed = subprocess.run(words, stdout=subprocess.PIPE, text=True, check=True).stdout
    assert expected in printed, (command, printed)

assert "<svg" in Path("plan.html").read_text(encoding="utf-8")
assert Path("runs/results.csv").is_file()
print("The installed package works.")
