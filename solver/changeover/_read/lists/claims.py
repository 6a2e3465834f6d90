"""What a plan from outside says of itself, and a saved result as such claims."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from changeover._core.errors import InputError
from changeover._core.modes import MODES
from changeover._core.result import SCHEMA, Status


@dataclass(frozen=True)
class Stated:
    """A cost as written, which may be off by `rounding`."""

    value: float
    rounding: float = 0

    def fits(self, cost: float) -> bool:
        return abs(self.value - cost) <= self.rounding + 1e-14 * cost


@dataclass(frozen=True, kw_only=True)
class Claim:
    """The series of one mode, by their labels as written, and whatever is claimed for them."""

    mode: str
    series: list[list[str]]
    costs: Mapping[int, Stated] = field(default_factory=dict)  # of single series, by index
    changeover: Stated | None = None
    per_series: Stated | None = None
    status: Status | None = None
    bound: float | None = None
    optional: bool = False  # a second reading of the same series, whose faults are no news


@dataclass(frozen=True, kw_only=True)
class Saved:
    """A saved result."""

    claims: list[Claim]
    parts: list[str]
    unit: str | None
    constraints: dict[str, Any]


class _Strict(BaseModel):
    model_config = ConfigDict(strict=True, allow_inf_nan=False)


class _Plan(_Strict):
    series: list[list[str]]
    status: Status | None = None
    per_series: float | None = None
    changeover: float | None = None
    bound: float | None = None


class _Constraints(_Strict, extra="forbid"):  # one that is ignored would change the optimum
    start: str | None = None
    end: str | None = None
    set_for: str | None = None
    series: Annotated[int, Field(ge=1)] | None = None
    max_series: Annotated[int, Field(ge=1)] | None = None
    campaign: Annotated[int, Field(ge=1)] | None = None


class _Result(_Strict):
    parts: Annotated[list[str], Field(min_length=1)]
    unit: str | None = None
    constraints: _Constraints = _Constraints()
    path: _Plan | None = None
    tour: _Plan | None = None
    cycle: _Plan | None = None
    campaign: _Plan | None = None


def parse_json(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        place = f"Line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: this is not valid JSON ({error.msg}).") from None
    except (RecursionError, ValueError):
        raise InputError("This JSON is nested too deeply, or a number in it is too long.") from None


def saved_result(document: Mapping[str, Any]) -> Saved:
    """Understand the document of `solve --json`."""
    schema = document.get("schema")
    if type(schema) is int and schema > SCHEMA:
        raise InputError(
            f"This result has schema {schema}, and this version of changeover reads up to "
            f"{SCHEMA}. Install a newer one."
        )
    if type(schema) is not int or schema < 1 or not any(document.get(mode) for mode in MODES):
        raise InputError(
            "This is not what solve --json saves: that has a schema number, and a path, a tour, "
            "a cycle or a campaign."
        )
    try:
        result = _Result.model_validate(dict(document))
    except ValidationError as error:
        faults = (f"{'.'.join(map(str, e['loc']))}: {_cause(e)}." for e in error.errors())
        raise InputError(*faults) from None
    plans: dict[str, _Plan] = {mode: plan for mode in MODES if (plan := getattr(result, mode))}
    claims = [
        Claim(
            mode=mode,
            series=plan.series,
            changeover=None if plan.changeover is None else Stated(plan.changeover),
            per_series=None if plan.per_series is None else Stated(plan.per_series),
            status=plan.status,
            bound=plan.bound,
        )
        for mode, plan in plans.items()
    ]
    constraints = result.constraints.model_dump(exclude_none=True)
    return Saved(claims=claims, parts=result.parts, unit=result.unit, constraints=constraints)


def _cause(error: Mapping[str, Any]) -> str:
    if error["type"] in ("missing", "extra_forbidden"):
        return "this key is missing" if error["type"] == "missing" else "this key is unknown"
    wanted = "Input should be an object" if error["type"] == "model_type" else error["msg"]
    return f"{wanted.replace('Input', 'this')}, not {str(error['input'])[:60]!r}"
