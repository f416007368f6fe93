import pytest

from logger.record.journal.entries import PilePlan
from logger.record.operations import driving, piles
from tests.dashboard.driver import BY_HAND
from tests.sites import open_site


@pytest.fixture(autouse=True)
def full_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm-256color")
    monkeypatch.delenv("NO_COLOR", raising=False)


@pytest.fixture
def by_hand(tmp_path):
    """A site with no gauge."""
    with open_site(tmp_path, BY_HAND) as opened:
        yield opened


@pytest.fixture
def planned(record):
    """Nine piles, three to a row."""
    plans = {
        driving.own_key(record, f"P{n + 1}"): PilePlan(
            pile_type="c35", x=n % 3 * 2.0, y=n // 3 * 2.0
        )
        for n in range(9)
    }
    piles.plan(record, plans)
    return record
