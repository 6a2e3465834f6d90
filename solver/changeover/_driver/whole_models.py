"""Hand one whole model of either stage to a MILP solver, and read what its answer proves.

The models are those that an analyst sees: indexed by labels, with times in the input's unit. While
a solver runs, the objective is restated in ticks (see `_core/ticks.py`), since a solver tells whole
numbers apart more surely than fractions. Two limits of any MILP solver are dealt with here:

- One huge cost widens its tolerances. So once a solution is known, each cost above that solution's
  total is cut down, and the model is solved again. No better solution can use such a cost.
- Above `milp.resolution` ticks it may miss a solution that is better by one tick. Its answer then
  gets a bound that allows for this, and is not called optimal.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pyomo.core as pyo
from pyomo.repn import generate_standard_repn

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import InputError, SolverFailure, notice
from changeover._core.modes import MODES
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Mean, Order, Pair, Task
from changeover._core.ticks import Ticks
from changeover._solvers import milp
from changeover._solvers.graph import arc_times
from changeover._solvers.highs import Outcome, one_thread
from changeover._stage_one.whole_milp import solve_series
from changeover._stage_two.select import joints_of
from changeover_models import path_model, tour_model

Label = TypeVar("Label", str, int)  # a part by its name, or by its number
Arc = tuple[str, str]  # a changeover in Stage I, and a series by its two ends in Stage II


def by_labels(times: Matrix, parts: Sequence[Label]) -> dict[tuple[Label, Label], float]:
    """The finite entries of a matrix, as the builders of models take them."""
    return {(parts[i], parts[j]): time for (i, j), time in arc_times(times).items()}


def series_model(task: Task, times: Matrix, formulation: str) -> Any:
    """The Stage I model of the task's one mode, a path or a tour, with these times."""
    parts, arcs = task.parts, by_labels(times, task.parts)
    rules = task.rules.for_models(parts) if task.rules else {}
    if MODES[task.modes[0]].closes:
        return tour_model(parts, arcs, formulation=formulation, **rules)
    start, end = (
        parts[int(allowed.argmin())] if np.isinf(allowed).any() else None
        for allowed in (task.first, task.last)
    )
    return path_model(parts, arcs, start=start, end=end, formulation=formulation, **rules)


class Term(NamedTuple):
    """One summand of a linear objective."""

    cost: float
    variable: Any


@dataclass(frozen=True, eq=False)
class StatedObjective:
    """A model's objective as its builder in `changeover_models` wrote it.

    `edited` is None as long as that is the changeover time. If an analyst has rewritten the
    builder's objective, it has the new terms, which are then minimised as they stand.
    """

    expression: Any
    sense: int
    edited: list[Term] | None

    @classmethod
    def of(cls, model: Any, times: Mapping[Arc, float]) -> "StatedObjective":
        """Of a model that was just built, in which choosing each arc should cost these times."""
        objective = _active_objectives(model)[0]
        form = generate_standard_repn(objective.expr)
        if not form.is_linear():
            raise InputError(f"The objective of the model {model.name!r} is not linear.")
        # A cost on l is the λ of Stage II. It adds the same to every mean, and changes no choice.
        terms = [
            Term(cost * objective.sense, variable)
            for cost, variable in zip(form.linear_coefs, form.linear_vars, strict=True)
            if cost and variable is not model.component("n_series")
        ]
        stated = {id(variable): cost for cost, variable in terms}
        changeover = {id(variable): cost for cost, variable in _on_arcs(model, times) if cost}
        if stated == changeover:
            return cls(objective.expr, objective.sense, None)
        notice(
            f"The objective of the model {model.name!r} is not the changeover time. It is "
            "minimised as it stands. The times shown are changeover times, and are not proved to "
            "be the least."
        )
        return cls(objective.expr, objective.sense, terms)

    def still_stands_in(self, model: Any) -> bool:
        """Whether this is still the model's one objective."""
        active = _active_objectives(model)
        if len(active) != 1:
            return False
        return active[0].expr is self.expression and active[0].sense == self.sense


