"""The import of a survey, as it runs in a worker process."""

from logger.dashboard.import_tasks import Request, Review
from logger.presentation.as_built import excesses
from logger.presentation.tabular.import_preview import column_lines
from logger.record import Record

_MOST_PILES = 8


def read_survey(record: Record, request: Request, dry_run: bool) -> Review:
    from logger.exchange.imports.notes import note_text
    from logger.exchange.imports.surveys import import_survey

    words = record.words(request.language, request.units)
    project = request.values.get("project")
    done = import_survey(record, request.path, request.hints(), project=project, dry_run=dry_run)
    counts = words.say(
        "Piles: {entered} surveyed, {unchanged} unchanged, {beyond} out of tolerance.",
        entered=len(done.entered),
        unchanged=len(done.unchanged),
        beyond=len(done.out_of_tolerance),
    )
    beyond = [f"{p.pile}: {'; '.join(excesses(p, words))}" for p in done.out_of_tolerance]
    return Review(
        counts,
        [*beyond[:_MOST_PILES], *["…"] * (len(beyond) > _MOST_PILES)],
        column_lines(done.preview.columns, done.preview.rows, words),
        [note_text(note, words) for note in done.notes],
        ascii((done.entered, beyond)),
    )
