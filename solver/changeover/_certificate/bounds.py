"""Choose the lemmas from which the checker can derive a mode's bound b.

Each lemma costs a branch and cut, so the aim is to need few. J[j] is the time of a joint at j.

Path: one lemma, in which the set-up times are the potentials of the first part.

Tour: one lemma for each part i that it must be tried from, in which the changeover back to i is
the potential of the last part. Without rules, one such part is enough.

Cycle: potentials π[i] − π[j] cancel around a cycle. So the one lemma

    Z[i, j] + J[j] + π[i] − π[j] ≥ b    for all i and j

shows that no cycle has a mean below b. By the LP duality of the minimum mean cycle, such π exist
if the search's lower bounds L on Z have no cycle below b.

Campaign, or a cycle of few series: the least mean of L may be below b, though no plan is. That
lemma is then followed by one for each start i that needs it, which raises the entries of row i to
L[i, j] or to the value from which no plan through (i, j) is below b, whichever is lower. The
checker's table is therefore as good as L wherever that matters, and b follows from L.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from changeover._certificate.lemmas import Lemma, Lemmas, only
from changeover._core.clock import Clock, Stopped
from changeover._core.modes import MODES
from changeover._core.problem import Matrix
from changeover._core.rules.implied import Ends
from changeover._core.rules.sequencing import Sequencing
from changeover._core.task import Incumbent, Mean, Task
from changeover._search.modes import search
from changeover._search.pairs import BackEnd
from changeover._solvers.graph import Mask, components, largest
from changeover._stage_two.mean_cycle import MeanCycleLP, multipliers_near
from changeover.checker import Line

# Sums of whole numbers below this are exact in a float, with three bits to spare.
_EXACT = 2.0**50
# So many additions in finding the shortfalls anew take about as long as proving one lemma.
_ADDITIONS_PER_LEMMA = 3e6

# From a table of bounds on Z to how far each entry is short of keeping plans through it dear.
Shortfall = Callable[[Matrix], Matrix]


@dataclass(frozen=True)
class Proof:
    """The lemmas of one mode. A tour's proof also names the parts that it is tried from."""

    lemmas: list[Lemma]
    starts: list[int] | None = None


def prove(task: Task, mode: str, incumbent: Incumbent, line: Line, clock: Clock) -> Proof:
    """The proof of the bound that a search has reached on a task in ticks."""
    m = len(task.times)
    if task.excluded and not task.rules:
        lemmas = _prove_contradiction(task, line, clock)
        return Proof(lemmas.proved, list(range(m)) if MODES[mode].closes else None)

    lemmas = Lemmas(task, clock)
    least = np.ceil(float(incumbent.bound))  # for a plan of one series, whose cost is whole
    if MODES[mode].closes:
        starts = _tour_starts(task)
        for start in starts:
            lemmas.prove(only(np.arange(m) == start), task.times[:, start], least)
        return Proof(lemmas.proved, starts)
    if m == 1:
        return Proof([])  # the checker's first table is Z itself
    if task.n_series(mode)[-1] == 1:
        lemmas.prove(task.first, task.last, least)
    else:
        _prove_joined(lemmas, mode, _with_bounds_on_z(task, mode, incumbent, clock))
    return Proof(lemmas.proved)


def _prove_contradiction(task: Task, line: Line, clock: Clock) -> Lemmas:
    """That no series exists, as the rules contradict each other.

    Either `before` has a loop, which the checker sees by itself, or the groups alone are at fault.
    """
    m = len(task.times)
    groups = np.zeros((len(line.groups), m), dtype=bool)
    for row, group in zip(groups, line.groups, strict=True):
        row[list(group)] = True
    rules = Sequencing(np.zeros((m, m), dtype=bool), groups, np.zeros(m, dtype=bool))
    lemmas = Lemmas(replace(task, rules=rules), clock, has_loop=line.has_loop())
    everywhere = np.ones(m, dtype=bool)
    lemmas.exclude(everywhere, everywhere)
    return lemmas


def _tour_starts(task: Task) -> list[int]:
    """As few parts as the checker's `tour_totals` lets every tour be turned to start with."""
    if not task.rules:
        return [0]
    # Groups that share parts must be taken or left as one. A part in no group is one by itself.
    cluster = components(task.rules.together.T @ task.rules.together)
    needed = cluster[task.rules.before.any(axis=1)]
    smallest = np.bincount(cluster).argmin()
    starts: list[int] = np.flatnonzero(
        np.isin(cluster, needed if len(needed) else smallest)
    ).tolist()
    return starts


