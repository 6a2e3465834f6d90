"""Twins: parts that can change places without changing any time or rule.

Plants have many, such as the sizes of one product. They make a search try the same plan again and
again, so it uses them in two ways. `Twins` lets their pairs share bounds and series, since they
have the same Z. `Merged` takes most of them out of the matrix.
"""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from changeover._core.clock import Clock
from changeover._core.modes import MODES
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._core.task import Incumbent, Order, Pair, Task
from changeover._core.ticks import total
from changeover._search.z_bounds import ZBounds
from changeover._solvers.graph import Indices

Marks = NDArray[np.generic]  # a row for each part: what twins must have in common beside times

_CLASSES_TRIED = 8  # among those with the same sorted times; a missed twin only costs speed
_FEW_SPARES = 3  # a class with no more is kept whole if it is a shortcut, which would use them up


def classes_of(times: Matrix, marks: Marks) -> list[list[int]]:
    """The parts in classes of twins. A part with no twin is a class of its own."""
    alike: dict[bytes, list[list[int]]] = {}
    classes = []
    for part, signature in enumerate(np.hstack([np.sort(times), np.sort(times.T), marks])):
        candidates = alike.setdefault(signature.tobytes(), [])
        for twins in candidates[:_CLASSES_TRIED]:
            if _interchangeable(times, twins[0], part):
                twins.append(part)
                break
        else:
            candidates.append([part])
            classes.append(candidates[-1])
    return classes


def twin_numbers(times: Matrix, marks: Marks | None = None) -> Indices:
    """For each part, the number of its class."""
    numbers = np.zeros(len(times), dtype=np.intp)
    for number, twins in enumerate(classes_of(times, times[:, :0] if marks is None else marks)):
        numbers[twins] = number
    return numbers


def _interchangeable(times: Matrix, a: int, b: int) -> bool:
    swapped = np.arange(len(times))
    swapped[[a, b]] = b, a
    return bool((times[a] == times[b, swapped]).all() and (times[:, a] == times[swapped, b]).all())


class Twins:
    """Passes what is known of one pair on to the pairs of its parts' twins."""

    def __init__(self, z_bounds: ZBounds) -> None:
        self._z_bounds, m = z_bounds, len(z_bounds.times)
        marks = z_bounds.rules.marks() if z_bounds.rules else np.zeros((m, 0))
        class_of = {part: each for each in classes_of(z_bounds.times, marks) for part in each}
        self._class_of = [class_of[part] for part in range(m)]

    def first(self, pair: Pair) -> Pair:
        """The two parts that stand for this pair and for all pairs of their twins."""
        return self._class_of[pair[0]][0], self._class_of[pair[1]][0]

    def share_bound(self, pair: Pair) -> None:
        """Give the pairs of its twins this pair's L."""
        start, end = pair
        if start != end:
            lower, block = self._z_bounds.lower, np.ix_(self._class_of[start], self._class_of[end])
            lower[block] = np.maximum(lower[block], lower[pair])

    def borrow_series(self, pair: Pair) -> None:
        """Give the pair the best series of its twins, with their ends swapped for its own."""
        starts, ends = self._class_of[pair[0]], self._class_of[pair[1]]
        upper = self._z_bounds.upper[np.ix_(starts, ends)]
        if pair[0] != pair[1] and upper.min() < self._z_bounds.upper[pair]:
            row, column = divmod(int(upper.argmin()), len(ends))
            order = list(self._z_bounds.order(starts[row], ends[column]))
            for place, part in zip((0, -1), pair, strict=True):
                order[order.index(part)], order[place] = order[place], part
            self._z_bounds.record(tuple(order))


