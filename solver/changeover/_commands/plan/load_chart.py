"""The machine-load chart of the paper's Figure 1: the modes above each other on one time axis."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.patches import Patch
from matplotlib.text import Text

from changeover._commands.plan.advice import Product
from changeover._commands.plan.machine_cycle import MachineCycle
from changeover._core.text import rounded, timed, visible
from changeover._present.charts import style
from changeover._present.outline import WIDTH, Chart
from changeover._present.summary import STATUSES

_MOST_BATCHES, _MOST_SERIES = 120, 6  # in one row; more could not be told apart
_MOST_IN_KEY = 20  # parts; a longer key would be taller than the chart
_HALF = 0.23  # of a bar's height; rows are 1 apart
_FILLS = {  # by: is a batch, is in the first machine cycle
    (True, True): style.PALE_BLUE,
    (True, False): "#dde8f3",
    (False, True): style.ORANGE,
    (False, False): "#eebd95",
}


class _Span(NamedTuple):
    """A batch or a changeover on the time axis."""

    start: float
    end: float
    part: str | None  # None in a changeover
    series: int
    first_cycle: bool


class _Fitted(Text):
    """The first of its wordings that fits between two times, at whatever size it is drawn."""

    def __init__(self, span: tuple[float, float], y: float, *wordings: str, **look: Any) -> None:
        look = dict[str, Any](ha="center", va="center_baseline", fontsize=8) | look
        super().__init__(sum(span) / 2, y, wordings[0], parse_math=False, usetex=False, **look)
        self._span, self._wordings = span, wordings
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        (left, _), (right, _) = self.get_transform().transform([(x, 0) for x in self._span])
        for wording in (*self._wordings, ""):
            self.set_text(wording)
            if 1.1 * self.get_window_extent(renderer).width < right - left:
                break
        super().draw(renderer)


def load_chart(product: Product, machine: str) -> Chart:
    """A row for each mode, each as many series long as the longest plan, or as can be drawn."""
    cycles, horizon = list(product.on(machine).values()), product.plant.horizon
    job = cycles[0].job
    longest = max(max(c.plan.n_series, 2 if c.repeats else 1) for c in cycles)
    shown = min(longest, _MOST_SERIES, max(2, _MOST_BATCHES // len(job.batches)))
    rows = [list(_spans(cycle, shown)) for cycle in cycles]
    end = max((row[-1].end for row in rows if row), default=1)
    tags, key = _tags({part: float(batch.time) / end for part, batch in job.batches.items()})
    heading = f"Load of {style.short(machine, 24, 1)} with {style.short(product.name, 24, 1)}"
    axis, caption = "Time", f"{job.place}: each bracket is a series, with its time."
    if len(job.batches) > 6:
        caption += " A batch too narrow for its label has none."
    if shown < longest:
        axis += f" in the first {shown} of {longest} series"
        caption += f" These are the first {shown} of {longest} series."

    def draw(ax: Axes) -> None:
        _draw_rows(ax, cycles, rows, tags, with_times=not key)
        ax.set(xlim=(0, end * 1.005), ylim=(len(rows) - 0.55, -0.62))
        style.frame(ax, "x")
        ax.grid(False)
        style.tick_labels(ax, "y", range(len(rows)), [_row_name(each, horizon) for each in cycles])
        style.axis_label(ax, "x", axis, job.problem.unit)
        _draw_key(ax, key)
        style.title(ax, heading, 20)

    key_height = 0.08 * (len(key) + 2) if key else 0
    return Chart(caption, draw, (WIDTH, 1.15 + 0.74 * len(rows) + key_height))


def _draw_rows(
    ax: Axes,
    cycles: list[MachineCycle],
    rows: list[list[_Span]],
    tags: dict[str, str],
    with_times: bool,
) -> None:
    """Each mode's row, or its status where it has no plan, and the legend of the colours."""
    for y, (cycle, row) in enumerate(zip(cycles, rows, strict=True)):
        spans = [span for span in row if span.end > span.start]
        _draw_spans(ax, y, spans, tags, with_times)
        _draw_brackets(ax, y, spans)
        if not row:
            look: dict[str, Any] = {"ha": "left", "color": style.GREY}
            style.label(
                ax, 0.01, y, STATUSES[cycle.plan.status], transform=ax.get_yaxis_transform(), **look
            )
    names = {"processing": (True, True), "changeover": (False, True)}
    if not all(span.first_cycle for row in rows for span in row):
        names["the machine cycle repeats"] = (True, False)
    style.legend(ax, [Patch(color=_FILLS[kind], label=name) for name, kind in names.items()])


