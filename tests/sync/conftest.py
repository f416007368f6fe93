import pytest

from logger.cli.demo.broker import EmbeddedBroker
from tests.sync.parts import open_office, open_rig
from tests.sync.planned_job import Job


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


@pytest.fixture
def job(tmp_path):
    job = Job(tmp_path)
    job.plan("P1,c35,1500", "P2,c35,1500", "P3,c35,1500")
    job.carry(job.one, job.two)
    return job
