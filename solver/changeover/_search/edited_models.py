"""Notice a change to `changeover_models` that the bounded search could not honour.

The search takes the degree rows of a model, and then relies on what they mean: its heuristics build
series without any model, it turns and reverses series, and it takes twins out of the matrix. With
one more constraint or another objective, all that would quietly answer the old question. So it
refuses to run, and names the method that solves each model whole.

If the source of the models is as it was shipped, nothing more is done. Otherwise each model is
built on the parts at hand, and its variables, rows and objective are held against those that the
search assumes. A change that leaves them alone, such as a comment or a new formulation, passes.
"""

import zlib
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import pyomo.core as pyo

import changeover_models
from changeover._core.errors import Fault, InputError
from changeover._core.options import TWO_STAGE, flag
from changeover._solvers import highs
from changeover._solvers.highs import Model, NotLinear

SHIPPED = 39496921  # the `checksum` of the shipped models; a stale one only costs time
_MOST_ARCS = 1600  # in a model that is built for the check: all of them, for up to 40 parts
_ANY_PARTS = 6  # for a check where the parts have no names; enough for every kind of row

Arc = tuple[Hashable, Hashable]
Name = tuple[str, Hashable]  # a variable or a row: its component and its index
Terms = dict[Name, float]  # the coefficient of each variable


class EditedModel(InputError):
    """A model says something that the bounded search would ignore."""


class _Assumed(NamedTuple):
    """What the search takes a model to be. Every row is an equation."""

    objective: Terms
    bounds: dict[Name, tuple[float, float | None]]
    rows: Mapping[Name, Terms]
    sums: Mapping[Name, float]  # each row's right-hand side
    unread: tuple[str, ...] = ()  # components whose work the search does in its own way


def checksum() -> int:
    """Of the source of `changeover_models`, whatever its line endings."""
    files = sorted(Path(changeover_models.__file__).parent.glob("*.py"))
    return zlib.crc32(b"".join(file.read_bytes().replace(b"\r", b"") for file in files))


@cache
def _is_as_shipped() -> bool:
    return checksum() == SHIPPED


