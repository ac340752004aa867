import pytest

from explorer.core import Forest, History
from explorer.core.strings import ENGINES


@pytest.fixture(params=["avl", "grammar"])
def engine(request):
    """The paper's own two engines. A test of the baselines too asks for `any_engine`."""
    return request.param


@pytest.fixture(params=list(ENGINES))
def any_engine(request):
    return request.param


@pytest.fixture
def forest(engine):
    return Forest(engine, seed=1)


@pytest.fixture
def history(forest):
    return History(forest)
