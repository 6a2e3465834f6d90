"""One table of the file as its variants: every crossing of its sweep and its file pattern."""

import glob
import math
import re
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from changeover._commands.run.folder import in_run_folder
from changeover._commands.run.scenario_file.schema import Noise, Pair, Scenario, Time
from changeover._core.errors import InputError
from changeover._core.options import RULES
from changeover._core.text import plain
from changeover._read.toml import TomlFile

ADDED_UP = ("drop", "set", "forbid", *RULES)
MAX_CASES = 100_000

Label = str | float


@dataclass(frozen=True)
class Variant:
    """The keys that are given, and a label for each of those that vary."""

    given: dict[str, Any]
    swept: dict[str, Label]


def variants(table: Scenario, typed: dict[str, Any], file: TomlFile) -> list[Variant]:
    """In the order of the keys as `typed`; the last varies fastest."""
    own = {key: getattr(table, key) for key in typed if key != "sweep"}
    axes = {key: getattr(table.sweep, key) for key in typed.get("sweep", ())}
    if twice := [key for key in axes if key in own and key not in ADDED_UP]:
        raise InputError(*(f"{key} is both given and swept. Keep one." for key in twice))
    if "changeovers" in axes:
        axes["changeovers"] = [name for each in axes["changeovers"] for name in _files(each, file)]
    elif "changeovers" in own and _is_pattern(own["changeovers"], file):
        axes = {"changeovers": _files(own.pop("changeovers"), file), **axes}
    if (n := math.prod(map(len, axes.values()))) > MAX_CASES:
        raise InputError(f"the sweep has {n:,} crossings, and the limit is {MAX_CASES:,}.")
    found = []
    for values in product(*axes.values()):
        chosen = dict(zip(axes, values, strict=True))
        added = {key: own[key] + chosen[key] for key in ADDED_UP if key in own and key in chosen}
        labels = {key: _label(_spelt(key, value)) for key, value in chosen.items()}
        found.append(Variant(own | chosen | added, labels))
    return found


def named(name: str, swept: dict[str, Label]) -> str:
    """As in `crew[scale=0.8, drop=E+F]`."""
    values = ", ".join(f"{key}={value}" for key, value in swept.items())
    return f"{name}[{values}]" if swept else name


def _spelt(key: str, value: Any) -> object:
    """A rule as one word: A<B&C puts A before B and C, and A&B keeps the two together."""
    if key not in ("before", "together"):
        return value
    steps = [[step if isinstance(step, str) else "&".join(step) for step in rule] for rule in value]
    return [("<" if key == "before" else "&").join(rule) for rule in steps]


def _label(value: object) -> Label:
    match value:
        case None | []:
            return "none"
        case bool():
            return str(value).lower()
        case int() | float():
            return plain(value) or 0
        case list():
            return "+".join(str(_label(each)) for each in value)
        case dict():
            return "+".join(f"{key}:{_label(each)}" for key, each in value.items())
        case Time():
            return f"{value.origin}>{value.target}:{_label(value.time)}"
        case Pair():
            return f"{value.origin}>{value.target}"
        case Noise():
            seed = "" if value.seed is None else f"#{value.seed}"
            return f"{_label(value.spread)}x{value.draws}{seed}"
    return str(value)


def _is_pattern(name: str, file: TomlFile) -> bool:
    try:
        return bool(re.search(r"[*?\[]", name)) and not file.resolve(name).is_file()
    except OSError:
        return True


def _files(name: str, file: TomlFile) -> list[str]:
    if not _is_pattern(name, file):
        return [name]
    root = file.path.parent
    matches = glob.glob(name.replace("\\", "/"), root_dir=root, recursive=True)  # noqa: PTH207
    names = sorted(Path(match).as_posix() for match in matches if _is_input(root / match, file))
    if not names:
        raise InputError(f"changeovers: no file in {root.absolute()} matches {name!r}.")
    return names


def _is_input(path: Path, file: TomlFile) -> bool:
    """Not Excel's mark of an open workbook, nor what an earlier command wrote."""
    mark = path.name.startswith("~$")
    return path.is_file() and not (mark or path.samefile(file.path) or in_run_folder(path))
