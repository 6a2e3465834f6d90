"""The paper's subset tables: built once for g parts, they answer for every sub-programme."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import permutations
from typing import TYPE_CHECKING, Unpack

import numpy as np

from changeover._commands.tables.methods.by_dp import cycles_within, orders_within
from changeover._commands.tables.methods.cells import Cell, Key
from changeover._commands.tables.methods.recost import Prices, cycle_total
from changeover._commands.tables.result import Entry, Tables
from changeover._core.clock import Clock
from changeover._core.errors import InputError
from changeover._core.files import PathLike
from changeover._core.options import Options
from changeover._core.options.arguments import checked
from changeover._core.problem import Matrix, Names, Problem, position, sub_programme
from changeover._core.task import Order, Task
from changeover._read import Reading, Source, programme_asked
from changeover._reference.cycles import best_cycles, between_joints
from changeover._reference.paths import PathsFrom
from changeover._reference.rules import StepRules

if TYPE_CHECKING:
    import pandas as pd

MAX_PARTS = 20  # the tables then take 1.6 GB

# A new part could change the ticks, so these tables hold plain times. This much is more than
# adding 20 times can lose, and less than one tick of the finest exact step.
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
        parts_from: PathLike | None = None,
        parts_sheet: str | None = None,
        drop: Names = None,
        **reading: Unpack[Reading],
    ) -> None:
        self._source, self._held = programme_asked(source, locals(), reading)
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
            known = self._source.parts
            part = known[at := position(known, part, "add")]
            if new := [each for each in self.parts if each not in known]:
                raise InputError(f"add: the source lacks {new[0]!r}; give times_to and times_from.")
            held = [known.index(each) for each in self.parts]
            times[:-1, -1], times[-1, :-1] = (
                self._source.times[held, at],
                self._source.times[at, held],
            )
        else:
            times[:-1, -1] = self._in_order(times_to, "times_to")
            times[-1, :-1] = self._in_order(times_from, "times_from")
        if str(part) in self.parts:
            raise InputError(f"add: the tables hold {part!r} already.")
        grown = Problem((*self.parts, part), times, self._held.unit)
        grown = replace(grown, _rules=self._source._rules.among(grown.parts))
        rules = _backwards(grown)
        with (clock := Clock()).catching_ctrl_c():  # half-grown tables would give wrong answers
            for paths in self._ending:
                paths.grow(grown.times.T, rules=rules)
            self._ending.append(PathsFrom(grown.times.T, len(self.parts), rules=rules))
            self._held = grown
        if clock.interrupted:
            raise KeyboardInterrupt

    @checked
    def z(self, parts: Names = None, *, drop: Names = None) -> pd.DataFrame:
        """Look up Z of a sub-programme of k parts, the paper's P^k; row = start, column = end."""
        return self._look_up(parts, drop, ties=False, cycles=False).z

    @checked
    def tables(self, parts: Names = None, *, drop: Names = None, ties: bool = False) -> Tables:
        """Look up Z of a sub-programme with its orders, and run Stage II on it."""
        return self._look_up(parts, drop, ties=ties, cycles=True)

    @checked
    def over_z(self, parts: Names = None, *, drop: Names = None) -> SubsetTables:
        """The same tables over Z of a sub-programme, the paper's Z^k. Their orders are joints."""
        z = self.z(parts, drop=drop)
        times = _between_joints(z.to_numpy(), sub_programme(self._held, parts, drop))
        return SubsetTables(Problem(tuple(z.index), times, self._held.unit))

    def _look_up(self, parts: Names, drop: Names, *, ties: bool, cycles: bool) -> Tables:
        programme = sub_programme(self._held, parts, drop)
        names, m = programme.parts, len(programme.parts)
        held = [self.parts.index(name) for name in names]
        prices = Prices(programme.times, names)
        z = np.full((m, m), np.inf)
        entries: dict[Key, Entry] = {}
        for start, end in permutations(range(m), 2):
            cell = Cell()
            tied = self._orders(held[start], held[end], held)
            cell.list_ties(tuple(map(held.index, order)) for order in tied)
            total = prices.series(cell.orders[0]) if cell.orders else None
            entries[start, end] = prices.proved(cell, total)
            z[start, end] = np.inf if total is None else total
        if cycles:
            z = _between_joints(z, programme)
            least = {n: cost * _TIED for n, (cost, _) in best_cycles(z).items()}
            joints = cycles_within(z, {n: s for n, s in least.items() if s < np.inf}, Clock())
            for n_series in least:
                cell = Cell()
                cell.list_ties(joints.get(n_series, ()))
                total = cycle_total(entries, cell.orders[0]) if cell.orders else None
                entries[n_series] = prices.proved(cell, total)
        return Tables._of(self._held, Task.of(self._held, programme, Options()), entries, ties=ties)

    def _orders(self, start: int, end: int, held: list[int]) -> Iterable[Order]:
        back = self._ending[end]
        if np.isinf(cost := back.cost(start, held)):
            return ()
        inner = sum(1 << node for node, at in enumerate(back.others) if at in held and at != start)
        orders = orders_within(self._held.times, back, (start,), np.array([inner]), cost * _TIED)
        return ((*order, end) for order in orders)

    def _in_order(self, times: Mapping[str, float] | None, name: str) -> list[float]:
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


def _backwards(held: Problem) -> StepRules | None:
    rules = StepRules.of(held.parts, held._rules.before, held._rules.together)
    return rules and rules.backwards()


def _between_joints(z: Matrix, programme: Problem) -> Matrix:
    return between_joints(z, [*map(programme.parts.index, programme._rules.no_joint)])


def _require_fit(g: int) -> None:
    if g > MAX_PARTS:
        raise InputError(
            f"The subset tables double with each part, and fit in 2 GB up to {MAX_PARTS} parts, "
            f"not {g:,}. Choose fewer with `parts`."
        )
