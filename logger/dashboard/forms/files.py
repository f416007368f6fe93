"""The forms for exports and imports, which run in a worker process."""

import re
from datetime import date
from functools import partial
from pathlib import Path

from logger.dashboard import import_tasks, tasks
from logger.dashboard.forms.driving import allow_similar, titled
from logger.dashboard.forms.form import Choice, Entry, Field, Form, Values, yes_no
from logger.dashboard.forms.importing import beside_record, import_form
from logger.dashboard.session import Session
from logger.errors import InputError
from logger.exchange.worker import Worker
from logger.presentation.days import day_text
from logger.record.models.summaries import PileKey

_SUFFIXES = {"dossier": "zip", "diggs": "xml"}


def export_path(session: Session, values: Values, stem: str, format_: str) -> Path:
    """The file that the fields "file" and "force" allow. In a folder, it is named by `stem`."""
    path = beside_record(session, values["file"] or "exports")
    if not values["file"] or path.is_dir():
        path /= f"{re.sub(r'[^A-Za-z0-9-]+', '_', stem)}.{_SUFFIXES.get(format_, format_)}"
    if path.exists() and not values["force"]:
        raise InputError("{path} exists already. Name another file, or replace it.", path=path)
    return path


def _export(session: Session, title: str, scopes: Choice) -> Form:
    """The export form. Each scope is a file's stem and the arguments that choose the piles."""
    words, say = session.words, session.words.say
    worker = Worker(session.record.settings.file)
    formats = [
        ("PDF", "pdf"),
        ("Excel", "xlsx"),
        ("CSV", "csv"),
        ("DIGGS", "diggs"),
        ("JSON", "json"),
        (say("Dossier for acceptance"), "dossier"),
    ]

    def submit(values: Values) -> str:
        format_, (stem, scope) = values["format"], values["scope"]
        path = export_path(session, values, stem, format_)
        task = partial(tasks.export, format_=format_, path=path, force=values["force"], **scope)
        return worker.run(partial(task, language=words.language, units=words.units))

    fields: list[Field] = [
        Choice("format", say("Format"), formats),
        scopes,
        Entry("file", say("File or folder")),
        yes_no("force", say("Replace if it exists"), words),
    ]
    note = say("With no file named, it goes into the folder exports beside the record.")
    return Form(title, fields, submit, note, worker=worker)


def export_pile(session: Session, key: PileKey) -> Form:
    say = session.words.say
    scope = f"{key.project}-{key.pile}", {"project": key.project, "pile": key.pile}
    scopes = Choice("scope", say("Of"), [(say("Pile {pile}", pile=key.pile), scope)])
    return _export(session, titled(session.words, say("Export"), key.pile), scopes)


def export_register(session: Session, project: str, day: date, *, day_first: bool) -> Form:
    say = session.words.say
    scopes = [
        (say("All piles of {project}", project=project), (project, {"project": project})),
        (day_text(day, session.words), (f"{project}-{day}", {"project": project, "day": day})),
    ]
    return _export(session, say("Export"), Choice("scope", say("Of"), scopes, int(day_first)))


def import_schedule(session: Session) -> Form:
    say = session.words.say
    note = say(
        "A table with a row for each pile, or the points of a DXF, LandXML or GeoJSON file. "
        "Paths start beside the record."
    )
    title, similar = say("Import the pile schedule"), allow_similar(session.words)
    projects = {key.project for key in session.piles} | {r.project for r in session.snapshot.rigs}
    only = projects.pop() if len(projects) == 1 else ""
    project = Entry("project", say("Project"), required=True, text=only)
    fields: list[Field] = [project, similar] if session.office else [similar]
    return import_form(session, title, note, import_tasks.schedule, fields)
