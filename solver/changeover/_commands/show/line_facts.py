"""What was understood of a line, for people and as plain values."""

from typing import Any

import numpy as np

from changeover._core.rules.stated import Rules
from changeover._core.text import count, number, plain, plain_time, time_text
from changeover._read.files.grid import listed
from changeover._read.line.times.attributes import Attribute
from changeover._read.line.times.total import LineTimes


def facts(times: LineTimes) -> list[tuple[str, str]]:
    """A heading and a sentence for each."""
    terms = [f"base {time_text(times.base)}"] * bool(times.base)
    terms += ["its measured time"] * (times.measured is not None)
    if times.jobs:
        terms.append(f"the {'longest' if times.side_by_side else 'sum'} of the attributes' times")
    found = [("Line", f"a changeover takes {' + '.join(terms) or 'no time'}")]
    found += [("Attribute", _sentence(job)) for job in times.jobs]
    if times.exceptions is not None:
        n_set = count(times.n_excepted, "changeover")
        found.append(("Exceptions", f"{len(times.exceptions.times):,}, for {n_set}"))
    return found


def document(times: LineTimes, rules: Rules) -> dict[str, Any]:
    """A forbidden time is None."""
    return {
        "base": plain_time(times.base),
        "measured": times.measured is not None,
        "combine": "max" if times.side_by_side else "sum",
        "attributes": {
            job.name: {
                "values": _values(job),
                **{key: plain_time(time) for key, time in job.times.items()},
                **({} if job.max_step is None else {"max_step": plain(job.max_step)}),
                **({} if job.table is None else {"table": True}),
            }
            for job in times.jobs
        },
        "exceptions": 0 if times.exceptions is None else len(times.exceptions.times),
        "rules": rules.to_dict(),
    }


def _sentence(job: Attribute) -> str:
    values = _values(job)
    if job.items is not None:
        kind = f"lists of {count(len(values), 'item')} ({listed(values, 6)})"
    elif job.ranks is not None:
        shown = values if len(values) <= 6 else [*values[:3], "...", *values[-2:]]
        kind = f"{count(len(values), 'value')} ({' < '.join(shown)})"
    else:
        kind = f"{count(len(values), 'value')} ({listed(values, 6)})"
    keys = [f"{key} {time_text(time)}" for key, time in job.times.items()]
    keys += [f"max_step {number(job.max_step)}"] * (job.max_step is not None)
    if job.table is not None:
        keys.append(f"a table of {time_text(job.table.min())} to {time_text(job.table.max())}")
    return f"{job.name}: {kind}; {', '.join(keys)}"


def _values(job: Attribute) -> list[str]:
    """Rising, if they have an order; of lists, their items."""
    if job.items is not None:
        return list(
            {item: name for each in job.items[::-1] for item, name in each.items()}.values()
        )
    rising = range(len(job.values)) if job.ranks is None else np.argsort(job.ranks).tolist()
    return [job.values[at] for at in rising]
