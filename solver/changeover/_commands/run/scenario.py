"""One table of a scenario file: its keys, and the variants that its sweep makes of it.

The keys are a stored format: one may be added, but never changed. Most are made from the
declarations of the options of `solve`, so a new option is a new key.

A variant is one crossing of the values that the table sweeps. A pattern such as "lines/*.csv"
counts as a sweep over the files that it matches.
"""

import glob
import math
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Annotated, Any, get_type_hints

from pydantic import AfterValidator, BeforeValidator, Field, WrapValidator, create_model

from changeover._commands.run.folder import in_run_folder
from changeover._core.errors import InputError
from changeover._core.options import RULES, Options
from changeover._core.options.declaration import Kind, Option, declared
from changeover._core.options.reading import READING
from changeover._core.problem import MAX_TIME, Problem
from changeover._core.text import plain
from changeover._read.toml_file import TomlFile
from changeover._read.toml_keys import Part, RuleKeys, Several, Table, Text, dotted, shown

# A slip in a sweep can ask for billions. These many are still validated within minutes.
MAX_CASES = 100_000  # crossings of one scenario
MAX_RUNS = 1_000_000  # in the whole file, with the draws of noise

LISTS = ("drop", "set", "forbid", *RULES)  # a scenario's list adds to the base's
LINE = "line"  # the key whose table is laid over a line file's own keys

Label = str | float  # a swept value, as it stands in a scenario's name and in the tables

# Lowered before a run is named, so that "TOUR" and "tour" are one run.
Choice = Annotated[str, AfterValidator(lambda word: word.strip().lower())]


class Pair(Table):
    origin: Part = Field(alias="from")
    target: Part = Field(alias="to")

    def __str__(self) -> str:
        return f"{self.origin}>{self.target}"


class Time(Pair):
    time: float = Field(ge=0, le=MAX_TIME)

    def __str__(self) -> str:
        return f"{super().__str__()}:{_label(self.time)}"


class Noise(Table):
    spread: float = Field(ge=0, lt=1)
    draws: int = Field(ge=1, le=MAX_RUNS)
    seed: int | None = None

    def __str__(self) -> str:
        seed = "" if self.seed is None else f"#{self.seed}"
        return f"{_label(self.spread)}x{self.draws}{seed}"


def _path_or_matrix(value: object, as_path: Any) -> object:
    """In a dictionary, a `Problem`, a DataFrame or an array may stand for the file."""
    in_memory = isinstance(value, Problem) or hasattr(value, "shape")
    return value if in_memory else as_path(value)


# The type of the key for each kind of option. The values are checked later, as `solve` checks them.
_TYPES: dict[Kind, Any] = {
    Kind.FLAG: bool,
    Kind.COUNT: int,
    Kind.SECONDS: float,
    Kind.PERCENT: float,
    Kind.TEXT: str,
    Kind.WORD: Choice,
    Kind.LABEL: Part,
    Kind.TIME: Choice | float,
    Kind.PAIRS: Any,
}


def _or_false(kind: Any) -> Any:
    """TOML has no null, so false stands for None, which takes back what the base has set."""
    return Annotated[kind | None, BeforeValidator(lambda value: None if value is False else value)]


def _type_of(option: Option) -> Any:
    kind = _TYPES[option.kind]
    return _or_false(kind) if option.default is None else kind


# Every key that the base or a scenario may give, with the type of its value.
KEYS: dict[str, Any] = {
    "changeovers": Text,
    LINE: _or_false(dict[str, Any]),
    "parts": _or_false(Several[Part]),
    "parts_from": _or_false(Text),
    "parts_sheet": _or_false(Part),
    "drop": _or_false(Several[Part]),
    "set": _or_false(Several[Time]),
    "forbid": _or_false(Several[Pair]),
    "scale": _or_false(Annotated[float, Field(gt=0)]),
    "noise": _or_false(Noise),
    **{key: _or_false(get_type_hints(RuleKeys, include_extras=True)[key]) for key in RULES},
    **{
        key: _type_of(option)
        for key, option in (declared(Options) | READING).items()
        if key not in RULES
    },
}


