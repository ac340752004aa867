import pytest

from explorer.core import Forest, History
from explorer.core.strings import ENGINES


@pytest.fixture(params=list(ENGINES))
def engine(request):
    return request.param


@pytest.fixture
def forest(engine):
    return Forest(engine, seed=1)


@pytest.fixture
def history(forest):
    return History(forest)
