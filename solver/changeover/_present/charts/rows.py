"""An order too long for a ring: each series as rows of parts, with changeovers between them."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import FancyBboxPatch

from changeover._core.text import count, timed
from changeover._present.charts import style
from changeover._present.outline import WIDTH, Chart
from changeover._present.summary import Chain

_MOST_LINES = 60
_ACROSS, _LINE, _TITLE = WIDTH * 72 - 12, 20, 34  # points
_Line = str | list[tuple[float | None, str]]


def rows_chart(
    heading: str,
    parts: Sequence[str],
    chains: Sequence[Chain],
    costs: Sequence[float],
    unit: str | None,
) -> Chart:
    drawn = chains[:_MOST_LINES]
    times = {style.on_arrow(t, unit) for chain in drawn for t in chain if not isinstance(t, str)}
    size = 8.5 if len(parts) <= 12 else 7
    names = style.numbered(parts, 90)
    for step in (step for chain in drawn for step in (chain[0], chain[-1])):
        if isinstance(step, str) and step not in names:  # a part that is only set up for
            names[step] = f"({names.get(step[1:-1]) or style.short(step[1:-1], 90)})"
    box = size * max(1.4, *map(style.ems, names.values())) + 8
    arrow = 0.9 * size * max(1.2, *map(style.ems, times | {""})) + 9
    columns = max(1, int(_ACROSS // (box + arrow)))

    # Each line is a heading, or parts with the changeover that leads to each.
    lines: list[_Line] = []
    for at, (chain, cost) in enumerate(zip(drawn, costs, strict=False), 1):
        into = [None, *(step for step in chain if not isinstance(step, str))]
        cells = list(zip(into, (step for step in chain if isinstance(step, str)), strict=True))
        lines += [f"Series {at}: {timed(cost, unit)}"] * (len(chains) > 1)
        lines += [cells[first : first + columns] for first in range(0, len(cells), columns)]
    if len(lines) > _MOST_LINES:
        lines = _ended(lines, len(chains), len(drawn[0]) // 2 + 1)
    tall = _LINE * len(lines) + 4

    def draw(ax: Axes) -> None:
        width, height = style.room(ax)
        used = min(columns, max(map(len, drawn)) // 2 + 1) * (box + arrow) + 1
        scale = min(1.25, (width - 10) / used, (height - _TITLE + 1) / tall)
        points = size * scale
        boxes, arrows = [], []
        for row, line in enumerate(lines):
            y = _LINE * (row + 0.5)
            if isinstance(line, str):
                look = {"ha": "left", "fontweight": "bold", "fontsize": points, "color": style.BLUE}
                style.label(ax, 0, y + 2, line, **look)
                continue
            for column, (time, part) in enumerate(line):
                x = column * (box + arrow) + arrow
                boxes.append(FancyBboxPatch((x + 2, y - 5), box - 4, 10, "round,pad=2"))
                style.label(ax, x + box / 2, y, names[part], fontsize=points)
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
