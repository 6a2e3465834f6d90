"""Heat maps of P and of Z, with the entries that a plan uses marked."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.patches import Patch, Rectangle

from changeover._core.problem import Matrix, restricted
from changeover._core.result import Plan, Result
from changeover._core.text import rounded
from changeover._present.charts import style
from changeover._present.outline import LONG_NAME, WIDTH, Chart
from changeover._present.steps import changeovers
from changeover._read import stand_ins

_SHADES = LinearSegmentedColormap.from_list("times", ["#f4f8fc", style.PALE_BLUE, style.BLUE])
_NONE = "#b9b4ad"  # a warm grey, unlike any shade of a time
_MOST_NAMED = 64  # rows of a map; more names cannot be told apart
_MOST_WRITTEN = 24  # parts; in a larger map a cell has no room for its time


@dataclass(frozen=True)
class _Map:
    """A square of times with its words. `sides` are the titles of the rows and the columns."""

    parts: Sequence[str]
    times: Matrix  # inf where there is none, and NaN where nothing is known
    marked: Collection[tuple[str, str]]
    heading: str
    sides: tuple[str, str]
    keys: tuple[str, str]  # for a marked entry and an infinite one
    unit: str | None
    ceiling: float = np.inf  # from here, times would wash out the shades of the others
    named: bool = True  # otherwise rows have only their numbers, as the columns do


def changeover_map(result: Result, plan: Plan | None, *, by_step: bool = False) -> Chart:
    """P for the result's parts. `by_step` orders a large map as the plan's first series.

    In that order, parts that are cheap to make together show as pale blocks. The rows then have the
    step numbers of the run sheet, in place of names that would be too small to read.
    """
    problem, parts = result.problem, result.parts
    caption = "P: the time to change over from the row's part to the column's."
    sides = ("From", "To")
    named = not (by_step and plan and len(parts) > _MOST_WRITTEN)
    if plan and not named:
        parts, sides = plan.series[0], ("From step", "To step")
        caption += " The parts stand in the order of the first run sheet, so a pale block is a "
        caption += "group that is quick to make together."
    place = {part: at for at, part in enumerate(problem.parts)}
    programme = restricted(problem, [place[part] for part in parts])
    made = set(parts)
    taken = (step for series in (changeovers(result, plan) if plan else ()) for step in series)
    heat = _Map(
        parts,
        programme.times,
        {(step.previous, step.part) for step in taken if step.previous and step.previous in made},
        "Changeover times (P)",
        sides,
        (_used_by(plan), "forbidden"),
        programme.unit,
        stand_ins(programme) or np.inf,
        named,
    )
    return _chart(heat, caption)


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
    m = len(heat.parts)
    if heat.unit == "h" and (heat.times < 1).sum() > m * m / 2:
        heat = replace(heat, times=60 * heat.times, ceiling=60 * heat.ceiling, unit="min")
    frame = _Frame(heat)
    if heat.named and frame.rows.step > 1:
        caption += f" One part in {frame.rows.step} is named."
    return Chart(caption, frame.draw, frame.size)


class _Frame:
    """A map with its labels around it. Lengths are in inches, and sizes of type in points.

    Long names cannot stand over the columns. The rows are then numbered, and the columns take those
    numbers.
    """

    def __init__(self, heat: _Map) -> None:
        """Choose the labels, their type and the size of the whole, before there are axes."""
        self._heat, m = heat, len(heat.parts)
        self._numbered = not heat.named or max(map(len, heat.parts)) > LONG_NAME
        self._names = [str(at) for at in range(1, m + 1)]
        if heat.named:
            self._names = list(style.numbered(heat.parts, 62, self._numbered).values())
        longest = style.ems("\n".join(self._names))
        usual_type = 8.5 if m <= 12 or not heat.named else 7 if m <= 45 else 6
        self._type = min(usual_type, max(6, 250 / longest))

        margin = min(3.8, self._type * longest / 72)  # for the names of the rows
        self._width = min(WIDTH - 1.15 - margin, max(2.4, 0.5 * m)) if heat.named else 3.7
        names_height = min(m, _MOST_NAMED) * self._type * 1.2 / 72 if heat.named else 0
        self._height = max(self._width, names_height)
        cell = 72 * self._width / m
        self._upright = not self._numbered and 72 * margin + 4 > cell  # the columns' names

        stride = next(n for n in (1, 2, 5, 10, 20, 50, 100, 200) if cell * n > 2.4 * self._type)
        round_numbers = range(stride - 1, m, stride)
        self.rows = range(0, m, math.ceil(m / _MOST_NAMED)) if heat.named else round_numbers
        self._columns = round_numbers if self._numbered else self.rows
        below = margin if self._upright else 0.15
        self.size = (min(WIDTH, self._width + margin + 1.7), self._height + 0.85 + below)

    def draw(self, ax: Axes) -> None:
        """Fill the axes. If they are smaller than `size`, everything shrinks alike."""
        heat, (width, height) = self._heat, style.room(ax)
        shrink = min(1.0, width / 72 / self.size[0], height / 72 / self.size[1])
        _draw_cells(ax, heat, 72 * self._width * shrink / len(heat.parts))
        ax.set_aspect("auto" if self._numbered and heat.named else self._height / self._width)
        tops = [str(at + 1) if self._numbered else self._names[at] for at in self._columns]
        size, turn = self._type * shrink, 90 if self._upright else 0
        style.tick_labels(ax, "y", self.rows, [self._names[at] for at in self.rows], fontsize=size)
        style.tick_labels(ax, "x", self._columns, tops, fontsize=size, rotation=turn)
        style.axis_label(ax, "y", heat.sides[0])
        style.axis_label(ax, "x", heat.sides[1])
        ax.spines[:].set_color(style.RULE)
        keys = []
        if heat.marked:
            keys.append(Patch(fill=False, ec=style.ORANGE, lw=1.6, label=heat.keys[0]))
        if np.isinf(heat.times).any():
            keys.append(Patch(color=_NONE, label=heat.keys[1]))
        if keys:
            style.legend(ax, keys)
        style.title(ax, heat.heading, 20 if keys else 8, 72 * (self._width + 0.9) * shrink)


def _draw_cells(ax: Axes, heat: _Map, cell: float) -> None:
    """Shade the cells, and put the scale beside them. `cell` is a cell's side in points."""
    m = len(heat.parts)
    times = np.where(np.eye(m, dtype=bool), np.nan, heat.times)
    usual = times[times < heat.ceiling]
    low, high = (usual.min(), usual.max()) if usual.size else (0, 1)
    norm = Normalize(low if low < high else 0, high or 1)
    shown = np.ma.masked_invalid(times)
    image = ax.imshow(shown, cmap=_SHADES, norm=norm, interpolation="nearest")
    if np.isinf(times).any():
        grey = LinearSegmentedColormap.from_list("none", [_NONE, _NONE])
        ax.imshow(
            np.ma.masked_where(~np.isinf(times), np.ones((m, m))),
            cmap=grey,
            interpolation="nearest",
        )
    bar = ax.figure.colorbar(
        image,
        cax=ax.inset_axes((1.03, 0, 10 / (cell * m), 1)),
        extend="max" if (shown >= heat.ceiling).any() else "neither",
    )
    bar.ax.spines[:].set_visible(False)
    bar.ax.tick_params(color=style.GREY, labelcolor=style.INK, labelsize=8)
    style.axis_label(bar.ax, "y", "Time", heat.unit)
    if m <= _MOST_WRITTEN:
        _write_times(ax, times, heat.ceiling, norm, cell)
    _draw_marks(ax, heat)


