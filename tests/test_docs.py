"""Run the manual. Each page starts in a folder that holds `data/`, and runs from top to bottom.

A `python` block is executed. In a `console` block, each `$ changeover ...` line is run by a
shell, and must print the lines under it, standard error first; `...` stands for any lines, and
`[exit 4]` as the last line for an exit code other than 0. A block of any other kind whose fence
names a file, as in ```toml plant.toml```, is written to that file.
"""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.fresh.commands import SCRIPTS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def run_command(command, expected):
    assert command.startswith("changeover "), command
    variables = {"PATH": f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}", "PYTHONUTF8": "1"}
    done = subprocess.run(
        command, shell=True, env=os.environ | variables, capture_output=True, encoding="utf-8"
    )
    printed = done.stderr + done.stdout
    printed += f"[exit {done.returncode}]\n" if done.returncode else ""
    lines = expected.rstrip("\n").splitlines()
    pattern = "".join(r"(.*\n)*?" if line == "..." else re.escape(line) + "\n" for line in lines)
    assert re.fullmatch(pattern, printed), f"$ {command}\n{printed}"
    assert not done.returncode or lines[-1] == f"[exit {done.returncode}]", printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_and_the_links_lead_somewhere(page, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, file, body in BLOCK.findall(text):
        if file:
            Path(file).write_text(body, encoding="utf-8")
        elif kind == "python":
            exec(compile(body, page.name, "exec"), names)
        elif kind == "console":
            for step in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
                run_command(*step.split("\n", 1))
    for link, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", BLOCK.sub("", text)):
        target = page.parent / link if link else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
