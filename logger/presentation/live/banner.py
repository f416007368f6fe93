"""The one state that the foreman acts on. "Met" needs every link of the chain to be sound."""

from dataclasses import dataclass
from enum import Enum

from firmware_bridge.health import GaugeHealth, Problem
from logger.engineering.judging.drop_guard import is_waiting, overstress_of
from logger.engineering.judging.verdict import ReasonCode, Verdict, VerdictState
from logger.presentation.changes import changed_terms, not_one_pile
from logger.presentation.live.counting import Count, count_of, depth_gauge_stands_in, fast_gauge
from logger.presentation.live.feed import Snapshot
from logger.presentation.tone import Tone
from logger.record.models.details import DriveDetail
from logger.record.models.summaries import DriveSummary, PileState, PileSummary
from logger.record.operations.driving import is_reseated
from logger.record.service_link.health import Health
from logger.words import Words, translatable
from logger.words.reasons import reason_text

# Data that is older than this, in the service or on the screen, is not live.
STALE_S = 3.0
# How long the alarm lasts after a blow that came with no pile open.
_STRAY_ALARM_S = 10.0
_OF_A_SERIES = (
    ReasonCode.RESISTANCE,
    ReasonCode.SET,
    ReasonCode.TEST_PILES,
    ReasonCode.TOO_FEW_SERIES,
)

# A count cannot mend these, so they need the foreman's eye while it goes on.
_WARNINGS = (ReasonCode.BROKEN, ReasonCode.WEAK_NOW, ReasonCode.SET_ROSE, ReasonCode.TOO_DEEP)

_PROBLEMS = {
    Problem.STARTING: translatable("The gauge is starting."),
    Problem.ABSENT: translatable("Nothing is plugged in at {port}: check the cable."),
    Problem.NO_PERMISSION: translatable("The service may not open {port}: see rammlog doctor."),
    Problem.BUSY: translatable("Another program is using {port}: close it."),
    Problem.DISCONNECTED: translatable("The gauge was disconnected: check the cable."),
    Problem.NO_REPLY: translatable("The gauge does not answer: check its power and baud rate."),
    Problem.REFUSED: translatable("The gauge refused its settings: see rammlog doctor."),
    Problem.SILENT: translatable("The gauge sends nothing: check its power and cable."),
    Problem.GARBLED: translatable("The gauge's data is unreadable: check baud rate and protocol."),
    Problem.WRONG_CLOCK: translatable("The gauge's time is in another unit: see rammlog doctor."),
    Problem.NO_TARGET: translatable("The gauge sees no target: aim it, or re-seat it."),
}


class Signal(Enum):
    """The word in large letters, the headline, and the colour."""

    STARTING = ("", translatable("Reading the record"), Tone.IDLE)
    DRIVE = (translatable("DRIVE ON"), translatable("Keep driving"), Tone.DRIVE)
    COUNT = (translatable("COUNT"), translatable("Count the blows"), Tone.DRIVE)
    SEAT = (translatable("SEAT GAUGE"), translatable("Stop, and seat the gauge"), Tone.CHECK)
    MEASURE = (translatable("MEASURE"), translatable("Take the last series by hand"), Tone.CHECK)
    PAUSED = (translatable("PAUSED"), translatable("Paused"), Tone.IDLE)
    WAIT = (translatable("WAIT"), translatable("Checking the drop"), Tone.IDLE)
    MET = (translatable("MET"), translatable("Criterion met: stop"), Tone.MET)
    REFUSAL = (
        translatable("REFUSAL"),
        translatable("Refusal: stop, ask the engineer"),
        Tone.REFUSAL,
    )
    CHECK = (translatable("CHECK"), translatable("Check the pile"), Tone.CHECK)
    NO_PILE = (translatable("NO PILE"), translatable("No pile open"), Tone.IDLE)
    STRAY = (translatable("NO PILE"), translatable("Blows, but no pile open"), Tone.ALARM)
    NO_GAUGE = (translatable("NO GAUGE"), translatable("No gauge"), Tone.ALARM)
    NOT_STORED = (translatable("ALARM"), translatable("Blows are not being stored"), Tone.ALARM)
    STALE = (translatable("NO DATA"), translatable("This screen is not live"), Tone.ALARM)

    def __init__(self, word: str, headline: str, tone: Tone) -> None:
        self.word = word
        self.headline = headline
        self.tone = tone


