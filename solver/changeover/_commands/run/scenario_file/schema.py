"""The keys of a scenario file. It is a stored format: a key may be added, but never changed."""

from typing import Annotated, Any, TypeVar, get_type_hints

from pydantic import AfterValidator, BeforeValidator, Field, create_model

from changeover._core.options import RULES, Options
from changeover._core.options.declaration import Kind, declared
from changeover._core.options.reading import READING
from changeover._core.problem import MAX_TIME
from changeover._read.toml import Table, Text
from changeover._read.toml.rules import Part, RuleKeys, Several

MAX_RUNS = 1_000_000

_Value = TypeVar("_Value")


# Lowered before a run is named, so that "TOUR" and "tour" are one run.
Choice = Annotated[str, AfterValidator(lambda word: word.strip().lower())]
# TOML has no null, so false takes back what the base has set.
OrFalse = Annotated[_Value | None, BeforeValidator(lambda value: None if value is False else value)]


class Pair(Table):
    origin: Part = Field(alias="from")
    target: Part = Field(alias="to")


class Time(Pair):
    time: float = Field(ge=0, le=MAX_TIME)


class Noise(Table):
    spread: float = Field(ge=0, lt=1)
    draws: int = Field(ge=1, le=MAX_RUNS)
    seed: int | None = None


class _Changes(RuleKeys):
    """Only the keys that a table gives count; the defaults are those of `solve`."""

    changeovers: Annotated[str, Field(min_length=1)] = ""
    parts: OrFalse[Several[Part]] = None
    parts_from: Text | None = None
    parts_sheet: Part | None = None
    drop: Several[Part] = Field(default_factory=list)
    set: Several[Time] = Field(default_factory=list)
    forbid: Several[Pair] = Field(default_factory=list)
    scale: Annotated[float, Field(gt=0)] = 1
    noise: OrFalse[Noise] = None


# A case checks the values as `solve` does, so that one fault is told in one way.
_TYPES: dict[Kind, Any] = {
    Kind.FLAG: bool,
    Kind.COUNT: int,
    Kind.SECONDS: float,
    Kind.PERCENT: float,
    Kind.TEXT: str,
    Kind.WORD: Choice,
    Kind.LABEL: Part,
    Kind.TIME: str | float,
    Kind.PAIRS: Any,
}
_KEYS: dict[str, Any] = {
    name: (OrFalse[kind] if each.default is None else kind, each.default)  # type: ignore[valid-type,misc]
    for name, each in (declared(Options) | READING).items()
    if name not in RULES
    for kind in [_TYPES[each.kind]]
}
Settings: Any = create_model("Settings", __base__=_Changes, **_KEYS)


def _lists() -> dict[str, Any]:
    kinds = get_type_hints(_Changes, include_extras=True) | {k: v[0] for k, v in _KEYS.items()}
    return {
        key: (list.__class_getitem__(kinds[key]), Field(None, min_length=1))
        for key in Settings.model_fields
    }


Sweep: Any = create_model("Sweep", __base__=Table, **_lists())


class Scenario(Settings):  # type: ignore[misc]
    sweep: Sweep = None


class ScenarioFile(Table):
    base: Scenario
    scenarios: dict[str, Scenario] = Field(default_factory=dict)
