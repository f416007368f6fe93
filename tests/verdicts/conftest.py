import pytest

from tests.verdicts.job import Place, office_settings, rig_settings


def _verified_afterwards(config):
    place = Place(config)
    yield place
    if any(config.parent.glob("*.db")):
        place.run("verify")


@pytest.fixture
def rig(tmp_path):
    yield from _verified_afterwards(rig_settings(tmp_path / "rig-1", "rig-1"))


@pytest.fixture
def other_rig(tmp_path):
    yield from _verified_afterwards(rig_settings(tmp_path / "rig-2", "rig-2"))


@pytest.fixture
def office(tmp_path):
    yield from _verified_afterwards(office_settings(tmp_path / "office"))
