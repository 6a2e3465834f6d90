"""What `compare` says."""

from collections.abc import Sequence

from changeover._commands.compare.work import Entrant
from changeover._core.options import Options
from changeover._core.problem import Problem
from changeover._core.rules.stated import Rules
from changeover._core.text import count
from changeover._present import blocks
from changeover._present.outline import Block, Figure, Table
from changeover._present.summary import status_words

_HEADER = ("Method", "Variables", "Constraints", "LP bound", "Changeover", "Seconds", "Status")


def brief(
    entrants: Sequence[Entrant],
    programme: Problem,
    rules: Rules,
    chosen: Options,
    interrupted: bool,
) -> list[Block]:
    left_out = "left out" if interrupted else "left out: too many parts"
    rows = [
        (
            each.method,
            Figure(f"{each.states:,} states") if each.states else _whole(each.variables),
            _whole(each.constraints),
            each.lp_bound,
            each.plan.changeover if each.plan else None,
            None if each.seconds is None else Figure(f"{each.seconds:.3f}"),
            status_words(each.plan) if each.plan else left_out,
        )
        for each in entrants
    ]
    ends = f" from {chosen.start}" * bool(chosen.start) + f" to {chosen.end}" * bool(chosen.end)
    work = f"The best {chosen.mode}{ends} for {count(len(programme.parts), 'part')}"
    work += f", times in {programme.unit}" * bool(programme.unit)
    kept = blocks.listed("Every series keeps these rules:", rules.sentences(), 6)
    return [f"{work}, by {chosen.solver or 'highs'}", *kept, Table("", _HEADER, rows)]


def _whole(value: int | None) -> Figure | None:
    return None if value is None else Figure(f"{value:,}")
