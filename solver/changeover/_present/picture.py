"""A chart as the bytes of a file, without pyplot and whatever the user's matplotlib settings."""

import io
import re
import warnings
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from changeover._core.errors import notice
from changeover._present.outline import Chart

_SETTINGS = {
    "font.size": 9,
    "text.parse_math": False,
    "svg.fonttype": "none",  # labels stay text, in any script that the viewer has a font for
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
    "figure.constrained_layout.h_pad": 0.07,
    "figure.constrained_layout.w_pad": 0.07,
}
_UNDATED: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": dict.fromkeys(("CreationDate", "Creator", "Producer")),
}
_NO_GLYPH = "Glyph .* missing|Matplotlib currently does not support"


def render(chart: Chart, kind: str, salt: str = "chart") -> bytes:
    """`kind` is png, svg or pdf. An SVG's ids follow from `salt`."""
    content = io.BytesIO()
    settings: list[Any] = ["default", _SETTINGS | {"svg.hashsalt": salt}]
    with matplotlib.style.context(settings), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        figure = Figure(figsize=chart.size, layout="constrained")
        chart.draw(figure.add_subplot())
        figure.savefig(content, format=kind, metadata=_UNDATED[kind])
    others = [each for each in caught if not re.match(_NO_GLYPH, str(each.message))]
    if len(others) < len(caught) and kind != "svg":
        notice("The chart's font lacks some letters of the labels. An .svg chart shows them all.")
    for each in others:
        warnings.warn(each.message, stacklevel=2)
    return content.getvalue()


def inline_svg(chart: Chart, index: int) -> str:
    """An svg element whose ids clash with those of no other chart on the page."""
    svg = render(chart, "svg", f"chart-{index}").decode("utf-8")
    svg = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])
    return re.sub(r' xmlns(:\w+)?="http[^"]*"', "", svg, count=2)