def _with_bounds_on_z(task: Task, mode: str, incumbent: Incumbent, clock: Clock) -> Incumbent:
    """The incumbent with the bounds on Z from which its own bound follows.

    A search that merged twins has left none, so it is repeated without merging.
    """
    if task.rules and mode in task.excluded:
        ends, parts = Ends(task.rules, task.parts), range(len(task.times))
        no_start = np.array([bool(ends.against(part, None, 1)) for part in parts])
        no_end = np.array([bool(ends.against(None, part, 1)) for part in parts])
        return replace(incumbent, lower=np.where(no_start[:, None] | no_end, np.inf, 0))

    again = incumbent
    while again.lower is None or again.bound < incumbent.bound:
        # The gap at which the best plan so far leaves the search no lower a bound than is claimed.
        gap = 0.0 if incumbent.proved else float(1 - incumbent.bound / again.mean) / 2
        known, again = again.series, Incumbent()
        alone = replace(task, modes=(mode,), gap=gap)
        search(alone, BackEnd(), {mode: again}, clock, known=known, merge=False)
        if again.bound < incumbent.bound and again.stopped:
            raise Stopped
        if again.proved:
            break
    return replace(again, bound=incumbent.bound)


def _prove_joined(lemmas: Lemmas, mode: str, incumbent: Incumbent) -> None:
    """A cycle or a campaign: prove the search's bounds on Z, as far as they are needed."""
    task, m = lemmas.task, len(lemmas.table)
    known = lemmas.table if incumbent.lower is None else np.maximum(incumbent.lower, lemmas.table)
    joints = ~task.rules.no_joint if task.rules else np.ones(m, dtype=bool)

    # Where a part can start or end no series, one lemma says so for all such parts. The lemma on
    # the mean leaves them out, so in a cycle this must cover each joint that reaches no other.
    used = joints if MODES[mode].wraps else np.ones(m, dtype=bool)
    possible = np.isfinite(known) & used[:, None] & used
    lemmas.exclude(used & ~possible.any(axis=1), used)
    lemmas.exclude(used, used & ~possible.any(axis=0))

    mean: Mean = -math.inf
    if incumbent.series:
        mean = _prove_mean(lemmas, known, joints, incumbent, has_cycle=MODES[mode].wraps)
    if MODES[mode].has_ends:
        shortfall = partial(_short_in_campaign, task=task, joints=joints, bound=incumbent.bound)
        _prove_by_starts(lemmas, known, shortfall, additions=task.campaign * m * m)
    elif mean < incumbent.bound:
        shortfall = partial(_short_in_cycle, task=task, joints=joints, bound=incumbent.bound)
        _prove_by_starts(lemmas, known, shortfall, additions=m**3)


def _prove_mean(
    lemmas: Lemmas, known: Matrix, joints: Mask, incumbent: Incumbent, *, has_cycle: bool
) -> Fraction:
    """Prove in one lemma that no cycle is below the least mean of the `known` bounds on Z.

    Return that mean, or 0 if there is no such lemma. `has_cycle` tells that a cycle is known.
    """
    task = lemmas.task
    costs = np.where(joints[:, None] & joints, known + task.joint, np.inf)
    least = MeanCycleLP().solve(costs, lemmas.clock)
    # With its potentials, no circuit costs more than this for each unit of the scale.
    dearest = 4 * (len(costs) + 1) * (largest(task.times) + largest(task.joint))
    if not least or least.mean.denominator * dearest >= _EXACT:
        return Fraction(0)

    # Any potentials that suit `known` make a true lemma, but those near the LP's make a small tree.
    if incumbent.potentials:
        potentials, scale = incumbent.potentials
        low = high = potentials / scale
    elif has_cycle:
        low, high = lemmas.potential_limits(joints)
    else:
        into, out_of = (np.nan_to_num(costs.min(axis=axis), posinf=0) for axis in (0, 1))
        low = high = (into - out_of) / 2
    chosen, total = multipliers_near(low, high, costs, least.mean)

    possible = np.isfinite(costs)
    first = chosen.first + only(np.asarray(possible.any(axis=1)))
    last = chosen.last + chosen.scale * task.joint + only(np.asarray(possible.any(axis=0)))
    lemmas.prove(first, last, total, chosen.scale)
    return least.mean


