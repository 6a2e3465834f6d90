"""The top of a report on one machine: what to do, what it saves and what it costs."""

from changeover._core.modes import MODES, PATH, SERIES
from changeover._core.result import Plan, Result
from changeover._core.text import count, timed
from changeover._present.outline import Headline, Share
from changeover._present.summary import (
    Saving,
    reasons,
    recommended,
    rule_words,
    saving_words,
    savings,
    status_words,
)

_FAULTS_TOLD = 5


def lead(result: Result) -> list[str]:
    """Today's order if it is known, then the recommendation, its rivals and its price."""
    opening = [" ".join(today(result, explained=True))] * bool(result.current)
    if (best := recommended(result)) is None:
        if any(plan.status != "infeasible" for plan in result.plans.values()):
            return [*opening, "No plan was found in the time given.", *reasons(result)]
        given = "forbidden changeovers" + " and the conditions given" * bool(result.constraints)
        return opening + (
            reasons(result) or [f"There is no plan: the {given} rule out every order."]
        )
    mode, unit = MODES[best.mode], result.problem.unit
    what = f"{mode.name} of {best.n_series:,} series" if best.n_series > 1 else mode.name
    advice = f"{mode.how.capitalize()}: run the {what}."
    if (now := result.current) and not now.faults and best.saving is not None and best.saving <= 0:
        advice = f"Keep today's order: the {what} below saves nothing against it."
    proved = "proved the least" if best.status == "optimal" else "not proved the least"
    cost = (
        f"The {mode.name}'s changeovers take {timed(best.per_series, unit)} per series"
        f"{' on average' * (best.n_series > 1)}, {proved} of any {mode.name}"
        f"{' that meets the conditions given' * bool(result.constraints)}."
    )
    cost = cost if SERIES in "".join(opening) else f"{SERIES} {cost}"
    if mode.has_joints and not mode.repeats:
        cost += f" The whole {mode.name} takes {timed(best.changeover, unit)}."
    if best.check == "certificate":
        cost += " This is certified: anyone can check the proof, with no solver."
    paragraphs = [*opening, advice, cost, _rivals(result, best), _price(result, best)]
    paragraphs += missing(result)
    if result.path and result.path.series and best is not result.path:
        time = timed(result.path.per_series, unit)
        paragraphs.append(f"{PATH.label} takes {time}. {PATH.caveat}")
    return list(filter(None, paragraphs))


def today(result: Result, explained: bool = False) -> list[str]:
    """What today's order costs, and what each plan that can be compared saves against it."""
    if (now := result.current) is None:
        return []
    if now.per_series is None:
        return ["Today's order cannot be costed as it stands, so no saving is given."]
    unit = result.problem.unit
    faulty = f", but has {count(len(now.faults), 'fault')}" * bool(now.faults)
    time = timed(now.per_series, unit)
    words = [f"Today's order spends {time} on changeovers per series{faulty}."]
    words += [SERIES] * explained
    for plan in result.plans.values():
        if plan.saving is not None:
            best = f"the best {plan.mode}" + " found" * (plan.status != "optimal")
            saved = Saving(now.per_series, plan.saving).words(unit)
            words.append(f"{MODES[plan.mode].short.capitalize()} ({best}) {saved}.")
    return words


def _rivals(result: Result, best: Plan) -> str:
    if not (result.tour and result.cycle and (words := saving_words(result))):
        alone = best is result.cycle and not result.tour and rule_words(result)
        return "The tour was not solved, and under rules it can be the cheaper." * bool(alone)
    rival = result.cycle if best is result.tour else result.tour
    found = "at best" if rival.status == "optimal" else "in the best plan found"
    time = timed(rival.per_series, result.problem.unit)
    unknown = " Today's order was not given, and may take far longer." * (not result.current)
    return f"{MODES[rival.mode].label} takes {time} {found}. {words[0]}{unknown}"


def _price(result: Result, best: Plan) -> str:
    """Without processing times, a part's wait is counted in batches."""
    made = [part for series in best.series for part in series] if MODES[best.mode].wraps else []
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
    return reasons(result) + [
        f"No {mode} is possible."
        for mode, plan in result.plans.items()
        if plan.status == "infeasible" and not plan.reason
    ]


def cautions(result: Result) -> list[str]:
    words = [
        f"The {mode} {'is' if plan.series else 'was'} {status_words(plan)}."
        for mode, plan in result.plans.items()
        if plan.status in ("feasible", "unknown")
    ]
    faults = result.current.faults if result.current else ()
    more = [f"--json lists all {len(faults):,} faults."] * (len(faults) > _FAULTS_TOLD)
    told = ["Today's order is not valid.", *faults[:_FAULTS_TOLD], *more] * bool(faults)
    return [" ".join(each) for each in (words, told) if each]


def headlines(result: Result) -> list[Headline]:
    unit, best, now = result.problem.unit, recommended(result), result.current
    each, figures = f"{unit or 'changeover'} per series", []
    saving, winner, rival = next(iter(savings(result)), None), result.cycle, "the tour"
    if now and now.per_series is not None:
        figures.append(Headline("Today's order", now.per_series, each))
        winner, rival = max(result.plans.values(), key=lambda plan: plan.saving or 0), "today"
        saving = Saving(now.per_series, winner.saving or 0)
    for plan in result.plans.values():
        if plan.series and (plan is best or MODES[plan.mode].repeats):
            note = each + ", not proved" * (plan.status != "optimal")
            figures.append(Headline(MODES[plan.mode].label, plan.per_series, note))
    if winner and saving and saving.time > 0:
        note = f"with the {winner.mode}: {timed(saving.time, unit)} per series"
        figures.append(Headline(f"Saving over {rival}", Share(saving.share), note))
    return figures
