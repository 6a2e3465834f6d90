"""From `before`, `together` and `no_joint`, as users give them, to rules on a problem's parts.

Each of the three is a list of rules, or a single one. A rule is a list of names, or one line of
them as CSV, which is how a flag gives it. In `before`, a step of the rule may itself be a list.
"""

from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as Unordered
from dataclasses import replace

from changeover._core.errors import Fault, InputError, clipped, faults_of
from changeover._core.options import flag
from changeover._core.problem import positions
from changeover._core.rules.stated import Chain, Group, Rules


def rules_given(
    parts: Sequence[str], before: object = None, together: object = None, no_joint: object = None
) -> Rules:
    """The rules with each name spelt as in `parts`. All faults are raised together."""
    reader = _RuleReader(parts)
    chains = [reader.chain(rule) for rule in _as_list(before)]
    groups = [reader.group(rule) for rule in _as_list(together)]
    barred = [part for line in _as_list(no_joint) for part in reader.names(line, "no_joint")]
    if reader.faults:
        raise InputError(*dict.fromkeys(reader.faults))
    return Rules(tuple(chains), tuple(groups), tuple(barred))


def _is_list(given: object) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping)


def _as_list(given: object) -> list[object]:
    """A list as it is, nothing for None, and any other value as a list of one."""
    if isinstance(given, Iterable) and _is_list(given):
        return list(given)
    return [] if given is None else [given]


class _RuleReader:
    """Finds the parts that rules name. It notes each fault and goes on, so that all are told."""

    def __init__(self, parts: Sequence[str]) -> None:
        self._parts, self._known = parts, set(parts)
        self.faults: list[Fault] = []

    def names(self, given: object, option: str) -> Group:
        """The parts in a list, or in a line of text."""
        names = given if isinstance(given, str) else [str(name) for name in _as_list(given)]
        if not isinstance(names, str) and self._known.issuperset(names):
            return tuple(names)
        try:
            return tuple(self._parts[at] for at in positions(self._parts, names, flag(option)))
        except InputError as error:
            self.faults += [replace(fault, option=option) for fault in faults_of(error)]
            return ()

    def group(self, given: object) -> Group:
        """One rule of `together`. A list of one part is harmless; a lone name is a slip."""
        faults_before = len(self.faults)
        group = self.names(given, "together")
        if len(group) < 2 and len(self.faults) == faults_before and not _is_list(given):
            self._too_short("together", given)
        return group

    def chain(self, given: object) -> Chain:
        """One rule of `before`: its steps in order, each a group of parts."""
        faults_before = len(self.faults)
        if isinstance(given, Unordered):
            self._note("before", "a set has no order. Give the parts as a list.")
        if isinstance(given, str):
            chain: Chain = tuple((part,) for part in self.names(given, "before"))
        else:
            chain = tuple(self.names(_as_list(step), "before") for step in _as_list(given))
        if len(chain) < 2 and len(self.faults) == faults_before:
            self._too_short("before", given)
        return chain

    def _too_short(self, option: str, given: object) -> None:
        self._note(
            option,
            f"{clipped(repr(given), 100)} is no rule, which takes two parts or more, as in "
            f'--{option} A,B or {option}=[["A", "B"]].',
        )

    def _note(self, option: str, cause: str) -> None:
        self.faults.append(Fault(cause, place=flag(option), option=option))
