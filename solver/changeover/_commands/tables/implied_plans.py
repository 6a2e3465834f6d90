"""The path, the tour and the cycle that the full tables imply, with nothing solved again."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from changeover._commands.tables.work import Tables
from changeover._core.modes import MODES, ONE_SERIES
from changeover._core.result import Plan, Result
from changeover._driver.costing import exact_sum
from changeover._present.summary import steps


def implied_result(tables: Tables) -> Result:
    document = tables.to_dict()
    bare = Result(
        problem=tables.problem,
        parts=tables.parts,
        constraints=tables._rules.to_dict(),
        interrupted=tables.interrupted,
    )
    at, times = {part: i for i, part in enumerate(tables.problem.parts)}, tables.problem.times
    alone = [{"start": tables.parts[0], "end": tables.parts[0], "orders": [tables.parts]}]
    pairs = document["z"] or [alone[0] | {"changeover": 0, "bound": 0, "status": "optimal"}]
    pairs = [row for row in pairs if row["status"] != "infeasible"]
    orders = {(row["start"], row["end"]): tuple(row["orders"][0]) for row in pairs if row["orders"]}

    def plan(mode: str, series: list[tuple[str, ...]], open_bounds: list[float]) -> Plan:
        """It is optimal unless an entry that is still open could beat it."""
        bound = min(open_bounds, default=math.inf)
        if not series and bound == math.inf:
            reason = tables._excluded.get(mode)
            return Plan(mode=mode, status="infeasible", check=tables.check, reason=reason)
        if not series:
            return Plan(mode=mode, status="unknown", bound=bound)
        found = Plan(mode=mode, status="optimal", series=tuple(series), check=tables.check)
        total = exact_sum(np.array([time for each in steps(bare, found) for *_, time in each]))
        mean = float(total / len(series))
        found = replace(found, per_series=mean, changeover=float(total), bound=min(mean, bound))
        return found if bound >= mean else replace(found, status="feasible")

    plans = {}
    for mode in ONE_SERIES:
        closes = MODES[mode].closes
        back = [float(times[at[r["end"]], at[r["start"]]]) if closes else 0 for r in pairs]
        rows = [(row, extra) for row, extra in zip(pairs, back, strict=True) if extra < math.inf]
        solved = [(row, extra) for row, extra in rows if row["orders"]]
        least = min(solved, key=lambda each: each[0]["changeover"] + each[1], default=None)
        bounds = [(row["bound"] or 0) + extra for row, extra in rows if row["status"] != "optimal"]
        plans[mode] = plan(mode, [tuple(least[0]["orders"][0])] if least else [], bounds)
    cycles = document["cycles"]
    joints = [part for r in cycles if r["n_series"] == tables.winner for part in r["joints"][0]]
    cycle = plan(
        "cycle",
        [orders[pair] for pair in pairwise([*joints, *joints[:1]])],
        [row["bound"] or 0 for row in cycles if row["status"] in ("feasible", "unknown")],
    )
    return replace(bare, path=plans["path"], tour=plans["tour"], cycle=cycle)
