"""The keys of a scenario file. It is a stored format: a key may be added, but never changed."""

from typing import Annotated, Any, TypeVar, get_type_hints

from pydantic import AfterValidator, BeforeValidator, Field, create_model

from changeover._core.problem import MAX_TIME
from changeover._read.toml import Table

MAX_RUNS = 1_000_000

_Value = TypeVar("_Value")


def _label(value: object) -> object:
    """Parts without names are numbered, and nobody quotes a number."""
    return str(value) if type(value) is int else value


Part = Annotated[str, BeforeValidator(_label)]
# Lowered before a run is named, so that "TOUR" and "tour" are one run.
Choice = Annotated[str, AfterValidator(lambda word: word.strip().lower())]
# TOML has no null, so false takes back what the base has set.
OrFalse = Annotated[_Value | None, BeforeValidator(lambda value: None if value is False else value)]
Several = Annotated[
    list[_Value], BeforeValidator(lambda value: value if isinstance(value, list) else [value])
]


class Pair(Table):
    origin: Part = Field(alias="from")
    target: Part = Field(alias="to")


class Time(Pair):
    time: float = Field(ge=0, le=MAX_TIME)


class Noise(Table):
    spread: float = Field(ge=0, lt=1)
    draws: int = Field(ge=1, le=MAX_RUNS)
    seed: int | None = None


class Settings(Table):
    """Only the keys that a table gives count; the defaults are those of `solve`."""

    changeovers: Annotated[str, Field(min_length=1)] = ""
    parts: OrFalse[Several[Part]] = None
    drop: Several[Part] = Field(default_factory=list)
    set: Several[Time] = Field(default_factory=list)
    forbid: Several[Pair] = Field(default_factory=list)
    scale: Annotated[float, Field(gt=0)] = 1
    noise: OrFalse[Noise] = None

    mode: Choice = "all"
    start: OrFalse[Part] = None
    end: OrFalse[Part] = None
    series: OrFalse[int] = None
    max_series: OrFalse[int] = None
    campaign: OrFalse[int] = None
    set_for: OrFalse[Part] = None
    method: Choice = "milp"
    all_pairs: bool = False
    formulation: OrFalse[Choice] = None
    solver: OrFalse[Choice] = None
    check: Choice = "auto"
    time_limit: OrFalse[float] = None
    workers: int = 1

    blank: OrFalse[str | float] = None
    sheet: OrFalse[Part] = None
    encoding: OrFalse[str] = None
    transpose: bool = False
    unit: OrFalse[str] = None
    column: OrFalse[Part] = None
    layout: OrFalse[Choice] = None
    decimal: OrFalse[Choice] = None


def _lists() -> dict[str, Any]:
    kinds: dict[str, Any] = get_type_hints(Settings, include_extras=True)
    return {
        key: (list.__class_getitem__(kinds[key]), Field(None, min_length=1))
        for key in Settings.model_fields
    }


Sweep: Any = create_model("Sweep", __base__=Table, **_lists())


class Scenario(Settings):
    sweep: Sweep = None


class ScenarioFile(Table):
    base: Scenario
    scenarios: dict[str, Scenario] = Field(default_factory=dict)
