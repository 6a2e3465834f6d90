"""Which lemmas prove the bound of each mode."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from changeover._certificate.lemmas import Lemmas
from changeover._certificate.shortfall import in_campaign, in_cycle
from changeover._core.clock import Clock, Stopped
from changeover._core.modes import MODES
from changeover._core.problem import Matrix
from changeover._core.rules.implied import Ends
from changeover._core.rules.sequencing import Sequencing
from changeover._core.task import Incumbent, Task
from changeover._search.back_end import BackEnd
from changeover._search.modes import search
from changeover._search.priced import prices_near
from changeover._solvers.graph import Mask, components, largest
from changeover._stage_two.lp import MeanCycleLP
from changeover.checker import Line

_EXACT = 2.0**50
_WORTH = 3e6  # steps of finding the shortfalls anew that cost about as much as a lemma


def prove(task: Task, mode: str, found: Incumbent, line: Line, clock: Clock) -> dict[str, Any]:
    """The proof of the bound that a search has reached on a task in ticks."""
    m = len(task.times)
    anywhere, starts = np.zeros(m), np.ones(m, dtype=bool)
    if task.excluded and not task.rules:  # the rules contradict each other, or else the groups do
        groups = np.array([[part in group for part in range(m)] for group in line.groups], bool)
        rules = Sequencing(np.zeros((m, m), dtype=bool), groups.reshape(-1, m), ~starts)
        ordered = not any(part in line.later[part] for part in range(m))
        lemmas = Lemmas(replace(task, rules=rules), clock, ordered=ordered)
        lemmas.prove(anywhere, anywhere, math.inf)
    else:
        lemmas = Lemmas(task, clock)
        if MODES[mode].closes:
            starts = _tour_starts(task)
            for start in np.flatnonzero(starts).tolist():
                lemmas.prove(_only(start, m), task.times[:, start], float(found.bound))
        elif task.n_series(mode)[-1] == 1:
            lemmas.prove(task.first, task.last, float(found.bound))
        elif m > 1:
            _prove_joined(lemmas, mode, found)
    where = {"starts": np.flatnonzero(starts).tolist()} if MODES[mode].closes else {}
    return where | {"lemmas": lemmas.proved}


def _tour_starts(task: Task) -> Mask:
    """As few parts as the checker lets every tour be turned to start with."""
    if not (rules := task.rules):
        return np.isfinite(_only(0, len(task.times)))
    linked = components(rules.together.T @ rules.together)
    early = linked[rules.before.any(axis=1)]
    return np.isin(linked, early if len(early) else np.bincount(linked).argmin())


def _prove_joined(lemmas: Lemmas, mode: str, found: Incumbent) -> None:
    """A cycle or a campaign. The search's bounds on Z suffice, so prove them as far as needed."""
    task, m = lemmas.task, len(lemmas.table)
    found = _with_bounds(task, mode, found, lemmas.clock)
    known = np.maximum(found.lower if found.lower is not None else 0, lemmas.table)
    joints = ~task.rules.no_joint if task.rules else np.ones(m, dtype=bool)
    dead = np.isinf(known)
    lemmas.prove(np.where(dead.all(axis=1), 0, np.inf), np.zeros(m), math.inf)
    lemmas.prove(np.zeros(m), np.where(dead.all(axis=0), 0, np.inf), math.inf)
    between = np.where(joints[:, None] & joints, known, np.inf)
    mean = _prove_mean(lemmas, between, found, MODES[mode].wraps) if found.series else -1
    if MODES[mode].has_ends:
        shortfall = partial(in_campaign, task=task, joints=joints, bound=found.bound)
        _prove_by_starts(lemmas, known, shortfall, task.campaign * m * m)
    elif mean < found.bound:
        shortfall = partial(in_cycle, most=task.lengths[-1], joints=joints, bound=found.bound)
        _prove_by_starts(lemmas, known, shortfall, m**3)


def _with_bounds(task: Task, mode: str, found: Incumbent, clock: Clock) -> Incumbent:
    """What was found, with bounds on Z. A search that merged twins left none, so it is repeated."""
    if task.rules and mode in task.excluded:
        ends, parts = Ends(task.rules, task.parts), range(len(task.times))
        no_start = np.array([bool(ends.against(part, None, 1)) for part in parts])
        no_end = np.array([bool(ends.against(None, part, 1)) for part in parts])
        return replace(found, lower=np.where(no_start[:, None] | no_end, np.inf, 0))
    if found.lower is None:
        alone, known, found = replace(task, modes=(mode,)), found.series, Incumbent()
        search(alone, BackEnd(), {mode: found}, clock, known=known, merge=False)
        if not found.proved:
            raise Stopped
    return found


def _prove_mean(lemmas: Lemmas, known: Matrix, found: Incumbent, has_cycle: bool) -> Fraction:
    """One lemma for all pairs: that no cycle is below the least mean of these bounds on Z."""
    least = MeanCycleLP().solve(known, lemmas.clock)
    most = 4 * (len(known) + 1) * largest(lemmas.task.times)
    if not least or least.mean.denominator * most >= _EXACT:
        return Fraction(0)
    if found.potentials:
        low = high = found.potentials[0] / found.potentials[1]
    elif has_cycle:
        low, high = lemmas.price_limits()
    else:
        into, out_of = (np.nan_to_num(known.min(axis=axis), posinf=0) for axis in (0, 1))
        low = high = (into - out_of) / 2
    prices, total = prices_near(low, high, known, least.mean)
    finite = np.isfinite(known)
    first = np.where(finite.any(axis=1), prices.first, np.inf)
    last = np.where(finite.any(axis=0), prices.last, np.inf)
    lemmas.prove(first, last, total, prices.scale)
    return least.mean


def _prove_by_starts(
    lemmas: Lemmas, known: Matrix, shortfall: Callable[[Matrix], Matrix], work: float
) -> None:
    """Raise each start's entries until they are the known bounds, or no cheap plan uses them."""
    m, left, done = len(known), np.ones(len(known), dtype=bool), 0
    while True:
        lemmas.clock.check()
        if done % math.ceil(work / _WORTH) == 0:  # older figures ask for more than is needed
            enough = lemmas.table + shortfall(lemmas.table)
        wanted = np.minimum(enough, known)
        short = (wanted > lemmas.table) & left[:, None]
        if not short.any():
            return
        start = int(short.sum(axis=1).argmax())
        left[start], done = False, done + 1
        never, ends = (
            short[start] & np.isinf(wanted[start]),
            short[start] & (wanted[start] < np.inf),
        )
        lemmas.prove(_only(start, m), np.where(never, 0, np.inf), math.inf)
        least = float(wanted[start].max(where=ends, initial=0))
        lemmas.prove(_only(start, m), np.where(ends, least - wanted[start], np.inf), least)


def _only(part: int, m: int) -> Matrix:
    return np.where(np.arange(m) == part, 0, np.inf)
