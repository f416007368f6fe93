import pytest

from logger.cli.demo.broker import EmbeddedBroker
from tests.sync.parts import open_office, open_rig


@pytest.fixture
def site(tmp_path):
    with open_rig(tmp_path / "site") as record:
        yield record


@pytest.fixture
def office(tmp_path):
    with open_office(tmp_path / "office") as record:
        yield record


@pytest.fixture
def broker():
    with EmbeddedBroker() as running:
        yield running