def _prove_by_starts(lemmas: Lemmas, known: Matrix, shortfall: Shortfall, additions: float) -> None:
    """Raise each start's entries until they are the `known` bounds, or no cheap plan uses them.

    Each lemma lowers the shortfalls of the other starts. Finding them anew takes so many
    `additions`, so it is done only as often as it pays; older ones only ask for too much.
    """
    m = len(known)
    waiting = np.ones(m, dtype=bool)
    for done in range(m):
        lemmas.clock.check()
        if done % math.ceil(additions / _ADDITIONS_PER_LEMMA) == 0:
            enough = lemmas.table + shortfall(lemmas.table)
        wanted = np.minimum(enough, known)
        short = (wanted > lemmas.table) & waiting[:, None]
        if not short.any():
            return
        start = int(short.sum(axis=1).argmax())
        waiting[start] = False
        _prove_row(lemmas, start, wanted[start], short[start])


def _prove_row(lemmas: Lemmas, start: int, wanted: Matrix, ends: Mask) -> None:
    """Prove Z[start, j] ≥ wanted[j] for these ends j, whose potentials make up the differences."""
    starts = np.arange(len(wanted)) == start
    lemmas.exclude(starts, ends & np.isinf(wanted))
    ends = ends & np.isfinite(wanted)
    least = float(wanted.max(where=ends, initial=0))
    lemmas.prove(only(starts), np.where(ends, least - wanted, np.inf), least)


def _short_in_cycle(table: Matrix, *, task: Task, joints: Mask, bound: Mean) -> Matrix:
    """How far each entry must rise until no cycle through it is below the bound.

    With the bound taken off every series, such a cycle is the entry and a walk back, of negative
    total. The cheapest walks of up to l − 1 arcs come from repeated squaring.
    """
    most = task.lengths[-1]
    mean = Fraction(bound) if bound < math.inf else Fraction(0)
    excess = (table + task.joint) * mean.denominator - mean.numerator
    excess = np.where(joints[:, None] & joints, excess, np.inf)

    staying = np.eye(len(table), dtype=bool)
    power = np.where(staying, 0, excess)  # the cheapest walks of up to 1, 2, 4, ... arcs
    back = np.where(staying, 0, np.inf)
    for bit in reversed(f"{most - 1:b}"):
        if bit == "1":
            back = _chained(back, power)
        power = _chained(power, power)

    limit = most * _rounding(most * largest(np.abs(excess))) if bound < math.inf else math.inf
    return np.ceil(_distance_below(excess + back.T, limit) / mean.denominator)


def _short_in_campaign(table: Matrix, *, task: Task, joints: Mask, bound: Mean) -> Matrix:
    """How far each entry must rise until no campaign through it is below the bound.

    The cheapest campaign through (i, j) is the cheapest way to i in k series, the entry, and the
    cheapest way on from j in the series that are left, for the best k.
    """
    at_joint = task.joint + only(joints)
    before = [task.first]  # for each k, the cheapest way to be ready to start with each part
    for _ in range(task.campaign - 1):
        before.append((before[-1][:, None] + table).min(axis=0) + at_joint)

    after = task.last  # the cheapest way on, having ended a series with each part
    around = np.full(table.shape, np.inf)
    for reached in reversed(before):
        np.minimum(around, reached[:, None] + after, out=around)
        after = (table + after).min(axis=1) + at_joint

    limit = float(bound * task.campaign)
    if limit < math.inf:
        limit += task.campaign * _rounding(limit)
    return np.ceil(_distance_below(around + table, limit))


def _rounding(total: float) -> int:
    """By how much one addition can be off, in sums up to this total: 0 while floats add exactly."""
    return int(total / _EXACT)


def _chained(one: Matrix, other: Matrix) -> Matrix:
    """The cheapest walks that are one of the first kind and then one of the second (min-plus)."""
    return np.array([(row[:, None] + other).min(axis=0) for row in one])


def _distance_below(costs: Matrix, limit: float) -> Matrix:
    """How far each cost is below the limit; 0 where it is not."""
    return np.subtract(limit, costs, out=np.zeros(costs.shape), where=costs < limit)
