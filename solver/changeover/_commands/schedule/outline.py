"""What a schedule says, in the terminal and in a report."""

from changeover._commands.schedule.result import Schedule
from changeover._core.text import number, order
from changeover._present.outline import Report, Table


def describe(schedule: Schedule) -> Report:
    """The outline of a schedule."""
    rows = [[each.name, number(each.changeover), order(each.series)] for each in schedule.periods]
    total = schedule.reason or f"{number(schedule.changeover)} in all ({schedule.status})."
    table = Table("", ["Period", "Changeover", "Order"], rows)
    return Report(title="Schedule", lead=[total], brief=[table, total], sections=list, chart=list)
