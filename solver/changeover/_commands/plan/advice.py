"""What a production plan recommends for each product, and at what price."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from changeover._commands.plan.machine_cycle import Bottleneck, MachineCycle, Plant
from changeover._commands.plan.result import PlantPlan
from changeover._core.modes import MODES, SERIES, Mode
from changeover._core.text import (
    count,
    in_hours,
    joined,
    number,
    percent,
    timed_apart,
    timed_with_hours,
)
from changeover._present.outline import Headline, Time
from changeover._present.summary import conditions, status_words

# A cycle is recommended only if it shortens the tour's rhythm by this share. That is less than
# `solve` asks of the changeover time, since the rhythm also holds the processing, and so is output.
WORTH_A_CYCLE = 0.02
LIMITS = "The flow of parts between machines is not scheduled."
KEY = (
    "Processing and changeover add up to one machine cycle. In horizon counts finished series.",
    "The wait is the longest time between two batches of one part.",
)
_MOST_HEADLINED = 2  # products; each has two headlines, and four fill a row
_MOST_NAMED = 3  # products or machines in one sentence


@dataclass(frozen=True)
class Product:
    """One product's share of the plan."""

    name: str
    plant: Plant
    cycles: Sequence[MachineCycle]
    paces: dict[str, Bottleneck]  # by mode

    @property
    def best(self) -> Bottleneck | None:
        """The mode to run: the tour unless the cycle is worth its price; else the path."""
        modes = ("cycle", "tour") if self.gain >= WORTH_A_CYCLE else ("tour", "cycle")
        return next(filter(None, map(self._planned, (*modes, "path"))), None)

    @property
    def gain(self) -> float:
        """The share of the tour's rhythm that the cycle saves; 0 unless both have a plan."""
        tour, cycle = (pace and pace.rhythm for pace in map(self._planned, ("tour", "cycle")))
        return float(1 - cycle / tour) if tour and cycle else 0.0

    @property
    def rival(self) -> Bottleneck | None:
        """The tour, if there is one and it is not the best."""
        tour = self._planned("tour")
        return None if tour is self.best else tour

    @property
    def machines(self) -> list[str]:
        """The machines that make some of its parts."""
        return list(dict.fromkeys(cycle.job.machine for cycle in self.cycles))

    @property
    def busiest(self) -> list[str]:
        """The bottlenecks of all modes, the tour's first: there a better order gains most."""
        paces = sorted(self.paces.values(), key=lambda pace: not MODES[pace.mode].closes)
        return list(dict.fromkeys(machine for pace in paces for machine in pace.machines))

    @property
    def chosen(self) -> list[MachineCycle]:
        """Each machine in the recommended mode."""
        return self._in_mode(self.best.mode) if self.best else []

    def on(self, machine: str) -> dict[str, MachineCycle]:
        """One machine in each mode."""
        return {cycle.plan.mode: cycle for cycle in self.cycles if cycle.job.machine == machine}

    def advice(self, *, with_figures: bool = True) -> list[str]:
        """The recommendation, then what explains it. A page may have the figures in headlines."""
        stuck = [
            f"There is no {mode} for {self.name} on {' and '.join(pace.machines)}: "
            f"{'none is possible' if pace.status == 'infeasible' else 'none was found in time'}."
            for mode, pace in self.paces.items()
            if not pace.rhythm
        ]
        if (best := self.best) is None:
            return stuck
        words = f"Make {self.name} in the {best.mode}"
        if best.status != "optimal":
            words += " (not proved the best)"
        if with_figures:
            words += f": {self._figures(best)}"
        return [f"{words}.", *self._about_the_cycle(best), *self._bottleneck(best), *stuck]

    def headlines(self) -> list[Headline]:
        """The rhythm and the output in the recommended mode, each beside the tour's."""
        best, rival, unit = self.best, self.rival, self.plant.unit
        if best is None or best.rhythm is None:
            return []
        doubt = [] if best.status == "optimal" else ["not proved"]
        notes = [in_hours(float(best.rhythm), unit), *doubt]
        if rival:
            notes.append(f"in the tour {self._timed(rival.rhythm)}")
        label = f"A series of {self.name} {'every' if MODES[best.mode].repeats else 'takes'}"
        figures = [Headline(label, Time(best.rhythm, unit), ", ".join(filter(None, notes)))]
        if best.series_in_horizon is not None:
            notes = [f"series in {self._timed(self.plant.horizon)}", *doubt]
            if rival:
                notes.append(f"in the tour {rival.series_in_horizon:,}")
            figures.append(
                Headline(f"Output of {self.name}", best.series_in_horizon, ", ".join(notes))
            )
        return figures

    def _planned(self, mode: str) -> Bottleneck | None:
        """The mode's bottleneck, if every machine has a plan in it."""
        pace = self.paces.get(mode)
        return pace if pace and pace.rhythm else None

    def _in_mode(self, mode: str) -> list[MachineCycle]:
        return [cycle for cycle in self.cycles if cycle.plan.mode == mode]

    def _figures(self, best: Bottleneck) -> str:
        """The rhythm and the output, against the tour's."""
        rhythm, rival = self._timed(best.rhythm), self.rival
        if not MODES[best.mode].repeats:
            return f"one series takes {rhythm} on the slowest machine"
        if rival and rival.rhythm and best.rhythm:
            rhythm = " instead of the tour's ".join(self._apart(best.rhythm, rival.rhythm))
        words = f"a series every {rhythm}"
        if best.series_in_horizon is not None:
            words += f", and {best.series_in_horizon:,} series in {self._timed(self.plant.horizon)}"
            if rival:
                same = rival.series_in_horizon == best.series_in_horizon
                words += " either way" if same else f" instead of {rival.series_in_horizon:,}"
        return words

    def _about_the_cycle(self, best: Bottleneck) -> list[str]:
        """The price of a recommended cycle. Of one that is not, also its gain."""
        cycle = self._planned("cycle")
        if cycle is None or self._planned("tour") is None:
            return []
        if self.gain <= 0:
            return [f"No cycle {'is' if cycle.status == 'optimal' else 'found is'} faster."]
        now, was = (
            max(each.longest_wait.time for each in self._in_mode(mode))
            for mode in ("cycle", "tour")
        )
        longer, shorter = self._apart(now, was)
        price = f"the longest wait between two batches of a part grows from {shorter} to {longer}"
        if best is cycle:
            return [f"The price of this {percent(self.gain)}: {price}."] if now > was else []
        option = f"The cycle is an option, but only {percent(self.gain)} faster"
        if cycle.series_in_horizon != best.series_in_horizon:
            option += f", with {cycle.series_in_horizon:,} series in the horizon"
        return [f"{option}; {price}." if now > was else f"{option}."]

    def _bottleneck(self, best: Bottleneck) -> list[str]:
        """Which machine sets the rhythm, and whether the cycle has moved that."""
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

    def _apart(self, first: Fraction, second: Fraction) -> tuple[str, str]:
        """Two times to compare, with more digits if they would otherwise look equal."""
        if self._timed(first) != self._timed(second):
            return self._timed(first), self._timed(second)
        return timed_apart(float(first), float(second), self.plant.unit)

    def _timed(self, time: Fraction | None) -> str:
        return timed_with_hours(None if time is None else float(time), self.plant.unit)


