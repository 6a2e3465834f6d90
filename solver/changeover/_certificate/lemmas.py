"""Lemmas on single series, each proved by one recorded search that has nothing left to find."""

from functools import cached_property
from typing import Any

import numpy as np

from changeover._certificate.steps import steps_of
from changeover._core.clock import Clock
from changeover._core.errors import CrossCheckError
from changeover._core.problem import Matrix
from changeover._core.task import Task
from changeover._search.pairs import Prices
from changeover._stage_one.beginnings import are_few
from changeover._stage_one.best import IncumbentCircuit
from changeover._stage_one.fast import FastEngine
from changeover._stage_one.model import with_dummy
from changeover._stage_one.tree.log import Node
from changeover.checker import MOST_SETS

Lemma = dict[str, Any]

_PATIENCE = 1e6  # LP work on one lemma, before trying every beginning is considered
_MOST_BEGINNINGS = 20_000_000


class _TooLong(Exception):
    """The tree is given up."""


class Lemmas:
    """The lemmas `proved` on a task in ticks, and the `table` that the checker makes of them."""

    def __init__(self, task: Task, clock: Clock, *, ordered: bool = True) -> None:
        """Unless `ordered`, the checker sees for itself that the rules allow no series."""
        m = len(task.times)
        self.task, self.clock, self._ordered = task, clock, ordered
        self._costs = with_dummy(task.times, np.zeros(m), np.zeros(m))
        self._engine = FastEngine(self._costs, dummy=True, rules=task.rules)
        self.proved: list[Lemma] = []
        self.table = np.diag(np.full(m, np.inf))

    def prove(self, first: Matrix, last: Matrix, least: float, scale: int = 1) -> None:
        """Every series has  scale · time + first[start] + last[end] ≥ least.

        No price is negative. One that is `inf` leaves out the series with that end.
        """
        priced = np.isfinite(extra := first[:, None] + last)
        bounds = np.where(priced, np.ceil((least - np.where(priced, extra, 0)) / scale), 0)
        if not (bounds > self.table).any():
            return
        try:
            log = Node()
            if self._ordered:
                self._search(Prices(scale, first, last), IncumbentCircuit(cost=least, log=log))
            steps = steps_of(log, len(self._costs), costed=least < np.inf)
        except _TooLong:
            steps = steps_of(Node(log.duals), len(self._costs), costed=least < np.inf)
            steps.insert(-1, ["exhaust"])
        np.maximum(self.table, bounds, out=self.table)
        self.proved.append(
            {
                "scale": scale,
                "first": [*map(_whole, first)],
                "last": [*map(_whole, last)],
                "least": _whole(least),
                "steps": steps,
            }
        )

    def price_limits(self) -> tuple[Matrix, Matrix]:
        """For each part, the prices as a start between which the LP of a cycle keeps its bound."""
        self._engine.reprice(self._costs)
        self._engine.lp.keep_subtour_cuts()
        allowed = np.isfinite(self._engine.costs)
        joints = allowed[-1, :-1] & allowed[:-1, -1]
        if self.task.rules:
            joints &= ~self.task.rules.no_joint
        allowed[-1, :-1] = allowed[:-1, -1] = joints
        reduced = self._engine.balanced(allowed, self.clock).solution.reduced
        return np.where(joints, -reduced[-1, :-1], 0), np.where(joints, reduced[:-1, -1], 0)

    @cached_property
    def _dense(self) -> bool:
        """Whether the order leaves so few beginnings that the checker can try them all."""
        rules = self._engine.rules
        return rules.ordered and are_few(rules, _MOST_BEGINNINGS, MOST_SETS)

    def _search(self, prices: Prices, best: IncumbentCircuit) -> None:
        def check() -> None:
            self.clock.check()
            if engine.lp.work > enough and self._dense:
                raise _TooLong

        engine = self._engine
        engine.reprice(prices.on(self._costs))
        # The checker would have to derive any other cut on all arcs, before some are closed.
        engine.lp.keep_subtour_cuts()
        enough = engine.lp.work + _PATIENCE
        engine.minimise(np.isfinite(engine.costs), best, np.inf, self.clock.calling(check))
        if best.circuit:
            raise CrossCheckError("The search for a certificate refutes a bound that was proved.")


def _whole(ticks: float) -> int | None:
    return None if ticks == np.inf else int(ticks)
