"""What all parts of a running dashboard share."""

from dataclasses import dataclass, field

from logger.dashboard.theme import Look
from logger.presentation.live.banner import Signal, Status
from logger.presentation.live.feed import Contents, Piles, Snapshot
from logger.record import Record
from logger.record.models.summaries import PileState, PileSummary
from logger.words import Words


@dataclass
class Session:
    record: Record
    look: Look
    snapshot: Snapshot = field(default_factory=Snapshot)
    status: Status = field(default_factory=lambda: Status(Signal.STARTING))
    name: str = ""  # the one that was typed last

    @property
    def words(self) -> Words:
        return self.look.words

    @property
    def contents(self) -> Contents:
        return self.snapshot.contents

    @property
    def piles(self) -> Piles:
        return self.contents.piles or {}

    @property
    def office(self) -> bool:
        return self.record.settings.rig is None

    @property
    def gauged(self) -> bool:
        return bool(self.record.settings.gauges) and not self.office

    @property
    def simulated(self) -> bool:
        return self.contents.simulated or any(g.simulated for g in self.record.settings.gauges)

    def next_pile(self) -> PileSummary | None:
        """The first without blows after the one that was driven last, round the plan."""
        project, last = self.record.settings.site()[0].id, self.contents.last_drive
        piles = [pile for pile in self.piles.values() if pile.project == project]
        after = next((i for i, pile in enumerate(piles, 1) if last and pile.key == last.key), 0)
        waiting = (PileState.PLANNED, PileState.FINISHED)
        in_turn = (*piles[after:], *piles[:after])
        return next(
            (p for p in in_turn if p.plan and p.state in waiting and not p.blow_count), None
        )
