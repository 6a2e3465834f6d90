import pytest

from changeover import InputError
from changeover._stages import milp


@pytest.fixture(params=["highs", "cbc", "glpk"])
def solver(request):
    try:
        milp.require(request.param)
    except InputError:
        pytest.skip(f"{request.param} is not installed")
    return request.param
