"""What all parts of a running dashboard share."""

from logger.dashboard.theme import Look
from logger.presentation.live.banner import Status
from logger.presentation.live.feed import Contents, Feed, Piles, Snapshot
from logger.presentation.live.state import live_state
from logger.words import Words


class Session:
    def __init__(self, feed: Feed, look: Look) -> None:
        self.feed = feed
        self.record = feed.record
        self.look = look
        self.name = ""  # the one that was typed last
        self.live = live_state(feed, look.words)

    def update(self) -> None:
        self.live = live_state(self.feed, self.words)

    @property
    def words(self) -> Words:
        return self.look.words

    @property
    def status(self) -> Status:
        return self.live.status

    @property
    def snapshot(self) -> Snapshot:
        return self.live.snapshot

    @property
    def contents(self) -> Contents:
        return self.live.contents

    @property
    def piles(self) -> Piles:
        return self.contents.piles or {}

    @property
    def office(self) -> bool:
        return self.live.office
