"""Benchmarks of whole commands, start-up included. Each yields a header and then its rows."""

import dataclasses
import json
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import median

import numpy as np
import psutil

from changeover import Plan
from changeover._core.samples import samples
from tests.benchmarks.instances import file_of, require
from tests.matrices import matrix

LIBRARIES = "import highspy, pyomo.core"


def python(*words):
    """The seconds, the most GB held, and what was printed on both streams."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        began, peak = time.perf_counter(), 0
        child = psutil.Popen([sys.executable, *map(str, words)], stdout=out, stderr=err)
        while child.poll() is None:
            with suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
                peak = max(peak, child.memory_info().rss)
                time.sleep(0.01)
        took = time.perf_counter() - began
        out.seek(0)
        err.seek(0)
        require(child.returncode in (0, 3), words, err.read() if child.returncode else "")
        return took, peak / 1e9, out.read(), err.read()


def command(*words):
    return python("-m", "changeover", *words)


def printed_plan(printed, mode):
    """A mode's plan in the JSON of a matrix without labels, with its parts numbered from 0."""
    found = json.loads(printed)[mode]
    found["series"] = [[int(part) - 1 for part in series] for series in found["series"]]
    known = {field.name for field in dataclasses.fields(Plan) if field.init}
    return Plan(mode=mode, **{key: value for key, value in found.items() if key in known})


def saved(folder, kind, m):
    times, file = matrix(kind, m), Path(folder) / f"{kind}-{m}.txt"
    np.savetxt(file, times, "%g")
    return times, file


def small():
    yield "Homag", "Whole process", "Bare import", "Ratio"
    homag = samples() / "homag.csv"
    runs = [(command("solve", homag)[0], python("-c", LIBRARIES)[0]) for _ in range(15)]
    ours, bare = map(median, zip(*runs, strict=True))
    yield "solve", ours, bare, ours / bare
    imported = python("-X", "importtime", "-m", "changeover", "--help")[3].decode()
    require(not any(name in imported for name in ("numpy", "pyomo", "highspy", "pandas")), "--help")
    yield "--help", median(command("--help")[0] for _ in range(5)), "", ""


def workers():
    yield "--all-pairs", "1 worker", "2 workers", "Times faster"
    for name in ("bander-20", "ftv33", "bander-40"):
        words = "solve", file_of(name), "--all-pairs", "--json", "--workers"
        one, two = command(*words, 1), command(*words, 2)
        require(one[2] == two[2], name, "the output depends on --workers")
        yield name, one[0], two[0], one[0] / two[0]


def limits():
    yield "Time limit", "Limit", "Took"
    with tempfile.TemporaryDirectory() as folder:
        big, mid, little = (saved(folder, "banded", m)[1] for m in (1000, 150, 22))
        for file, limit, *words in (
            (big, 3, "solve"),
            (big, 10, "solve"),
            (big, 10, "solve", "--series", 500),
            (big, 10, "solve", "--campaign", 1000),
            (big, 5, "solve", "--campaign", 10000),
            (big, 10, "solve", "--formulation", "flow"),
            (mid, 5, "solve", "--formulation", "mtz"),
            (mid, 5, "solve", "--all-pairs", "--workers", 2),
            (mid, 5, "tables"),
            (little, 3, "solve", "--method", "dp"),
        ):
            took = command(words[0], file, *words[1:], "--time-limit", limit)[0]
            yield f"`{' '.join(map(str, words))}`, {file.stem.split('-')[1]} parts", limit, took
