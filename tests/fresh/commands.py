"""One use of each command, with words that it prints and the files that it writes.

Each runs in a folder in which `changeover example demo` has run. `.ci/try_installed.py` runs them
too, without pytest.
"""

import subprocess
import sysconfig
from pathlib import Path

SCRIPTS = Path(sysconfig.get_path("scripts"))
USES = {
    "example demo": ("homag.csv", "demo/plant.toml"),
    "show demo/homag.csv": ("6: A, B, C, D, E, F",),
    "solve demo/homag.csv --plot solve.png": ("182.5", "solve.png"),
    "solve demo/homag.csv --certificate proof.json": ("certified", "proof.json"),
    "solve demo/homag.csv --method two-stage --joint-time 20 --log --stats": ("202.5",),
    "solve demo/furniture.toml --current demo/furniture-today.csv": ("622.5",),
    "solve demo/saw.csv --gap 1": ("cycle",),
    "schedule demo/paint.toml demo/paint.xlsx --report weeks.xlsx": ("1070", "weeks.xlsx"),
    "schedule demo/paint.toml demo/paint-log.csv --bucket week --as-current": ("2100",),
    "savings demo/homag.csv --report savings.html": ("162.5", "savings.html"),
    "solve demo/homag.csv --current today.txt --parts-from today.txt": ("350",),
    "tables demo/homag.csv --out tables": ("182.5", "tables/z.csv"),
    "verify demo/homag.csv today.txt": ("45 (20.5%)",),
    "export demo/homag.csv --out model.lp": ("best path", "model.lp"),
    "export demo/homag.csv --stage 2 --out model.mps": ("best cycle", "model.mps"),
    "compare demo/homag.csv --parts A,B,C,D": ("optimal",),
    "reproduce": ("misspelt",),
    "plan demo/plant.toml --report plan.html": ("bottleneck", "plan.html"),
    "run demo/scenarios.toml --out runs --report runs.xlsx": (
        "quick-return",
        "runs/results.csv",
        "runs.xlsx",
    ),
}


def use(command, folder):
    words, *files = USES[command]
    (folder / "today.txt").write_text("A B C D E F\n", encoding="utf-8")
    line = [SCRIPTS / "changeover", *command.split()]
    done = subprocess.run(line, cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, (command, done.stderr)
    assert words in done.stdout, (command, done.stdout)
    for file in files:
        assert (folder / file).stat().st_size, (command, file)
