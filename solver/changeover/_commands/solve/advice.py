"""The top of a report on one machine: what to do, what it saves and what it costs."""

from changeover._core.modes import MODES
from changeover._core.result import Plan, Result
from changeover._core.text import timed
from changeover._present.outline import Headline, Share
from changeover._present.summary import reasons, recommended, saving_words, savings, status_words


def lead(result: Result) -> list[str]:
    """The recommendation, then its rivals and its price, a paragraph each."""
    if (best := recommended(result)) is None:
        if any(plan.status != "infeasible" for plan in result.plans.values()):
            return ["No plan was found in the time given.", *reasons(result)]
        given = "forbidden changeovers" + " and the conditions given" * bool(result.constraints)
        return reasons(result) or [f"There is no plan: the {given} rule out every order."]
    unit = result.problem.unit
    what = f"{best.mode} of {best.n_series:,} series" if best.n_series > 1 else best.mode
    proved = "proved the least" if best.status == "optimal" else "not proved the least"
    cost = (
        f"A series is one batch of every part. Its changeovers take {timed(best.per_series, unit)}"
        f"{' on average' * (best.n_series > 1)}, {proved} of any {best.mode}"
        f"{' that meets the conditions given' * bool(result.constraints)}."
    )
    if best.mode == "campaign":
        cost += f" The whole campaign takes {timed(best.changeover, unit)}."
    paragraphs = [cost, _rivals(result, best), _price(result, best), *missing(result)]
    if result.path and result.path.series and best.mode != "path":
        paragraphs.append(
            f"A single series (the path) takes {timed(result.path.per_series, unit)}. That is no "
            "way to repeat: it leaves out getting the machine ready for the next series."
        )
    return [f"Run the {what}: {MODES[best.mode].how}.", *filter(None, paragraphs)]


def _rivals(result: Result, best: Plan) -> str:
    if not (result.tour and result.cycle and (words := saving_words(result))):
        return ""
    if best is result.tour:
        rival = "Changing the order from series to series (the cycle)", result.cycle
    else:
        rival = "Keeping the same order every time (the tour)", result.tour
    found = "at best" if rival[1].status == "optimal" else "in the best plan found"
    return f"{rival[0]} takes {timed(rival[1].per_series, result.problem.unit)} {found}. {words[0]}"


def _price(result: Result, best: Plan) -> str:
    """Without processing times, a part's wait is counted in batches."""
    if best.mode != "cycle":
        return ""
    made = [part for series in best.series for part in series]
    last, wait = {part: at - len(made) for at, part in enumerate(made)}, 0
    for at, part in enumerate(made):
        wait, last[part] = max(wait, at - last[part] - 1), at
    if wait < len(result.parts):
        return ""
    return (
        f"The price: a part waits for up to {wait:,} other batches until it is made again, against "
        f"{len(result.parts) - 1:,} with the same order every time. That takes more stock."
    )


def missing(result: Result) -> list[str]:
    """The modes that do not exist, with the reason where there is one."""
    return reasons(result) or [
        f"No {mode} is possible."
        for mode, plan in result.plans.items()
        if plan.status == "infeasible"
    ]


def cautions(result: Result) -> list[str]:
    words = [
        f"The {mode} {'is' if plan.series else 'was'} {status_words(plan)}."
        for mode, plan in result.plans.items()
        if plan.status in ("feasible", "unknown")
    ]
    return [" ".join(words)] if words else []


def headlines(result: Result) -> list[Headline]:
    unit, best = result.problem.unit, recommended(result)
    if best is None:
        return []
    plans = [best, *(p for p in (result.cycle, result.tour) if p and p.series and p is not best)]
    figures = [
        Headline(
            plan.mode.capitalize(),
            plan.per_series,
            f"{unit or 'changeover'} per series" + ", not proved" * (plan.status != "optimal"),
        )
        for plan in plans
    ]
    for saving in savings(result)[:1]:
        if saving.time > 0:
            note = f"{timed(saving.time, unit)} per series"
            figures.append(Headline("Saving over the tour", Share(saving.share), note))
    return figures