def products(plan: PlantPlan) -> list[Product]:
    """The plan, product by product."""
    return [
        Product(
            name,
            plan._plant,
            [cycle for cycle in plan._cycles if cycle.job.product == name],
            {pace.mode: pace for pace in plan._bottlenecks if pace.product == name},
        )
        for name in plan._plant.series_sizes
    ]


def lead(products: Sequence[Product]) -> list[str]:
    """For a page: what to do in plain words, and then the advice on each product."""
    decision, modes = _decision(products), [MODES[mode] for mode in products[0].paces]
    terms = [mode.explained for mode in modes if mode.repeats and mode is not _usual_mode(products)]
    with_figures = not headlines(products)
    each = [" ".join(product.advice(with_figures=with_figures)) for product in products]
    return [decision, *sharing(products), " ".join([SERIES, *terms]), *overall(products), *each]


def headlines(products: Sequence[Product]) -> list[Headline]:
    """Each product's figures, unless there are too many products for that."""
    if len(products) > _MOST_HEADLINED:
        return []
    return [headline for product in products for headline in product.headlines()]


def overall(products: Sequence[Product]) -> list[str]:
    """The products' modes and what the cycle gains, if there are too many to survey."""
    if len(products) <= _MOST_HEADLINED:
        return []
    paces = [product.best for product in products if product.best]
    uses = [
        f"the {mode} for " + ("every product" if n == len(products) else count(n, "product"))
        for mode, n in Counter(pace.mode for pace in paces).most_common()
    ]
    summary = f"Use {joined(uses)}." if uses else "No product has a plan."
    if gains := sorted(product.gain for product in products if product.rival):
        span = " to ".join(dict.fromkeys(map(percent, (gains[0], gains[-1]))))
        summary += f" Against the tour, the cycle takes {span} less time per series."
    if any(pace.status != "optimal" for pace in paces):
        summary += " This is not proved the best."
    return [summary]


