"""Exports and imports. Each runs as a command of its own, so a long one cannot slow the screen."""

import os
import re
import subprocess
import sys
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from logger.dashboard.forms.driving import allow_similar, titled
from logger.dashboard.forms.form import Choice, Entry, Field, Form, Values, yes_no
from logger.dashboard.session import Session
from logger.errors import CheckError, InputError
from logger.presentation.days import day_text
from logger.record.models.summaries import PileKey

_SUFFIXES = {"dossier": "zip", "diggs": "xml"}


def _run(session: Session, arguments: Sequence[str]) -> str:
    config = f"--config={session.record.settings.file.absolute()}"
    done = subprocess.run(
        [sys.executable, "-P", "-m", "logger.cli", *arguments, config],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        check=False,
    )
    if done.returncode:
        # Lines of progress may come before the message.
        _, found, message = done.stderr.rpartition("rammlog: ")
        cause = message.strip() if found else message.strip().rpartition("\n")[2]
        raise CheckError("This did not work: {cause}", cause=cause or done.returncode)
    return done.stdout.strip()


def _place(session: Session, text: str) -> Path:
    """Paths start beside the record, since an installed dashboard cannot write to the settings."""
    return session.record.home.parent / os.path.expanduser(text)  # noqa: PTH111


def _export(session: Session, title: str, scopes: Choice) -> Form:
    """Each scope is a file's stem and the command's options."""
    words, say = session.words, session.words.say
    formats = [
        ("PDF", "pdf"),
        ("Excel", "xlsx"),
        ("CSV", "csv"),
        ("DIGGS", "diggs"),
        ("JSON", "json"),
        (say("Dossier for acceptance"), "dossier"),
    ]

    def submit(values: Values) -> str:
        format_, (stem, options) = values["format"], values["scope"]
        path = _place(session, values["file"] or "exports")
        if not values["file"] or path.is_dir():
            path /= f"{re.sub(r'[^A-Za-z0-9-]+', '_', stem)}.{_SUFFIXES.get(format_, format_)}"
        if path.exists() and not values["force"]:
            raise InputError("{path} exists already. Name another file, or replace it.", path=path)
        voice = [f"--lang={words.language}", f"--units={words.units}"]
        force = ["--force"] if values["force"] else []
        _run(session, ["export", format_, f"--out={path}", *options, *voice, *force])
        return say("Written: {path}", path=path)

    fields: list[Field] = [
        Choice("format", say("Format"), formats),
        scopes,
        Entry("file", say("File or folder")),
        yes_no("force", say("Replace if it exists"), words),
    ]
    note = say("With no file named, it goes into the folder exports beside the record.")
    return Form(title, fields, submit, note)


def export_pile(session: Session, key: PileKey) -> Form:
    say = session.words.say
    scope = f"{key.project}-{key.pile}", [f"--pile={key.pile}", f"--project={key.project}"]
    scopes = Choice("scope", say("Of"), [(say("Pile {pile}", pile=key.pile), scope)])
    return _export(session, titled(session.words, say("Export"), key.pile), scopes)


def export_register(session: Session, project: str, day: date, *, day_first: bool) -> Form:
    say, option = session.words.say, f"--project={project}"
    scopes = [
        (say("All piles of {project}", project=project), (project, [option])),
        (day_text(day, session.words), (f"{project}-{day}", [option, f"--day={day}"])),
    ]
    return _export(session, say("Export"), Choice("scope", say("Of"), scopes, int(day_first)))


def import_schedule(session: Session) -> Form:
    say = session.words.say

    def submit(values: Values) -> str:
        project = [f"--project={values['project']}"] if values.get("project") else []
        similar = ["--allow-similar"] if values["allow_similar"] else []
        file = str(_place(session, values["file"]))
        report = _run(session, ["import", "piles", file, *project, *similar])
        return f"{say('The schedule is read.')}\n{report}"

    fields: list[Field] = [Entry("file", say("File"), required=True)]
    if session.record.settings.project is None:
        fields.append(Entry("project", say("Project"), required=True))
    fields.append(allow_similar(session.words))
    note = say("A CSV or Excel file with a row for each pile. Paths start beside the record.")
    return Form(say("Import the pile schedule"), fields, submit, note)