def _table_of(name: str, types: Mapping[str, Any]) -> Any:
    """The model of a table in which each of these keys may be left out."""
    fields: dict[str, Any] = {key: (kind, None) for key, kind in types.items()}
    return create_model(name, __base__=Table, **fields)


def _one_or_more(kind: Any) -> Any:
    return Annotated[Several[kind], Field(min_length=1)]


Sweep = _table_of("Sweep", {key: _one_or_more(kind) for key, kind in KEYS.items()})
Scenario = _table_of(
    "Scenario",
    KEYS | {"changeovers": Annotated[Text, WrapValidator(_path_or_matrix)], "sweep": Sweep},
)


class ScenarioFile(Table):
    base: Scenario  # type: ignore[valid-type]
    scenarios: dict[str, Scenario] = Field(default_factory=dict)  # type: ignore[valid-type]


def without_line_keys(table: object) -> object:
    """A table for the models above. They leave each `line.KEY` to the reader of line files."""
    if not isinstance(table, dict):
        return table
    rest = {key: value for key, value in table.items() if not _is_line_key(key, value)}
    if "sweep" in rest:
        rest["sweep"] = without_line_keys(rest["sweep"])
    return rest


def _is_line_key(key: str, value: object) -> bool:
    return key.startswith(f"{LINE}.") or (key == LINE and isinstance(value, dict))


def _line_keys(key: str, value: object) -> Iterator[tuple[str, object]]:
    """Each value under its whole dotted key, whether that was typed in quotes or as tables."""
    if isinstance(value, dict):
        for inner, each in value.items():
            yield from _line_keys(f"{key}.{dotted(inner)}", each)
    else:
        yield dotted(*_steps(key)), value


def _steps(key: str) -> list[str]:
    """The names in a dotted key. One that holds a dot stands in quotes, as in TOML."""
    steps = []
    for quoted, bare in re.findall(r"""\s*("(?:[^"\\]|\\.)*"|'[^']*')\s*|([^.]+)""", key):
        try:
            steps.append(tomllib.loads(f"name = {quoted}")["name"] if quoted else bare.strip())
        except tomllib.TOMLDecodeError:
            raise InputError(f"{shown(key)} is not a dotted key.") from None
    return steps


