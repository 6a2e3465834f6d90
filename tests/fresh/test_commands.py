"""Every command in a process of its own, where no other test's imports can help it."""

import os
import re
import subprocess
import sys

import numpy as np
import pytest
import typer

from changeover._commands.app import app
from tests.fresh.commands import USES, use

COMMANDS = list(typer.main.get_command(app).commands)


def test_every_command_has_a_use():
    assert {command.split()[0] for command in USES} == set(COMMANDS), "Add it to commands.py."


@pytest.mark.parametrize("command", USES)
def test_a_command_works_in_a_fresh_process(command, cli, tmp_path):
    if not command.startswith("example"):
        cli("example", tmp_path / "demo")
    use(command, tmp_path)


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_shows_no_python_types(command, cli):
    printed = cli(*command.split(), "--help").stdout
    assert "Usage" in printed
    assert not re.search(r"<(bool|str|int|float|list.*)>|\{[A-Z]+", printed)


def test_a_missing_file_is_a_usage_error(cli):
    done = cli("solve")
    assert done.exit_code == 2 and "Missing argument" in done.stderr


def after(code, *words, **variables):
    """Run the command in a process that has run `code` first."""
    script = f"{code}\nfrom changeover._commands.app import main\nmain()"
    line = [sys.executable, "-c", script, *map(str, words)]
    return subprocess.run(
        line, capture_output=True, text=True, env=os.environ | variables, timeout=60
    )


@pytest.mark.parametrize("traceback", ["", "1"])
def test_an_unforeseen_exception_is_told_in_short(traceback, tmp_path):
    broken = "import changeover._core.samples as s; s.samples = lambda: {}['odd ' * 9999]"
    done = after(broken, "example", tmp_path, CHANGEOVER_TRACEBACK=traceback)
    assert done.returncode == 1 and "Unexpected error: KeyError" in done.stderr
    assert ("Traceback" in done.stderr) == (len(done.stderr) > 500) == bool(traceback)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces the limit.")
def test_running_out_of_memory_is_told_in_short(tmp_path):
    times = np.random.default_rng(1).integers(1, 99, (22, 22)) * (1 - np.eye(22))
    np.savetxt(tmp_path / "m.txt", times, fmt="%d")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_AS, (9 * 10**8,) * 2)"
    done = after(limit, "solve", tmp_path / "m.txt", "--method", "dp", OPENBLAS_NUM_THREADS="1")
    assert (done.returncode, done.stdout) == (5, "")
    assert done.stderr.startswith("Error: Out of memory.") and done.stderr.count("\n") == 1
