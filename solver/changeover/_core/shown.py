"""How a result shows itself at a prompt and in a notebook, and comes back from a pickle."""

from dataclasses import MISSING
from typing import Any


class Shown:
    """The top of its report stands for its `repr`. A dataclass needs `repr=False` to keep that."""

    def __repr__(self) -> str:
        from changeover._present.notebook import short_text

        return short_text(self)

    def _repr_html_(self) -> str:
        from changeover._present.notebook import short_html

        return short_html(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A field that is newer than the pickle takes its default."""
        for name, field in getattr(self, "__dataclass_fields__", {}).items():
            if field.default_factory is not MISSING:
                vars(self)[name] = field.default_factory()
        vars(self).update(state)
