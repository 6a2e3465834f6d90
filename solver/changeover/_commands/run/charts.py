"""Scenarios against the base: their times, the fate of the base plan, and the spread of draws."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from changeover._commands.run.table import Line, Row
from changeover._core.text import rounded
from changeover._present.charts import style
from changeover._present.charts.style import BLUE, GREY, INK, ORANGE, PALE_BLUE, RULE
from changeover._read import unit_factor

_VERDICTS = {
    "optimal": ("stays optimal", BLUE),
    "beaten": ("is beaten", ORANGE),
    "invalid": ("is not valid", GREY),
    "undecided": ("not known", RULE),
}


def changes(lines: Sequence[Line], ax: Axes) -> None:
    """A row for each scenario: a tick at the base, a dot at its mean, a band over its draws."""
    unit = lines[0].unit
    for y, line in enumerate(lines):
        factor = unit_factor(line.unit, unit) or 1
        base, mean, least, greatest = (
            np.nan if time is None else time * factor
            for time in (line.base, line.mean, line.least, line.greatest)
        )
        ax.plot([least, greatest], [y, y], color=PALE_BLUE, linewidth=7, solid_capstyle="butt")
        ax.plot([base, mean], [y, y], color=GREY, linewidth=1)
        ax.plot(base, y, "|", color=INK, markersize=13)
        colour = ORANGE if (line.change or 0) > 0 else BLUE
        ax.plot(mean, y, "o", color=colour, mfc="white" if line.doubt_words() else colour)
    _rows(ax, lines, [_note(line) for line in lines])
    style.title(ax, f"The {lines[0].mode} and its change from the base", 22)
    style.axis_label(ax, "x", "Changeover time per series", unit)
    marks = (("base", "|", INK), ("shorter or equal", "o", BLUE), ("longer", "o", ORANGE))
    style.legend(ax, [Line2D([], [], label=n, marker=m, color=c, ls="") for n, m, c in marks])


def _note(line: Line) -> str:
    change = "" if line.change is None else line.change_words()
    return ", ".join(filter(None, [change, line.doubt_words(with_base=False)]))


def verdicts(lines: Sequence[Line], ax: Axes) -> None:
    """A bar for each scenario with noise, divided by what becomes of the base plan."""
    left, handles = np.zeros(len(lines)), []
    for verdict, (words, colour) in _VERDICTS.items():
        shares = np.array([line.verdicts[verdict] / line.runs for line in lines])
        ax.barh(range(len(lines)), shares, 0.6, left, color=colour)
        if shares.any():
            handles.append(Patch(color=colour, label=words))
        left += shares
    regrets = [line.worst_regret for line in lines]
    _rows(ax, lines, [f"worst regret {rounded(regret)}" if regret else "" for regret in regrets])
    ax.set_xlim(0, 1)
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    style.title(ax, f"What becomes of the base's {lines[0].mode}", 22)
    style.axis_label(ax, "x", "Share of draws")
    style.legend(ax, handles)


def draws(line: Line, rows: Sequence[Row], ax: Axes) -> None:
    """A histogram of one scenario's draws, stacked by what becomes of the base plan."""
    planned = [row for row in rows if row["per_series"] is not None]
    edges = np.linspace(line.least or 0, line.greatest or 0, min(40, 5 + len(planned) // 5))
    below, handles = np.zeros(len(edges) - 1), []
    for verdict, (words, colour) in _VERDICTS.items():
        own = [row["per_series"] for row in planned if (row["base_plan"] or "undecided") == verdict]
        heights = np.histogram(own, edges)[0]
        ax.bar(edges[:-1], heights, np.diff(edges), below, align="edge", color=colour, ec="white")
        if own:
            handles.append(Patch(color=colour, label=f"base plan {words}"))
        below += heights
    marks = [] if line.base is None else [ax.axvline(line.base, color=INK, ls="--", label="base")]
    ax.set_ylim(0, below.max() * 1.08)
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    style.frame(ax, "y")
    style.title(ax, f"The {line.mode} over the draws of {style.short(line.scenario, 48)}", 22)
    style.axis_label(ax, "x", "Changeover time per series", line.unit)
    style.axis_label(ax, "y", "Draws")
    style.legend(ax, [*handles, *marks])


def _rows(ax: Axes, lines: Sequence[Line], notes: Sequence[str]) -> None:
    """A scenario's name on the left of each row, and a note on its right."""
    names = style.shortened([line.scenario for line in lines], 36)
    style.frame(ax, "x")
    style.tick_labels(ax, "y", range(len(lines)), list(names.values()))
    ax.set_ylim(len(lines) - 0.5, -0.5)
    for y, note in enumerate(notes):
        text = style.short(note, 36, 1)
        style.label(ax, 1.02, y, text, ha="left", transform=ax.get_yaxis_transform())
