"""How a result shows itself at a prompt and in a notebook, and comes back from a pickle.

A result shows as the top of its report, and reports are written many layers above this one. So
this module only names what it needs: a function from a result to a `Preview`. The package's
`__init__`, which stands above every layer, supplies that function through `preview_with`. Python
runs it before any class of the package can be imported or unpickled.
"""

from collections.abc import Callable, Sequence
from dataclasses import MISSING, dataclass
from html import escape
from typing import Any, ClassVar


@dataclass(frozen=True)
class Preview:
    """A title, a few sentences, and a few rows that each have a name and a text."""

    title: str
    sentences: Sequence[str] = ()
    rows: Sequence[tuple[str, str]] = ()

    def as_text(self) -> str:
        rows = [f"  {name}: {text}" for name, text in self.rows]
        return "\n".join([self.title, *self.sentences, *rows])

    def as_html(self) -> str:
        """A fragment without styles or scripts."""
        sentences = "".join(f"<p>{escape(text)}</p>" for text in self.sentences)
        rows = "".join(
            f"<tr><th>{escape(name)}</th><td>{escape(text)}</td></tr>" for name, text in self.rows
        )
        table = f"<table>{rows}</table>" if rows else ""
        return f"<div><strong>{escape(self.title)}</strong>{sentences}{table}</div>"


class Shown:
    """The base of the classes that users get back. A dataclass needs `repr=False` to keep this."""

    _preview_of: ClassVar[Callable[[object], Preview]]

    def __repr__(self) -> str:
        return Shown._preview_of(self).as_text()

    def _repr_html_(self) -> str:
        return Shown._preview_of(self).as_html()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A field that is newer than the pickle takes its default.

        A plain default is an attribute of the class already; one from a factory is made here.
        """
        for name, field in getattr(self, "__dataclass_fields__", {}).items():
            if field.default_factory is not MISSING:
                vars(self)[name] = field.default_factory()
        vars(self).update(state)


def preview_with(preview_of: Callable[[object], Preview]) -> None:
    """Name the function that makes the preview of any `Shown` object."""
    Shown._preview_of = preview_of
