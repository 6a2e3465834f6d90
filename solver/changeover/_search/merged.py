"""A task with its spare twins taken out, and the way back.

Of a class of twins, one or two parts stay. Each spare costs the class's inner time when it is made
beside its twin. It may instead be made between two other parts, where that is a shortcut, so the
smaller matrix holds the shortest ways through spares. It counts on spares without end, which makes
its optimum a bound. The bound is met if the plan needs no more spares than there are.
"""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._core.task import Incumbent, Order, Task
from changeover._core.ticks import total
from changeover._search.twins import classes_of

_FEW = 3  # spares, which shortcuts would soon use up


class Merged:
    """`task` is the smaller one. The classes of the parts in `whole` lose no part."""

    _times: Matrix
    _rules: Sequencing | None

    def __init__(self, task: Task, whole: set[int]) -> None:
        self._given, times = task, task.times
        classes = [each for each in classes_of(times, _marks(task)) if len(each) > 1]
        away = times.copy()
        for each in classes:
            away[np.ix_(each, each)] = np.inf
        # Rotations beat a series whose two ends are twins, if twins are the closest of all parts.
        rotates = not task.rules and not task.campaign and len(task.lengths) == len(times) - 1
        self._spares: dict[int, list[int]] = {}
        least, ways_in = away.min(), away.min(axis=0)
        for each in classes:
            inner = times[each[0], each[1]]
            stay = 1 if rotates and inner < least < np.inf else 2
            if len(each) > stay and inner <= ways_in[each[0]] and inner < np.inf:
                self._spares[each[0]] = each[stay:]
        self._choose()
        for twin, spares in list(self._spares.items()):
            at = self._kept.index(twin)
            if twin in whole or (len(spares) <= _FEW and (self._through(at) < self._times).any()):
                del self._spares[twin]
        self._choose()
        self._via = np.full(self._times.shape, -1)
        for twin in self._spares:
            through = self._through(at := self._kept.index(twin))
            self._via[through < self._times] = at
            self._times = np.minimum(self._times, through)
        self._parked = sum(times[t, spares[0]] * len(spares) for t, spares in self._spares.items())
        self.overdrawn: set[int] = set()
        kept = self._kept
        self.task = replace(
            task,
            times=self._times,
            first=task.first[kept],
            last=task.last[kept],
            lengths=range(task.lengths.start, min(task.lengths.stop, len(kept) + 1)),
            rules=self._rules,
        )

    def __bool__(self) -> bool:
        """Whether anything was taken out. A fixed number of series needs every part as a joint."""
        return bool(self._spares) and len(self._kept) > 1 and self._given.lengths.start <= 2

    def shortened(self, order: Order) -> Order:
        at = {part: place for place, part in enumerate(self._kept)}
        return tuple(at[part] for part in order if part in at)

    def lift(self, mode: str, small: Incumbent, found: Incumbent) -> None:
        """Give `found` the bound of `small` and its plan, and note the classes that fall short."""
        if small.bound == math.inf:
            found.raise_bound(math.inf)
        else:
            found.raise_bound(Fraction(small.bound) + int(self._parked))
        found.stopped = small.stopped
        orders = {each: self._whole(each, closed=mode == "tour") for each in set(small.series)}
        if small.series and all(orders.values()):
            series = [orders[each] for each in small.series]
            found.offer(series, total(self._given.steps(mode, series)))

    def _choose(self) -> None:
        task, gone = self._given, {part for spares in self._spares.values() for part in spares}
        self._kept = kept = [part for part in range(len(task.times)) if part not in gone]
        self._times, self._rules = task.times[np.ix_(kept, kept)], None
        if rules := task.rules:
            groups = rules.together[:, kept]
            groups = groups[groups.sum(axis=1) > 1]
            self._rules = Sequencing(rules.before[np.ix_(kept, kept)], groups, rules.no_joint[kept])

    def _through(self, at: int) -> Matrix:
        """The time from each part to each by way of a spare, less what it costs beside its twin."""
        twin, times = self._kept[at], self._times
        inner = self._given.times[twin, self._spares[twin][0]]
        through: Matrix = times[:, at, None] - inner + times[at]
        np.fill_diagonal(through, np.inf)
        if rules := self._rules:
            through[rules.before[at]] = through[:, rules.before[:, at]] = np.inf
            for group in rules.together[rules.together[:, at]]:
                through[np.ix_(~group, ~group)] = np.inf
        return through

    def _whole(self, small: Order, *, closed: bool) -> Order:
        """The series with its spares, or () if that breaks a rule."""
        spares = {twin: list(parts) for twin, parts in self._spares.items()}
        stops = [(small[0], False)]
        for tail, head in pairwise(small + small[:closed]):
            stops += [*((at, True) for at in self._way(tail, head)), (head, False)]
        order, borrowed = [], set()
        for at, spare in stops[: len(stops) - closed]:
            twin = self._kept[at]
            if not spare:
                order.append(twin)
            elif spares[twin]:
                order.append(spares[twin].pop())
                borrowed.add(twin)
            else:
                self.overdrawn.add(twin)
        for twin, left in spares.items():
            at = order.index(twin) + (order[-1] != twin)
            order[at:at] = left
        if self._given.rules and not self._given.rules.kept_by(order):
            self.overdrawn |= borrowed
            return ()
        return tuple(order)

    def _way(self, tail: int, head: int) -> list[int]:
        if (via := int(self._via[tail, head])) < 0:
            return []
        return [*self._way(tail, via), via, *self._way(via, head)]


def _marks(task: Task) -> np.ndarray:
    """What twins must have in common beside their times."""
    marks = np.column_stack([task.first, task.last])
    if rules := task.rules:
        return np.column_stack([marks, rules.marks(), rules.no_joint])
    return marks
