"""The top of a plant's report: the recommendation and its few figures."""

from collections import Counter

from changeover._commands.plan import words
from changeover._core.text import count
from changeover._present.outline import Headline
from changeover._present.summary import timed

_MOST_HEADLINES = 4


def lead(products: list[words.Product]) -> list[str]:
    """One sentence on the whole plant, then the advice on each product."""
    if len(products) == 1:
        first, *rest = products[0].advice()
        return [first, " ".join(rest)] if rest else [first]
    paces = [product.best for product in products if product.best]
    uses = [
        f"the {mode} for " + ("every product" if n == len(products) else count(n, "product"))
        for mode, n in Counter(pace.mode for pace in paces).most_common()
    ]
    summary = f"Use {' and '.join(uses)}." if uses else "No product has a plan."
    if gains := sorted(gain for product in products if (gain := product.gain)):
        span = " to ".join(dict.fromkeys(f"{gain:.1%}" for gain in (gains[0], gains[-1])))
        summary += f" Against the tour, the cycle takes {span} less time per series."
    if any(pace.status != "optimal" for pace in paces):
        summary += " This is not proved the best."
    return [summary, *(" ".join(product.advice()) for product in products)]


def headlines(products: list[words.Product]) -> list[Headline]:
    figures = []
    for product in products:
        if not (best := product.best) or not best.rhythm:
            continue
        tour, plant = product.paces.get("tour"), product.plant
        rival = tour if tour and tour.rhythm and tour is not best else None
        proof = "" if best.status == "optimal" else ", not proved"
        note = f"{plant.unit or 'time'} per series{proof}"
        note += f" (tour: {timed(float(rival.rhythm or 0), None)})" if rival else ""
        figures.append(Headline(f"{product.name}: rhythm", float(best.rhythm), note))
        if plant.horizon and best.series_in_horizon is not None:
            note = f"series in {timed(float(plant.horizon), plant.unit)}{proof}"
            note += f" (tour: {rival.series_in_horizon})" if rival else ""
            figures.append(Headline(f"{product.name}: output", best.series_in_horizon, note))
    return figures if len(figures) <= _MOST_HEADLINES else []
