"""What `rammlog sync status` prints, on site and in the office."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any

from logger.cli.common.output import print_json, print_table
from logger.presentation.live.plan_news import (
    clash_text,
    news_lines,
    plan_age,
    revision_text,
    rig_warnings,
)
from logger.presentation.tabular.formats import iso_time
from logger.record import Record
from logger.record.view import View
from logger.sync import trust
from logger.sync.office import conflicts, rigs
from logger.sync.plan.clashes import unseen_clashes
from logger.sync.plan.news import News, unseen_news
from logger.sync.protocol.topics import RigKey
from logger.sync.rig.plan_state import plan_standing
from logger.sync.rig.progress import sync_problem
from logger.words import Words


def news_of(record: Record, view: View) -> News:
    return unseen_news(view, record.settings.site()[0].id if record.settings.rig else None)


def print_site_status(record: Record, json: bool) -> None:
    words = record.words()
    with record.read() as view:
        unsynced, problem = view.unsynced(), sync_problem(view)
        plan = plan_standing(view, record.settings.site()[0].id)
        office = trust.fingerprints(view)[0].get(trust.OFFICE)
        news = news_lines(news_of(record, view), words)
    if json:
        print_json(
            {
                "unsynced": unsynced,
                "sync_problem": problem and str(problem),
                "plan_revision": plan.revision,
                "plan_issued": iso_time(plan.issued) if plan.issued else None,
                "office_fingerprint": office,
                "refused": plan.refused.count,
                "refusal": plan.refused.cause,
                "news": news,
            }
        )
        return
    print(f"Entries that the office does not have: {unsynced:,}")
    if problem:
        print(problem)
    print(plan_age(plan, datetime.now(UTC), words).text)
    if office:
        print(f"The office's key: {office}")
    if plan.refused.count:
        print(f"Messages refused: {plan.refused.count:,}. The last: {plan.refused.cause}")
    if news:
        print("", "New in the plan:", *(f"  {line}" for line in news), sep="\n")
        print("To take this off the screens: rammlog sync seen")


def print_office_status(record: Record, json: bool) -> None:
    words = record.words()
    with record.read() as view:
        listening, states = rigs.office_listening(view), rigs.rig_states(view)
        found, clashes = conflicts.all_conflicts(view), unseen_clashes(view)
    if json:
        documents = {"rigs": [*map(_document, states)], "conflicts": [*map(_document, found)]}
        news = [clash_text(clash, words) for clash in clashes]
        print_json({"listening": listening, **documents, "news": news})
        return
    print("The office is listening." if listening else "The office is not listening.")
    if states:
        headers = ("Project", "Rig", "Online", "Last contact", "Open pile", "Behind", "Refused")
        print_table((*headers, "Plan", "Key"), (_rig_row(state, words) for state in states))
    else:
        print("No rig has sent anything yet.")
    for state in states:
        if state.refusal:
            print(f"Last refused from {state.project}/{state.rig}: {state.refusal}")
    print_office_warnings(record)
    for conflict in found:
        print("", *_conflict_lines(conflict, words), sep="\n")


def print_office_warnings(record: Record, only: RigKey | None = None) -> None:
    words = record.words()
    with record.read() as view:
        states, clashes = rigs.rig_states(view), unseen_clashes(view)
    for state in states:
        if only in (None, (state.project, state.rig)):
            for warning in rig_warnings(state, words):
                print(f"{state.project}/{state.rig}: {warning}")
    clashes = [clash for clash in clashes if only is None or clash.project == only.project]
    for clash in clashes:
        print(f"{clash.project}: {clash_text(clash, words)}")
    if clashes:
        print("To take this off the screens: rammlog sync seen")


def _document(value: rigs.RigState | conflicts.Conflict) -> dict[str, Any]:
    return {k: iso_time(v) if isinstance(v, datetime) else v for k, v in asdict(value).items()}


def _rig_row(state: rigs.RigState, words: Words) -> list[str]:
    return [
        state.project,
        state.rig,
        {True: "yes", False: "no", None: "–"}[state.online],
        words.moment(state.last_contact),
        state.open_pile or "–",
        words.number(state.behind),
        words.number(state.refused),
        revision_text(state, words),
        state.fingerprint or "unsigned",
    ]


def _conflict_lines(conflict: conflicts.Conflict, words: Words) -> Iterator[str]:
    title = "Settled conflict" if conflict.settled else "CONFLICT"
    yield (
        f"{title} {conflict.name}: {conflict.project}/{conflict.rig} sent another history "
        f"from entry {conflict.first_entry:,} on."
    )
    yield (
        f"  Set aside: {conflict.entries:,} entries with {conflict.blows:,} blows, "
        f"{words.moment(conflict.began)} to {words.moment(conflict.ended)}"
    )
    yield f"  Piles started in it: {', '.join(conflict.piles) or 'none'}"
    if not conflict.settled:
        yield "  They reach the register once the rig runs: rammlog sync rejoin"
        yield f"  Then, here: rammlog sync settle {conflict.name}"
