"""`solve`: the best path, tour, cycle and campaign."""

from changeover._core.options import OPTIONS as SHARED
from changeover._core.options import OUTPUT, WHAT
from changeover._core.options.declaration import Kind, Option

OPTIONS = {
    **SHARED,
    "current": Option(
        Kind.PLAN, "PLAN", "The order used today, to show what the best plans save.", WHAT
    ),
    "current_sheet": Option(Kind.LABEL, "NAME", "The sheet of that workbook.", WHAT),
    "certificate": Option(
        Kind.FILE,
        "FILE",
        "Write a proof that verify checks without a solver: .json or .gz.",
        OUTPUT,
    ),
}