def _write_times(ax: Axes, times: Matrix, ceiling: float, norm: Normalize, cell: float) -> None:
    """All in one size of type. Only a time above the ceiling is set smaller, or left out."""
    texts = {(i, j): rounded(times[i, j]) for i, j in np.argwhere(times < np.inf)}
    fits = {at: min(8.5, (0.8 * cell - 2) / style.ems(text)) for at, text in texts.items()}
    size = min((fit for at, fit in fits.items() if times[at] < ceiling), default=8.5)
    for (row, column), text in texts.items():
        if (points := min(size, fits[row, column])) >= 5.5:
            colour = "white" if norm(times[row, column]) > 0.72 else style.INK
            style.label(ax, column, row, text, fontsize=points, color=colour)


def _draw_marks(ax: Axes, heat: _Map) -> None:
    """Frame the marked cells: inside their edges, or a cell amid marked ones would look marked."""
    at = {part: index for index, part in enumerate(heat.parts)}
    half, line = (0.42, 1.8) if len(at) <= _MOST_WRITTEN else (0.5, 1.1)
    corners = [(at[b] - half, at[a] - half) for a, b in sorted(heat.marked) if a != b]
    boxes = [Rectangle(corner, 2 * half, 2 * half) for corner in corners]
    look: dict[str, Any] = {"fc": "none", "ec": style.ORANGE, "clip_on": False, "zorder": 3}
    ax.add_collection(PatchCollection(boxes, linewidth=line, **look), autolim=False)