class Z:
    """What Stage I has found, in ticks: for each pair a series, its cost, and a lower bound.

    `upper` is the changeover of the pair's series, and `inf` without one. `objective` is what its
    model made of it, which is the same unless that was edited. A pair is solved once `lower` and
    `upper` meet.
    """

    def __init__(self, times: Matrix) -> None:
        self._times = times
        self.orders: dict[Pair, Order] = {}
        self.upper = np.full(times.shape, np.inf)
        self.objective = self.upper.copy()
        # Until more is known: a series changes over to every part but its first.
        cheapest_into = np.nan_to_num(times.min(axis=0), posinf=0)
        from_start = cheapest_into.sum() - cheapest_into
        self.lower = from_start[:, None] + np.diag(np.full(len(times), np.inf))

    def enter(self, pair: Pair, found: Incumbent) -> None:
        """Keep what the pair's model has given."""
        self.lower[pair] = max(self.lower[pair], float(found.bound))
        if found.series:
            self.orders[pair] = order = found.series[0]
            self.upper[pair] = sum(self._times[step] for step in pairwise(order))
            self.objective[pair] = found.cost

    def order(self, start: int, end: int) -> Order:
        """The series whose changeover is `upper[start, end]`."""
        return self.orders[start, end]

    @property
    def doubt(self) -> float:
        """The most by which any entry may still fall; `inf` if a pair may yet get a series."""
        possible = np.isfinite(self.lower)
        return float(np.max(self.objective[possible] - self.lower[possible], initial=0))

    def bound_on_cycles(self, over_series: Mean, most_series: int) -> Mean:
        """A bound on every cycle's mean, given one on the cycles of the series that are known.

        No entry falls by more than `doubt`. Also, a cycle either keeps to the solved entries, or
        pays at least the lower bound of an open one.
        """
        open_entries = self.lower[self.lower < self.objective]
        if not len(open_entries):
            return over_series
        either = min(over_series, Fraction(open_entries.min()) / most_series)
        return either if self.doubt == math.inf else max(either, over_series - Fraction(self.doubt))


@dataclass(frozen=True)
class Solver:
    """Solves the models of one task, and leaves the solution in their variables.

    A result's cost is the model's objective in ticks. Its bound is on the changeover per series,
    and so is 0 under an edited objective.
    """

    task: Task  # in these ticks
    ticks: Ticks
    chosen: str | None  # the option --solver
    clock: Clock
    gap: float = 0.0  # a series may be left unproved once it is within this share of its bound

    @property
    def name(self) -> str:
        return self.chosen or milp.HIGHS

    def series(self, model: Any, objective: StatedObjective) -> Incumbent:
        """The best series of a Stage I model."""
        place = {part: at for at, part in enumerate(self.task.parts)}
        costs = {(a, b): float(self.task.times[place[a], place[b]]) for a, b in model.arcs}
        terms, best = self._terms(model, objective, costs), Incumbent()
        if _fixed_out_of_bounds(model):
            return Incumbent(bound=math.inf)
        while True:
            with _minimising(model, terms) as scale:
                outcome, labels, bound = solve_series(
                    model, self.name, self.clock, [], gap=self.gap
                )
            if labels:
                best.series = [tuple(place[label] for label in labels)]
                best.cost = _value_of(terms)
            ended_at_gap = self.gap and labels and bound / scale < best.cost - 0.5
            if outcome is Outcome.STOPPED or ended_at_gap:
                sure = milp.sure_bound(bound / scale, _largest(terms), self.name)
                best.raise_bound(0 if objective.edited else min(sure, best.mean))
                return best
            if objective.edited or not self._blunted(terms, best.cost):
                best.bound = self._proved_bound(best, objective)
                return best
            terms = _capped(terms, best.cost + 1)

    def cycle(
        self,
        model: Any,
        objective: StatedObjective,
        z: Mapping[Arc, float],
        orders: Mapping[Arc, Order],
    ) -> Incumbent:
        """The cycle of a Stage II model with the least cost per series, in the fewest series.

        `z` has each arc's cost in ticks, its joint included, and `orders` its series.

        This is Dinkelbach's iteration. Given a cycle of l₀ series that costs S₀, the MILP minimises
        l₀·S − S₀·l. That is below 0 just for cycles with S / l < S₀ / l₀, so the solution is either
        a better cycle, or the proof that there is none.
        """
        terms, best = self._terms(model, objective, z), Incumbent()
        if _fixed_out_of_bounds(model):
            return Incumbent(bound=math.inf)
        best.bound, best.stopped = 0 if objective.edited else min(z.values()), True
        with suppress(Stopped):
            while self._improve_cycle(model, terms, orders, best):
                dearest_total = math.ceil(best.mean * len(self.task.parts))
                if not objective.edited and self._blunted(terms, dearest_total):
                    terms = _capped(terms, dearest_total + 1)
            best.bound = self._proved_bound(best, objective)
            self._shorten_cycle(model, terms, orders, best)
            best.stopped = False
        return best

    def _shorten_cycle(
        self, model: Any, terms: list[Term], orders: Mapping[Arc, Order], best: Incumbent
    ) -> None:
        """Look for an equally good cycle of fewer series, until there is none."""
        fewest, most = model.n_series.bounds
        try:
            while not model.n_series.fixed and len(best.series) > (fewest or 2):
                model.n_series.setub(len(best.series) - 1)
                if not self._improve_cycle(model, terms, orders, best):
                    return
        finally:
            model.n_series.setub(most)

    def _improve_cycle(
        self, model: Any, terms: list[Term], orders: Mapping[Arc, Order], best: Incumbent
    ) -> bool:
        """One step of the iteration. Tell whether it gave a better cycle, or raise `Stopped`."""
        excess = terms
        if best.series:
            excess = [Term(len(best.series) * cost, variable) for cost, variable in terms]
            excess += [Term(-best.cost, variable) for variable in model.series.values()]
        held = [(variable, variable.value) for variable in model.component_data_objects(pyo.Var)]
        with _minimising(model, excess):
            answer = milp.solve(model, self.name, self.clock)
        joints: list[Any] = list(joints_of(model)) if answer.loaded else []
        if answer.outcome is Outcome.SOLVED and not joints:
            raise SolverFailure(f"The solver {self.name} returned something that is no cycle.")
        improved = bool(joints) and best.improved_by(_value_of(terms), len(joints))
        if improved:
            at = joints.index(min(joints, key=self.task.parts.index))
            arcs = pairwise(joints[at:] + joints[: at + 1])
            best.series, best.cost = [orders[arc] for arc in arcs], _value_of(terms)
        else:
            for variable, value in held:
                variable.set_value(value, skip_validation=True)
        if answer.outcome is Outcome.STOPPED:
            raise Stopped
        return improved

    def _terms(
        self, model: Any, objective: StatedObjective, costs: Mapping[Arc, float]
    ) -> list[Term]:
        """The objective in ticks."""
        if objective.edited is None:
            return _on_arcs(model, costs)
        return [Term(cost / float(self.ticks.step), each) for cost, each in objective.edited]

    def _blunted(self, terms: Sequence[Term], needed: Mean) -> bool:
        """Whether a cost is large enough to harm, and above all that a better solution spends."""
        return _largest(terms) > max(needed + 2, milp.resolution(self.name))

    def _proved_bound(self, best: Incumbent, objective: StatedObjective) -> Mean:
        """The bound that follows from a solver's word that this is optimal, or that nothing is."""
        if objective.edited and best.series:
            return 0
        beyond = self.ticks.exact and milp.resolution(milp.HIGHS) < best.cost < math.inf
        if not beyond:
            return best.mean
        return Fraction(milp.sure_bound(best.cost, best.cost, milp.HIGHS)) / len(best.series)


