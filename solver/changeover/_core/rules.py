"""Sequencing rules as users state them, by the parts' names."""

from dataclasses import dataclass

Group = tuple[str, ...]


@dataclass(frozen=True)
class Rules:
    """In a chain of `before`, every part of a group comes before every part of the next group."""

    before: tuple[tuple[Group, ...], ...] = ()
    together: tuple[Group, ...] = ()
    no_joint: Group = ()

    def __bool__(self) -> bool:
        return bool(self.before or self.together or self.no_joint)
