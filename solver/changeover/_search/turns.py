"""What the search of one mode is, and how the searches of several take turns.

All modes of a task share one pair of bounds on Z. Before its turn a mode adopts the best plan and
bound that those give it, and afterwards it publishes its own there. The next turn goes to the mode
whose plan is furthest from its bound. A turn is measured in effort, which is counted and not timed,
so without a time limit the turns are the same in every run.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction

from changeover._core.clock import Clock, Stopped
from changeover._core.task import Incumbent, Mean, Task
from changeover._search.pairs import BackEnd, Pairs
from changeover._search.parameters import TURNS
from changeover._stage_one.parameters import Effort


@dataclass(frozen=True)
class Tolerance:
    """How far below its plan a mode's bound may stay: the optimality gap that the user accepts.

    `hidden` is what every series costs beyond the task that is searched, as with merged twins.
    """

    share: Fraction = Fraction(0)
    hidden: int = 0

    def sufficient_bound(self, incumbent: Incumbent) -> Mean:
        """The bound per series at which the search may stop; `inf` while there is no plan."""
        if not incumbent.series:
            return math.inf
        mean = Fraction(incumbent.mean)
        return mean - self.share * (mean + self.hidden)

    def cutoff(self, incumbent: Incumbent, n_series: int = 1) -> float:
        """The least whole cost from which a plan of so many series is of no interest."""
        bound = self.sufficient_bound(incumbent)
        return math.inf if bound == math.inf else math.ceil(bound * n_series)

    def met_by(self, incumbent: Incumbent) -> bool:
        """Whether the plan is proved or close enough to its bound, or no plan can exist."""
        return incumbent.bound >= self.sufficient_bound(incumbent)


@dataclass(frozen=True)
class Shared:
    """What the searches of all modes of a task have in common."""

    task: Task
    back_end: BackEnd
    pairs: Pairs
    tolerance: Tolerance


class ModeSearch(ABC):
    """The search for one mode's plan. It may be stopped at any check of the clock, and go on."""

    time_weight = 1  # its claim on a time limit, where a step cannot be cut into turns

    def __init__(self, shared: Shared, incumbent: Incumbent) -> None:
        self.incumbent = incumbent
        self._shared, self._tolerance = shared, shared.tolerance
        self._pairs, self._z_bounds = shared.pairs, shared.pairs.z_bounds

    @property
    def finished(self) -> bool:
        """Whether nothing is left to do."""
        return self._tolerance.met_by(self.incumbent)

    @abstractmethod
    def construct(self, clock: Clock) -> None:
        """Get a first plan and a first bound, without any LP."""

    def solve_root(self, clock: Clock) -> None:  # noqa: B027
        """Get a good plan and a good bound, without branching."""

    @abstractmethod
    def advance(self, clock: Clock) -> None:
        """Take one step of an unfinished search. Enough steps finish it."""

    def publish(self) -> None:  # noqa: B027
        """Put into the bounds on Z whatever this search knows and they do not."""

    @abstractmethod
    def adopt(self, clock: Clock) -> None:
        """Take the best plan and the best bound that the bounds on Z give."""

    def run(self, work: Callable[[Clock], None], clock: Clock) -> bool:
        """Adopt, do the work unless that finished the search, and publish. False if stopped."""
        try:
            clock.check()
            self.adopt(clock)
            if not self.finished:
                work(clock)
        except Stopped:
            return False
        finally:
            self.publish()
        return True


class Turns:
    """Gives the searches turns until all are finished, or the clock runs out.

    Some steps cannot be cut short without losing their work, such as a whole MILP. So under a time
    limit a turn also ends with the mode's share of the time left. A mode that overran its share
    waits until the others have finished or overrun theirs.
    """

    def __init__(self, searches: Sequence[ModeSearch], pairs: Pairs) -> None:
        self._effort = pairs.engine.effort
        self._length = TURNS.effort + TURNS.effort_per_pair * pairs.z_bounds.times.size
        self._spent = dict.fromkeys(searches, 0.0)

    def run(self, clock: Clock) -> None:
        """Go on for as long as the clock allows."""
        while seconds := clock.remaining():
            overran = self._round(clock)
            # If most of the time is still left, it does not suffice for the step that comes next.
            stuck = overran == self._open() and clock.remaining() >= 0.9 * seconds
            if stuck or not self._open():
                return

    def _open(self) -> list[ModeSearch]:
        return [search for search in self._spent if not search.finished]

    def _round(self, clock: Clock) -> list[ModeSearch]:
        """Give turns until each search has finished or overrun its share; return the latter."""
        overran: set[ModeSearch] = set()
        while waiting := [search for search in self._open() if search not in overran]:
            search = self._next(waiting)
            share = clock.share(search.time_weight / sum(each.time_weight for each in waiting))
            if not self._turn(search, share):
                overran.add(search)
        return [search for search in self._spent if search in overran]

    def _next(self, waiting: list[ModeSearch]) -> ModeSearch:
        """The search that is furthest from its bound, unless another has been neglected."""
        furthest = max(waiting, key=lambda search: _relative_gap(search.incumbent))
        neglected = min(waiting, key=self._spent.__getitem__)
        if self._spent[neglected] < TURNS.least_share * self._spent[furthest]:
            return neglected
        return furthest

    def _turn(self, search: ModeSearch, clock: Clock) -> bool:
        before = self._effort.spent

        def steps(clock: Clock) -> None:
            while not search.finished and self._effort.spent < before + self._length:
                clock.check()
                search.advance(clock)

        in_time = search.run(steps, clock)
        self._spent[search] += self._effort.spent - before
        return in_time


class _OutOfEffort(Stopped):
    """Work has used the effort that it was given."""


@contextmanager
def within_effort(most: float, effort: Effort, clock: Clock) -> Iterator[Clock]:
    """A clock that ends the block once so much more effort is spent. What was found stays true."""
    end = effort.spent + most

    def check() -> None:
        if clock.on_check:
            clock.on_check()
        if effort.spent > end:
            raise _OutOfEffort

    with suppress(_OutOfEffort):
        yield clock.calling(check)


def _relative_gap(incumbent: Incumbent) -> float:
    if incumbent.proved:
        return 0.0
    return float(1 - incumbent.bound / incumbent.mean) if incumbent.series else math.inf
