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
from changeover._present.summary import over_rotations, recommended, status_words

_MOST_LABELS = 12  # points of a curve that each have room for their value


class Bar(NamedTuple):
    """One bar of a `bar_chart`."""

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
    """A bar for today's order, for each mode, and for the tour's rotations where they compete."""
    best, bars, caption = recommended(result), [], "The changeover time of one series."
    if (today := result.current) and today.per_series is not None:
        bars.append(Bar("Today's order", today.per_series, rounded(today.per_series), style.ORANGE))
    for mode, plan in result.plans.items():
        words = [rounded(plan.per_series)] if plan.series else []
        if plan.status != "optimal":
            words.append(status_words(plan))
        colour = style.BLUE if plan is best else style.PALE_BLUE
        bars.append(Bar(MODES[mode].label, plan.per_series or 0, ", ".join(words), colour))
        if plan is result.tour and (rotations := over_rotations(result)):
            text = rounded(rotations.rival) + ("" if plan.status == "optimal" else ", not proved")
            bars.append(Bar("The tour's rotations", rotations.rival, text, style.RULE))
            caption += " The rotations start the tour from each part in turn, which is a cycle too."
    if result.path:
        caption += f" {PATH.caveat}"
    return bar_chart("Changeover per series", bars, "Time", result.problem.unit, caption)


def length_curve(cycles: Sequence[Mapping[str, Any]], result: Result) -> Chart:
    """S_lm / l against l, from the rows of `Tables.to_dict()["cycles"]`."""
    found = {row["n_series"]: row["per_series"] for row in cycles if row["per_series"] is not None}
    lengths = [row["n_series"] for row in cycles]
    few = len(lengths) <= _MOST_LABELS
    dots: dict[str, Any] = {"marker": "o", "markersize": 5 if few else 3, "color": style.BLUE}

    def draw(ax: Axes) -> None:
        ax.plot(lengths, [found.get(n, float("nan")) for n in lengths], linewidth=1.3, **dots)
        keys = _mark_best(ax, found, result) + _mark_unsettled(ax, cycles, dots)
        if rotations := over_rotations(result):
            words = f"tour's rotations: {rounded(rotations.rival)}"
            keys.append(ax.axhline(rotations.rival, label=words, color=style.GREY, lw=0.9, ls="--"))
        if few:
            _write_values(ax, found)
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

    return Chart("The best cycle of each length. The scale need not start at 0.", draw)


def _mark_best(ax: Axes, found: Mapping[int, float], result: Result) -> list[Line2D]:
    if result.cycle is None or not (length := result.cycle.n_series):
        return []
    best = "best" if result.cycle.status == "optimal" else "best found"
    words = f"{best}: {rounded(found[length])} with {length} series"
    return ax.plot(length, found[length], "o", ms=8, color=style.ORANGE, label=words)


def _mark_unsettled(
    ax: Axes, cycles: Sequence[Mapping[str, Any]], dots: Mapping[str, Any]
) -> list[Line2D]:
    """Mark the lengths without a proved cycle: plans not proved, their bounds, and gaps."""
    keys: list[Line2D] = []
    open_rows = [row for row in cycles if row["status"] in ("feasible", "unknown")]
    if unproved := {
        row["n_series"]: row["per_series"] for row in open_rows if row["status"] == "feasible"
    }:
        keys += ax.plot(
            [*unproved], [*unproved.values()], ls="", mfc="white", label="not proved", **dots
        )
    if bounds := {row["n_series"]: row["bound"] or 0 for row in open_rows}:
        keys += ax.plot([*bounds], [*bounds.values()], "^", ms=3, color=style.GREY, label="bound")
    if impossible := [row["n_series"] for row in cycles if row["status"] == "infeasible"]:
        on_base: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "color": style.GREY}
        keys += ax.plot(impossible, [0.04] * len(impossible), "x", label="no cycle", **on_base)
    return keys


def _write_values(ax: Axes, found: Mapping[int, float]) -> None:
    above: dict[str, Any] = {"xytext": (0, 8), "textcoords": "offset points", "ha": "center"}
    for length, time in found.items():
        text = ax.annotate(rounded(time), (length, time), fontsize=8, color=style.INK, **above)
        text.set_bbox({"facecolor": "white", "edgecolor": "none", "pad": 0.5})
