"""Beginning to count at the keyboard."""

from logger.dashboard.forms.driving import still_open, titled
from logger.dashboard.forms.form import Form, Values, quantity, signer
from logger.dashboard.session import Session
from logger.engineering.judging.steps import DepthMark
from logger.record.models.summaries import DriveSummary
from logger.record.operations import counting, driving
from logger.words import Measure


def begin(session: Session, drive: DriveSummary) -> Form:
    words, say, record = session.words, session.words.say, session.record

    def submit(values: Values) -> str:
        with still_open(record, drive):
            if values["depth"] is not None:
                driving.take_step(record, DepthMark(depth=values["depth"]), by=values["by"])
            counting.begin(record, spacing=values["spacing"], by=values["by"])
        return say("The keyboard counts the blows.")

    spacing = counting.usual_spacing(record)
    fields = [
        quantity("spacing", say("A mark every"), Measure.LENGTH, words, now=spacing),
        quantity("depth", say("Depth now"), Measure.LENGTH, words, now=drive.depth),
        signer(session),
    ]
    note = say("The marks are measured from the toe. A gauge takes over when it sees a blow.")
    return Form(titled(words, say("Count at the keyboard"), drive.key.pile), fields, submit, note)
