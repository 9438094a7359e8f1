import pytest

from tests.support.experiment import Experiment, add_history


@pytest.fixture
def empty(database, connection):
    return Experiment(database, connection)


@pytest.fixture
async def experiment(empty):
    await add_history(empty.connection)
    return empty
