"""Noise draws of the Homag matrix: time, the parent's memory, overhead and speed-up.

    python -m tests.benchmarks.scenarios [DRAWS ...]

Each figure is the whole command, start-up included, on a new folder. "Solving" is a bare loop over
the same matrices in one warm process. Run it on a quiet machine; it prints a Markdown table.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

import changeover
from changeover._commands.run.study import Study
from changeover._core.samples import samples

HEADER = "Draws|Solving|1 worker|Overhead|2 workers|Speed-up|Per draw|Parent's memory|Resume"


def solving(file):
    problems = [job.problem for _, job in Study(file).cases[0].jobs()]
    changeover.solve(problems[0])
    began = time.perf_counter()
    for problem in problems:
        changeover.solve(problem)
    return time.perf_counter() - began


def command(file, out, workers):
    """The seconds, and the most MB that the parent held."""
    words = [sys.executable, "-m", "changeover", "run", file, "--out", out, "--workers", workers]
    began, peak = time.perf_counter(), 0
    process = psutil.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.05)
    if process.returncode:
        sys.exit(f"The command ended with {process.returncode}.")
    return time.perf_counter() - began, peak / 1e6


def measure(draws, folder):
    file = folder / "noise.toml"
    shutil.copy(samples() / "homag.csv", folder)
    noise = f"noise = {{ spread = 0.1, draws = {draws}, seed = 1 }}"
    file.write_text(f'[base]\nchangeovers = "homag.csv"\n[scenarios.n]\n{noise}\n', "utf-8")
    bare = solving(file)
    (one, memory), (two, other) = (command(file, folder / n, n) for n in "12")
    if len({(folder / n / "results.csv").read_bytes() for n in "12"}) > 1:
        sys.exit("The tables of one worker and of two differ.")
    resume, _ = command(file, folder / "2", "2")
    return (
        f"{draws:,}|{bare:.1f} s|{one:.1f} s|{one / bare - 1:.0%}|{two:.1f} s|{one / two:.2f}|"
        f"{one / draws * 1000:.1f} ms|{max(memory, other):.0f} MB|{resume:.1f} s"
    )


def show(cells):
    print("|", cells.replace("|", " | "), "|", flush=True)


if __name__ == "__main__":
    show(HEADER)
    print("|---" * len(HEADER.split("|")) + "|")
    for draws in map(int, sys.argv[1:] or (1000, 10000)):
        with tempfile.TemporaryDirectory() as folder:
            show(measure(draws, Path(folder)))
