"""What `schedule` says: the total and its saving, whether each period fits, and the run sheets."""

from collections.abc import Iterable, Iterator

from changeover._commands.schedule.result import Batch, Period, Schedule, total_of
from changeover._core.text import count, in_hours, joined, timed_with_hours
from changeover._present import blocks, run_sheet
from changeover._present.outline import (
    Block,
    Cell,
    Chart,
    Headline,
    Lines,
    Listing,
    Moment,
    Orders,
    Report,
    Section,
    Share,
    Table,
    Time,
)
from changeover._present.run_sheet import Entry, Run
from changeover._present.steps import Breakdown, Step, long_from
from changeover._present.summary import CHECKS, Saving, gap_words, scope_words, status_words

_LISTED = 12  # rules or faults in the terminal: half a screen
_NAMED = 5  # periods or faults in one sentence
_TIMES = {  # the headings of a period's times, with their names in `Period`
    "As run": "current_changeover",
    "Changeover": "changeover",
    "Processing": "processing",
    "Load": "load",
    "Capacity": "capacity",
}
_RULES_TITLE = "Every period keeps these rules:"


def describe(schedule: Schedule) -> Report:
    """The report on a schedule. In the terminal the answer comes last, under a row per period."""
    periods = count(len(schedule.periods), "period")
    scope = f"{periods}, {scope_words(schedule.problem, schedule.parts, schedule.constraints)}"
    files = joined(
        [*dict.fromkeys(filter(None, (schedule.problem._origin, schedule._demand_origin)))]
    )
    return Report(
        title="Changeover schedule",
        subtitle=f"{files}, {scope}" if files else scope,
        lead=_lead(schedule),
        cautions=_cautions(schedule),
        headlines=_headlines(schedule),
        brief=[f"Schedule for {scope}", *_in_brief(schedule)],
        sections=lambda: _sections(schedule),
        chart=lambda: _chart(schedule),
    )


def _in_brief(schedule: Schedule) -> Iterator[Block]:
    """The terminal's blocks, from what can be long down to the answer."""
    if schedule.current:
        title = "The faults of the order that was run:"
        yield from blocks.listed(title, schedule.current.faults, _LISTED, ", listed by --json")
    yield from blocks.rules(schedule, _LISTED, _RULES_TITLE)
    if schedule.changeover is None:
        yield _why_none(schedule)
        return
    orders = [(f"{period.name}:", Orders([period.series])) for period in _worked(schedule)]
    yield Listing([Table("", (), orders)])
    yield _periods(schedule).without()

    unit = schedule.problem.unit
    total = timed_with_hours(schedule.changeover, unit)
    answer = [f"Changeovers take {total} in all, which is {status_words(schedule)}."]
    if saving := _saving(schedule):
        was = timed_with_hours(saving.rival, unit)
        answer.append(f"The order that was run took {was}, so this {saving.words(unit, per='')}.")
        answer.append(_breakdown(schedule).sentence())
    yield Lines([*answer, *_not_costed(schedule), *_fit_words(schedule)])
    yield blocks.how_solved(schedule._method, {"schedule": schedule.check})


def _lead(schedule: Schedule) -> list[str]:
    """For a page: the decision, and then what qualifies it. The headlines have the figures."""
    if schedule.changeover is None:
        return [_why_none(schedule)]
    saving = _saving(schedule)
    if saving and saving.time > 0:
        decision = "Planning these periods together would have taken less changeover time."
    elif saving:
        outcome = saving.words(schedule.problem.unit, per="")
        decision = f"Against the order that was run, this schedule {outcome}."
    else:
        decision = "Make each period's parts in the order of its run sheet."
    rivals = "schedule that meets the conditions given" if schedule.constraints else "schedule"
    if schedule.status == "optimal":
        assurance = f"It is proved that no other {rivals} takes less changeover time."
    else:
        assurance = f"This is the best {rivals} that was found."
    how = "Each period makes one batch of each of its parts, and goes on from the period before."
    return [decision, f"{how} {assurance}", *_not_costed(schedule), *_fit_words(schedule)]


def _why_none(schedule: Schedule) -> str:
    if schedule.status == "infeasible":
        return f"No schedule is possible. {schedule.reason or ''}".strip()
    return "No schedule was found in the time given."


def _cautions(schedule: Schedule) -> list[str]:
    cautions = []
    if schedule.status == "feasible":
        most = gap_words(schedule.gap)
        cautions.append(f"Not proved the best: a longer search could save at most {most}.")
    if faults := schedule.current.faults if schedule.current else ():
        rest = [f"--json lists all {len(faults):,} faults."] if len(faults) > _NAMED else []
        cautions.append(" ".join(["The order that was run is not valid.", *faults[:_NAMED], *rest]))
    return cautions


def _headlines(schedule: Schedule) -> list[Headline]:
    """The total beside that of the order that was run, the saving, and how many periods fit."""
    if schedule.changeover is None:
        return []
    unit, saving = schedule.problem.unit, _saving(schedule)

    def total(label: str, time: float) -> Headline:
        hours = in_hours(time, unit)
        note = f"of changeover in all ({hours})" if hours else "of changeover in all"
        return Headline(label, Time(time, unit), note)

    figures = [total("As it was run", saving.rival)] if saving else []
    figures.append(total("This schedule", schedule.changeover))
    if saving and saving.time > 0:
        figures.append(Headline("Saving", Share(saving.share), timed_with_hours(saving.time, unit)))
    if fits := [period.fits for period in schedule.periods if period.fits is not None]:
        figures.append(Headline("Periods that fit", sum(fits), f"of {len(fits):,}"))
    return figures


