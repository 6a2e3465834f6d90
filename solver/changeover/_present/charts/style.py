"""The colours of every chart, and ways to draw users' text as plain text."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Text

from changeover._core.text import rounded, timed, visible

INK, GREY, RULE = "#1c2733", "#66737f", "#d5dce3"
BLUE, PALE_BLUE, WASH, ORANGE = "#1f4e79", "#a9c6e2", "#eef3f8", "#d0620e"
SERIES = (BLUE, ORANGE, "#1b8a6b", "#a23b8f", "#8a6d0b", "#2f8fcb")
SIZE = 8.5  # points

_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}  # so that $x$ is no formula


def label(ax: Axes, x: float, y: float, text: str, **look: Any) -> Text:
    """Write text at a point, centred unless `look` says otherwise."""
    usual: dict[str, Any] = {
        "ha": "center",
        "va": "center_baseline",
        "fontsize": SIZE,
        "color": INK,
    }
    return ax.text(x, y, text, **usual | look | _PLAIN)


def title(ax: Axes, text: str, pad: float = 8, width: float | None = None) -> None:
    """`width` is the room in points, where long labels take much of it."""
    allowed = width or math.inf
    size = max(7.5, min(10.5, min(0.72 * room(ax)[0], 0.88 * allowed) / ems(text)))
    ax.set_title(text, loc="left", fontsize=size, fontweight="bold", color=INK, pad=pad, **_PLAIN)


def tick_labels(
    ax: Axes, side: str, at: Sequence[float], texts: Sequence[str], **look: Any
) -> None:
    """`side` is "x" or "y"."""
    axis = ax.xaxis if side == "x" else ax.yaxis
    usual: dict[str, Any] = {"fontsize": SIZE, "color": INK}
    axis.set_ticks(at, texts, **usual | look | _PLAIN)
    axis.set_tick_params(length=0)


def axis_label(ax: Axes, side: str, text: str, unit: str | None = None) -> None:
    """Name the axis `side`, "x" or "y", with its unit."""
    axis = ax.xaxis if side == "x" else ax.yaxis
    text = f"{text} ({short(unit)})" if unit else text
    axis.set_label_text(text, fontsize=SIZE, color=GREY, **_PLAIN)


def frame(ax: Axes, grid: str) -> None:
    """A base line, and light rules along the axis `grid`, "x" or "y"."""
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.spines["bottom"].set_color(GREY)
    ax.tick_params(color=GREY, labelcolor=INK, labelsize=SIZE)
    ax.tick_params(axis="y", length=0)
    (ax.xaxis if grid == "x" else ax.yaxis).grid(color=RULE, linewidth=0.6)
    ax.set_axisbelow(True)


def legend(ax: Axes, handles: Sequence[Artist], **look: Any) -> None:
    """In one row between the title and the axes, unless `look` says otherwise."""
    usual: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": len(handles)}
    usual |= {"frameon": False, "fontsize": 8, "borderaxespad": 0.3, "borderpad": 0}
    usual |= {"handlelength": 1.3, "handletextpad": 0.5, "columnspacing": 1.4}
    for text in ax.legend(handles=handles, **usual | look).get_texts():
        text.set(color=INK, **_PLAIN)


def room(ax: Axes) -> tuple[float, float]:
    """The width and height, in points, that these axes and their labels may take."""
    figure, cell = ax.figure, ax.get_subplotspec()
    width, height = (72 * side / figure.dpi for side in (figure.bbox.width, figure.bbox.height))
    if cell is None:
        return width * ax.get_position().width, height * ax.get_position().height
    rows, columns = cell.get_gridspec().get_geometry()
    managed = figure.figure.get_layout_engine() is not None
    share = 1 if managed else 0.8
    return share * width * len(cell.colspan) / columns, share * height * len(cell.rowspan) / rows


def ems(text: str) -> float:
    """About how wide a line is, in units of its font size."""

    def width(letter: str) -> float:
        if letter in "WMmw@%…" or unicodedata.east_asian_width(letter) in "WF":
            return 1.0
        return 0.36 if letter in "iljtfrI .,:;-/()'" else 0.71 if letter.isupper() else 0.63

    return max(0.1, *(sum(map(width, line)) for line in text.split("\n")))


def short(text: str, most: int = 28, head: float = 0.5) -> str:
    """At most so many letters on one line; `head` is the share kept from the beginning."""
    text = visible(text)
    if len(text) <= most:
        return text
    front = round((most - 1) * head)
    return f"{text[:front]}…{text[len(text) - (most - 1 - front) :]}"


def shortened(names: Sequence[str], most: int) -> dict[str, str]:
    """Names cut to `most` letters, at a place that keeps them apart."""
    kept = list(names)
    if len(names) > 1 and max(map(len, names)) > most:
        kept = _without_shared_words(names)
    for head in (1, 0.75, 0.5, 0.25, 0):
        cut = [short(name, most, head) for name in kept]
        if len(set(cut)) == len(cut):
            return dict(zip(names, cut, strict=True))
    return {name: f"{at}. {short(name, most - 4)}" for at, name in enumerate(names, 1)}


def numbered(parts: Sequence[str], most: int, always: bool = False) -> dict[str, str]:
    """Whole names if all fit `most` letters; else cut ones, numbered so that no two look alike."""
    if max(map(len, map(visible, parts))) <= most and not always:
        return {part: visible(part) for part in parts}
    cut = enumerate(shortened(parts, most - len(str(len(parts))) - 2).items(), 1)
    return {part: f"{at}. {name.removeprefix(f'{at}. ')}" for at, (part, name) in cut}


def on_arrow(time: float, unit: str | None) -> str:
    """A changeover's time. One in hours needs its unit, as it may be told in minutes."""
    return timed(time, unit) if unit == "h" else rounded(time)


def _without_shared_words(names: Sequence[str]) -> list[str]:
    """The words with which all names begin or end tell nothing."""
    words = [re.split(r"(?<=[ _/-])", name) for name in names]

    def shared(lists: Sequence[Sequence[str]], spare: int) -> int:
        return next((at for at in range(spare) if len({each[at] for each in lists}) > 1), spare)

    spare = min(map(len, words)) - 1
    front = shared(words, spare)
    back = shared([each[::-1] for each in words], spare - front)
    middles = ("".join(each[front : len(each) - back]).strip() for each in words)
    before, after = "…" if front else "", "…" if back else ""
    return [f"{before}{middle}{after}" for middle in middles]


def folded(text: str, width: int) -> str:
    """Text broken between words into lines of at most `width` letters."""
    return "\n".join(textwrap.wrap(text, width))
