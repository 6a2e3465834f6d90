# FORWARD
from changeover._core.exact import gap, meant

__all__ = ["gap", "meant"]
