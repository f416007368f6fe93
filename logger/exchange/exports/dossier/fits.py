"""Runs the fits of a dossier forward again."""

from logger.errors import CheckError
from logger.exchange.exports.export import Export
from logger.record.stored_fits import can_run_again, fits_of_drive, follows_from_traces


def check_fits(export: Export) -> str:
    """Raises CheckError for a fit that its traces do not bear out. Returns what was checked."""
    view, checked, passed_over = export.view, 0, 0
    for pile in export.details("Fits"):
        for drive in pile.drives:
            for ref, fit in fits_of_drive(view, drive.summary.drive):
                if not can_run_again(view, fit):
                    passed_over += 1
                elif follows_from_traces(view, fit):
                    checked += 1
                else:
                    raise CheckError(
                        f'pile "{pile.summary.pile}": the fit of entry {ref}, run forward, '
                        "does not give its figures"
                    )
    sentences = [f"{checked:,} fits were run forward and agree with their traces."] * bool(checked)
    if passed_over:
        sentences.append(
            f"{passed_over:,} fits were NOT checked: their traces are missing, or another "
            "version of the model made them."
        )
    return " ".join(sentences)
