"""The columns of an office's list of rigs."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

from logger.presentation.live.plan_news import revision_text
from logger.presentation.tabular.column import Catalogue, Column
from logger.presentation.tabular.formats import COUNT, TEXT, Worded
from logger.presentation.tone import Phrase, Tone
from logger.record.models.summaries import PileSummary
from logger.sync.office.rigs import RigState
from logger.words import Words, translatable


class RigRow(NamedTuple):
    rig: RigState
    finished: int  # piles
    now: datetime
    live: bool  # False where the record does not answer, so that nothing is known


def rig_rows(
    rigs: Sequence[RigState], piles: Iterable[PileSummary], now: datetime, *, live: bool
) -> list[RigRow]:
    finished = Counter((pile.project, pile.rig) for pile in piles if pile.seal and pile.blow_count)
    return [RigRow(rig, finished[rig.project, rig.rig], now, live) for rig in rigs]


def rig_state(row: RigRow, words: Words) -> Phrase:
    rig = row.rig
    if row.live and rig.conflicts:
        return Phrase(words.say("conflict"), Tone.BAD)
    if not row.live or rig.online is None:
        return Phrase(words.say("unknown"), Tone.DIM)
    if not rig.online:
        return Phrase(words.say("offline"), Tone.BAD)
    if rig.measuring is False:
        return Phrase(words.say("no gauge"), Tone.WARN)
    return Phrase(words.say("online"), Tone.GOOD)


def _last_contact(row: RigRow, words: Words) -> str:
    contact = row.rig.last_contact
    if contact is None:
        return words.say("never")
    minutes = int((row.now - contact).total_seconds() // 60)
    if minutes >= 60:
        return words.moment(contact).rpartition(":")[0]
    return words.say("{minutes} min ago", minutes=minutes) if minutes > 0 else words.say("just now")


RIGS = Catalogue[RigRow](
    Column("project", translatable("Project"), TEXT, lambda row: row.rig.project),
    Column("rig", translatable("Rig"), TEXT, lambda row: row.rig.rig),
    Column(
        "state",
        translatable("State"),
        Worded(lambda row, words: rig_state(row, words).text),
        lambda row: row,
    ),
    Column("last_contact", translatable("Last contact"), Worded(_last_contact), lambda row: row),
    Column("open_pile", translatable("Open pile"), TEXT, lambda row: row.rig.open_pile),
    Column(
        "plan",
        translatable("Revision"),
        Worded(lambda row, words: revision_text(row.rig, words)),
        lambda row: row,
    ),
    Column("finished", translatable("Finished"), COUNT),
    Column("behind", translatable("Behind"), COUNT, lambda row: row.rig.behind),
    Column("conflicts", translatable("Conflicts"), COUNT, lambda row: row.rig.conflicts),
)
