"""A loop gives its result whether Numba works, is switched off, or finds its cache cut short."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import os
import numpy as np
from changeover._core.clock import Clock
from changeover._solvers.compiled import Loop

def doubled(values):
    for at in range(len(values)):
        values[at] *= 2

loop = Loop(doubled, Clock.lasting(float(os.environ.get("LIMIT", "inf"))), compiled=True)
loop.run(values := loop.argument(np.arange(4)))
print(loop.compiled, sum(values))
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "loop.py").write_text(SCRIPT, encoding="utf-8")

    def printed(**settings):
        settings = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_DISABLE_JIT": "0"} | settings
        words = [sys.executable, tmp_path / "loop.py"]
        return subprocess.check_output(words, env=os.environ | settings, text=True).strip()

    return printed


def test_with_numba_switched_off_it_runs_as_plain_python(run):
    assert run(NUMBA_DISABLE_JIT="1") == "False 12"


def test_a_cache_serves_a_short_limit_and_is_dropped_if_it_was_cut_short(run, tmp_path):
    assert run(LIMIT="0.5") == "False 12"  # too short to load Numba
    assert run() == "True 12"
    (tmp_path / "loop.py").touch()
    assert run() == run(LIMIT="6.9") == "True 12"  # too short to compile, but not to load
    index, code = (next(tmp_path.rglob(f"*.{suffix}")) for suffix in ("nbi", "nbc"))
    whole = index.read_bytes()
    code.write_bytes(code.read_bytes()[:40])
    for kept in (len(whole), 40):
        index.write_bytes(whole[:kept])
        assert run() == "True 12"
        assert not index.exists()
