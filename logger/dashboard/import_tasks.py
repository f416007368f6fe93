"""An import as it runs in a worker process: first a look, then the storing."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from operator import or_
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from logger.errors import InputError
from logger.presentation.changes import change_lines, name_list
from logger.presentation.tabular.import_preview import ColumnLine, column_lines
from logger.record import Record
from logger.textfile import EncodingError, read_bytes
from logger.words import Language, Units, Words

if TYPE_CHECKING:
    from logger.exchange.imports.hints import Hints
    from logger.exchange.imports.schedules import ScheduleImport

Progress = Callable[[str, int, int], None]

_MOST_NAMES = 10


class Answer(NamedTuple):
    label: str
    hints: "Hints"


@dataclass(frozen=True)
class Review:
    """What an import does, in the reader's words."""

    counts: str
    effects: list[str]  # on piles that the record has
    columns: list[ColumnLine]
    notes: list[str]
    identity: str  # differs whenever the import would do something else


@dataclass(frozen=True)
class Request:
    # Imports the file, or with True tries it. It must be importable by its name.
    importer: "Importer"
    path: Path
    values: Mapping[str, Any]  # of the form
    answers: tuple[Answer, ...]
    language: Language
    units: Units

    def hints(self) -> "Hints":
        from logger.exchange.imports.hints import Hints

        typed = Hints(columns=self.values.get("columns") or {})
        return reduce(or_, (each.hints for each in self.answers), typed)


@dataclass(frozen=True)
class Question:
    text: str
    answers: list[Answer]


Importer = Callable[[Record, Request, bool], Review]


def look(record: Record, _: Progress, *, request: Request) -> Review | Question:
    from logger.exchange.imports.hints import AmbiguityError, Hints
    from logger.exchange.imports.notes import note_text

    words = record.words(request.language, request.units)
    try:
        return _import(record, request, dry_run=True)
    except AmbiguityError as error:
        answers = [Answer(note_text(label, words), hints) for label, hints in error.choices]
        return Question(words.error(error.question), answers)
    except EncodingError as error:
        answers = [Answer(word, Hints(encoding=page)) for page, word in error.readings.items()]
        return Question(words.say("The file's encoding is unclear. Which word is right?"), answers)


def store(record: Record, _: Progress, *, request: Request, shown: Review) -> str:
    """Stores the file, if it still does what was shown."""
    with record.write():  # An error takes all of it back.
        if _import(record, request, dry_run=False) != shown:
            raise _changed_meanwhile()
    words = record.words(request.language, request.units)
    return "\n".join([words.say("The file is imported."), shown.counts, *shown.effects])


def _changed_meanwhile() -> InputError:
    return InputError(
        "The file or the record has changed meanwhile. Nothing is stored. Enter shows it again."
    )


def _import(record: Record, request: Request, *, dry_run: bool) -> Review:
    from logger.exchange.imports.tabular.csv_cells import LARGEST_FILE

    content = read_bytes(request.path, LARGEST_FILE)
    review = request.importer(record, request, dry_run)
    if read_bytes(request.path, LARGEST_FILE) != content:
        raise _changed_meanwhile()
    digest = hashlib.sha256(content + review.identity.encode()).hexdigest()
    return replace(review, identity=digest)


def schedule(record: Record, request: Request, dry_run: bool) -> Review:
    """The importer of a pile schedule."""
    from logger.exchange.imports.notes import note_text
    from logger.exchange.imports.schedules import import_schedule

    words = record.words(request.language, request.units)
    similar = request.values["allow_similar"]
    done = import_schedule(
        record,
        request.path,
        request.hints(),
        project=request.values.get("project"),
        allow_similar=similar,
        dry_run=dry_run,
    )
    all_effects = (done.added, done.changed, done.kept, change_lines(done.changes, words))
    counts = words.say(
        "Piles: {added} added, {changed} changed, {unchanged} unchanged.",
        added=len(done.added),
        changed=len(done.changed),
        unchanged=len(done.unchanged),
    )
    return Review(
        counts,
        _effects(done, words),
        column_lines(done.preview.columns, done.preview.rows, words),
        [note_text(note, words) for note in done.notes],
        ascii(all_effects),
    )


def _effects(done: "ScheduleImport", words: Words) -> list[str]:
    lines = change_lines(done.changes, words, _MOST_NAMES)
    if done.changed:
        changed = name_list(done.changed, words, _MOST_NAMES)
        lines.append(words.say("Changed: {piles}", piles=changed))
    if done.kept:
        kept = words.say(
            "These piles keep their stricter requirement: {piles}. "
            "To lower it: rammlog revise --pile",
            piles=name_list(done.kept, words, _MOST_NAMES),
        )
        lines.append(kept)
    return lines