_VERDICTS = {
    VerdictState.NOT_MET: Signal.DRIVE,
    VerdictState.MET: Signal.MET,
    VerdictState.REFUSAL: Signal.REFUSAL,
    VerdictState.DOUBTFUL: Signal.CHECK,
}


@dataclass(frozen=True)
class Status:
    signal: Signal
    detail: str = ""

    @property
    def live(self) -> bool:
        return self.signal not in (Signal.NO_GAUGE, Signal.NOT_STORED, Signal.STALE)

    @property
    def urgent(self) -> bool:
        """Whether blows are going astray, so that the bell must keep ringing."""
        return self.signal in (Signal.NOT_STORED, Signal.STRAY)


def status_of(snapshot: Snapshot, now_s: float, words: Words, *, gauged: bool) -> Status:
    """The banner at `now_s`. A site that is not `gauged` needs no service."""
    if snapshot.fault:
        return Status(Signal.STALE, words.error(snapshot.fault))
    if snapshot.read_s is None:
        return Status(Signal.STARTING)
    if now_s - snapshot.read_s > STALE_S:
        return Status(Signal.STALE, words.say("The record does not answer."))
    health, drive = snapshot.health, snapshot.contents.drive
    keyed = bool(drive and drive.summary.counting)
    if health is None and gauged and not keyed:
        return Status(
            Signal.NO_GAUGE, words.say("The service is not running. Start it: rammlog run")
        )
    excused = may_be_blind(snapshot)
    if health and (trouble := _service_trouble(health, words, gauged=gauged, excused=excused)):
        return trouble
    if drive:
        status = _of_drive(drive.summary, words)
        if count := count_of(drive, health):
            status = _while_counting(status, drive, count, health, words)
        return _pile_trouble(status, snapshot.contents.pile, words) or status
    strayed = snapshot.stray_s is not None and now_s - snapshot.stray_s < _STRAY_ALARM_S
    if strayed and snapshot.contents.unassigned:
        return Status(Signal.STRAY, words.say("They are kept. Start the pile, then assign them."))
    return Status(Signal.NO_PILE)


def may_be_blind(snapshot: Snapshot) -> bool:
    """Whether it is in order that the fast gauge does not measure just now."""
    health, drive = snapshot.health, snapshot.contents.drive
    if drive and drive.summary.counting:
        return True
    gauges = health.gauges if health else ()
    only_unseated = all(each.measuring or each.problem is Problem.NO_TARGET for each in gauges)
    if drive is None:  # Between two piles it has nothing to look at.
        return only_unseated
    if not depth_gauge_stands_in(health):
        return False
    is_met = drive.summary.verdict.state is VerdictState.MET
    return count_of(drive, health) is not None or (only_unseated and not is_met)


def _while_counting(
    judged: Status, drive: DriveDetail, count: Count, health: Health | None, words: Words
) -> Status:
    """Counted blows need not prove anything, so their want of a rebound is no cause to check."""
    say, reasons = words.say, drive.summary.verdict.reasons
    if count.after_typed_series or any(reason.why in _WARNINGS for reason in reasons):
        return judged
    if judged.signal is not Signal.DRIVE and not (
        judged.signal is Signal.CHECK and count.needs_rebound
    ):
        return judged
    if drive.summary.state is PileState.PAUSED:
        return Status(Signal.PAUSED)
    gauge = fast_gauge(health)
    if gauge and gauge.measuring and (count.near_the_end or not drive.series):
        hint = say("The gauge measures from the next blow. Read the depth first: m")
        return Status(Signal.DRIVE, hint)
    if count.near_the_end and gauge:
        hint = say("The pile is near its end. Until the gauge sees it, the count goes on.")
        return Status(Signal.SEAT, hint)
    if count.near_the_end and count.needs_rebound:
        return Status(Signal.MEASURE, say("The formula needs the rebound. Enter each series: h"))
    if not count.keyed:
        return Status(Signal.DRIVE, say("The slow gauge counts the blows."))
    has_jumped = any(reason.why is ReasonCode.COUNT_JUMPED for reason in reasons)
    if has_jumped or (not count.needs_rebound and _good_in_a_row(drive.summary.verdict)):
        return Status(Signal.COUNT, judged.detail)
    return Status(Signal.COUNT, say("Space for each blow, e for each mark on the pile"))


