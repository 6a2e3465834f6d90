"""Changeover per series, mode by mode and against the number of series."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from changeover._core.modes import MODES, PATH
from changeover._core.result import Result
from changeover._core.text import rounded
from changeover._present.charts import style
from changeover._present.outline import WIDTH, Chart
from changeover._present.summary import recommended, savings, status_words

_MOST_LABELS = 12


class Bar(NamedTuple):
    name: str
    value: float
    text: str  # written at its end
    colour: str = style.BLUE


def bar_chart(title: str, bars: Sequence[Bar], axis: str, unit: str | None, caption: str) -> Chart:
    """A bar under another. A long name takes up to three lines."""
    cut = style.shortened(list(dict.fromkeys(bar.name for bar in bars)), 100)
    names = [style.folded(cut[bar.name], 42) for bar in bars]
    lines = max((name.count("\n") for name in names), default=0)
    values = [bar.value for bar in bars]

    def draw(ax: Axes) -> None:
        ax.barh(range(len(bars)), values, height=0.62, color=[bar.colour for bar in bars])
        # The longest bar ends where the longest text still fits.
        room = style.room(ax)[0] - style.SIZE * style.ems("\n".join(names)) - 20
        text = style.SIZE * style.ems("\n".join(bar.text for bar in bars)) + 12
        end = (max(values, default=0) or 1) / (1 - min(0.7, text / max(room, 1)))
        for y, bar in enumerate(bars):
            style.label(ax, bar.value + end / 120, y, bar.text, ha="left")
        ax.set(xlim=(0, end), ylim=(max(len(bars), 1) - 0.4, -0.6))
        style.frame(ax, "x")
        ax.grid(False)
        ax.xaxis.set_visible(any(values))
        style.tick_labels(ax, "y", range(len(bars)), names)
        style.axis_label(ax, "x", axis, unit)
        style.title(ax, title, width=max(room, 1))

    return Chart(caption, draw, (WIDTH, 0.95 + (0.3 + 0.11 * lines) * len(bars)))


def mode_bars(result: Result) -> Chart:
    best, bars, caption = recommended(result), [], "The changeover time of one series."
    if (today := result.current) and today.per_series is not None:
        bars.append(Bar("Today's order", today.per_series, rounded(today.per_series), style.ORANGE))
    for mode, plan in result.plans.items():
        words = [rounded(plan.per_series)] * bool(plan.series)
        words += [status_words(plan)] * (plan.status != "optimal")
        colour = style.BLUE if plan is best else style.PALE_BLUE
        bars.append(Bar(MODES[mode].label, plan.per_series or 0, ", ".join(words), colour))
        if plan is result.tour and not today and len(both := savings(result)) > 1:
            text = rounded(both[1].rival) + ", not proved" * (plan.status != "optimal")
            bars.append(Bar("The tour's rotations", both[1].rival, text, style.RULE))
            caption += " The rotations start the tour from each part in turn, which is a cycle too."
    caption += f" {PATH.caveat}" * bool(result.path)
    return bar_chart("Changeover per series", bars, "Time", result.problem.unit, caption)


def length_curve(cycles: Sequence[Mapping[str, Any]], result: Result) -> Chart:
    """S_lm / l against l, from the rows of `Tables.to_dict()["cycles"]`."""
    found = {row["n_series"]: row["per_series"] for row in cycles if row["per_series"] is not None}
    open_ = [row for row in cycles if row["status"] in ("feasible", "unknown")]
    none = [row["n_series"] for row in cycles if row["status"] == "infeasible"]
    lengths, winner = [row["n_series"] for row in cycles], result.cycle and result.cycle.n_series
    few = len(lengths) <= _MOST_LABELS

    def draw(ax: Axes) -> None:
        dots: dict[str, Any] = {"marker": "o", "markersize": 5 if few else 3, "color": style.BLUE}
        ax.plot(lengths, [found.get(n, float("nan")) for n in lengths], linewidth=1.3, **dots)
        keys: list[Line2D] = []
        if winner:
            best = "best" if result.cycle and result.cycle.status == "optimal" else "best found"
            words = f"{best}: {rounded(found[winner])} with {winner} series"
            keys += ax.plot(winner, found[winner], "o", ms=8, color=style.ORANGE, label=words)
        if unproved := [row["n_series"] for row in open_ if row["n_series"] in found]:
            times = [found[n] for n in unproved]
            keys += ax.plot(unproved, times, ls="", mfc="white", label="not proved", **dots)
        if open_:
            bounds = ([row[name] or 0 for row in open_] for name in ("n_series", "bound"))
            keys += ax.plot(*bounds, "^", ms=3, color=style.GREY, label="bound")
        if none:
            base: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "color": style.GREY}
            keys += ax.plot(none, [0.04] * len(none), "x", label="no cycle", **base)
        if len(both := savings(result)) > 1:
            look: dict[str, Any] = {"color": style.GREY, "linewidth": 0.9, "linestyle": "--"}
            words = f"tour's rotations: {rounded(both[1].rival)}"
            keys.append(ax.axhline(both[1].rival, label=words, **look))
        for n, time in found.items() if few else ():
            above: dict[str, Any] = {
                "xytext": (0, 8),
                "textcoords": "offset points",
                "ha": "center",
            }
            text = ax.annotate(rounded(time), (n, time), fontsize=8, color=style.INK, **above)
            text.set_bbox({"facecolor": "white", "edgecolor": "none", "pad": 0.5})
        ax.set_xlim(lengths[0] - 0.5, lengths[-1] + 0.5)
        ax.set_ymargin(0.18)
        ax.yaxis.set_major_formatter(lambda time, _: f"{time:.10g}")
        ax.xaxis.set_major_locator(MaxNLocator(_MOST_LABELS + 1, integer=True, min_n_ticks=1))
        style.frame(ax, "y")
        style.axis_label(ax, "x", "Series in the cycle (l)")
        style.axis_label(ax, "y", "Changeover per series", result.problem.unit)
        if keys:
            style.legend(ax, keys)
        style.title(ax, "Changeover per series against the number of series", 20)

    return Chart(
        "The best cycle of each length. The scale need not start at 0.", draw, (WIDTH, 3.2)
    )
