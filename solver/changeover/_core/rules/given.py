"""From `before`, `together` and `no_joint`, as users give them, to rules on a problem's parts."""

from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as Unordered

from changeover._core.errors import InputError, clipped
from changeover._core.problem import positions
from changeover._core.rules.stated import Chain, Group, Rules


def rules_given(
    parts: Sequence[str], before: object = None, together: object = None, no_joint: object = None
) -> Rules:
    """A rule is a list of names, or one line of them as CSV. All faults are raised together."""
    names = _Names(parts)
    chains = [names.chain(rule) for rule in names.each(before)]
    groups = [names.group(rule) for rule in names.each(together)]
    alone = [names.line(line, "--no-joint") for line in names.each(no_joint)]
    if names.faults:
        raise InputError(*dict.fromkeys(names.faults))
    return Rules(tuple(chains), tuple(groups), tuple(part for line in alone for part in line))


def _is_list(given: object) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping)


class _Names:
    """Finds the parts that are named, and notes each fault."""

    def __init__(self, parts: Sequence[str]) -> None:
        self._parts, self._known = parts, set(parts)
        self.faults: list[str] = []

    def each(self, given: object) -> list[object]:
        if isinstance(given, Iterable) and _is_list(given):
            return list(given)
        return [] if given is None else [given]

    def line(self, given: object, flag: str) -> Group:
        """The parts in a list, or in a line of text."""
        names = given if isinstance(given, str) else [str(name) for name in self.each(given)]
        if not isinstance(names, str) and self._known.issuperset(names):
            return tuple(names)
        try:
            return tuple(self._parts[at] for at in positions(self._parts, names, flag))
        except InputError as error:
            self.faults += error.faults
            return ()

    def group(self, given: object) -> Group:
        known = len(self.faults)
        group = self.line(given, "--together")
        if len(group) < 2 and len(self.faults) == known and not _is_list(given):
            self._too_short("--together", given)
        return group

    def chain(self, given: object) -> Chain:
        known = len(self.faults)
        if isinstance(given, Unordered):
            self.faults.append("--before: a set has no order. Give the parts as a list.")
        if isinstance(given, str):
            chain: Chain = tuple((part,) for part in self.line(given, "--before"))
        else:
            steps = self.each(given)
            chain = tuple(self.line(self.each(step), "--before") for step in steps)
        if len(chain) < 2 and len(self.faults) == known:
            self._too_short("--before", given)
        return chain

    def _too_short(self, flag: str, given: object) -> None:
        self.faults.append(
            f"{flag}: {clipped(repr(given), 100)} is no rule, which takes two parts or more, as in "
            f'{flag} A,B or {flag[2:]}=[["A", "B"]].'
        )
