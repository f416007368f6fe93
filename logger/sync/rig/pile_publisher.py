"""Keeps the broker's retained pile summaries up to date, without sending all of them again.

After the summaries, the site retains a bookmark: the revision that they have reached. A broker
that still has the bookmark has what was sent before it, and one that has forgotten has neither.
"""

import json
import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version

from logger.errors import InputError
from logger.presentation.tabular.json_documents import summary_document
from logger.record import Record
from logger.record.models.summaries import Caveat, PileSummary
from logger.record.view import View
from logger.sync.protocol import topics
from logger.sync.protocol.messages import Count, Wire, read_json
from logger.sync.protocol.topics import RigKey
from logger.sync.rig.long_topics import LongTopics
from logger.words import Words

_PAGE = 15
_LOOK_S = 0.5
# While only its figures change, the pile that is being driven is sent this often.
_FIGURES_S = 5.0


class _Bookmark(Wire):
    revision: Count
    entry: str  # the start of its hash, which a restored or replaced record does not share
    release: str


@cache
def _release() -> str:
    return version("rammlog")


def _bookmark(view: View, revision: int) -> _Bookmark:
    entry = view.entry(revision).hash.hex()[:16]
    return _Bookmark(revision=revision, entry=entry, release=_release())


class SummaryPublisher:
    """For one connection."""

    def __init__(
        self,
        record: Record,
        clock: Callable[[], float] = time.monotonic,
        long_topics: LongTopics | None = None,
    ) -> None:
        self._long_topics = long_topics or LongTopics()
        self._record = record
        self._rig = RigKey.of(record.settings)
        self._clock = clock
        self._revision = 0
        self._last_pile: str | None = None  # while more piles of that revision are to be sent
        self._look_at_s = 0.0
        self._gist: object = None
        self._sent_s = -math.inf

    def resume(self, retained_bookmark: bytes) -> None:
        with suppress(InputError), self._record.read() as view:
            bookmark = read_json(_Bookmark, retained_bookmark)
            if bookmark == _bookmark(view, bookmark.revision):
                self._revision = bookmark.revision

    def hurry(self) -> None:
        self._look_at_s, self._gist = 0.0, None

    def due(self) -> list[tuple[str, bytes]]:
        """Topics and payloads, to be retained in this order."""
        now = self._clock()
        if now < self._look_at_s:
            return []
        self._look_at_s = now + _LOOK_S
        with self._record.read() as view:
            found = view.changed_piles(
                self._rig.project, self._revision, self._last_pile, _PAGE + 1
            )
            changed = [pile for _, pile in found[:_PAGE]]
            gist = [(p.pile, p.state, p.verdict.state if p.verdict else None) for p in changed]
            if not changed or (gist == self._gist and now - self._sent_s < _FIGURES_S):
                return []
            revision = found[len(changed) - 1][0]
            is_whole = len(found) == len(changed) or found[-1][0] > revision
            bookmark = _bookmark(view, revision)
        self._last_pile = None if is_whole else changed[-1].pile
        self._revision, self._gist, self._sent_s = revision, gist, now
        if len(changed) >= _PAGE:
            self._look_at_s = now
        summaries = [
            (self._long_topics.pile_topic(self._rig, p.pile), _document(p))
            for p in changed
            if Caveat.REPORTED not in p.marks or p.rig == self._rig.rig  # of its own alone
        ]
        if is_whole:
            summaries.append((self._rig.topic(topics.PUBLISHED), bookmark.encode()))
        return summaries


def _document(pile: PileSummary) -> bytes:
    return json.dumps(summary_document(pile, Words()), ensure_ascii=False).encode()
