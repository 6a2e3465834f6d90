"""`solve`: the best path, tour, cycle and campaign."""

from changeover._core.options import OPTIONS

__all__ = ["OPTIONS"]
