"""The chart of a schedule: each period's load as a bar, against its capacity."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from changeover._commands.schedule.result import Schedule
from changeover._core.problem import Matrix
from changeover._core.text import in_hours
from changeover._core.units import SECONDS
from changeover._present.charts import style
from changeover._present.outline import WIDTH, Chart

_NAME_SIZE = 7.5  # points; at this size the 13 weeks of a quarter all have their names
_OVERFULL = "#b3261e"  # a red that no other mark has


def load_chart(schedule: Schedule) -> Chart:
    """Processing with the changeovers on top, a line for the capacity, and the order as it was run.

    Each of these is drawn where the schedule knows it. Large times are drawn in hours.
    """
    periods, unit, scale = schedule.periods, schedule.problem.unit, 1.0
    longest = max(max(period.load or 0, period.capacity or 0) for period in periods)
    if unit and in_hours(longest, unit):
        unit, scale = "h", SECONDS[unit] / SECONDS["h"]

    def column(name: str) -> Matrix:
        """One figure of every period, with NaN where it is not known."""
        return scale * np.array([getattr(period, name) for period in periods], dtype=np.float64)

    has_processing = any(period.processing for period in periods)
    subject = "Load" if has_processing else "Changeover time"
    heading = f"{subject} of each period"
    if schedule.status != "optimal":
        heading += " (not proved)" if schedule.status == "feasible" else ": there is no schedule"
    overfull = np.array([period.fits is False for period in periods])

    def draw(ax: Axes) -> None:
        processing = np.nan_to_num(column("processing"))
        keys = _draw_bars(ax, processing, np.nan_to_num(column("changeover")))
        keys += _draw_level(
            ax, processing + column("current_changeover"), "as it was run", style.GREY, 0.36
        )
        keys += _draw_level(ax, column("capacity"), "capacity", style.INK, 0.5)
        if overfull.any():
            tops = np.fmax(column("load"), processing + column("current_changeover"))[overfull]
            above = tops + 0.04 * tops.max()
            keys += ax.plot(
                np.flatnonzero(overfull), above, "v", ms=5, color=_OVERFULL, label="does not fit"
            )
        ax.set_xlim(-0.6, len(periods) - 0.4)
        ax.set_ylim(bottom=0)
        ax.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 4, 5, 10]))
        style.frame(ax, "y")
        _name_periods(ax, [period.name for period in periods])
        style.axis_label(ax, "y", subject, unit)
        style.legend(ax, keys)
        style.title(ax, heading, 20)

    caption = "A period's load is its processing time and its changeovers."
    return Chart(
        caption if has_processing else "The changeovers of each period, added up.", draw, (WIDTH, 3)
    )


def _draw_bars(ax: Axes, processing: Matrix, changeover: Matrix) -> list[Artist]:
    """The stacked bars. What is returned stands for them in the legend."""
    at = range(len(processing))
    keys: list[Artist] = []
    if processing.any():
        ax.bar(at, processing, 0.72, color=style.PALE_BLUE)
        keys.append(Patch(color=style.PALE_BLUE, label="processing"))
    ax.bar(at, changeover, 0.72, processing, color=style.ORANGE)
    return [*keys, Patch(color=style.ORANGE, label="changeover")]


def _draw_level(ax: Axes, levels: Matrix, name: str, colour: str, reach: float) -> list[Artist]:
    """A level line over each period that has one, `reach` periods wide to either side."""
    known = np.flatnonzero(~np.isnan(levels))
    if not known.size:
        return []
    return [ax.hlines(levels[known], known - reach, known + reach, colour, lw=1.5, label=name)]


def _name_periods(ax: Axes, names: Sequence[str]) -> None:
    """Name every period if there is room, and otherwise every second or third, and so on."""
    cut = style.shortened(list(dict.fromkeys(names)), 30)
    texts = [style.folded(cut[name], 12) for name in names]
    needed = _NAME_SIZE * style.ems("\n".join(texts)) + 3
    stride = math.ceil(needed * len(names) / (0.88 * style.room(ax)[0]))
    style.tick_labels(ax, "x", range(0, len(names), stride), texts[::stride], fontsize=_NAME_SIZE)
