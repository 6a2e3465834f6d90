# FORWARD
from changeover._search.pairs import BackEnd

__all__ = ["BackEnd"]
