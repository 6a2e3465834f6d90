"""What a production plan recommends for each product, and at what price."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from changeover._commands.plan.bottleneck import Bottleneck
from changeover._commands.plan.machine_cycle import MachineCycle
from changeover._commands.plan.plant_file.plant import Plant
from changeover._commands.plan.result import PlantPlan
from changeover._core.modes import MODES
from changeover._core.text import count, number, timed, timed_apart
from changeover._present.summary import conditions, status_words

LIMITS = (
    "Machines are planned one by one, each for one product at a time. "
    "The flow of parts between machines is not scheduled."
)
KEY = (
    "Processing and changeover add up to one machine cycle. In horizon counts finished series.",
    "The wait is the longest time between two batches of one part.",
)


@dataclass(frozen=True)
class Product:
    """One product's share of the plan."""

    name: str
    plant: Plant
    cycles: Sequence[MachineCycle]
    paces: dict[str, Bottleneck]  # by mode

    @property
    def best(self) -> Bottleneck | None:
        """The faster way to repeat, which is the simpler tour in a tie; else the path."""
        found = [pace for pace in self.paces.values() if pace.rhythm]
        return min(found, key=lambda pace: (MODES[pace.mode].has_ends, pace.rhythm), default=None)

    @property
    def gain(self) -> float:
        """The share of the tour's rhythm that the best mode saves."""
        best, tour = self.best and self.best.rhythm, self.rival and self.rival.rhythm
        return float(1 - best / tour) if best and tour else 0.0

    @property
    def rival(self) -> Bottleneck | None:
        """The tour, if there is one and it is not the best."""
        tour = self.paces.get("tour")
        return tour if tour and tour.rhythm and tour is not self.best else None

    @property
    def machines(self) -> list[str]:
        return list(dict.fromkeys(cycle.job.machine for cycle in self.cycles))

    @property
    def busiest(self) -> list[str]:
        """The bottlenecks of all modes, the tour's first: there a better order gains most."""
        paces = sorted(self.paces.values(), key=lambda pace: not MODES[pace.mode].closes)
        return list(dict.fromkeys(machine for pace in paces for machine in pace.machines))

    @property
    def numbers(self) -> dict[str, int]:
        """A part has one number on every machine and in every product."""
        parts = dict.fromkeys(part for job in self.plant.jobs for part in job.batches)
        return {part: at for at, part in enumerate(parts, 1)}

    @property
    def chosen(self) -> list[MachineCycle]:
        """Each machine in the recommended mode."""
        return [cycle for cycle in self.cycles if self.best and cycle.plan.mode == self.best.mode]

    def on(self, machine: str) -> dict[str, MachineCycle]:
        return {cycle.plan.mode: cycle for cycle in self.cycles if cycle.job.machine == machine}

    def advice(self) -> list[str]:
        """The recommendation, then what explains it."""
        stuck = [
            f"There is no {mode} for {self.name} on {' and '.join(pace.machines)}: "
            f"{'none is possible' if pace.status == 'infeasible' else 'none was found in time'}."
            for mode, pace in self.paces.items()
            if not pace.rhythm
        ]
        if (best := self.best) is None:
            return stuck
        return [self._recommendation(best), *self._price(best), *self._bottleneck(best), *stuck]

    def _recommendation(self, best: Bottleneck) -> str:
        proof = "" if best.status == "optimal" else " (not proved the best)"
        lead, rhythm = f"Make {self.name} in the {best.mode}{proof}", self._timed(best.rhythm)
        if not MODES[best.mode].repeats:
            return f"{lead}: one series takes {rhythm} on the slowest machine."
        rival, cycle = self.rival, self.paces.get("cycle")
        if rival and rival.rhythm and best.rhythm:
            pair = timed_apart(float(best.rhythm), float(rival.rhythm), self.plant.unit)
            rhythm = " instead of the tour's ".join(pair)
        words = f"{lead}: a series every {rhythm}"
        if best.series_in_horizon is not None:
            words += f", and {best.series_in_horizon:,} series in {self._timed(self.plant.horizon)}"
            if rival:
                same = rival.series_in_horizon == best.series_in_horizon
                words += " either way" if same else f" instead of {rival.series_in_horizon:,}"
        if best is cycle or not (cycle and cycle.rhythm):
            return f"{words}."
        return f"{words}. No cycle {'is' if cycle.status == 'optimal' else 'found is'} faster."

    def _price(self, best: Bottleneck) -> list[str]:
        tours = [cycle for cycle in self.cycles if MODES[cycle.plan.mode].closes]
        if not MODES[best.mode].wraps or not (tours and all(cycle.steps for cycle in tours)):
            return []
        now, was = (max(cycle.longest_wait[0] for cycle in own) for own in (self.chosen, tours))
        if now <= was:
            return []
        longer, shorter = timed_apart(float(now), float(was), self.plant.unit)
        return [
            f"The price of this {self.gain:.1%}: the longest wait between two batches of a part "
            f"grows from {shorter} to {longer}."
        ]

    def _bottleneck(self, best: Bottleneck) -> list[str]:
        slowest, relieved = " and ".join(best.machines), best.moved_from
        if relieved is None:
            verb = "is" if len(best.machines) == 1 else "is shared by"
            return [f"The bottleneck {verb} {slowest}."] if len(self.machines) > 1 else []
        words = [
            f"The cycle moves the bottleneck from {relieved} to {slowest}, "
            f"so further saving on {relieved} buys nothing."
        ]
        if horizon := self.plant.horizon:
            now, was = (self.on(relieved)[m].series_within(horizon) for m in ("cycle", "tour"))
            if now > was:
                words.append(f"On its own, {relieved} finishes {now:,} series instead of {was:,}.")
        return words

    def _timed(self, time: Fraction | None) -> str:
        return timed(None if time is None else float(time), self.plant.unit)


def products(plan: PlantPlan) -> list[Product]:
    return [
        Product(
            name,
            plan._plant,
            [cycle for cycle in plan._cycles if cycle.job.product == name],
            {pace.mode: pace for pace in plan._bottlenecks if pace.product == name},
        )
        for name in plan._plant.series_sizes
    ]


def scope(plan: PlantPlan) -> str:
    machines = {job.machine for job in plan._plant.jobs}
    facts = [
        f"{count(len(plan._plant.series_sizes), 'product')} on {count(len(machines), 'machine')}"
    ]
    facts += [f"times in {plan.unit}"] if plan.unit else []
    facts += [f"horizon {number(plan.horizon)}"] if plan.horizon else []
    facts += conditions(plan._constraints)
    return ", ".join(facts)


def cycle_status(cycle: MachineCycle) -> str:
    """The status, with its bound and gap on the time per series rather than on the changeover."""
    if cycle.bound is None:
        return status_words(cycle.plan)
    per_series = float(cycle.per_series) if cycle.steps else None
    return status_words(replace(cycle.plan, per_series=per_series, bound=float(cycle.bound)))


def cautions(plan: PlantPlan) -> list[str]:
    open_ = sum(cycle.plan.status in ("feasible", "unknown") for cycle in plan._cycles)
    if not open_:
        return []
    return [
        f"Not proved: {open_} of {count(len(plan._cycles), 'plan')}. A longer search may find "
        "shorter cycles, and another bottleneck."
    ]
