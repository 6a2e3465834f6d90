import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from changeover._commands.run import jobs


@pytest.fixture
def write(tmp_path, homag):
    """Write a scenario file beside a copy of the Homag matrix; the text goes on from [base]."""
    shutil.copy(homag, tmp_path)

    def write(text, changeovers="homag.csv"):
        path = tmp_path / "scenarios.toml"
        path.write_text(f'[base]\nchangeovers = "{changeovers}"\n{text}\n', encoding="utf-8")
        return path

    return write


@pytest.fixture
def solved(monkeypatch):
    """Solve in a thread, which starts far sooner than a process; give the jobs that it took."""
    taken, solve_job = [], jobs.solve_job
    monkeypatch.setattr(jobs, "local_processes", lambda _: ThreadPoolExecutor(1))
    monkeypatch.setattr(jobs, "solve_job", lambda job: taken.append(job) or solve_job(job))
    return taken
