"""The logger `changeover`, on which a solve tells of each better plan or bound.

Its records have the level INFO, so Python's default settings show none of them.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

LOGGER = logging.getLogger("changeover")


@contextmanager
def showing_log(wanted: bool, handler: logging.Handler | None = None) -> Iterator[None]:
    """If `wanted`, send the records of this block to the handler, by default standard error."""
    if not wanted:
        yield
        return
    handler, level = handler or logging.StreamHandler(), LOGGER.level
    LOGGER.addHandler(handler)
    LOGGER.setLevel(min(LOGGER.getEffectiveLevel(), logging.INFO))
    try:
        yield
    finally:
        LOGGER.removeHandler(handler)
        LOGGER.setLevel(level)
