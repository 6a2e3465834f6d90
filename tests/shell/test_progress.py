import io
import sys

import pytest

from changeover._shell import progress

WAY_OUT = "Ctrl-C stops and keeps the best plan"


def shown(monkeypatch, *, term, is_terminal=True):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setenv("TERM", term)
    with progress.status_lines() as show:
        show("first")
        show("cycle    best 7")
    return stream.getvalue()


@pytest.fixture(autouse=True)
def no_override(monkeypatch):
    for name in ("TTY_COMPATIBLE", "TTY_INTERACTIVE", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)


def test_a_terminal_is_told_the_way_out_above_the_latest_state(monkeypatch):
    assert WAY_OUT in (text := shown(monkeypatch, term="xterm"))
    assert "cycle    best 7" in text


def test_one_that_cannot_be_redrawn_is_told_once_after_a_while_and_a_file_never(monkeypatch):
    monkeypatch.setattr(progress, "_PATIENCE", float("inf"))
    assert not shown(monkeypatch, term="dumb")
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    assert shown(monkeypatch, term="dumb").count(WAY_OUT) == 1
    assert not shown(monkeypatch, term="xterm", is_terminal=False)
