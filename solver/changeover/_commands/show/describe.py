"""What was understood of a file: as the plain values of `show --json`, and then for people.

In the plain values, the time of a forbidden changeover is None.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from changeover._core.errors import InputError
from changeover._core.problem import Problem, positions
from changeover._core.result import SCHEMA
from changeover._core.rules.stated import Rules
from changeover._core.text import count, number, plain, plain_time, time_text
from changeover._present.outline import Block, Facts, Figure, Table, square
from changeover._read.doubts import allowed_times, stand_ins
from changeover._read.files.grid import listed
from changeover._read.line.times import EMPTY, Attribute, LineTimes
from changeover._read.tabular import Understood

# So that the whole answer fits a screen or two; --json has everything.
_PARTS_SHOWN = 30  # short names, which share their lines
_LINES_SHOWN = 12  # long names or rules, which get a line each
_PAIRS_SHOWN = 8  # that are forbidden
_VALUES_SHOWN = 6  # of an attribute
_LARGEST_MATRIX_SHOWN = 12  # parts

_LAYOUTS = {
    "square": "square with labels",
    "bare": "square of bare numbers",
    "long": "long rows of from, to and time",
    "log": "log with a row for each batch",
    "tsplib": "TSPLIB matrix",
}
_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", " ": "spaces", "  ": "spaces"}


def describe(understood: Understood) -> dict[str, Any]:
    """The whole document, but for `explain`."""
    problem, container, line = understood.problem, understood.container, understood.problem._causes
    parts, allowed = problem.parts, allowed_times(problem)
    spread = None
    if allowed.size:
        measures = {"min": allowed.min(), "median": np.median(allowed), "max": allowed.max()}
        spread = {name: plain(float(value)) for name, value in measures.items()}
    return {
        "schema": SCHEMA,
        "format": container.format,
        "encoding": container.encoding,
        "delimiter": container.delimiter,
        "sheet": container.sheet,
        "layout": understood.layout,
        "direction": dict(zip(("from", "to"), understood.direction, strict=True)),
        "parts": list(parts),
        "unit": problem.unit,
        "spread": spread,
        "symmetric": bool(np.array_equal(problem.times, problem.times.T)),
        "forbidden": [[parts[i], parts[j]] for i, j in np.argwhere(np.isinf(problem.times))],
        "stand_in": plain(stand_ins(problem)),
        "left_out": understood.left_out,
        "notices": understood.notices,
        **({"constraints": problem._rules.to_dict()} if problem._rules else {}),
        **({"line": _line_document(line, problem._rules)} if isinstance(line, LineTimes) else {}),
        **({} if problem._joint_time is None else {"joint_time": _joint_time(problem)}),
        "times": [list(map(plain_time, row)) for row in problem.times.tolist()],
    }


def _line_document(times: LineTimes, rules: Rules) -> dict[str, Any]:
    """What was understood of a line file."""
    return {
        "base": plain_time(times.base),
        "measured": times.measured is not None,
        "combine": "max" if times.side_by_side else "sum",
        "attributes": {
            job.name: {
                "values": _values_of(job),
                **{key: plain_time(time) for key, time in job.times.items()},
                **({} if job.max_step is None else {"max_step": plain(job.max_step)}),
                **({} if job.table is None else {"table": True}),
            }
            for job in times.jobs
        },
        "exceptions": 0 if times.exceptions is None else len(times.exceptions.times),
        "rules": rules.to_dict(),
    }


def _values_of(job: Attribute) -> list[str]:
    """An attribute's values: rising, if they have an order; of lists, their items."""
    if job.items is not None:
        return list(
            {item: name for each in job.items[::-1] for item, name in each.items()}.values()
        )
    rising = range(len(job.values)) if job.ranks is None else np.argsort(job.ranks).tolist()
    return [job.values[at] for at in rising]


def explain(problem: Problem, pair: str) -> dict[str, Any]:
    """How the time of one changeover comes about. A plain matrix has no items."""
    ends = positions(problem.parts, _halves(pair, problem.parts) or pair, "--explain")
    if len(ends) != 2:
        raise InputError(f"--explain takes two parts, from and to, as in A,B; not {pair!r}.")
    origin, target = (problem.parts[at] for at in ends)
    causes = problem._causes.of(origin, target) if problem._causes else []
    return {
        "from": origin,
        "to": target,
        "time": plain_time(problem.times[ends[0], ends[1]]),
        "items": [{**cause._asdict(), "time": plain_time(cause.time)} for cause in causes],
    }


def _joint_time(problem: Problem) -> float | str | None:
    stated = problem._joint_time
    return stated if isinstance(stated, str) else plain(stated)


def _halves(pair: str, parts: tuple[str, ...]) -> list[str] | None:
    """Names that hold commas need no quotes if only one comma leaves a part on each side."""
    cuts = ([pair[:at].strip(), pair[at + 1 :].strip()] for at, c in enumerate(pair) if c == ",")
    found = [halves for halves in cuts if all(half in parts for half in halves)]
    return found[0] if len(found) == 1 else None