def _service_trouble(health: Health, words: Words, *, gauged: bool, excused: bool) -> Status | None:
    behind = health.beat_s - health.stored_until_s > STALE_S
    if health.store_fault or (behind and health.waiting):
        cause = health.store_fault or words.say("The record is busy.")
        text = words.say("Waiting: {count}. {cause}", count=health.waiting, cause=cause)
        return Status(Signal.NOT_STORED, text)
    if gauged and not health.gauges:
        return Status(Signal.NO_GAUGE, words.say("The service reads no gauge: restart it."))
    down = next((gauge for gauge in health.gauges if not gauge.measuring), None)
    if down and not excused:
        which = f"{down.name}: " if len(health.gauges) > 1 else ""
        return Status(Signal.NO_GAUGE, which + _problem_text(down, words))
    if behind:
        return Status(Signal.STALE, words.say("The service lags behind the gauge."))
    return None


def _problem_text(gauge: GaugeHealth, words: Words) -> str:
    if gauge.problem in _PROBLEMS:
        return words.say(_PROBLEMS[gauge.problem], port=gauge.port)
    return gauge.detail or words.say("The gauge is not measuring.")


def _pile_trouble(of_drive: Status, pile: PileSummary | None, words: Words) -> Status | None:
    """Says "check" for a good drive while the pile as a whole is not met."""
    if pile is None or pile.verdict is None or of_drive.signal is Signal.REFUSAL:
        return None
    if mismatch := not_one_pile(pile):
        return Status(Signal.CHECK, reason_text(mismatch, words))
    if of_drive.signal is not Signal.MET or pile.verdict.state is VerdictState.MET:
        return None
    why = "; ".join(reason_text(reason, words) for reason in pile.verdict.reasons[:1])
    return Status(Signal.CHECK, words.say("This drive is met, the pile is not: {why}", why=why))


def _of_drive(drive: DriveSummary, words: Words) -> Status:
    signal, reasons = _VERDICTS[drive.verdict.state], drive.verdict.reasons
    if signal is Signal.DRIVE and is_waiting(drive.verdict):
        return Status(Signal.WAIT, reason_text(reasons[0], words))
    if signal is Signal.DRIVE and (overstress := overstress_of(drive.verdict)):
        return Status(Signal.CHECK, reason_text(overstress, words))
    if signal is Signal.DRIVE and drive.state is PileState.PAUSED:
        signal = Signal.PAUSED
    # What fails comes first. Where nothing does, a caution matters more than a proof.
    notes = [reason for reason in reasons if reason.holds is None] if signal is Signal.MET else []
    notes = [each for each in notes if each not in changed_terms(drive.verdict)]  # shown below
    shown = [*reasons[:1], *notes[:1]]
    texts = [reason_text(reason, words) for reason in shown]
    if signal is Signal.DRIVE and is_reseated(drive):
        return Status(signal, words.say("Re-seated. If the hammer stood still, press t first."))
    if signal is Signal.DRIVE and (good := _good_in_a_row(drive.verdict)):
        wanted = drive.inputs_now.criteria.series_required
        texts = [words.say("{good} of {wanted} good series in a row", good=good, wanted=wanted)]
    return Status(signal, "; ".join(texts))


def _good_in_a_row(verdict: Verdict) -> int:
    """Counts the good series since the last short one; 0 where anything else fails.

    Where only an older series is short, the large figures alone would say "stop".
    """
    failing = [reason for reason in verdict.reasons if reason.holds is False]
    if any(reason.why not in _OF_A_SERIES for reason in failing):
        return 0
    last_short = max((reason.series or 0 for reason in failing), default=0)
    return sum(number > last_short for number in verdict.series)
