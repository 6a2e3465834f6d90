"""The benchmark's matrices, their known optima, and the check on every plan."""

import csv
import math
import os
import sys
import warnings
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np

import changeover


def outside(name):
    folder = Path(os.environ.get("CHANGEOVER_TEST_DATA", ""))
    if not (folder / name).exists():
        sys.exit(f"CHANGEOVER_TEST_DATA must name the folder that holds {name}.")
    return folder / name


def records(name):
    with outside(name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@cache
def _rows():
    return [row | {"file": outside(row["file"])} for row in records("answers.csv")]


def answers(suffixes=(".atsp", ".txt", ".csv")):
    """The optimum for each matrix's name and mode."""
    return {
        (row["file"].stem, row["mode"]): math.inf
        if row["per_series"] == "none"
        else float(Fraction(row["per_series"]))
        for row in _rows()
        if row["file"].suffix in suffixes
    }


def file_of(name):
    return next(row["file"] for row in _rows() if row["file"].stem == name)


def shuffled(name, seed):
    with warnings.catch_warnings(action="ignore"):
        times = changeover.read(file_of(name)).times
    order = np.random.default_rng(seed).permutation(len(times))
    return times[np.ix_(order, order)] + np.diag(np.full(len(times), np.inf))


def require(holds, *what):
    if not holds:
        sys.exit(f"WRONG: {what}")


def checked(plan, times):
    """The plan's cost per series, added up again; `inf` if there is no plan."""
    if not plan.series:
        return math.inf
    orders = np.array(plan.series, dtype=int)
    require((np.sort(orders) == np.arange(len(times))).all(), "a part is missing", plan)
    total = times[orders[:, :-1], orders[:, 1:]].sum()
    if plan.mode == "tour":
        total += times[orders[0, -1], orders[0, 0]]
    if plan.mode == "cycle":
        require((orders[:, 0] == np.roll(orders[:, -1], 1)).all(), "a joint is broken", plan)
    require(plan.bound <= total / len(orders) == plan.per_series, "the cost is off", plan)
    return plan.per_series
