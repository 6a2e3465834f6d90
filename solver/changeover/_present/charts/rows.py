"""An order too long for a ring: each series as rows of parts, with changeovers between them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import FancyBboxPatch

from changeover._core.modes import MODES
from changeover._core.result import Plan, Result
from changeover._core.text import count, timed
from changeover._present.charts import style
from changeover._present.outline import WIDTH, Chart
from changeover._present.summary import series_costs, steps

_MOST_LINES = 60
_ACROSS, _LINE, _TITLE = WIDTH * 72 - 12, 20, 34  # points
_Cell = tuple[float | None, str]  # a part's name, with the changeover that leads to it
_Line = str | list[_Cell]  # a heading, or parts


def rows_chart(heading: str, result: Result, plan: Plan, unit: str | None) -> Chart:
    first, names = replace(plan, series=plan.series[:_MOST_LINES]), style.numbered(result.parts, 90)
    drawn = list(_cells(result, first, names))
    times = {style.on_arrow(t, unit) for cells in drawn for t, _ in cells if t is not None}
    size = 8.5 if len(result.parts) <= 12 else 7
    box = size * max(1.4, *map(style.ems, {name for cells in drawn for _, name in cells})) + 8
    arrow = 0.9 * size * max(1.2, *map(style.ems, times | {""})) + 9
    columns = max(1, int(_ACROSS // (box + arrow)))

    lines: list[_Line] = []
    for at, (cells, cost) in enumerate(zip(drawn, series_costs(result, first), strict=True), 1):
        lines += [f"Series {at}: {timed(cost, unit)}"] * (plan.n_series > 1)
        lines += [cells[start : start + columns] for start in range(0, len(cells), columns)]
    if len(lines) > _MOST_LINES:
        lines = _ended(lines, plan.n_series, len(drawn[0]))
    tall = _LINE * len(lines) + 4

    def draw(ax: Axes) -> None:
        width, height = style.room(ax)
        used = min(columns, max(map(len, drawn))) * (box + arrow) + 1
        scale = min(1.25, (width - 10) / used, (height - _TITLE + 1) / tall)
        points = size * scale
        boxes, arrows = [], []
        for row, line in enumerate(lines):
            y = _LINE * (row + 0.5)
            if isinstance(line, str):
                look = {"ha": "left", "fontweight": "bold", "fontsize": points, "color": style.BLUE}
                style.label(ax, 0, y + 2, line, **look)
                continue
            for column, (time, name) in enumerate(line):
                x = column * (box + arrow) + arrow
                boxes.append(FancyBboxPatch((x + 2, y - 5), box - 4, 10, "round,pad=2"))
                style.label(ax, x + box / 2, y, name, fontsize=points)
                if time is not None:
                    arrows.append([(x - arrow + 2, y + 4), (x - 4, y + 4)])
                    look = {"fontsize": 0.9 * points, "color": style.ORANGE}
                    style.label(ax, x - arrow / 2 - 1, y - 2, style.on_arrow(time, unit), **look)
        ax.add_collection(PatchCollection(boxes, fc=style.WASH, ec=style.BLUE, linewidth=0.6))
        ax.add_collection(LineCollection(arrows, color=style.ORANGE, linewidth=0.8))
        heads = ([tip[0] for _, tip in arrows], [tip[1] for _, tip in arrows])
        ax.plot(*heads, ">", markersize=0.35 * points, color=style.ORANGE)
        ax.set(xlim=(0, (width - 10) / scale), ylim=(tall, 0), aspect="equal", anchor="NW")
        ax.set_axis_off()
        style.title(ax, heading)

    caption = "The parts in order, with each changeover's time on its arrow."
    return Chart(caption, draw, (WIDTH, (tall + _TITLE) / 72))


def _cells(result: Result, plan: Plan, names: Mapping[str, str]) -> Iterator[list[_Cell]]:
    """Those of each series. A part that is only set up for stands in brackets."""
    for series, changes in zip(plan.series, steps(result, plan), strict=True):
        labels = [names[part] for part in series]
        if len(changes) == len(series):
            part = changes[0][0]
            at = len(series) if MODES[plan.mode].closes else 0
            labels.insert(at, f"({names.get(part) or style.short(part, 90)})")
        yield list(zip([None, *(time for *_, time in changes)], labels, strict=True))


def _ended(lines: list[_Line], n_series: int, n_steps: int) -> list[_Line]:
    """As many whole series as fit, or else the start of the first; a last line says which."""
    starts = [at for at, line in enumerate(lines[: _MOST_LINES + 1]) if isinstance(line, str)]
    if whole := len(starts[1:]):
        shown, told = lines[: starts[-1]], f"{whole} of {count(n_series, 'series')}"
    else:
        shown = lines[:_MOST_LINES]
        done = sum(len(line) for line in shown if not isinstance(line, str))
        told = f"{done} of {n_steps} steps" + f" of series 1 of {n_series:,}" * (n_series > 1)
    return [*shown, f"… and so on: these are the first {told}. A report lists the rest."]