def _spans(cycle: MachineCycle, n_series: int) -> Iterator[_Span]:
    """The steps of the first so many series, as the machine cycle repeats."""
    for repeat in range(n_series if cycle.repeats and cycle.steps else 1):
        for step in cycle.steps:
            series = repeat * cycle.plan.n_series + step.series
            if series >= n_series:
                return
            start, end = (float(time + repeat * cycle.time) for time in (step.start, step.end))
            yield _Span(start, end, step.part if step.origin is None else None, series, not repeat)


def _tags(shares: dict[str, float]) -> tuple[dict[str, str], list[str]]:
    """What to write in each part's batch, which takes this share of the axis, and a key to that.

    Names that are too long become numbers. Names need no key.
    """
    names, across = {part: visible(part) for part in shares}, (WIDTH - 1.7) * 72
    fit = all(8 * style.ems(names[part]) + 2 < across * share for part, share in shares.items())
    if fit or len(names) > _MOST_IN_KEY or max(map(len, names.values())) <= 2:
        return names, []
    parts, numbers = list(shares), {part: at for at, part in enumerate(shares, 1)}
    key = [f"{numbers[part]}: {name}" for part, name in style.shortened(parts, 46).items()]
    return {part: str(numbers[part]) for part in parts}, key


def _draw_key(ax: Axes, key: list[str]) -> None:
    """Two columns under the time axis."""
    if not key:
        return
    half = -(-len(key) // 2)
    for x, column in ((0.0, key[:half]), (0.5, key[half:])):
        place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
        text = ax.annotate("\n".join(column), (x, 0), (0, -36), va="top", fontsize=8, **place)
        text.set(color=style.INK, linespacing=1.3, parse_math=False, usetex=False)


def _draw_spans(ax: Axes, y: int, row: list[_Span], tags: dict[str, str], with_times: bool) -> None:
    """One row's bars. Where numbers stand for parts, times would be taken for them."""
    ax.broken_barh(
        [(span.start, span.end - span.start) for span in row],
        (y - _HALF, 2 * _HALF),
        facecolors=[_FILLS[span.part is not None, span.first_cycle] for span in row],
        edgecolor="white",
        snap=False,
        linewidth=0.5 if len(row) < 60 else 0,
    )
    for start, end, part, _, first_cycle in row if len(row) <= 4 * _MOST_BATCHES else ():
        colour = style.GREY if not first_cycle else "white" if part is None else style.INK
        text, size = (rounded(end - start), 6.5) if part is None else (tags[part], 8)
        if with_times or part is not None:
            ax.add_artist(_Fitted((start, end), y, text, color=colour, fontsize=size))


def _draw_brackets(ax: Axes, y: int, row: list[_Span]) -> None:
    """A bracket over each series of a row, with its time."""
    for series in dict.fromkeys(span.series for span in row):
        spans = [span for span in row if span.series == series]
        start, end, top = spans[0].start, spans[-1].end, y - _HALF - 0.07
        ax.plot(
            [start, start, end, end],
            [y + _HALF, top, top, y + _HALF],
            color=style.INK if spans[0].first_cycle else style.GREY,
            linewidth=0.7,
            clip_on=False,
        )
        time = rounded(end - start)
        wordings = (f"series {series + 1}: {time}", time)
        ax.add_artist(_Fitted((start, end), top - 0.02, *wordings, va="bottom", color=style.GREY))


def _row_name(cycle: MachineCycle, horizon: Fraction | None) -> str:
    lines, unit = [cycle.plan.mode.capitalize()], style.short(cycle.job.problem.unit or "", 8)
    if cycle.steps:
        lines.append(f"{timed(float(cycle.per_series), unit)} per series")
    if cycle.steps and cycle.repeats and horizon:
        lines.append(f"{cycle.series_within(horizon):,} series in {timed(float(horizon), unit)}")
    if cycle.plan.status == "feasible":
        lines.append("not proved")
    return "\n".join(lines)
