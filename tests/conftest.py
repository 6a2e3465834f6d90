import os
import signal
from pathlib import Path

import pytest
from typer.testing import CliRunner

from changeover import InputError
from changeover._commands.app import app
from changeover._solvers import milp

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_works():
    """A test run started in the background inherits a Ctrl-C that is ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def homag():
    return ROOT / "data" / "homag.csv"


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party and large matrices, which the project does not ship."""
    folder = os.environ.get("CHANGEOVER_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("CHANGEOVER_TEST_DATA does not name the folder of outside test matrices")
    return Path(folder)


@pytest.fixture
def cli():
    """Run the command in this process; an unexpected exception fails the test."""

    def run(*arguments, stdin=None):
        return CliRunner().invoke(app, list(map(str, arguments)), stdin, catch_exceptions=False)

    return run


@pytest.fixture(params=["highs", "cbc", "glpk"])
def solver(request):
    try:
        milp.require(request.param)
    except InputError:
        pytest.skip(f"{request.param} is not installed")
    return request.param
