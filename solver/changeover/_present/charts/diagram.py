"""The cycle diagram of the paper's Figure 2: the parts in order, with each changeover's time.

A short cycle or tour is a ring. A longer one, or an order that does not close, runs in rows.
"""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from changeover._core.modes import MODES
from changeover._core.result import Plan, Result
from changeover._core.text import count, timed
from changeover._present.charts import style
from changeover._present.charts.rows import rows_chart
from changeover._present.outline import WIDTH, Chart
from changeover._present.summary import series_costs, steps

_IN_CIRCLE = 2.0  # ems; a longer name stands beside its part


def diagram(result: Result, plan: Plan) -> Chart:
    unit = result.problem.unit and style.short(result.problem.unit, 12)
    best = "The best " if plan.status == "optimal" else "The "
    heading = f"{best}{plan.mode}: changeover {timed(plan.per_series, unit)} per series"
    heading += "" if plan.status == "optimal" else ", not proved"
    if not is_ring(result, plan):
        return rows_chart(heading, result, plan, unit)

    def draw(ax: Axes) -> None:
        _draw_ring(ax, result, plan, unit)
        style.title(ax, heading)

    caption = f"The {plan.mode} runs clockwise from the top, with each changeover's time."
    joints = " A dark part ends one series and starts the next."
    height = 3.9 if _short_names(result) else 4.35
    return Chart(caption + joints * MODES[plan.mode].has_joints, draw, (WIDTH, height))


def is_ring(result: Result, plan: Plan) -> bool:
    if not MODES[plan.mode].repeats:
        return False
    times = [time for series in steps(result, plan) for *_, time in series]
    roomy = _short_names(result) and all(
        len(style.on_arrow(time, result.problem.unit)) <= 4 for time in times
    )
    return 2 <= len(times) <= (24 if roomy else 12)


def _short_names(result: Result) -> bool:
    return all(style.ems(style.short(part)) <= _IN_CIRCLE for part in result.parts)


def _draw_ring(ax: Axes, result: Result, plan: Plan, unit: str | None) -> None:
    arcs = [(at, *step) for at, series in enumerate(steps(result, plan)) for step in series]
    inside = _short_names(result)
    width, height = style.room(ax)
    across, up = (1.55, 1.24) if inside else (2.45, 1.38)
    radius = min((width - 10) / across, (height - 34) / up) / 2  # points
    across = (width - 10) / 2 / radius
    scale = min(1.2, radius / 105)
    turn = 2 * math.pi / len(arcs)
    disc = min(26 * scale, 0.52 * turn * radius) if inside else 11 * scale
    gap = (disc / 2 + 2.5) / radius
    names = {p: style.folded(name, 26) for p, name in style.numbered(result.parts, 78).items()}
    name_size = scale * min(8.5, 135 / max(1, *map(style.ems, names.values())))
    widest = max(style.ems(style.on_arrow(time, unit)) for *_, time in arcs)
    time_size = min(8.5 * scale, (0.9 if inside else 0.65) * turn * radius / widest)
    for k, (series, part, _, time) in enumerate(arcs):
        colour = style.SERIES[series % len(style.SERIES)]
        along = np.linspace(k * turn + gap, (k + 1) * turn - gap - 3.5 * scale / radius, 60)
        ax.plot(np.sin(along), np.cos(along), color=colour, linewidth=1.6 * scale)
        head = (3, 0, -90 - math.degrees(along[-1]))
        ax.plot(*_at(along[-1], 1), marker=head, markersize=7 * scale, color=colour)
        middle, text = (k + 0.5) * turn, style.on_arrow(time, unit)
        inset = (
            (13 if inside else 10) * scale
            + 0.42 * time_size * style.ems(text) * abs(math.sin(middle))
        ) / radius
        beside = _at(middle, 1 + inset if inside else 1 - inset)
        style.label(ax, *beside, text, color=colour, fontsize=time_size)
        joint = arcs[k - 1][0] != series
        x, y = _at(k * turn, 1)
        fill = style.INK if joint else style.WASH
        ax.plot(x, y, "o", markersize=disc, mfc=fill, mec=style.INK, mew=0.9, clip_on=False)
        if inside:
            size = min(10 * scale, disc / 2.2)
            style.label(ax, x, y, names[part], color="w" if joint else style.INK, fontsize=size)
        else:
            ha = "center" if abs(x) < 0.1 else "left" if x > 0 else "right"
            va = "center" if abs(x) >= 0.1 else "bottom" if y > 0 else "top"
            style.label(ax, 1.14 * x, 1.11 * y, names[part], ha=ha, va=va, fontsize=name_size)
    keys = [
        Line2D([], [], color=colour, label=f"Series {at}: {timed(cost, unit)}")
        for at, (colour, cost) in enumerate(
            zip(style.SERIES, series_costs(result, plan), strict=False), 1
        )
    ]
    if MODES[plan.mode].has_joints:
        place = {"loc": "center", "bbox_to_anchor": (0.5, 0.5), "ncols": 1}
        style.legend(ax, keys, fontsize=9 * scale, **place)
    else:
        words = f"{count(len(arcs), 'changeover')}\n{timed(plan.changeover, unit)}"
        style.label(ax, 0, 0, words, va="center", fontsize=9 * scale)
    ax.set(xlim=(-across, across), ylim=(-up, up), aspect="equal")
    ax.set_axis_off()


def _at(angle: float, radius: float) -> tuple[float, float]:
    return radius * math.sin(angle), radius * math.cos(angle)
