"""The form for the daily report."""

from datetime import date
from functools import partial

from logger.dashboard import site_tasks
from logger.dashboard.forms.files import export_path
from logger.dashboard.forms.form import Choice, Entry, Field, Form, Values, yes_no
from logger.dashboard.session import Session
from logger.exchange.worker import Worker
from logger.presentation.days import day_text, read_day


def report(session: Session, project: str | None, day: date, rig: str | None) -> Form:
    words, say = session.words, session.words.say
    worker = Worker(session.record.settings.file)

    def submit(values: Values) -> str:
        first, last = values["first"], values["last"] or values["first"]
        parts = [project, rig, "day", *map(str, dict.fromkeys([first, last]))]
        path = export_path(session, values, "-".join(filter(None, parts)), values["format"])
        options = {"language": words.language, "units": words.units, "force": values["force"]}
        span = {"project": project, "first": first, "last": last, "rig": rig}
        return worker.run(partial(site_tasks.daily_report, path=path, **span, **options))

    fields: list[Field] = [
        Choice("format", say("Format"), [("PDF", "pdf"), ("Excel", "xlsx")]),
        Entry("first", say("Day"), read_day, required=True, text=day_text(day, words)),
        Entry("last", say("Up to the day"), read_day),
        Entry("file", say("File or folder")),
        yes_no("force", say("Replace if it exists"), words),
    ]
    note = say("With no file named, it goes into the folder exports beside the record.")
    title = " · ".join(filter(None, [say("Daily report"), project, rig]))
    return Form(title, fields, submit, note, worker=worker)
