"""Every batch and changeover with its start and end."""

from collections.abc import Iterator
from fractions import Fraction

from changeover._commands.plan.machine_cycle import MachineCycle
from changeover._core.causes import what_changes
from changeover._core.errors import notice

COLUMNS = (
    "product", "machine", "mode", "status", "machine_cycle", "series", "activity",
    "from_part", "part", "pieces", "start", "end", "duration", "unit", "changes",
)  # fmt: skip
MOST_ROWS = 100_000  # of one product, machine and mode, unless one machine cycle is longer

Row = tuple[str | float | None, ...]


def timetable_rows(cycle: MachineCycle, horizon: Fraction | None) -> Iterator[Row]:
    """The first machine cycle whole, then the further series that finish within the horizon."""
    if not cycle.steps:
        return
    job, plan, causes = cycle.job, cycle.plan, cycle.job.problem._causes
    changes = [
        what_changes(causes, step.origin, step.part) if causes and step.origin is not None else None
        for step in cycle.steps
    ]
    finished = cycle.series_within(horizon) if horizon and cycle.repeats else 0
    rounds = max(1, -(-finished // plan.n_series))
    if rounds > (most := max(1, MOST_ROWS // len(cycle.steps))):
        rounds = most
        notice(
            f"The timetable of {job.place} lists only the first "
            f"{most * plan.n_series:,} of the {plan.mode}'s {finished:,} series."
        )
    for repeat in range(rounds):
        offset = repeat * cycle.time
        for step, words in zip(cycle.steps, changes, strict=True):
            series, end = repeat * plan.n_series + step.series + 1, offset + step.end
            if repeat and (series > finished or end > (horizon or 0)):
                return
            is_batch = step.origin is None
            yield (
                *(job.product, job.machine, plan.mode, plan.status, repeat + 1, series),
                *("batch" if is_batch else "changeover", step.origin, step.part),
                job.batches[step.part].pieces if is_batch else None,
                *map(float, (offset + step.start, end, step.end - step.start)),
                job.problem.unit,
                words,
            )
