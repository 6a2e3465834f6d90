"""The cycle diagram of the paper's Figure 2: the parts in order, with each changeover's time.

A short cycle or tour is a ring. A longer one, or an order that does not close, runs in rows.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch

from changeover._core.modes import MODES
from changeover._core.result import Plan, Result
from changeover._core.text import count, timed
from changeover._present.charts import style
from changeover._present.outline import WIDTH, Chart
from changeover._present.steps import Step, changeovers, steps, total_time

_IN_CIRCLE = 2.0  # ems; a longer name stands beside its part
_MOST_ARROWS = 24  # that a ring holds with short names and times; otherwise it holds half as many
_MOST_LINES = 60  # of parts in rows; more would not be legible on a printed page
_ACROSS, _LINE, _TITLE = WIDTH * 72 - 12, 20, 34  # points: a row's width and height, and the title


def diagram(result: Result, plan: Plan) -> Chart:
    """A plan as a ring if it fits one, and otherwise in rows."""
    unit = result.problem.unit and style.short(result.problem.unit, 12)
    heading = f"{plan.mode}: changeover {timed(plan.per_series, unit)} per series"
    heading = f"The best {heading}" if plan.status == "optimal" else f"The {heading}, not proved"
    if not is_ring(result, plan):
        rows = _Rows(result, plan, unit, heading)
        caption = "The parts in order, with each changeover's time on its arrow."
        return Chart(caption, rows.draw, (WIDTH, (rows.height + _TITLE) / 72))

    def draw(ax: Axes) -> None:
        _Ring(ax, result, plan, unit).draw()
        style.title(ax, heading)

    caption = f"The {plan.mode} runs clockwise from the top, with each changeover's time."
    if MODES[plan.mode].has_joints:
        caption += " A dark part ends one series and starts the next."
    if any(series[0].is_joint and series[0].time for series in steps(result, plan)):
        caption += " A series' time includes that of the joint at its start."
    return Chart(caption, draw, (WIDTH, 3.9 if _short_names(result) else 4.35))


def is_ring(result: Result, plan: Plan) -> bool:
    """Whether the plan repeats, and is short enough to be read around a circle."""
    if not MODES[plan.mode].repeats:
        return False
    texts = [style.on_arrow(step.time, result.problem.unit) for _, step in _arrows(result, plan)]
    roomy = _short_names(result) and all(len(text) <= 4 for text in texts)
    return 2 <= len(texts) <= (_MOST_ARROWS if roomy else _MOST_ARROWS // 2)


def _short_names(result: Result) -> bool:
    return all(style.ems(style.short(part)) <= _IN_CIRCLE for part in result.parts)


def _arrows(result: Result, plan: Plan) -> list[tuple[int, Step]]:
    """Each changeover between two different parts, with the index of its series."""
    laid_out = enumerate(changeovers(result, plan))
    return [(at, step) for at, series in laid_out for step in series if not step.is_joint]


class _Ring:
    """A plan around a circle of radius 1, clockwise from the top. Sizes are in points."""

    def __init__(self, ax: Axes, result: Result, plan: Plan, unit: str | None) -> None:
        self._ax, self._result, self._plan, self._unit = ax, result, plan, unit
        self._arrows = _arrows(result, plan)
        self._turn = 2 * math.pi / len(self._arrows)  # from one part to the next
        self._inside = _short_names(result)  # names stand in their discs, and times outside

        width, height = style.room(ax)
        across, self._up = (1.55, 1.24) if self._inside else (2.45, 1.38)  # radii, with the labels
        self._radius = min((width - 10) / across, (height - 34) / self._up) / 2
        self._across = (width - 10) / 2 / self._radius
        self._scale = scale = min(1.2, self._radius / 105)
        arc = self._turn * self._radius
        self._disc = min(26 * scale, 0.52 * arc) if self._inside else 11 * scale

        names = style.numbered(result.parts, 78)
        self._names = {part: style.folded(name, 26) for part, name in names.items()}
        self._name_size = scale * min(8.5, 135 / max(1, *map(style.ems, self._names.values())))
        widest = max(style.ems(style.on_arrow(step.time, unit)) for _, step in self._arrows)
        self._time_size = min(8.5 * scale, (0.9 if self._inside else 0.65) * arc / widest)

    def draw(self) -> None:
        for at, (series, step) in enumerate(self._arrows):
            angle = at * self._turn
            self._draw_arrow(angle, step.time, style.SERIES[series % len(style.SERIES)])
            self._draw_part(angle, str(step.previous), is_joint=self._arrows[at - 1][0] != series)
        self._draw_totals()
        self._ax.set(xlim=(-self._across, self._across), ylim=(-self._up, self._up), aspect="equal")
        self._ax.set_axis_off()

    def _draw_arrow(self, angle: float, time: float, colour: str) -> None:
        """From the part at this angle to the next, with its time on the side free of names."""
        ax, scale, radius = self._ax, self._scale, self._radius
        gap = (self._disc / 2 + 2.5) / radius
        along = np.linspace(angle + gap, angle + self._turn - gap - 3.5 * scale / radius, 60)
        ax.plot(np.sin(along), np.cos(along), color=colour, linewidth=1.6 * scale)
        head = (3, 0, -90 - math.degrees(along[-1]))  # a triangle, turned along the circle
        ax.plot(*_point(along[-1], 1), marker=head, markersize=7 * scale, color=colour)

        middle, text = angle + self._turn / 2, style.on_arrow(time, self._unit)
        half_text = 0.42 * self._time_size * style.ems(text) * abs(math.sin(middle))
        offset = ((13 if self._inside else 10) * scale + half_text) / radius
        beside = _point(middle, 1 + offset if self._inside else 1 - offset)
        style.label(ax, *beside, text, color=colour, fontsize=self._time_size)

    def _draw_part(self, angle: float, part: str, *, is_joint: bool) -> None:
        ax, name, (x, y) = self._ax, self._names[part], _point(angle, 1)
        fill = style.INK if is_joint else style.WASH
        ax.plot(x, y, "o", markersize=self._disc, mfc=fill, mec=style.INK, mew=0.9, clip_on=False)
        if self._inside:
            size = min(10 * self._scale, self._disc / 2.2)
            style.label(ax, x, y, name, color="w" if is_joint else style.INK, fontsize=size)
            return
        if abs(x) < 0.1:
            place = {"ha": "center", "va": "bottom" if y > 0 else "top"}
        else:
            place = {"ha": "left" if x > 0 else "right", "va": "center"}
        style.label(ax, 1.14 * x, 1.11 * y, name, fontsize=self._name_size, **place)

    def _draw_totals(self) -> None:
        """In the middle: each series' time in its colour, or the tour's."""
        plan, unit, size = self._plan, self._unit, 9 * self._scale
        if not MODES[plan.mode].has_joints:
            words = f"{count(len(self._arrows), 'changeover')}\n{timed(plan.changeover, unit)}"
            style.label(self._ax, 0, 0, words, va="center", fontsize=size)
            return
        coloured = zip(style.SERIES, steps(self._result, plan), strict=False)
        keys = [
            Line2D([], [], color=colour, label=f"Series {at}: {timed(total_time(series), unit)}")
            for at, (colour, series) in enumerate(coloured, 1)
        ]
        style.legend(
            self._ax, keys, fontsize=size, loc="center", bbox_to_anchor=(0.5, 0.5), ncols=1
        )


def _point(angle: float, radius: float) -> tuple[float, float]:
    return radius * math.sin(angle), radius * math.cos(angle)


class _Box(NamedTuple):
    """A part in a row, with the text on the arrow that leads to it; None if no arrow does."""

    name: str
    arrow: str | None = None


_Line = str | list[_Box]  # a heading, or parts


class _Rows:
    """Each series as rows of boxes with arrows between them. Sizes are in points."""

    def __init__(self, result: Result, plan: Plan, unit: str | None, heading: str) -> None:
        self._heading = heading
        boxes = list(_boxes(result, plan, unit))
        every_box = {box for series in boxes for box in series}
        self._size = 8.5 if len(result.parts) <= 12 else 7
        self._box = self._size * max(1.4, *(style.ems(box.name) for box in every_box)) + 8
        widest_time = max(1.2, *(style.ems(box.arrow or "") for box in every_box))
        self._arrow = 0.9 * self._size * widest_time + 9
        self._columns = min(max(1, int(_ACROSS // (self._box + self._arrow))), max(map(len, boxes)))

        lines: list[_Line] = []
        totals = map(total_time, steps(result, plan, _MOST_LINES))
        for at, (series, total) in enumerate(zip(boxes, totals, strict=True), 1):
            if plan.n_series > 1:
                lines.append(f"Series {at}: {timed(total, unit)}")
            lines += [series[k : k + self._columns] for k in range(0, len(series), self._columns)]
        if len(lines) > _MOST_LINES:
            lines = _cut_short(lines, plan.n_series, len(boxes[0]))
        self._lines = lines
        self.height = _LINE * len(lines) + 4

    def draw(self, ax: Axes) -> None:
        """Fill the axes, at the largest scale at which all rows fit."""
        width, height = style.room(ax)
        pitch = self._box + self._arrow
        scale = min(
            1.25, (width - 10) / (self._columns * pitch + 1), (height - _TITLE + 1) / self.height
        )
        size = self._size * scale
        frames, arrows = [], []
        for row, line in enumerate(self._lines):
            y = _LINE * (row + 0.5)
            if isinstance(line, str):
                look: dict[str, Any] = {"ha": "left", "fontweight": "bold", "color": style.BLUE}
                style.label(ax, 0, y + 2, line, fontsize=size, **look)
                continue
            for column, box in enumerate(line):
                x = column * pitch + self._arrow
                frames.append(FancyBboxPatch((x + 2, y - 5), self._box - 4, 10, "round,pad=2"))
                style.label(ax, x + self._box / 2, y, box.name, fontsize=size)
                if box.arrow is not None:
                    arrows.append([(x - self._arrow + 2, y + 4), (x - 4, y + 4)])
                    above = (x - self._arrow / 2 - 1, y - 2)
                    style.label(ax, *above, box.arrow, fontsize=0.9 * size, color=style.ORANGE)
        ax.add_collection(PatchCollection(frames, fc=style.WASH, ec=style.BLUE, linewidth=0.6))
        ax.add_collection(LineCollection(arrows, color=style.ORANGE, linewidth=0.8))
        heads = ([tip[0] for _, tip in arrows], [tip[1] for _, tip in arrows])
        ax.plot(*heads, ">", markersize=0.35 * size, color=style.ORANGE)
        ax.set(xlim=(0, (width - 10) / scale), ylim=(self.height, 0), aspect="equal", anchor="NW")
        ax.set_axis_off()
        style.title(ax, self._heading)


def _boxes(result: Result, plan: Plan, unit: str | None) -> Iterator[list[_Box]]:
    """Those of each series that could be shown. A part that is only set up for is in brackets."""
    names = style.numbered(result.parts, 90)
    for series, taken in zip(plan.series, changeovers(result, plan, _MOST_LINES), strict=False):
        labels = [names[part] for part in series]
        if len(taken) == len(series):  # there is also a set-up, a joint or the tour's way back
            part = str(taken[0].previous)
            at = len(series) if MODES[plan.mode].closes else 0
            labels.insert(at, f"({names.get(part) or style.short(part, 90)})")
        arrows = [None, *(style.on_arrow(step.time, unit) for step in taken)]
        yield list(map(_Box, labels, arrows))


def _cut_short(lines: list[_Line], n_series: int, n_steps: int) -> list[_Line]:
    """As many whole series as fit, or else the start of the first; a last line says which."""
    starts = [at for at, line in enumerate(lines[: _MOST_LINES + 1]) if isinstance(line, str)]
    if whole := len(starts[1:]):
        shown, told = lines[: starts[-1]], f"{whole} of {count(n_series, 'series')}"
    else:
        shown = lines[:_MOST_LINES]
        told = f"{sum(len(line) for line in shown if not isinstance(line, str))} of {n_steps} steps"
        if n_series > 1:
            told += f" of series 1 of {n_series:,}"
    return [*shown, f"… and so on: these are the first {told}. A report lists the rest."]