def summary(understood: Understood, document: dict[str, Any]) -> list[Block]:
    """The facts of the file, and the matrix itself if it is small."""
    problem, parts = understood.problem, document["parts"]
    rules = [("Rule", rule) for rule in _first(problem._rules.sentences(), _LINES_SHOWN)]
    facts = Facts([*_source(problem, document), *rules, *_contents(document)])
    if len(parts) > _LARGEST_MATRIX_SHOWN:
        return [facts]
    rows = [
        [
            Figure("" if i == j else "x" if time is None else number(time))
            for j, time in enumerate(row)
        ]
        for i, row in enumerate(document["times"])
    ]
    return [facts, square("", "from \\ to", parts, rows)]


def explanation(pair: dict[str, Any], unit: str | None) -> list[Block]:
    """One changeover's time, and a table of its items if it has any."""
    total = Figure(time_text(pair["time"]))
    rows = [
        [i["words"] or i["name"], Figure(time_text(i["time"])), i["working"]] for i in pair["items"]
    ]
    table = Table("", ["item", "time", "how"], [*rows, ["total", total, ""]])
    in_unit = f" {unit}" if unit and pair["time"] is not None else ""
    sentence = f"From {pair['from']} to {pair['to']}: {total}{in_unit}"
    return [sentence, table] if rows else [sentence]


def _source(problem: Problem, document: dict[str, Any]) -> list[tuple[str, str]]:
    if isinstance(problem._causes, LineTimes):
        return _line_facts(problem._causes)
    return [
        ("Format", _format(document)),
        ("Layout", _LAYOUTS[document["layout"]]),
        ("Direction", "from = {from}, to = {to}".format_map(document["direction"])),
    ]


def _line_facts(times: LineTimes) -> list[tuple[str, str]]:
    terms = [f"base {time_text(times.base)}"] if times.base else []
    if times.measured is not None:
        terms.append("its measured time")
    if times.jobs:
        terms.append(f"the {'longest' if times.side_by_side else 'sum'} of the attributes' times")
    found = [("Line", f"a changeover takes {' + '.join(terms) or 'no time'}")]
    found += [("Attribute", f"{job.name}: {_values(job)}; {_keys(job)}") for job in times.jobs]
    if times.exceptions is not None:
        n_set = count(times.n_excepted, "changeover")
        found.append(("Exceptions", f"{len(times.exceptions.times):,}, for {n_set}"))
    return found


def _values(job: Attribute) -> str:
    values = [value or EMPTY for value in _values_of(job)]
    if job.items is not None:
        return f"lists of {count(len(values), 'item')} ({listed(values, _VALUES_SHOWN)})"
    if job.ranks is None:
        return f"{count(len(values), 'value')} ({listed(values, _VALUES_SHOWN)})"
    ends = values if len(values) <= _VALUES_SHOWN else [*values[:3], "...", *values[-2:]]
    return f"{count(len(values), 'value')} ({' < '.join(ends)})"


def _keys(job: Attribute) -> str:
    keys = [f"{key} {time_text(time)}" for key, time in job.times.items()]
    if job.max_step is not None:
        keys.append(f"max_step {number(job.max_step)}")
    if job.table is not None:
        keys.append(f"a table of {time_text(job.table.min())} to {time_text(job.table.max())}")
    return ", ".join(keys)


def _contents(document: dict[str, Any]) -> list[tuple[str, str]]:
    """The facts that any matrix has, whatever its source."""
    parts, forbidden, spread = document["parts"], document["forbidden"], document["spread"]
    pairs = _some([f"{origin} > {target}" for origin, target in forbidden], _PAIRS_SHOWN)
    times = "none"
    if spread:
        least, median, greatest = (number(spread[name]) for name in ("min", "median", "max"))
        symmetric = ", the same in both directions" if document["symmetric"] else ""
        times = f"{least} to {greatest}, median {median}{symmetric}"
    facts = [
        ("Parts", f"{len(parts):,}:{_some(parts, _PARTS_SHOWN)}"),
        ("Unit", document["unit"] or "not stated"),
        ("Times", times),
        ("Forbidden", f"{count(len(forbidden), 'pair')}:{pairs}" if forbidden else "none"),
        ("Left out", listed(document["left_out"], 20) or "nothing"),
    ]
    if joint_time := document.get("joint_time"):
        taken = "its time on the diagonal" if isinstance(joint_time, str) else number(joint_time)
        facts.append(("Joints", f"each takes {taken}"))
    if (large := document["stand_in"]) is not None:
        advice = "and above count as times; write x if they are forbidden"
        facts.append(("Stand-ins", f"{number(large)} {advice}"))
    return facts


def _some(names: Sequence[str], most: int) -> str:
    """Long names, and those that hold commas, get a line each."""
    if all(len(name) < 25 and "," not in name for name in names[:most]):
        return f" {listed(names, most)}"
    return "\n".join(["", *_first(names, min(most, _LINES_SHOWN))])


def _first(lines: Sequence[str], most: int) -> list[str]:
    return [*lines[:most], f"and {len(lines) - most:,} more"] if lines[most:] else list(lines)


def _format(document: dict[str, Any]) -> str:
    if document["format"] == "json":
        return "JSON" + ("" if document["sheet"] is None else f", key {document['sheet']!r}")
    if document["sheet"] is not None:
        return f"{document['format']}, sheet {document['sheet']!r}"
    mark = document["delimiter"]
    cells = f", separated by {_DELIMITERS.get(mark, repr(mark))}" if mark else ""
    return f"{document['encoding']} text{cells}"