def sharing(products: Sequence[Product]) -> list[str]:
    """A warning that the figures do not add up, if several products need one machine."""
    users = Counter(machine for product in products for machine in product.machines)
    shared = [machine for machine, n in users.items() if n > 1]
    if not shared:
        return []
    machines = joined(shared) if len(shared) <= _MOST_NAMED else count(len(shared), "machine")
    return [
        f"Several products share {machines}. Each product's figures assume that it has the machine "
        "for the whole horizon, with no changeover between products, so they cannot all be met at "
        "once. To plan the products in turn, use changeover schedule."
    ]


def _usual_mode(products: Sequence[Product]) -> Mode | None:
    """The mode that is recommended for most products."""
    modes = Counter(product.best.mode for product in products if product.best)
    return MODES[modes.most_common(1)[0][0]] if modes else None


def _decision(products: Sequence[Product]) -> str:
    """What most products are to do, without a term of the method."""
    mode = _usual_mode(products)
    if mode is None:
        return "There is no plan to recommend."
    n = sum(product.best.mode == mode.name for product in products if product.best)
    if len(products) == 1:
        which = products[0].name
    else:
        which = "every product" if n == len(products) else f"{n} of {len(products)} products"
    return f"For {which}, {mode.how} (the {mode.name})."


def scope(plan: PlantPlan) -> str:
    """How much was planned, in what unit and under what conditions."""
    machines = {job.machine for job in plan._plant.jobs}
    facts = [
        f"{count(len(plan._plant.series_sizes), 'product')} on {count(len(machines), 'machine')}"
    ]
    if plan.unit:
        facts.append(f"times in {plan.unit}")
    if plan.horizon:
        facts.append(f"horizon {number(plan.horizon)}")
    return ", ".join(facts + conditions(plan._constraints))


def cycle_status(cycle: MachineCycle) -> str:
    """The status, with its bound and gap on the time per series rather than on the changeover."""
    if cycle.bound is None:
        return status_words(cycle.plan)
    per_series = float(cycle.per_series) if cycle.steps else None
    return status_words(replace(cycle.plan, per_series=per_series, bound=float(cycle.bound)))


def cautions(plan: PlantPlan) -> list[str]:
    """How many of the plans are not proved, if any."""
    open_ = sum(cycle.plan.status in ("feasible", "unknown") for cycle in plan._cycles)
    if not open_:
        return []
    return [
        f"Not proved: {open_} of {count(len(plan._cycles), 'plan')}. A longer search may find "
        "shorter cycles, and another bottleneck."
    ]
