"""The paper's subset tables: built once for g parts, they answer for every sub-programme.

The recursion that gives Z passes through P^k[i, j] of every subset of k parts, and that is Z of the
sub-programme of those parts. So dropping parts needs only a look-up, and adding one needs only the
subsets that hold it. As in `by_dp`, there is one table for each last part, which runs backwards.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import permutations
from typing import TYPE_CHECKING, Unpack

import numpy as np

from changeover._commands.tables.by_dp import cycles_within, orders_within
from changeover._commands.tables.result import Entry, Key, Tables
from changeover._commands.tables.sheet import Cell, Totals
from changeover._core.clock import Clock
from changeover._core.errors import Fault, InputError
from changeover._core.options import Options
from changeover._core.options.arguments import checked
from changeover._core.problem import Matrix, Names, Problem, position, sub_programme
from changeover._core.task import Order, Task
from changeover._driver.by_dp import stage_two_costs
from changeover._read import Reading, Source, programme_asked
from changeover._read.lists.plans import Given
from changeover._reference.cycles import best_cycles
from changeover._reference.paths import PathsFrom, StepRules

if TYPE_CHECKING:
    import pandas as pd

MAX_PARTS = 20  # the tables then take 1.6 GB

# A new part could change the ticks, so these tables hold plain times, and sums tie if they are
# within this factor. It is more than adding 20 times can lose, and less than the finest exact tick.
_TIED = 1 + 2.0**-47


class SubsetTables:
    """P^k[i, j] for every subset of the chosen parts of a source, by the reference DP.

    Each subset keeps what the rules of a line or SOP file imply for its parts.
    """

    @checked
    def __init__(
        self,
        source: Source,
        *,
        parts: Names = None,
        parts_from: Given | None = None,
        parts_sheet: str | None = None,
        drop: Names = None,
        **reading: Unpack[Reading],
    ) -> None:
        given = {"parts": parts, "parts_from": parts_from, "parts_sheet": parts_sheet, "drop": drop}
        self._source, self._held = programme_asked(source, given, reading)
        _require_fit(len(self.parts))
        times, rules = self._held.times.T, _backwards(self._held)
        self._ending = [PathsFrom(times, end, rules=rules) for end in range(len(self.parts))]

    def __repr__(self) -> str:
        return f"SubsetTables(parts={self.parts})"

    @property
    def parts(self) -> tuple[str, ...]:
        """The parts that the tables hold; those added come last."""
        return self._held.parts

    @property
    def computed(self) -> int:
        """The work so far: one unit for each subset of two parts or more and each end in it."""
        return sum(paths.table.computed for paths in self._ending)

    @checked
    def add(
        self,
        part: str,
        *,
        times_to: Mapping[str, float] | None = None,
        times_from: Mapping[str, float] | None = None,
    ) -> None:
        """Take in a part of the source, computing only the subsets that hold it.

        For a part that the source lacks, give the times of changing over to it and from it, for
        every part held; `inf` forbids.
        """
        _require_fit(len(self.parts) + 1)
        times = np.pad(self._held.times, (0, 1))
        if times_to is None and times_from is None:
            part, times[:-1, -1], times[-1, :-1] = self._in_source(part)
        else:
            times[:-1, -1] = self._in_order(times_to, "times_to")
            times[-1, :-1] = self._in_order(times_from, "times_from")
        if str(part) in self.parts:
            raise InputError(Fault(f"the tables hold {part!r} already.", place="add"))
        grown = self._problem_of((*self.parts, str(part)), times)
        rules, clock = _backwards(grown), Clock()
        with clock.catching_ctrl_c():  # half-grown tables would give wrong answers
            for paths in self._ending:
                paths.grow(grown.times.T, rules=rules)
            self._ending.append(PathsFrom(grown.times.T, len(self.parts), rules=rules))
            self._held = grown
        if clock.interrupted:
            raise KeyboardInterrupt

    @checked
    def z(self, parts: Names = None, *, drop: Names = None) -> pd.DataFrame:
        """Look up Z of a sub-programme of k parts, the paper's P^k; row = start, column = end."""
        return self._look_up(self._task(parts, drop), ties=False, cycles=False).z

    @checked
    def tables(
        self,
        parts: Names = None,
        *,
        drop: Names = None,
        ties: bool = False,
        joint_time: float | str | None = None,
    ) -> Tables:
        """Look up Z of a sub-programme with its orders, and run Stage II on it."""
        return self._look_up(self._task(parts, drop, joint_time), ties=ties, cycles=True)

    @checked
    def over_z(
        self, parts: Names = None, *, drop: Names = None, joint_time: float | str | None = None
    ) -> SubsetTables:
        """The same tables over Z of a sub-programme, the paper's Z^k. Their orders are joints.

        With a joint time, each step is a series and the joint at its end.
        """
        task = self._task(parts, drop, joint_time)
        z = self._look_up(task, ties=False, cycles=False).z.to_numpy()
        return SubsetTables(Problem(task.parts, stage_two_costs(task, z), self._held.unit))

    def _problem_of(self, parts: tuple[str, ...], times: Matrix) -> Problem:
        """These parts with what the source says of them. A new one has no time on the diagonal."""
        source, diagonal = self._source, None
        if source._diagonal is not None:
            own = dict(zip(source.parts, source._diagonal.tolist(), strict=True))
            diagonal = np.array([own.get(part, math.nan) for part in parts])
        return Problem(
            parts,
            times,
            source.unit,
            _rules=source._rules.among(parts),
            _diagonal=diagonal,
            _joint_time=source._joint_time,
        )

    def _task(self, parts: Names, drop: Names, joint_time: float | str | None = None) -> Task:
        programme = sub_programme(self._held, parts, drop)
        return Task.of(self._held, programme, Options(joint_time=joint_time))

    def _look_up(self, task: Task, *, ties: bool, cycles: bool) -> Tables:
        m, totals = len(task.parts), Totals(task)
        held = [self.parts.index(part) for part in task.parts]
        z = np.full((m, m), np.inf)
        entries: dict[Key, Entry] = {}
        for start, end in permutations(range(m), 2):
            entry = _entry((start, end), self._best_orders(held, start, end), totals)
            entries[start, end] = entry
            z[start, end] = math.inf if entry.total is None else entry.total
        if cycles:
            arcs = stage_two_costs(task, z)
            most = {n: cost * _TIED for n, (cost, _) in best_cycles(arcs).items()}
            tied = cycles_within(arcs, {n: s for n, s in most.items() if s < math.inf}, Clock())
            for n_series in most:
                entries[n_series] = _entry(n_series, tied.get(n_series, ()), totals)
        return Tables._of(self._held, task, entries, ties=ties)

    def _best_orders(self, held: list[int], start: int, end: int) -> Iterator[Order]:
        """The best series of a sub-programme, whose part k is the tables' part `held[k]`."""
        first, back = held[start], self._ending[held[end]]
        cost = back.cost(first, held)
        if cost == math.inf:
            return
        inner = sum(1 << node for node, at in enumerate(back.others) if at in held and at != first)
        subsets = np.array([inner])
        for order in orders_within(self._held.times, back, (first,), subsets, cost * _TIED):
            yield (*(held.index(part) for part in order), end)

    def _in_source(self, part: str) -> tuple[str, Matrix, Matrix]:
        """A part as the source spells it, and its times from and to each part that is held."""
        known = self._source.parts
        at = position(known, part, "add")
        if new := [each for each in self.parts if each not in known]:
            cause = f"the source lacks {new[0]!r}; give times_to and times_from."
            raise InputError(Fault(cause, place="add"))
        held = [known.index(each) for each in self.parts]
        return known[at], self._source.times[held, at], self._source.times[at, held]

    def _in_order(self, times: Mapping[str, float] | None, name: str) -> list[float]:
        """The times that the argument `name` gives, in the order of the parts that are held."""
        times = {} if times is None else times
        try:
            given = {position(self.parts, part, name): float(time) for part, time in times.items()}
        except InputError:
            raise
        except (AttributeError, TypeError, ValueError):
            raise InputError(f"{name} must map each part to a number.") from None
        if missing := [repr(part) for at, part in enumerate(self.parts) if at not in given]:
            raise InputError(f"{name} lacks {', '.join(missing)}.")
        return [given[at] for at in range(len(self.parts))]


def _entry(key: Key, best_orders: Iterable[Order], totals: Totals) -> Entry:
    """The entry whose tied orders are these, or that has none."""
    cell = Cell()
    cell.list_ties(best_orders)
    if not cell.orders:
        return Entry("infeasible")
    total = totals.choose(key, cell.orders[0])
    return Entry("optimal", total, float(total), totals.named(cell.orders), cut=not cell.complete)


def _backwards(held: Problem) -> StepRules | None:
    rules = StepRules.of(held.parts, held._rules.before, held._rules.together)
    return rules.backwards() if rules else None


def _require_fit(g: int) -> None:
    if g > MAX_PARTS:
        cause = (
            f"The subset tables double with each part, and fit in 2 GB up to {MAX_PARTS} parts, "
            f"not {g:,}."
        )
        raise InputError(Fault(cause, suggestion="Choose fewer with `parts`."))
