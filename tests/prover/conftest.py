import pytest

from foundsym.support.host import isolated


@pytest.fixture(autouse=True)
def _inside_the_toolkit():
    with isolated():
        yield
