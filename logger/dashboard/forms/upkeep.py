"""The forms for backup, restore and the stick."""

import re
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from logger.dashboard import site_tasks
from logger.dashboard.forms.form import Entry, Field, Form, Values, yes_no
from logger.dashboard.forms.importing import beside_record
from logger.dashboard.session import Session
from logger.errors import InputError
from logger.exchange.worker import Worker

BACKUPS = "backups"
STICK_SUFFIX = ".sync"
# Where Linux mounts a USB stick.
_MEDIA = (Path("/media"), Path("/run/media"))


def _stick() -> str:
    """The folder of a stick, if exactly one is mounted."""
    try:
        places = [each for root in _MEDIA for part in ("*", "*/*") for each in root.glob(part)]
        mounted = [each for each in places if each.is_mount()]
    except OSError:
        return ""
    return str(mounted[0]) if len(mounted) == 1 else ""


def _folder(session: Session, text: str) -> Path:
    """A missing folder is made only beside the record: elsewhere it is a stick that is not in."""
    folder = beside_record(session, text)
    if not folder.is_dir() and folder.parent != session.record.home.parent:
        raise InputError("There is no folder {path}. Is the stick plugged in?", path=folder)
    return folder


def _newest(session: Session, text: str, pattern: str) -> Path:
    """The named file, or the newest of its kind in the named folder."""
    path = beside_record(session, text)
    if not path.is_dir():
        return path
    found = sorted(path.glob(pattern), key=lambda each: (each.stat().st_mtime, each.name))
    if not found:
        raise InputError("{path} holds no file like {pattern}.", path=path, pattern=pattern)
    return found[-1]


def _rig_name(session: Session) -> str:
    project, rig = session.record.settings.site()
    return re.sub(r"[^A-Za-z0-9-]+", "_", f"{project.id}-{rig.id}")


def back_up(session: Session) -> Form:
    say, worker = session.words.say, Worker(session.record.settings.file)

    def submit(values: Values) -> str:
        folder = _folder(session, values["folder"])
        return worker.run(
            partial(site_tasks.back_up, folder=folder, language=session.words.language)
        )

    fields = [Entry("folder", say("Folder"), required=True, text=_stick() or BACKUPS)]
    note = say("The copy gets a dated name. Recording goes on. Paths start beside the record.")
    return Form(say("Back up"), fields, submit, note, worker=worker)


def restore(session: Session) -> Form:
    words, say, record = session.words, session.words.say, session.record
    worker = Worker(record.settings.file)
    seen: list[Path] = []

    def preview(values: Values) -> str:
        seen[:] = [_newest(session, values["file"], "*.db")]
        task = partial(site_tasks.compare_backup, path=seen[0], language=words.language)
        return f"{seen[0].name}: {worker.run(task)}"

    def submit(values: Values) -> str:
        try:
            return worker.run(partial(site_tasks.restore, path=seen[0], language=words.language))
        finally:
            session.feed.read_anew()

    fields = [Entry("file", say("File or folder"), required=True, text=BACKUPS)]
    note = say(
        "A backup takes the record's place. Of a folder, the newest is taken. The present record "
        "is kept under another name. Do not drive meanwhile: the service pauses."
    )
    # No worker is named, so that nobody can stop it half way.
    return Form(say("Restore a backup"), fields, submit, note, preview=preview)


def write_stick(session: Session) -> Form:
    words, say, record = session.words, session.words.say, session.record
    worker, name = Worker(record.settings.file), _rig_name(session)

    def submit(values: Values) -> str:
        now = datetime.fromtimestamp(record.clock(), UTC)
        path = _folder(session, values["folder"]) / f"{name}-{now:%Y%m%dT%H%M%SZ}{STICK_SUFFIX}"
        task = partial(site_tasks.write_stick, path=path, everything=values["everything"])
        return worker.run(partial(task, language=words.language))

    fields: list[Field] = [
        Entry("folder", say("Folder"), required=True, text=_stick()),
        yes_no("everything", say("The whole record"), words),
    ]
    note = say("Writes what the office lacks. The office reads it, and writes a receipt beside it.")
    return Form(say("Write the stick"), fields, submit, note, worker=worker)


def read_stick(session: Session) -> Form:
    say, worker = session.words.say, Worker(session.record.settings.file)
    pattern = f"*{STICK_SUFFIX}" if session.office else f"{_rig_name(session)}-*.receipt"

    def submit(values: Values) -> str:
        path = _newest(session, values["file"], pattern)
        read = site_tasks.read_rigs_file if session.office else site_tasks.read_receipt
        task = partial(read, path=path, language=session.words.language)
        return f"{path.name}: {worker.run(task)}"

    fields = [Entry("file", say("File or folder"), required=True, text=_stick())]
    if session.office:
        note = say("Reads a rig's file, and writes a receipt. Of a folder, the newest is taken.")
    else:
        note = say("Reads the office's receipt. Of a folder, the newest is taken.")
    return Form(say("Read the stick"), fields, submit, note)