class Merged:
    """A smaller `task` with the spare twins taken out, and the way back to the given one.

    Of a class of twins, one or two parts stay and the rest are spares. A spare that is made beside
    its twin costs the class's inner time; `spare_time` is the sum of those. It may instead be made
    between two other parts, where that is a shortcut, so the smaller matrix holds the shortest
    ways through spares. It counts on having spares without end, which makes it a relaxation: its
    optimum plus `spare_time` is a lower bound. That bound is met if the plan needs no more spares
    than there are. `exhausted` has a part of each class of which a plan needed more.
    """

    def __init__(self, task: Task, kept_whole: set[int], clock: Clock) -> None:
        """The classes of the parts in `kept_whole` lose no part."""
        self._given = task
        self._spares = _spares(task, kept_whole)  # by the twin that stays
        self.exhausted: set[int] = set()
        self._keep_the_rest()
        for twin, spares in list(self._spares.items()):
            clock.check()
            if len(spares) <= _FEW_SPARES and (self._through(twin) < self.task.times).any():
                del self._spares[twin]
        self._keep_the_rest()
        times = self.task.times
        self._via = np.full(times.shape, -1)  # the kept part whose spare lies on each shortest way
        for twin in self._spares:
            clock.check()
            through = self._through(twin)
            self._via[through < times] = self._kept.index(twin)
            np.minimum(times, through, out=times)
        self.spare_time = sum(
            int(task.times[twin, spares[0]]) * len(spares) for twin, spares in self._spares.items()
        )

    @property
    def is_smaller(self) -> bool:
        """Whether any part was taken out, and at least two are left."""
        return bool(self._spares) and len(self._kept) > 1

    def shortened(self, order: Order) -> Order:
        """A series of the given task as one of the smaller task."""
        place = {part: at for at, part in enumerate(self._kept)}
        return tuple(place[part] for part in order if part in place)

    def lift(self, mode: str, small: Incumbent, whole: Incumbent) -> None:
        """Give the given task's incumbent the bound and the plan of the smaller task's."""
        if small.bound == math.inf:
            whole.raise_bound(math.inf)
        else:
            whole.raise_bound(Fraction(small.bound) + self.spare_time)
        whole.stopped = small.stopped
        closed = MODES[mode].closes
        orders = {each: self._with_spares(each, closed=closed) for each in set(small.series)}
        if small.series and all(orders.values()):
            series = [orders[each] for each in small.series]
            whole.offer(series, total(self._given.spent(mode, series)))

    def _keep_the_rest(self) -> None:
        """Make `task` the given one on all parts but the spares, without shortcuts as yet."""
        given, gone = self._given, {part for spares in self._spares.values() for part in spares}
        self._kept = kept = [part for part in range(len(given.times)) if part not in gone]
        among, rules = np.ix_(kept, kept), given.rules
        if rules:
            groups = rules.together[:, kept]
            groups = groups[groups.sum(axis=1) > 1]
            rules = Sequencing(rules.before[among], groups, rules.no_joint[kept])
        self.task = replace(
            given,
            times=given.times[among],
            first=given.first[kept],
            last=given.last[kept],
            joint=given.joint[kept],
            lengths=range(given.lengths.start, min(given.lengths.stop, len(kept) + 1)),
            rules=rules,
        )

    def _through(self, twin: int) -> Matrix:
        """The time from each part to each by way of a spare, less what it costs beside its twin."""
        at, times = self._kept.index(twin), self.task.times
        inner = self._given.times[twin, self._spares[twin][0]]
        through: Matrix = times[:, at, None] - inner + times[at]
        np.fill_diagonal(through, np.inf)
        if rules := self.task.rules:
            through[rules.before[at]] = through[:, rules.before[:, at]] = np.inf
            for group in rules.together[rules.together[:, at]]:
                through[np.ix_(~group, ~group)] = np.inf
        return through

    def _with_spares(self, small: Order, *, closed: bool) -> Order:
        """The series with its spares put back, or () if that breaks a rule."""
        left = {twin: list(spares) for twin, spares in self._spares.items()}
        order, on_shortcuts = [], set()
        ways = [self._way(*step) for step in pairwise((*small, small[0]) if closed else small)]
        for at, stop in enumerate(small):
            order.append(self._kept[stop])
            for via in ways[at] if at < len(ways) else ():
                twin = self._kept[via]
                if left[twin]:
                    order.append(left[twin].pop())
                    on_shortcuts.add(twin)
                else:
                    self.exhausted.add(twin)
        for twin, spares in left.items():
            # They follow their twin, unless it ends the series and must stay its end.
            at = order.index(twin) if order[-1] == twin else order.index(twin) + 1
            order[at:at] = spares
        if self._given.rules and not self._given.rules.kept_by(order):
            self.exhausted |= on_shortcuts
            return ()
        return tuple(order)

    def _way(self, tail: int, head: int) -> list[int]:
        """The kept parts whose spares lie on the shortest way between these two."""
        via = int(self._via[tail, head])
        return [] if via < 0 else [*self._way(tail, via), via, *self._way(via, head)]


def _spares(task: Task, kept_whole: set[int]) -> dict[int, list[int]]:
    """The parts that may be taken out, under the twin of theirs that stays.

    A class qualifies if no way into it is quicker than its inner time. Two of it stay, so that a
    series can begin and end in it. Such a series is a tour less the inner time, plus a joint. The
    rotations of that tour cost less per series if each saves more, and then one twin is enough.
    """
    if task.lengths.start > 2:  # a fixed number of series may need every part as a joint
        return {}
    times = task.times
    marks = np.column_stack([task.first, task.last, task.joint])
    if task.rules:
        marks = np.column_stack([marks, task.rules.marks(), task.rules.no_joint])
    classes = [each for each in classes_of(times, marks) if len(each) > 1]
    between = times.copy()
    for each in classes:
        between[np.ix_(each, each)] = np.inf
    rotates = not task.rules and not task.campaign and len(task.lengths) == len(times) - 1
    least_saving, ways_in = between.min() - task.joint.max(), between.min(axis=0)
    spares = {}
    for twin, *others in classes:
        inner = times[twin, others[0]]
        one_is_enough = rotates and inner - task.joint[twin] < least_saving < np.inf
        taken = others if one_is_enough else others[1:]
        if taken and twin not in kept_whole and inner <= ways_in[twin] and inner < np.inf:
            spares[twin] = taken
    return spares
