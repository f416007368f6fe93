"""All that a live screen shows at one moment. This is where a front end begins:

feed = Feed(record)
feed.start()  # or feed.poll() before each look
live = live_state(feed, record.words())
"""

from dataclasses import dataclass
from datetime import UTC, datetime

from logger.presentation.live.banner import Status, status_of
from logger.presentation.live.feed import Contents, Feed, Snapshot
from logger.record.models.summaries import PileState, PileSummary
from logger.settings import Settings
from logger.words import Words


@dataclass(frozen=True)
class LiveState:
    settings: Settings
    words: Words
    snapshot: Snapshot
    status: Status
    now: datetime

    @property
    def contents(self) -> Contents:
        return self.snapshot.contents

    @property
    def office(self) -> bool:
        return self.settings.rig is None

    @property
    def gauged(self) -> bool:
        return _is_gauged(self.settings)

    @property
    def simulated(self) -> bool:
        return self.contents.simulated or any(gauge.simulated for gauge in self.settings.gauges)

    def next_pile(self) -> PileSummary | None:
        """The first pile without blows after the one that was driven last, round the plan."""
        project, last = self.settings.site()[0].id, self.contents.last_drive
        piles = [pile for pile in (self.contents.piles or {}).values() if pile.project == project]
        after = next((i for i, pile in enumerate(piles, 1) if last and pile.key == last.key), 0)
        waiting = (PileState.PLANNED, PileState.FINISHED)
        for pile in (*piles[after:], *piles[:after]):
            if pile.plan and pile.state in waiting and not pile.blow_count:
                return pile
        return None


def live_state(feed: Feed, words: Words) -> LiveState:
    """Judges the feed's latest snapshot now. Never keep the result: it does not grow stale."""
    snapshot, record = feed.latest, feed.record
    status = status_of(snapshot, feed.clock(), words, gauged=_is_gauged(record.settings))
    now = datetime.fromtimestamp(record.clock(), UTC)
    return LiveState(record.settings, words, snapshot, status, now)


def _is_gauged(settings: Settings) -> bool:
    return bool(settings.gauges) and settings.rig is not None
