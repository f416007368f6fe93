"""A pile's events in their order, with the pauses between blows put in their places."""

from dataclasses import dataclass, field
from datetime import datetime

from logger.engineering.judging import steps
from logger.presentation.events import event_text
from logger.record.journal import entries
from logger.record.models.details import EventDetail, Pause, PileDetail
from logger.words import Words

# Such an entry can change several drives. It then stands once for each.
_OF_SEVERAL_DRIVES = (entries.Revised, entries.Calibrated, entries.Planned)


@dataclass(frozen=True, slots=True)
class TimelineRow:
    source: EventDetail | Pause
    time: datetime
    drive: int | None  # a pile's drives count from 1
    pile: PileDetail = field(compare=False, repr=False)

    @property
    def event(self) -> EventDetail | None:
        """Its entry in the journal. A pause has none."""
        return self.source if isinstance(self.source, EventDetail) else None

    @property
    def is_correction(self) -> bool:
        """Whether it changed afterwards what was recorded, or how that is judged."""
        if (event := self.event) is None:
            return False
        if isinstance(event.body, entries.StruckOut) and event.body.key:
            return False
        late = isinstance(event.body, entries.StepTaken) and event.body.late
        return late or isinstance(event.body, entries.Correction) or event.effect is not None

    @property
    def is_imported_count(self) -> bool:
        """Whether it is a row of an imported log, which the blow counts show better."""
        event = self.event
        if event is None or event.struck_out or self.drive is None:
            return False
        if not isinstance(event.body, entries.StepTaken) or event.body.late:
            return False
        imported = self.pile.drives[self.drive - 1].summary.start.source is not None
        return imported and isinstance(event.body.step, steps.ManualCount)

    def text(self, words: Words) -> str:
        source = self.source
        if isinstance(source, Pause):
            return words.say(
                "No blow for {minutes} min after blow {blow}",
                minutes=words.number(source.duration / 60),
                blow=source.after_blow,
            )
        text = event_text(source, words)
        if isinstance(source.body, _OF_SEVERAL_DRIVES) and self.drive and len(self.pile.drives) > 1:
            return f"{words.say('Drive {number}', number=self.drive)}: {text}"
        return text


def _is_plain_mark(event: EventDetail) -> bool:
    """A mark that was keyed while counting. The blow counts show it better."""
    body = event.body
    is_mark = isinstance(body, entries.StepTaken) and steps.is_keyed_mark(body.step)
    return is_mark and not event.struck_out


def timeline(pile: PileDetail) -> list[TimelineRow]:
    """The events in the journal's order. A pause stands after the blow that came before it."""
    numbers = {drive.summary.drive: number for number, drive in enumerate(pile.drives, 1)}
    covered = {id_ for drive in pile.drives for id_ in drive.summary.covered}
    placed = [
        (event.id, TimelineRow(event, event.time, numbers.get(event.drive or ""), pile))
        for event in pile.events
        if event.id not in covered and not _is_plain_mark(event)
    ]
    for number, drive in enumerate(pile.drives, 1):
        ids = {blow.number: blow.id for blow in drive.blows}
        placed += [
            (ids[pause.after_blow], TimelineRow(pause, pause.start, number, pile))
            for pause in drive.pauses()
        ]
    return [row for _, row in sorted(placed, key=lambda pair: pair[0])]
