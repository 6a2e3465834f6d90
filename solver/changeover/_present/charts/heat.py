"""Heat maps of P and of Z, with the entries that a plan uses marked."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.patches import Patch, Rectangle

from changeover._core.problem import Matrix, sub_programme
from changeover._core.result import Plan, Result
from changeover._core.text import rounded
from changeover._present.charts import style
from changeover._present.outline import LONG_NAME, WIDTH, Chart
from changeover._present.summary import steps
from changeover._read import stand_ins

_SHADES = LinearSegmentedColormap.from_list("times", ["#f4f8fc", style.PALE_BLUE, style.BLUE])
_NONE = "#b9b4ad"  # a warm grey, unlike any shade of a time
_MOST_TICKS = 64


@dataclass(frozen=True)
class _Map:
    parts: Sequence[str]
    times: Matrix  # inf where there is none, and NaN where nothing is known
    marked: Collection[tuple[str, str]]
    heading: str
    sides: tuple[str, str]
    keys: tuple[str, str]  # for a marked entry and an infinite one
    unit: str | None
    ceiling: float = np.inf  # from here, times would wash out the shades of the others


def changeover_map(result: Result, plan: Plan | None) -> Chart:
    """P for the result's parts."""
    programme = sub_programme(result.problem, list(result.parts))
    used = {(a, b) for series in (steps(result, plan) if plan else ()) for a, b, _ in series}
    heat = _Map(
        result.parts,
        programme.times,
        {arc for arc in used if arc[0] in result.parts},
        "Changeover times (P)",
        ("From", "To"),
        (_used_by(plan), "forbidden"),
        programme.unit,
        stand_ins(programme) or np.inf,
    )
    return _chart(heat, "P: the time to change over from the row's part to the column's.")


def series_map(result: Result, z: Matrix, proved: bool) -> Chart:
    """Z, with the series of the result's cycle."""
    heat = _Map(
        result.parts,
        z,
        {(series[0], series[-1]) for series in (result.cycle.series if result.cycle else ())},
        "Least changeover of a series (Z)" + ("" if proved else ", not all proved"),
        ("First part", "Last part"),
        (_used_by(result.cycle), "no such series"),
        result.problem.unit,
    )
    words = "Z: the least changeover of a series from the row's part to the column's."
    return _chart(heat, words + ("" if proved else " A white cell was not solved in time."))


def _used_by(plan: Plan | None) -> str:
    proof = " (not proved)" if plan and plan.status == "feasible" else ""
    return f"in the {plan.mode}{proof}" if plan else ""


def _chart(heat: _Map, caption: str) -> Chart:
    """With long names, the columns take the numbers of the rows, which are thus their key."""
    m, keyed = len(heat.parts), max(map(len, heat.parts)) > LONG_NAME
    if heat.unit == "h" and (heat.times < 1).sum() > m * m / 2:
        heat = replace(heat, times=60 * heat.times, ceiling=60 * heat.ceiling, unit="min")
    size = 8.5 if m <= 12 else 7 if m <= 45 else 6
    names = list(style.numbered(heat.parts, 62, keyed).values())
    size = min(size, max(6, 250 / style.ems("\n".join(names))))
    margin = min(3.8, size * style.ems("\n".join(names)) / 72)
    side = min(WIDTH - 1.15 - margin, max(2.4, 0.5 * m))
    tall = max(side, min(m, _MOST_TICKS) * size * 1.2 / 72)
    upright = not keyed and 72 * margin + 4 > 72 * side / m
    at = range(0, m, -(-m // _MOST_TICKS))
    stride = next(n for n in (1, 2, 5, 10, 20, 50, 200) if 72 * side * n / m > 2.4 * size)
    columns = range(stride - 1, m, stride) if keyed else at

    def draw(ax: Axes) -> None:
        width, height = style.room(ax)
        shrink = min(1.0, width / 72 / total[0], height / 72 / total[1])
        _draw_cells(ax, heat, 72 * side * shrink / m)
        ax.set_aspect("auto" if keyed else tall / side)
        tops = [str(i + 1) if keyed else names[i] for i in columns]
        style.tick_labels(ax, "y", at, [names[i] for i in at], fontsize=size * shrink)
        style.tick_labels(ax, "x", columns, tops, fontsize=size * shrink, rotation=90 * upright)
        style.axis_label(ax, "y", heat.sides[0])
        style.axis_label(ax, "x", heat.sides[1])
        ax.spines[:].set_color(style.RULE)
        keys = [Patch(fill=False, ec=style.ORANGE, lw=1.6, label=heat.keys[0])] * bool(heat.marked)
        keys += [Patch(color=_NONE, label=heat.keys[1])] * bool(np.isinf(heat.times).any())
        if keys:
            style.legend(ax, keys)
        style.title(ax, heat.heading, 20 if keys else 8, 72 * (side + 0.9) * shrink)

    caption += " A part has the same number in the run sheet." * keyed
    caption += f" One part in {at.step} is named." * (at.step > 1)
    total = (min(WIDTH, side + margin + 1.7), tall + 0.85 + (margin if upright else 0.15))
    return Chart(caption, draw, total)


def _draw_cells(ax: Axes, heat: _Map, cell: float) -> None:
    """`cell` is a cell's side in points."""
    m = len(heat.parts)
    times = np.where(np.eye(m, dtype=bool), np.nan, heat.times)
    usual = times[times < heat.ceiling]
    low, high = (usual.min(), usual.max()) if usual.size else (0, 1)
    norm = Normalize(low if low < high else 0, high or 1)
    shown = np.ma.masked_invalid(times)
    image = ax.imshow(shown, cmap=_SHADES, norm=norm, interpolation="nearest")
    none = LinearSegmentedColormap.from_list("none", [_NONE, _NONE])
    if np.isinf(times).any():
        ax.imshow(np.ma.masked_equal(np.isinf(times) * 1, 0), cmap=none, interpolation="nearest")
    beyond = bool((shown >= heat.ceiling).any())
    bar = ax.figure.colorbar(
        image,
        cax=ax.inset_axes((1.03, 0, 10 / (cell * m), 1)),
        extend="max" if beyond else "neither",
    )
    bar.ax.spines[:].set_visible(False)
    bar.ax.tick_params(color=style.GREY, labelcolor=style.INK, labelsize=8)
    style.axis_label(bar.ax, "y", "Time", heat.unit)

    texts = (
        {(i, j): rounded(times[i, j]) for i, j in np.argwhere(times < np.inf)} if m <= 24 else {}
    )
    fits = {at: min(8.5, (0.8 * cell - 2) / style.ems(text)) for at, text in texts.items()}
    size = min((fit for at, fit in fits.items() if times[at] < heat.ceiling), default=8.5)
    for (row, column), text in texts.items():
        if (points := min(size, fits[row, column])) >= 5.5:
            colour = "white" if norm(times[row, column]) > 0.72 else style.INK
            style.label(ax, column, row, text, fontsize=points, color=colour)
    at = {part: index for index, part in enumerate(heat.parts)}
    # Inset, or a cell amid marked ones would look marked too.
    half = 0.42 if m <= 24 else 0.5
    corners = [(at[b] - half, at[a] - half) for a, b in sorted(heat.marked) if a != b]
    boxes = [Rectangle(corner, 2 * half, 2 * half) for corner in corners]
    look: dict[str, Any] = {"fc": "none", "ec": style.ORANGE, "clip_on": False, "zorder": 3}
    ax.add_collection(
        PatchCollection(boxes, linewidth=1.8 if m <= 24 else 1.1, **look), autolim=False
    )