@lru_cache(maxsize=8)
def require_unedited_models(parts: tuple[Hashable, ...] = ()) -> None:
    """Raise `EditedModel` unless the models on these parts are what the search assumes."""
    if _is_as_shipped():
        return
    parts = parts or tuple(range(_ANY_PARTS))
    m = len(parts)
    steps = range(1, min(m, _MOST_ARCS // m + 2))
    times = {(parts[i], parts[(i + k) % m]): float(i + k * m) for i in range(m) for k in steps}
    ends = {"start": parts[0], "end": parts[-1]}
    probes: list[tuple[str, dict[str, object], _Assumed]] = [
        ("path_model", {"formulation": "dfj"}, _path(parts, times)),
        ("path_model", {"formulation": "dfj", **ends}, _path(parts, times, fixed_ends=True)),
        ("cycle_model", {}, _cycle(parts, times)),
        ("tour_model", {"formulation": "dfj"}, _tour(parts, times)),
        ("mean_cycle_model", {}, _mean_cycle(times)),
    ]
    for name, keywords, assumed in probes:
        if change := _change_in(getattr(changeover_models, name), parts, times, keywords, assumed):
            raise EditedModel(_fault(name, change))


def _fault(builder: str, change: str) -> Fault:
    way_out = (
        f"{flag('method', TWO_STAGE)} solves path_model and cycle_model whole. The DP that checks "
        f"it knows only the original problem, so add {flag('check', 'off')} if the change can "
        "alter an answer."
    )
    if builder not in ("path_model", "cycle_model"):
        way_out = f"Undo that, and make the change in path_model or cycle_model. {way_out}"
    cause = f"{change} The default search would ignore that."
    return Fault(cause, place=f"changeover_models.{builder}", suggestion=way_out)


def _change_in(
    build: Callable[..., Model],
    parts: tuple[Hashable, ...],
    times: dict[Arc, float],
    keywords: dict[str, object],
    assumed: _Assumed,
) -> str:
    """The first difference between a model and what is assumed of it, as a sentence; or ""."""
    try:
        model = build(parts, times, **keywords)
    except Exception as error:  # the analyst's own code, which may count on other parts or arcs
        return f"It has been changed, and fails on the search's input with {error!r}."
    try:
        return next(_differences(model, assumed), "")
    except NotLinear as error:
        return str(error)


def _differences(model: Model, assumed: _Assumed) -> Iterator[str]:
    known = {name for name, _ in (*assumed.bounds, *assumed.rows)} | set(assumed.unread)
    for kind, word in ((pyo.Constraint, "constraint"), (pyo.Var, "variable")):
        for component in model.component_objects(kind, active=True):
            if component.name not in known:
                yield f"It has a new {word}, {component.name!r}."
    if len(getattr(model, "no_subtour", ())):
        yield "It has a new row in 'no_subtour'."
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    yield from _changed_variables(model, assumed)
    if len(objectives) != 1 or not _is_objective(objectives[0], assumed.objective):
        yield "Its objective is not the changeover time."
    yield from _changed_rows(model, assumed)


def _changed_variables(model: Model, assumed: _Assumed) -> Iterator[str]:
    for variable in model.component_data_objects(pyo.Var):
        bounds = assumed.bounds.get(_name(variable), variable.bounds)
        if variable.fixed or variable.bounds != bounds:
            yield f"Its variable {variable.name} is fixed, or has other bounds."


def _is_objective(objective: highs.Constraint, terms: Terms) -> bool:
    form = highs.linear_form(objective.expr, objective)
    return bool(objective.is_minimizing()) and not form.constant and _terms(form) == terms


def _changed_rows(model: Model, assumed: _Assumed) -> Iterator[str]:
    rows = {_name(each): each for each in model.component_data_objects(pyo.Constraint, active=True)}
    for name in dict.fromkeys((*assumed.rows, *rows)):
        if name[0] in assumed.unread:
            continue
        if name not in rows or name not in assumed.rows:
            yield f"Its constraint {name[0]!r} has other rows."
            continue
        row, total = highs.Row.of(rows[name]), assumed.sums.get(name, 0)
        if (_terms(row), row.least, row.most) != (assumed.rows[name], total, total):
            yield f"Its constraint {rows[name].name} has been changed."


def _name(item: highs.Variable | highs.Constraint) -> Name:
    return item.parent_component().local_name, item.index()


def _terms(form: highs.LinearForm | highs.Row) -> Terms:
    pairs = zip(form.variables, form.coefficients, strict=True)
    return {_name(variable): coefficient for variable, coefficient in pairs if coefficient}


def _degree_rows(variable: str, times: dict[Arc, float]) -> defaultdict[Name, Terms]:
    rows: defaultdict[Name, Terms] = defaultdict(dict)
    for tail, head in times:
        rows["leave", tail][variable, (tail, head)] = 1
        rows["enter", head][variable, (tail, head)] = 1
    return rows


def _tour(parts: tuple[Hashable, ...], times: dict[Arc, float]) -> _Assumed:
    objective: Terms = {("follows", arc): time for arc, time in times.items()}
    rows = _degree_rows("follows", times)
    sums = {(name, part): 1.0 for name in ("leave", "enter") for part in parts}
    return _Assumed(objective, dict.fromkeys(objective, (0, 1)), rows, sums, ("no_subtour",))


def _path(
    parts: tuple[Hashable, ...], times: dict[Arc, float], *, fixed_ends: bool = False
) -> _Assumed:
    tour, rows = _tour(parts, times), _degree_rows("follows", times)
    for part in parts:
        rows["enter", part]["starts", part] = rows["one_start", None]["starts", part] = 1
        rows["leave", part]["ends", part] = rows["one_end", None]["ends", part] = 1
        tour.bounds["starts", part] = tour.bounds["ends", part] = (0, 1)
    if fixed_ends:
        tour.bounds["starts", parts[0]] = tour.bounds["ends", parts[-1]] = (1, 1)
    return tour._replace(rows=rows, sums=dict.fromkeys(rows, 1))


def _cycle(parts: tuple[Hashable, ...], times: dict[Arc, float]) -> _Assumed:
    objective: Terms = {("series", arc): time for arc, time in times.items()}
    rows = _degree_rows("series", times)
    bounds: dict[Name, tuple[float, float | None]] = dict.fromkeys(objective, (0, 1))
    rows["counted", None]["n_series", None], bounds["n_series", None] = 1, (2, len(parts))
    for part in parts:
        for row in (("leave", part), ("enter", part), ("counted", None)):
            rows[row]["joint", part] = -1
        bounds["joint", part] = (0, 1)
    flow = "root", "flow", "one_root", "root_is_joint", "root_is_earliest", "keeps_one", "carries"
    return _Assumed(objective, bounds, rows, {}, flow)


def _mean_cycle(times: dict[Arc, float]) -> _Assumed:
    objective: Terms = {("share", arc): time for arc, time in times.items()}
    rows: defaultdict[Name, Terms] = defaultdict(dict)
    for tail, head in times:
        share = "share", (tail, head)
        rows["balance", tail][share], rows["balance", head][share] = 1, -1
        rows["whole", None][share] = 1
    return _Assumed(objective, dict.fromkeys(objective, (0, None)), rows, {("whole", None): 1})