def _active_objectives(model: Any) -> list[Any]:
    return list(model.component_data_objects(pyo.Objective, active=True))


def _on_arcs(model: Any, costs: Mapping[Arc, float]) -> list[Term]:
    """These costs on each variable that chooses an arc, in a model of either stage."""
    families = [model.component(name) for name in ("follows", "closes", "series")]
    return [
        Term(cost, family[arc])
        for family in families
        if family is not None
        for arc, cost in costs.items()
        if arc in family
    ]


def _largest(terms: Sequence[Term]) -> float:
    return max((abs(cost) for cost, _ in terms), default=0)


def _capped(terms: Sequence[Term], most: float) -> list[Term]:
    return [Term(min(cost, most), variable) for cost, variable in terms]


def _value_of(terms: Sequence[Term]) -> float:
    """The objective at the model's solution, with each integer variable rounded to its value."""
    return math.fsum(
        cost * (round(variable.value) if variable.is_integer() else variable.value)
        for cost, variable in terms
        if variable.value
    )


def _fixed_out_of_bounds(model: Any) -> bool:
    """Whether a fixed value breaks its variable's bounds. A solver would see only the value."""
    for variable in model.component_data_objects(pyo.Var):
        if variable.fixed and variable.value is not None:
            too_low = variable.has_lb() and variable.value < variable.lb
            if too_low or (variable.has_ub() and variable.value > variable.ub):
                return True
    return False


@contextmanager
def _minimising(model: Any, terms: Sequence[Term]) -> Iterator[float]:
    """Let the model minimise these terms for a while, multiplied by the scale that is yielded."""
    scale, objective = milp.scale(_largest(terms)), _active_objectives(model)[0]
    expression, sense = objective.expr, objective.sense
    objective.expr = pyo.quicksum(cost * scale * variable for cost, variable in terms)
    objective.sense = pyo.minimize
    try:
        with one_thread():
            yield scale
    finally:
        objective.expr, objective.sense = expression, sense
