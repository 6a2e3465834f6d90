"""The tables as one method works on them: parts are numbers, and times are whole ticks."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice, permutations

import numpy as np

from changeover._core.problem import Matrix
from changeover._core.task import Order, Pair, Task
from changeover._reference.cycles import between_joints
from changeover._reference.rules import StepRules

MAX_TIES = 100  # listed for one entry

Key = Pair | int  # the ends of a series, or the number of series in a cycle


@dataclass
class Cell:
    """The best orders so far and a bound. If `complete`, no other order ties with them."""

    bound: float = 0
    cost: float = math.inf
    orders: list[Order] = field(default_factory=list)
    complete: bool = False

    @property
    def proved(self) -> bool:
        return self.bound >= self.cost

    @property
    def listed(self) -> bool:
        """The search for ties ran to its end, or to the cap."""
        return self.complete or len(self.orders) == MAX_TIES

    def list_ties(self, tied: Iterable[Order]) -> None:
        """Take the first of all tied orders. If the search for them is stopped, keep those met."""
        met: list[Order] = []
        try:
            for order in islice(tied, MAX_TIES + 1):
                met.append(order)  # one by one, since `tied` may raise
        finally:
            self.orders = met[:MAX_TIES] or self.orders
        self.complete = len(met) <= MAX_TIES


class Sheet:
    """A cell for each entry of Z, and one for each S_lm, whose orders are joints."""

    def __init__(self, task: Task, cycles: bool) -> None:
        self.task, self.times, m = task, task.times, len(task.times)
        self.z = {(start, end): Cell() for start, end in permutations(range(m), 2)}
        self.cycles = {n_series: Cell() for n_series in range(2, m + 1) if cycles}

    @property
    def step_rules(self) -> StepRules | None:
        """The rules as the DP takes them."""
        return StepRules.of(self.task.parts, self.task.stated.before, self.task.stated.together)

    def __getitem__(self, key: Key) -> Cell:
        return self.cycles[key] if isinstance(key, int) else self.z[key]

    def __iter__(self) -> Iterator[Key]:
        yield from self.z
        yield from self.cycles

    @property
    def proved(self) -> bool:
        return all(self[key].proved for key in self)

    def costs(self) -> Matrix:
        """Z as found so far, and as Stage II takes it: between the parts that may be joints."""
        z = np.full(self.times.shape, np.inf)
        for pair, cell in self.z.items():
            z[pair] = cell.cost
        return between_joints(z, [*map(self.task.parts.index, self.task.stated.no_joint)])
