"""Every option, declared once: those of solving, those of reading, and their checks."""

from changeover._core.options.declaration import flag
from changeover._core.options.solving import (
    HOW,
    OPTIONS,
    OUTPUT,
    RULES,
    WHAT,
    Options,
    RuleList,
    offered,
)

__all__ = ["HOW", "OPTIONS", "OUTPUT", "RULES", "WHAT", "Options", "RuleList", "flag", "offered"]
