"""The `[rules]` of a line file, with their selectors turned into names."""

from itertools import compress
from typing import Any

from changeover._core.errors import InputError
from changeover._core.rules.stated import Group, Rules
from changeover._core.text import count
from changeover._read.line.file import LineFile
from changeover._read.line.selectors import Picker
from changeover._read.toml import Keys

_NAME_KEPT = 1_000  # the work that a name in a rule stands for, as it stays in memory


def read_rules(file: LineFile, picker: Picker) -> Rules:
    """A rule that picks too few parts to say anything is left out, with a notice."""
    stated = {key: value for key, value in file.entries("rules") if file.is_sound("rules", key)}

    def each(key: str) -> list[tuple[Keys, Any]]:
        given = stated.get(key, [])
        if isinstance(given, list):
            return [(("rules", key, k), value) for k, value in enumerate(given)]
        return [(("rules", key), given)]

    before: list[tuple[Group, ...]] = []
    for keys, chain in each("before"):
        if len(chain) < 2:
            file.fault(keys, 'two selectors or more are needed, as in before = [["A", "B"]].')
        groups = [_group(file, (*keys, k), step, picker) for k, step in enumerate(chain)]
        if len(filled := tuple(filter(None, groups))) > 1:
            before.append(filled)
    together: list[Group] = []
    for keys, selector in each("together"):
        together.append(_group(file, keys, selector, picker))
        if len(together[-1]) == 1 and isinstance(selector, str):
            file.tell(keys, 'this is one part alone. A group is a list, as in [["A", "B"]].')
    for keys, name in each("together_by"):
        with file.noting(*keys):
            together += _by_value(file, keys, name, picker)
    no_joint = (part for keys, one in each("no_joint") for part in _group(file, keys, one, picker))
    return Rules(
        tuple(dict.fromkeys(before)),
        tuple(dict.fromkeys(group for group in together if len(group) > 1)),
        tuple(dict.fromkeys(no_joint)),
    )


def _group(file: LineFile, keys: Keys, selector: object, picker: Picker) -> Group:
    """An unknown name is a fault. A value that no part has today is not."""
    with file.noting(*keys):
        group = tuple(compress(picker.parts.names, picker.pick(selector).tolist()))
        picker.spend(_NAME_KEPT * len(group) + 20 * len(picker.parts.names))
        lacks = picker.unknown(selector)
        if unknown := [lack for lack in lacks if lack.startswith("There is no part")]:
            raise InputError(*unknown)
        if lacks or not group:
            file.tell(keys, " ".join(["This picks no part."] * (not group) + lacks[:3]))
        return group
    return ()


def _by_value(file: LineFile, keys: Keys, name: str, picker: Picker) -> list[Group]:
    column, names = picker.column(name), picker.parts.names
    picker.spend(_NAME_KEPT * len(names))
    groups = [group for group in column.groups if column.items[group[0]]]
    if n_free := len(names) - sum(map(len, groups)):
        file.tell(keys, f"{count(n_free, 'part')} with no {column.name} joined no group.")
    return [tuple(names[part] for part in group) for group in groups]