def _saving(schedule: Schedule) -> Saving | None:
    if schedule.current is None or schedule.saving is None:
        return None
    return Saving(schedule.current.changeover or 0, schedule.saving)


def _not_costed(schedule: Schedule) -> list[str]:
    if schedule.current and schedule.current.changeover is None:
        return ["The order that was run uses a forbidden changeover, so no saving is given."]
    return []


def _fit_words(schedule: Schedule) -> list[str]:
    """Which periods do not fit, the worst first; nothing without a capacity."""
    rated = [period for period in schedule.periods if period.fits is not None]
    if not rated:
        return []
    over = sorted((period for period in rated if not period.fits), key=_spare)
    named = [
        f"{period.name} by {timed_with_hours(-_spare(period), schedule.problem.unit)}"
        for period in over[:_NAMED]
    ]
    if len(over) > _NAMED:
        named.append(f"{len(over) - _NAMED:,} more")
    words = "Every period fits its capacity."
    if over:
        words = f"Over capacity: {joined(named)}. Lots are not moved between periods."
    if all(period.processing is None for period in rated):
        words += " Only changeovers are counted, since no rate was given."
    return [words]


def _spare(period: Period) -> float:
    """The capacity that the load leaves; negative if the period does not fit."""
    return total_of([period.capacity or 0, -(period.load or 0)])


def _worked(schedule: Schedule) -> list[Period]:
    return [period for period in schedule.periods if period.batches]


def _periods(schedule: Schedule) -> Table:
    """A row for each period, with those columns that are known. Overfull periods are marked."""
    periods = schedule.periods
    columns: dict[str, list[Cell]] = {
        "Period": [period.name for period in periods],
        "Parts": [len(period.parts) for period in periods],
        **_time_columns(schedule),
    }
    if "Capacity" in columns:
        columns["Fits"] = ["yes" if period.fits else "no" for period in periods]
    note = "A period's changeovers include the one that leads into it."
    overfull = frozenset(at for at, period in enumerate(periods) if period.fits is False)
    rows = list(zip(*columns.values(), strict=True))
    return Table("Periods", list(columns), rows, note, page_rows=400, marked=overfull)


def _time_columns(schedule: Schedule) -> dict[str, list[Cell]]:
    """Each of the periods' times that is known, by its heading."""
    columns: dict[str, list[Cell]] = {}
    for heading, figure in _TIMES.items():
        times = [getattr(period, figure) for period in schedule.periods]
        if any(time is not None for time in times):
            # Working times read best in hours and minutes.
            kind = Time if heading in ("As run", "Changeover") else Moment
            unit = schedule.problem.unit
            columns[heading] = [None if time is None else kind(time, unit) for time in times]
    if "Processing" not in columns:  # the load is then only the changeovers again
        del columns["Load"]
    return columns


def _sections(schedule: Schedule) -> list[Section]:
    rules = Section("Rules", blocks.rules(schedule, title=_RULES_TITLE))
    if schedule.changeover is None:
        return [rules]
    breakdown = _breakdown(schedule)
    sheets = run_sheet.pages(_runs(schedule), len(_worked(schedule)), "periods")
    sheets.append(run_sheet.sheet("Run sheet", lambda: _runs(schedule)))
    proof = f"The schedule is {status_words(schedule)}. Check: {CHECKS[schedule.check]}."
    by_cause = Section(breakdown.title, breakdown.blocks("Changeovers of all periods"))
    by_period = Section("Period by period", [_chart(schedule), _periods(schedule)])
    return [
        *((by_cause, by_period) if schedule.current else (by_period, by_cause)),
        rules,
        Section(
            "What was proved and checked",
            [proof, *blocks.proof_words([schedule.check], schedule._method)],
        ),
        Section("The order for the shop floor", sheets),
    ]


def _chart(schedule: Schedule) -> Chart:
    from changeover._commands.schedule.chart import load_chart  # which loads matplotlib

    return load_chart(schedule)


def _steps(batches: Iterable[Batch]) -> list[Step]:
    return [Step(batch.previous, batch.part, batch.changeover or 0) for batch in batches]


def _breakdown(schedule: Schedule) -> Breakdown:
    """Over all periods together, as if they were one series."""
    planned = _steps(batch for period in schedule.periods for batch in period.batches)
    as_run = _steps(batch for period in schedule.periods for batch in period.current or ())
    return Breakdown(schedule.problem, [planned], [as_run] if _saving(schedule) else [])


def _runs(schedule: Schedule) -> Iterator[Run]:
    """A run for each period that makes something. Its times count from the period's beginning."""
    long = long_from(_steps(batch for period in schedule.periods for batch in period.batches))
    for period in _worked(schedule):
        entries, now = [], 0.0
        for batch, step in zip(period.batches, _steps(period.batches), strict=True):
            entry = Entry(step, batch.quantity)
            if period.processing is not None:
                end = total_of([now, step.time, batch.processing or 0])
                entry, now = entry._replace(start=now, end=end), end
            entries.append(entry)
        title = f"Run sheet of {period.name}"
        if schedule.status != "optimal":
            title += " (not proved)"
        notes = []
        if (previous := period.batches[0].previous) is not None:
            notes.append(f"The machine starts set up for {previous}.")
        if period.fits is False:
            excess = timed_with_hours(-_spare(period), schedule.problem.unit)
            notes.append(f"The load is {excess} over capacity.")
        yield Run(title, schedule.problem, entries, long, {"Period": period.name}, " ".join(notes))
