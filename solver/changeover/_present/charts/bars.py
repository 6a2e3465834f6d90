"""Changeover per series, mode by mode and against the number of series."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from changeover._core.result import Result
from changeover._core.text import rounded
from changeover._present.charts import style
from changeover._present.outline import WIDTH, Chart
from changeover._present.summary import recommended, savings, status_words

_MOST_LABELS = 12


def mode_bars(result: Result) -> Chart:
    best, rows = recommended(result), []
    for mode, plan in result.plans.items():
        words = [rounded(plan.per_series)] * bool(plan.series)
        words += [status_words(plan)] * (plan.status != "optimal")
        colour = style.BLUE if plan is best else style.PALE_BLUE
        rows.append((mode.capitalize(), plan.per_series or 0, ", ".join(words), colour))
        if mode == "tour" and len(both := savings(result)) > 1:
            proof = "" if plan.status == "optimal" else ", not proved"
            rows.append(
                ("Tour's rotations", both[1].rival, rounded(both[1].rival) + proof, style.RULE)
            )

    def draw(ax: Axes) -> None:
        names, times, texts, colours = zip(*rows, strict=True)
        ax.barh(range(len(rows)), times, height=0.62, color=colours)
        # The longest bar ends where the longest text still fits.
        share = min(
            0.6, (style.SIZE * max(map(style.ems, texts)) + 12) / (0.82 * style.room(ax)[0])
        )
        end = (max(times) or 1) / (1 - share)
        for y, (time, text) in enumerate(zip(times, texts, strict=True)):
            style.label(ax, time + end / 120, y, text, ha="left")
        ax.set(xlim=(0, end), ylim=(len(rows) - 0.4, -0.6))
        style.frame(ax, "x")
        ax.grid(False)
        ax.xaxis.set_visible(any(times))
        style.tick_labels(ax, "y", range(len(rows)), names)
        style.axis_label(ax, "x", "Time", result.problem.unit)
        style.title(ax, "Changeover per series")

    caption = "The changeover per series in each mode."
    if result.path and len(result.plans) > 1:
        caption += " The path is made once, and is no way to repeat."
    if len(savings(result)) > 1:
        caption += " The rotations start the tour from each part in turn, which is a cycle too."
    return Chart(caption, draw, (WIDTH, 0.95 + 0.3 * len(rows)))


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
