"""What a plan from outside says of itself, and a saved result as such claims."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from changeover._core.errors import Fault, InputError
from changeover._core.modes import MODES
from changeover._core.result import SCHEMA, Plan, Result, Status
from changeover._read.lists.lines import Stated

# What a value should have been, by the type of pydantic's error.
_EXPECTED = {
    "model_type": "an object",
    "list_type": "a valid list",
    "string_type": "a valid string",
    "int_type": "a valid integer",
    "float_type": "a valid number",
    "finite_number": "a finite number",
    "greater_than_equal": "{ge:g} or more",
    "literal_error": "{expected}",
    "enum": "{expected}",
}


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
    saving: Stated | None = None
    optional: bool = False  # a second reading of the same series, whose faults are no news


@dataclass(frozen=True, kw_only=True)
class Saved:
    """A saved result."""

    claims: list[Claim]
    parts: list[str]
    unit: str | None = None
    constraints: dict[str, Any] = field(default_factory=dict)
    current: Claim | None = None


class _Strict(BaseModel):
    model_config = ConfigDict(strict=True, allow_inf_nan=False)


class _Plan(_Strict):
    series: list[list[str]]
    status: Status | None = None
    per_series: float | None = None
    changeover: float | None = None
    bound: float | None = None
    saving: float | None = None


class _Current(_Plan):
    mode: Literal["path", "tour", "cycle", "campaign"]


class _Constraints(_Strict, extra="forbid"):  # one that is ignored would change the optimum
    start: str | None = None
    end: str | None = None
    set_for: str | None = None
    series: Annotated[int, Field(ge=1)] | None = None
    max_series: Annotated[int, Field(ge=1)] | None = None
    campaign: Annotated[int, Field(ge=1)] | None = None
    joint_time: Annotated[float, Field(ge=0)] | Literal["diagonal"] | None = None
    own: list[str] | None = None
    before: list[list[str | list[str]]] | None = None
    together: list[list[str]] | None = None
    no_joint: list[str] | None = None


class _Result(_Strict):
    parts: Annotated[list[str], Field(min_length=1)]
    unit: str | None = None
    constraints: _Constraints = _Constraints()
    path: _Plan | None = None
    tour: _Plan | None = None
    cycle: _Plan | None = None
    campaign: _Plan | None = None
    current: _Current | None = None


def saved(given: Result | Plan | Mapping[str, Any]) -> Saved:
    """A single plan is taken as a result that names no parts and no constraints."""
    if not isinstance(given, Plan):
        return _saved_result(given.to_dict() if isinstance(given, Result) else given)
    claim = _claim(given.mode, _Plan.model_validate(given.to_dict()))
    return Saved(claims=[claim], parts=[])


def _saved_result(document: Mapping[str, Any]) -> Saved:
    """Understand the document of `solve --json`."""
    schema = document.get("schema")
    if type(schema) is int and schema > SCHEMA:
        raise InputError(
            f"This result has schema {schema}, and this version of changeover reads up to "
            f"{SCHEMA}. Install a newer one."
        )
    if "claims" in document:
        raise InputError("This is a certificate, which only verify reads, and only from a file.")
    if type(schema) is not int or schema < 1 or not any(document.get(mode) for mode in MODES):
        raise InputError(
            "This is not what solve --json saves: that has a schema number, and a path, a tour, "
            "a cycle or a campaign."
        )
    try:
        result = _Result.model_validate(dict(document))
    except ValidationError as error:
        faults = (Fault(_cause(e), ".".join(map(str, e["loc"]))) for e in error.errors())
        raise InputError(*faults) from None
    return Saved(
        claims=[_claim(mode, plan) for mode in MODES if (plan := getattr(result, mode))],
        parts=result.parts,
        unit=result.unit,
        constraints=result.constraints.model_dump(exclude_none=True),
        current=_claim(result.current.mode, result.current) if result.current else None,
    )


def _claim(mode: str, plan: _Plan) -> Claim:
    costs: dict[str, Any] = {
        name: Stated(cost)
        for name in ("changeover", "per_series", "saving")
        if (cost := getattr(plan, name)) is not None
    }
    return Claim(mode=mode, series=plan.series, status=plan.status, bound=plan.bound, **costs)


def _cause(error: Mapping[str, Any]) -> str:
    """One of pydantic's errors as a sentence about a key."""
    kind, found = error["type"], repr(str(error["input"])[:60])
    if kind in ("missing", "extra_forbidden"):
        return "this key is missing." if kind == "missing" else "this key is unknown."
    if kind in _EXPECTED:
        return f"this should be {_EXPECTED[kind].format_map(error.get('ctx', {}))}, not {found}."
    return f"{error['msg']}, but {found} was found."
