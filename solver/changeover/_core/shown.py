"""How a result shows itself at a prompt and in a notebook."""


class Shown:
    """The top of its report stands for its `repr`. A dataclass needs `repr=False` to keep that."""

    def __repr__(self) -> str:
        from changeover._present.notebook import short_text

        return short_text(self)

    def _repr_html_(self) -> str:
        from changeover._present.notebook import short_html

        return short_html(self)
