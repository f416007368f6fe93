import pytest

from tests.exchange.exports.records import varied_site
from tests.web.parts import web_view


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """Shared, so only to be read."""
    rig = varied_site(tmp_path_factory.mktemp("varied"))
    with rig.record:
        yield rig


@pytest.fixture(scope="module")
def web(site):
    with web_view(site.config) as served:
        yield served
