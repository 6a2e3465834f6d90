"""Matrices made from attributes, as plants have them. It prints Markdown tables.

    python -m tests.benchmarks.plants [SECTION ...] [--seeds 3] [--kinds paint ...] [--parts 80 ...]

Every solve is a whole command for all three modes, but for the section `peer`.
"""

import argparse
import runpy
import tempfile
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from pathlib import Path
from statistics import geometric_mean
from types import SimpleNamespace

import numpy as np

from tests.benchmarks import peers
from tests.benchmarks.instances import checked, outside, records, require
from tests.benchmarks.speed import process, row, table
from tests.benchmarks.whole import command, printed_plan

MODES = ("path", "tour", "cycle")
LIMITS = {80: 15, 150: 60, 400: 45, 1000: 60}
PEER_LIMIT = 60


@cache
def _maker():
    return runpy.run_path(outside("made/plants.py"))


def made(kind, m, seed):
    return _maker()["times"](kind, m, seed) + np.diag(np.full(m, np.inf))


def first_attribute(kind, m, seed):
    """Each part's family, shade, recipe, colour or base: the first that the maker draws."""
    kinds, drawn = _maker()["KINDS"], []
    rng = np.random.default_rng([list(kinds).index(kind) + 1, m, seed])

    def integers(*given):
        drawn.append(rng.integers(*given))
        return drawn[-1]

    kinds[kind](m, SimpleNamespace(integers=integers, random=rng.random, choice=rng.choice))
    return drawn[0]


def agree(case, plan):
    """With the known optimum, if there is one."""
    for known in records("made/plants.csv"):
        if [*map(str, case), plan.mode] == [known[k] for k in ("kind", "parts", "seed", "mode")]:
            optimum = float(Fraction(known["per_series"]))
            require(plan.bound <= optimum <= plan.per_series, case, optimum, plan)


def whole(times, *words):
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(file := Path(folder, "times.txt"), np.nan_to_num(times, posinf=0), "%g")
        return command(words[0], file, *words[1:])[:3]


def solved(times, limit, *flags):
    """The seconds, the most GB held, and the plans."""
    took, peak, printed = whole(times, "solve", "--time-limit", limit, "--json", *flags)
    plans = [printed_plan(printed, mode) for mode in MODES]
    for plan in plans:
        checked(plan, times)
    return took, peak, plans


def gap(plan):
    if plan.status in ("optimal", "infeasible"):
        return "proved"
    return f"{plan.gap:.2%}" if plan.series else "no plan"


def limited(cases):
    table("Matrix", "Limit", "Took", "GB", "Gap of the path", "Tour", "Cycle")
    tried, proved = Counter(), Counter()
    for case in cases(*LIMITS):
        m, limit = case[1], LIMITS.get(case[1], 60)
        took, peak, plans = solved(made(*case), limit)
        path, tour, cycle = (plan.per_series for plan in plans)
        require(path <= cycle <= tour * (m - 1) / m + 1e-9, case, "the modes are out of order")
        for plan in plans:
            agree(case, plan)
        row(" ".join(map(str, case)), limit, took, peak, *map(gap, plans))
        tried[m] += 1
        proved[m] += all(gap(plan) == "proved" for plan in plans)
    for m in tried:
        print(f"All three modes proved at {m} parts: {proved[m]} of {tried[m]}")


def early(cases):
    """`solve --gap 1` for all three modes, beside CP-SAT's tour to the same gap."""
    table("Matrix", "Ours, three modes within 1%", "CP-SAT's tour within 1%", "Times sooner")
    ratios = []
    for case in (each for each in cases(200, 400) if each[0] != "family"):
        times = made(*case)
        took, _, printed = whole(times, "solve", "--gap", 1, "--json")
        for plan in (printed_plan(printed, mode) for mode in MODES):
            require(checked(plan, times) * 0.99 <= plan.bound + 1e-9, case, plan)
            agree(case, plan)
        asked = times, "tour", PEER_LIMIT
        rival, (_, reached) = process(peers.cp_sat)(*asked, gap=0.01, solver=peers.cp_sat_plan)
        ratios.append(rival / took)
        row(" ".join(map(str, case)), took, ("" if reached else ">", rival), ratios[-1])
    row("Geometric mean", "", "", geometric_mean(ratios))
    row("Least", "", "", min(ratios))


def peer(cases):
    table("Matrix", "Our cycle", "CP-SAT's tour", "Times faster")
    ratios = []
    for case in cases(80, 150):
        times = made(*case)
        took, plan = process(peers.plan)(times, "cycle", 60)
        checked(plan, times)
        agree(case, plan)
        rival, tour = process(peers.cp_sat)(times, "tour", 60)
        ratios.append(rival / took)
        ours = ">" * (plan.status != "optimal"), took
        row(" ".join(map(str, case)), ours, (">" * (tour is None), rival), ratios[-1])
    row("Geometric mean", "", "", geometric_mean(ratios))


def families(_):
    table("1,000 parts in 40 families", "`show`", "`solve`", "Gap of the path", "Tour", "Cycle")
    for seed in range(3):
        rng = np.random.default_rng(seed)
        family, between = rng.integers(0, 40, 1000), rng.integers(20, 180, (40, 40))
        np.fill_diagonal(between, rng.integers(5, 16, 40))
        times = between[np.ix_(family, family)] + np.diag(np.full(1000, np.inf))
        took, _, plans = solved(times, 60)
        row(f"seed {seed}", whole(times, "show")[0], took, *map(gap, plans))


def _rules(case):
    """Groups by the first attribute; one of its values before the next; and classes at random."""
    values, m = first_attribute(*case), case[1]
    groups = [np.flatnonzero(values == value).tolist() for value in np.unique(values)]
    drawn = np.random.default_rng(case[2]).permutation(m).tolist()
    yield {"together": [group for group in groups if len(group) > 1]}
    yield {"before": [groups[:2]]}
    yield {"before": [[drawn[: m // 5], drawn[-m // 5 :]]]}


def rules(cases):
    """In brackets, the multiple of the time without rules; or the largest gap that was left."""
    table("Matrix", "No rules", "Families together", "One family before another", "Random fifths")
    for case in cases(80):
        times, cells = made(*case), []
        unit, _ = process(peers.plan)(times, "all", 30, solver=peers.plans)
        for rule in _rules(case):
            took, plans = process(peers.plan)(times, "all", 30, solver=peers.plans, **rule)
            for plan in plans.values():
                checked(plan, times)
            left = [plan.gap for plan in plans.values() if gap(plan) != "proved"]
            cells.append(f"gap {max(left):.2%}" if left else f"{took:.1f} ({took / unit:.1f})")
        row(" ".join(map(str, case)), unit, *cells)


def main():
    sections = {each.__name__: each for each in (limited, early, peer, families, rules)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=", ".join(sections))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--kinds", nargs="*")
    parser.add_argument("--parts", type=int, nargs="*")
    given = parser.parse_args()

    def cases(*sizes):
        seeds = range(given.first_seed, given.first_seed + given.seeds)
        every = product(given.parts or sizes, given.kinds or _maker()["KINDS"], seeds)
        return [(kind, m, seed) for m, kind, seed in every]

    for name in given.sections or sections:
        sections[name](cases)


if __name__ == "__main__":
    main()
