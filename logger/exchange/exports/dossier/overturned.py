"""The piles that an older dossier shows as met or accepted, and that today's rules do not."""

from dataclasses import dataclass

from logger.engineering.judging.verdict import VerdictState
from logger.exchange.exports.dossier.contents import Manifest, result_of
from logger.record.models.summaries import PileState
from logger.record.view import View
from logger.words import Words
from logger.words.reasons import reason_text
from logger.words.terms import term


@dataclass(frozen=True)
class Overturned:
    """A pile that today's rules overturn. The fields are keys of `rammlog verify --json`."""

    pile: str
    stated_verdict: str | None
    verdict: str | None
    acceptance_lapsed: bool
    reasons: list[str]


def overturned_piles(manifest: Manifest, view: View) -> list[Overturned]:
    """Compares the manifest with `view`, which shows its journal under today's rules."""
    words = Words(units=manifest.units)
    register = {pile.pile: pile for pile in view.register(manifest.project)}
    found = []
    for stated in manifest.piles:
        pile = register.get(stated.pile)  # None where all its blows turn out to be another's
        today = result_of(pile) if pile else None
        verdict, state = (today.verdict, today.state) if today else (None, None)
        has_fallen = stated.verdict == VerdictState.MET and verdict != VerdictState.MET
        has_lapsed = stated.state == PileState.ACCEPTED and state != PileState.ACCEPTED
        if has_fallen or has_lapsed:
            reasons = pile.verdict.reasons if pile and pile.verdict else ()
            texts = [reason_text(reason, words) for reason in reasons if not reason.holds]
            found.append(Overturned(stated.pile, stated.verdict, verdict, has_lapsed, texts))
    return found


def warning(piles: list[Overturned]) -> str:
    which = "this pile" if len(piles) == 1 else f"these {len(piles):,} piles"
    lines = [f"WARNING: do not rely on the dossier for {which}. By today's rules:"]
    for pile in piles:
        verdict = term(VerdictState(pile.verdict), Words()) if pile.verdict else "not driven"
        lapsed = ", and is no longer accepted" if pile.acceptance_lapsed else ""
        lines.append(f'  Pile "{pile.pile}" is {verdict}{lapsed}.')
        lines += [f"      {reason}" for reason in pile.reasons]
    lines.append("Have the engineer look at each, and ask for a new dossier.")
    return "\n".join(lines)
