"""Who signed what, in words."""

from logger.presentation.changes import name_list
from logger.record.signing.signers import PileSigning, Signer, Signing
from logger.words import Words

_MOST_NAMES = 10


def pile_signing_facts(signing: PileSigning, words: Words) -> list[tuple[str, str]]:
    """Labels and texts for a pile's report."""
    say = words.say
    authors = [f"{rig or say('Office')}: {key}" for key, rig in signing.authors.items()]
    if signing.unsigned:
        authors.append(say("partly unsigned") if authors else say("unsigned"))
    facts = [(say("Signed by"), "; ".join(authors))] if authors else []
    receipts = [f"{words.moment(time)}, {key}" for key, time in signing.receipts.items()]
    return [*facts, (say("In the office"), "; ".join(receipts))] if receipts else facts


def signing_lines(signing: Signing, shared_traces: list[list[str]]) -> list[str]:
    """For `rammlog verify`, which speaks English."""
    lines = [_signer_line(signer) for signer in signing.signers] or ["Nothing in it is signed."]
    if signing.signers and signing.unsigned_entries:
        piles = f" These piles are unsigned, or partly so: {_names(signing.unsigned_piles)}."
        lines.append(
            f"Unsigned: {_entries(signing.unsigned_entries)}."
            + (piles if signing.unsigned_piles else "")
        )
    lines += [
        f"WARNING: the same trace stands in the piles {_names(piles)}. "
        "No two real blows are alike: it was copied, or a recording was played again."
        for piles in shared_traces[:_MOST_NAMES]
    ]
    return lines


def _signer_line(signer: Signer) -> str:
    parts = ["this dossier as a whole"] if signer.dossier else []
    if signer.entries:
        whose = ", ".join(signer.rigs) or "an office"
        piles = f", with the piles {_names(signer.piles)}" if signer.piles else ""
        parts.append(f"{_entries(signer.entries)} of {whose}{piles}")
    if signer.received:
        parts.append(f"the receipt of {_entries(signer.received)}")
    missing = f" It did NOT sign {signer.left_out:,} other steps there." if signer.left_out else ""
    return (
        f"The key {signer.fingerprint} signed {'; '.join(parts) or 'nothing that holds'}.{missing}"
    )


def _entries(count: int) -> str:
    return f"{count:,} {'entry' if count == 1 else 'entries'}"


def _names(piles: list[str]) -> str:
    return name_list(piles, Words(), _MOST_NAMES)
