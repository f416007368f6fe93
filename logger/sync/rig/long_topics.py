"""Finds out whether the broker hangs up on a long topic, which MQTT gives it no way to say."""

import hashlib
import logging

from logger.sync.protocol import topics
from logger.sync.protocol.topics import RigKey

log = logging.getLogger(__name__)

# One lost connection may be the radio's doing.
_HANG_UPS = 3


class LongTopics:
    """Outlasts the connections. A pile keeps its full topic unless the broker will not have it."""

    def __init__(self) -> None:
        self._unconfirmed = False
        self._taken = False
        self._hang_ups = 0

    def pile_topic(self, rig: RigKey, pile: str) -> str:
        """The topic for a summary that is about to be sent."""
        topic = rig.topic(topics.PILES, pile)
        if not topics.is_long(topic):
            return topic
        if self._hang_ups < _HANG_UPS:
            self._unconfirmed = True
            return topic
        return rig.topic(topics.PILES, "~" + hashlib.sha256(pile.encode()).hexdigest()[:16])

    def note_all_confirmed(self) -> None:
        self._taken |= self._unconfirmed
        self._unconfirmed = False

    def note_connection_ended(self) -> None:
        if self._unconfirmed and not self._taken:
            self._hang_ups += 1
            if self._hang_ups == _HANG_UPS:
                log.warning(
                    "The broker hangs up on topics of over %d bytes, so the summaries of "
                    "piles with long names get short topics. See docs/mqtt.md",
                    topics.LONGEST_EVERYWHERE,
                )
        self._unconfirmed = False
