"""The decision on one machine: which plan to run, what it saves, and what its price is.

`summary.recommended` makes the choice. A page states each figure once, either in a headline or in
a sentence, so the functions for a page belong together. The terminal has no headlines, and gets
all its figures in the sentences of `in_brief`.
"""

from changeover._core.modes import MODES, SERIES
from changeover._core.result import Plan, Result
from changeover._core.text import count, in_hours, joined, timed, timed_with_hours
from changeover._present.outline import Headline, Share, Time
from changeover._present.summary import (
    OWN,
    WORTH_A_CYCLE,
    Saving,
    gap_words,
    over_rotations,
    over_tour,
    reasons,
    recommended,
    rule_words,
    status_words,
)

_FAULTS_TOLD = 5  # of today's order, in a caution that must not push the decision off its page
_NOT_COSTED = "Today's order cannot be costed as it stands, so no saving is given."


def lead(result: Result) -> list[str]:
    """For a page: the decision, and then what qualifies it."""
    best = recommended(result)
    if best is None:
        return no_plan(result)
    if _today_will_do(result, best):
        decision = f"Keep today's order: the {_best(best)} saves nothing against it."
    else:
        decision = f"{MODES[best.mode].how.capitalize()}: run the {_named(best)}."
    paragraphs = [
        decision,
        f"{SERIES} {_assurance(result, best)}",
        _other_way_to_repeat(result, best),
        _todays_place(result, best),
        *_missing(result),
    ]
    return [text for text in paragraphs if text]


def no_plan(result: Result) -> list[str]:
    """Why there is nothing to recommend. A time-out is never called impossible."""
    if any(plan.status != "infeasible" for plan in result.plans.values()):
        return ["No plan was found in the time given.", *reasons(result)]
    causes = "the forbidden changeovers"
    if OWN in result.constraints:
        causes += " and your own constraints"
    elif result.constraints:
        causes += " and the conditions given"
    return reasons(result) or [f"There is no plan: {causes} rule out every order."]


def headlines(result: Result) -> list[Headline]:
    """The cost of today's order, that of the plan beside the tour's, and the saving."""
    unit, best, today = result.problem.unit, recommended(result), result.current
    figures = []
    if today and today.per_series is not None:
        figures.append(_cost("Today's order", today.per_series, unit))
    if best is None:
        return figures

    against_today = _over_today(result, best)
    against_tour = over_tour(result) if best is result.cycle else None
    shown = [result.tour, best] if against_tour and not against_today else [best]
    for plan in filter(None, shown):
        aside = "" if plan.status == "optimal" else ", not proved"
        figures.append(_cost(MODES[plan.mode].label, plan.per_series or 0, unit, aside))

    saving = against_today or against_tour
    if saving and saving.time > 0:
        label = "Saving over today" if against_today else "Saving over the tour"
        note = f"{timed_with_hours(saving.time, unit)} per series"
        figures.append(Headline(label, Share(saving.share), note))
    return figures


def _cost(label: str, per_series: float, unit: str | None, aside: str = "") -> Headline:
    """A changeover time per series, with a large one in hours too."""
    hours = in_hours(per_series, unit)
    note = f"of changeover per series ({hours})" if hours else "of changeover per series"
    return Headline(label, Time(per_series, unit), note + aside)


def cautions(result: Result) -> list[str]:
    """What is not proved, and what is wrong with today's order."""
    plans = result.plans.values()
    doubts = []
    if gaps := [f"{gap_words(p.gap)} on the {p.mode}" for p in plans if p.status == "feasible"]:
        doubts.append(f"Not proved the best: a longer search could save at most {joined(gaps)}.")
    doubts += [f"The {p.mode} was {status_words(p)}." for p in plans if p.status == "unknown"]

    faults = result.current.faults if result.current else ()
    wrongs = ["Today's order is not valid.", *faults[:_FAULTS_TOLD]] if faults else []
    if len(faults) > _FAULTS_TOLD:
        wrongs.append(f"--json lists all {len(faults):,} faults.")
    return [" ".join(sentences) for sentences in (doubts, wrongs) if sentences]


def in_brief(result: Result) -> list[str]:
    """For the terminal: the recommendation and every saving, a sentence to a line."""
    best, unit = recommended(result), result.problem.unit
    if best is None:
        return reasons(result)
    lines = []
    if _today_will_do(result, best):
        lines.append("Recommended: keep today's order.")
    elif sum(bool(plan.series) for plan in result.plans.values()) > 1:
        lines.append(f"Recommended: the {best.mode}, {MODES[best.mode].short}.")
    if saving := _over_today(result, best):
        lines.append(f"Against today's order, the {best.mode} {saving.words(unit)}.")
    elif result.current and result.current.per_series is None:
        lines.append(_NOT_COSTED)
    lines += _cycle_against_tour(result, best)
    return lines + reasons(result)