def line_changes(given: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Each `line.KEY` among these keys as the tables that it stands for, below `line`."""
    changes = []
    for key, value in given.items():
        if key.startswith(f"{LINE}."):
            change = value
            for step in reversed(_steps(key)[1:]):
                change = {step: change}
            changes.append(change)
    return changes


@dataclass(frozen=True)
class Variant:
    """A table with one value chosen for each key that it sweeps."""

    given: dict[str, Any]  # by key; those of a line file by their whole dotted key
    taken_back: frozenset[str]  # the keys that are false, so that the base's values do not count
    swept: dict[str, Label]


def variants(table: Any, typed: Mapping[str, Any], file: TomlFile) -> list[Variant]:
    """The crossings of a validated table, in the order of its keys as `typed`.

    The last key varies fastest.
    """
    own = _values(table, typed)
    own.pop("sweep", None)
    axes = _values(table.sweep, typed.get("sweep", {}))
    axes = {key: each if isinstance(each, list) else [each] for key, each in axes.items()}
    faults = [f"{key} has no value to sweep." for key, values in axes.items() if not values]
    faults += [
        f"{key} is both given and swept. Keep one."
        for key in axes
        if key in own and key not in LISTS
    ]
    if faults:
        raise InputError(*faults)
    if "changeovers" in axes:
        axes["changeovers"] = [name for each in axes["changeovers"] for name in _files(each, file)]
    elif isinstance(name := own.get("changeovers"), str) and _is_pattern(name, file):
        axes = {"changeovers": _files(own.pop("changeovers"), file), **axes}
    if (n := math.prod(map(len, axes.values()))) > MAX_CASES:
        raise InputError(f"the sweep has {n:,} crossings, and the limit is {MAX_CASES:,}.")
    crossings = product(*axes.values())
    return [_variant(own, dict(zip(axes, values, strict=True))) for values in crossings]


def _values(table: Any, typed: Mapping[str, Any]) -> dict[str, Any]:
    """The keys that were typed, in their order, each with its validated value."""
    values: dict[str, Any] = {}
    for key, value in typed.items():
        if not _is_line_key(key, value):
            values[key] = getattr(table, key)
            continue
        for whole_key, each in _line_keys(key, value):
            if whole_key in values or whole_key == LINE:
                raise InputError(f"{shown(key)} must name a key of the line file, and only once.")
            values[whole_key] = each
    return values


def _variant(own: Mapping[str, Any], chosen: Mapping[str, Any]) -> Variant:
    """A table's own keys with the chosen ones. A swept list adds to the table's own list."""
    given = {**own, **chosen}
    taken_back = {key for keys in (own, chosen) for key, value in keys.items() if value is None}
    for key in LISTS:
        if own.get(key) and chosen.get(key) is not None:
            given[key] = own[key] + chosen[key]
    if isinstance(given.get(LINE), dict):  # whole tables were swept
        given |= _line_keys(LINE, given.pop(LINE))
    # `parts = false` stays among the keys: it asks for all the parts, whatever the base drops.
    given = {key: value for key, value in given.items() if value is not None or key == "parts"}
    labels = {key: _label(_spelt(key, value)) for key, value in chosen.items()}
    return Variant(given, frozenset(taken_back), labels)


def named(name: str, swept: dict[str, Label]) -> str:
    """As in `crew[scale=0.8, drop=E+F]`."""
    values = ", ".join(f"{key}={value}" for key, value in swept.items())
    return f"{name}[{values}]" if swept else name


def _spelt(key: str, value: Any) -> object:
    """A rule as one word: A<B&C puts A before B and C, and A&B keeps the two together."""
    if key not in ("before", "together") or value is None:
        return value
    steps = [[step if isinstance(step, str) else "&".join(step) for step in rule] for rule in value]
    return [("<" if key == "before" else "&").join(rule) for rule in steps]


def _label(value: object) -> Label:
    """A swept value in a few characters. A number stays one, so that its column can be sorted."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return (plain(value) or 0) if math.isfinite(value) else str(value)
    if isinstance(value, dict):
        value = [f"{key}:{_label(each)}" for key, each in value.items()]
    if isinstance(value, list):
        return "+".join(str(_label(each)) for each in value) or "none"
    return "none" if value is None else str(value)


def _is_pattern(name: str, file: TomlFile) -> bool:
    """A name with wildcards is a pattern, unless a file has that very name."""
    try:
        return bool(re.search(r"[*?\[]", name)) and not file.resolve(name).is_file()
    except OSError:
        return True


def _files(name: str, file: TomlFile) -> list[str]:
    """The file of this name, or those that match it, relative to the scenario file."""
    if not _is_pattern(name, file):
        return [name]
    root = file.folder
    matches = glob.glob(name.replace("\\", "/"), root_dir=root, recursive=True)  # noqa: PTH207
    names = sorted(Path(match).as_posix() for match in matches if _is_input(root / match, file))
    if not names:
        raise InputError(f"changeovers: no file in {root.absolute()} matches {name!r}.")
    return names


def _is_input(path: Path, file: TomlFile) -> bool:
    """Not Excel's mark of an open workbook, a file that `run` wrote, or the scenario file."""
    if not path.is_file() or path.name.startswith("~$") or in_run_folder(path):
        return False
    return file.path is None or not path.samefile(file.path)
