"""Every option, declared once: those of solving, those of reading, and their checks."""

from changeover._core.options.declaration import flag, spelling
from changeover._core.options.solving import (
    DIAGONAL,
    HOW,
    OPTIONS,
    OUTPUT,
    RULES,
    TWO_STAGE,
    WATCHING,
    WHAT,
    Hook,
    Options,
    RuleList,
    offered,
)

__all__ = [
    "DIAGONAL",
    "HOW",
    "OPTIONS",
    "OUTPUT",
    "RULES",
    "TWO_STAGE",
    "WATCHING",
    "WHAT",
    "Hook",
    "Options",
    "RuleList",
    "flag",
    "offered",
    "spelling",
]
