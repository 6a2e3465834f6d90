# FORWARD
from changeover._commands.tables.result import implied_result

__all__ = ["implied_result"]
