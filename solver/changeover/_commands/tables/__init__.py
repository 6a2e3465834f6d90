"""`tables`: all of Z, and S_lm for every l."""

from changeover._core.options import HOW, OUTPUT, WHAT, offered
from changeover._core.options.declaration import Kind, Option

OPTIONS = offered(
    "parts parts_from parts_sheet drop ties before together no_joint "
    "method formulation solver check time_limit workers",
    ties=Option(
        Kind.FLAG, None, "List every tied order and cycle, up to 100 for an entry.", WHAT, False
    ),
    scheduler=Option(Kind.TEXT, "ADDRESS", "Send that work to this Dask cluster instead.", HOW),
    out=Option(Kind.TEXT, "DIR", "Write the tables there as CSV.", OUTPUT),
)
