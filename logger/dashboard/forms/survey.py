"""The form for the surveyor's file."""

from logger.dashboard.forms.form import Form, project_choice
from logger.dashboard.forms.importing import import_form
from logger.dashboard.session import Session
from logger.dashboard.survey_tasks import read_survey


def import_survey(session: Session) -> Form:
    say = session.words.say
    note = say(
        "The surveyor's file with x, y, rake or head level. The schedule stays as it is. "
        "Paths start beside the record."
    )
    title, more = say("Import a survey"), project_choice(session)
    return import_form(session, title, note, read_survey, more, example="H=head_level")
