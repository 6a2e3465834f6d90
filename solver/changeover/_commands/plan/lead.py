"""The top of a plant's report: the recommendation and its few figures."""

from collections import Counter

from changeover._commands.plan import advice
from changeover._core.modes import MODES, SERIES
from changeover._core.text import count, timed
from changeover._present.outline import Headline

_MOST_HEADLINES = 4


def lead(products: list[advice.Product]) -> list[str]:
    """What to do in plain words, what the terms mean, and the advice on each product."""
    modes = [MODES[mode] for mode in products[0].paces]
    terms = " ".join([SERIES, *(mode.explained for mode in modes if mode.repeats)])
    each = [" ".join(product.advice()) for product in products]
    caveats = [mode.caveat for mode in modes if mode.caveat]
    return [*_in_plain_words(products), terms, *_overall(products), *each, *caveats]


def _overall(products: list[advice.Product]) -> list[str]:
    if len(products) == 1:
        return []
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
    return [summary]


def _in_plain_words(products: list[advice.Product]) -> list[str]:
    modes = Counter(product.best.mode for product in products if product.best)
    if not modes:
        return ["There is no plan to recommend."]
    mode, n = modes.most_common(1)[0]
    which = "every product" if n == len(products) else f"{n} of {len(products)} products"
    which = products[0].name if len(products) == 1 else which
    return [f"For {which}, {MODES[mode].how} (the {mode})."]


def headlines(products: list[advice.Product]) -> list[Headline]:
    figures = []
    for product in products:
        if not (best := product.best) or not best.rhythm:
            continue
        rival, plant = product.rival, product.plant
        proof = "" if best.status == "optimal" else ", not proved"
        note = f"{plant.unit or 'time units'}{proof}"
        note += f" (tour: {timed(float(rival.rhythm or 0), None)})" if rival else ""
        figures.append(Headline(f"A series of {product.name} every", float(best.rhythm), note))
        if plant.horizon and best.series_in_horizon is not None:
            note = f"series in {timed(float(plant.horizon), plant.unit)}{proof}"
            note += f" (tour: {rival.series_in_horizon})" if rival else ""
            figures.append(Headline(f"Output of {product.name}", best.series_in_horizon, note))
    return figures if len(figures) <= _MOST_HEADLINES else []
