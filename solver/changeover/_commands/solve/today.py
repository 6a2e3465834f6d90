"""From `--current` to the order that it stands for in this solve."""

from collections.abc import Mapping
from typing import Any

from changeover._core.errors import InputError, notice
from changeover._core.modes import MODES
from changeover._core.options import Options
from changeover._core.problem import Problem
from changeover._core.result import Current
from changeover._core.rules.stated import listed
from changeover._driver.current import costed
from changeover._read.files.content import naming
from changeover._read.lists.lines import Typed
from changeover._read.lists.plans import read_plan, require_known

_LIKELIEST = ("tour", "cycle", "path", "campaign")  # to be run today, of a saved result's plans


def current_of(
    problem: Problem, programme: Problem, given: Mapping[str, Any], encoding: str | None
) -> Current | None:
    """Read and cost it. A name that is no part is bad input, and stops the solve at once."""
    plan, sheet, options = given["current"], given["current_sheet"], Options.among(given)
    if plan is None:
        if sheet is not None:
            raise InputError("--current-sheet needs --current.")
        return None
    typed = _series_in(plan, problem, sheet, encoding, options.modes)
    with naming(plan):
        require_known(typed.series, problem.parts, typed.places)
    series, made = typed.opened, set(programme.parts)
    if skipped := [*dict.fromkeys(p for names in series for p in names if p not in made)]:
        notice(f"--current: today's order skips the parts that are not made: {listed(skipped)}.")
        series = [[part for part in names if part in made] for names in series]
    return costed(problem, programme, options, _mode(typed, options), series)


def _series_in(
    plan: Any, problem: Problem, sheet: str | None, encoding: str | None, asked: tuple[str, ...]
) -> Typed:
    found = read_plan(plan, problem.parts, sheet, "--current-sheet", encoding)
    if isinstance(found, Typed):
        return found
    if not (claims := [claim for claim in found.claims if claim.series]):
        raise InputError("--current: this result holds no series.")
    claim = min(claims, key=lambda claim: (claim.mode not in asked, _LIKELIEST.index(claim.mode)))
    if len(claims) > 1:
        notice(f"--current: of the result's plans, the {claim.mode} was taken.")
    return Typed(claim.series)


def _mode(typed: Typed, options: Options) -> str:
    series, repeats = typed.series, any(MODES[mode].repeats for mode in options.modes)
    if len(series) == 1:
        return "tour" if repeats or "path" not in options.modes else "path"
    is_chain = options.campaign == len(series) and series[-1][-1:] != series[0][:1]
    return "cycle" if repeats and not is_chain else "campaign"