def _cycle_against_tour(result: Result, best: Plan) -> list[str]:
    """The terminal's lines on the cycle's gain and its price."""
    gain, unit = over_tour(result), result.problem.unit
    if gain is None:
        return []
    lines = [f"Against the tour, the cycle {gain.words(unit)}."]
    if best is result.cycle and (rotations := over_rotations(result)):
        rival = f"the tour's rotations, which take {timed(rotations.rival, unit)}"
        lines.append(f"Against {rival}, it {rotations.words(unit)}.")
    if gain.time > 0 and result.cycle and (wait := _wait_words(result.cycle)):
        lines.append(f"Its price: {wait}.")
    return lines


def _over_today(result: Result, plan: Plan) -> Saving | None:
    today = result.current
    if today is None or today.per_series is None or plan.saving is None:
        return None
    return Saving(today.per_series, plan.saving)


def _today_will_do(result: Result, best: Plan) -> bool:
    """Whether today's order is valid and as cheap as the plan.

    Only the models know the analyst's own constraints, so under those its validity is not known.
    """
    if result.current is None or result.current.faults or OWN in result.constraints:
        return False
    return best.saving is not None and best.saving <= 0


def _named(plan: Plan) -> str:
    return f"{plan.mode} of {plan.n_series:,} series" if plan.n_series > 1 else plan.mode


def _best(plan: Plan) -> str:
    return f"best {plan.mode}" if plan.status == "optimal" else f"best {plan.mode} found"


def _assurance(result: Result, best: Plan) -> str:
    """What is known of the recommended plan: how good it is, and under what."""
    rivals = best.mode
    if OWN in result.constraints:
        rivals += " that meets your own constraints"
    elif result.constraints:
        rivals += " that meets the conditions given"
    if best.status == "optimal":
        words = [f"It is proved that no other {rivals} takes less changeover time."]
    else:
        words = [f"This is the best {rivals} that was found."]
    if best.check == "certificate":
        words.append("This is certified: anyone can check the proof, with no solver.")
    if best.mode == "campaign":
        whole = timed_with_hours(best.changeover, result.problem.unit)
        words.append(f"The whole campaign takes {whole}.")
    return " ".join(words)


def _todays_place(result: Result, best: Plan) -> str:
    """What the headlines cannot say about today's order."""
    today = result.current
    if today is None:
        return "Today's order was not given, and may take far longer." if result.tour else ""
    if today.per_series is None:
        return _NOT_COSTED
    saving = _over_today(result, best)
    if saving is None or saving.time > 0 or _today_will_do(result, best):
        return ""
    words = f"Against today's order, the {best.mode} {saving.words(result.problem.unit)}"
    if today.faults:
        return f"{words}, but that order has {count(len(today.faults), 'fault')}."
    return f"{words}, but that order was not held against your own constraints."


def _other_way_to_repeat(result: Result, best: Plan) -> str:
    """The cycle's gain over the tour and its price, whichever of the two is recommended."""
    gain, cycle, unit = over_tour(result), result.cycle, result.problem.unit
    if cycle is None or not cycle.series or not MODES[best.mode].repeats:
        return ""
    wait = _wait_words(cycle)
    price = f"The price: {wait}. That takes more stock." if wait else ""
    if gain is None:
        words = [price, _tour_unsolved(result)]
    elif best is cycle:
        tour = f"{MODES['tour'].short} (the tour)"
        in_headlines = _over_today(result, best) is None
        words = ["" if in_headlines else f"Against {tour}, the cycle {gain.words(unit)}.", price]
    elif gain.time <= 0:
        found = "" if cycle.status == "optimal" else " that was found"
        words = [f"Against the tour, the cycle{found} {gain.words(unit)}."]
    else:
        words = [
            f"An option is to {MODES['cycle'].how}: the {_named(cycle)} {gain.words(unit)} "
            "against the tour.",
            price,
            f"Below a gain of {WORTH_A_CYCLE:.0%}, the simpler tour is recommended.",
        ]
    return " ".join(filter(None, words))


def _tour_unsolved(result: Result) -> str:
    """Without constraints a cycle always beats the tour, but with these it need not."""
    if result.tour is not None:
        return ""
    if "joint_time" in result.constraints:
        return "The tour was not solved, and where joints take time it can be the cheaper."
    if OWN in result.constraints or rule_words(result.parts, result.constraints):
        return "The tour was not solved, and under rules it can be the cheaper."
    return ""


def _wait_words(cycle: Plan) -> str:
    """How long a part can wait for its next batch, counted in batches; "" if as in a tour."""
    made = [part for series in cycle.series for part in series]
    last_made = {part: at - len(made) for at, part in enumerate(made)}  # in the round before
    longest = 0
    for at, part in enumerate(made):
        longest = max(longest, at - last_made[part] - 1)
        last_made[part] = at
    in_tour = len(last_made) - 1
    if longest <= in_tour:
        return ""
    return f"a part waits for up to {longest:,} other batches, against {in_tour:,} in the tour"


def _missing(result: Result) -> list[str]:
    """The modes that do not exist, with the reason where there is one."""
    return reasons(result) + [
        f"No {mode} is possible."
        for mode, plan in result.plans.items()
        if plan.status == "infeasible" and not plan.reason
    ]
