import pytest

from tests.support.client import Client


@pytest.fixture
def client():
    """A server of the test's own, not yet initialized."""
    started = Client()
    yield started
    started.close()


@pytest.fixture
def folder(tmp_path):
    """Its name needs escaping in a URI."""
    made = tmp_path.resolve() / "my prój#1"
    made.mkdir()
    return made
