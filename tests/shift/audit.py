"""The record against the truth."""

from statistics import fmean

from logger.presentation.tabular.json_documents import pile_document
from logger.record.maintenance.verify import verify
from logger.words import Words
from tests.kafka import kafka_kn

SET_MM, REBOUND_MM, PERIOD_S = 0.25, 0.6, 0.01
REQUIRED_KN = 1500
# The gauge's noise moves a series' resistance by less than this.
NOISE = 0.01


def runs_of(pile):
    """The pile's blows, parted at each gap that the record shows."""
    gaps = [event for event in pile.events if event.body.kind == "gap"]
    runs = [[]]
    for each in sorted([*pile.drives[0].blows, *gaps], key=lambda each: each.id):
        if each in gaps:
            runs.append([])
        else:
            runs[-1].append(each)
    return runs


def _is(blow, truth, index):
    true = truth[index]
    period = true.time_s - truth[index - 1].time_s if index else None
    return (
        (blow.set is None or abs(blow.set * 1000 - true.set_mm) <= SET_MM)
        and (
            blow.rebound is None
            or "averaged" in blow.flags  # the record says that this rebound proves nothing
            or (true.peak_seen and abs(blow.rebound * 1000 - true.rebound_mm) <= REBOUND_MM)
        )
        and (blow.period is None or period is None or abs(blow.period - period) <= PERIOD_S)
    )


def match(runs, truth):
    """For each stored blow its true one, in order, with true blows left out only in gaps.

    None where there is no such matching: a blow is lost, doubled, invented or wrong.
    """
    found = []
    for number, run in enumerate(runs):
        earliest, latest = found[-1] + 1 if found else 0, len(truth) - len(run)
        starts = range(earliest, latest + 1)
        if number == 0:
            starts = [start for start in starts if start == 0]
        if number == len(runs) - 1:
            starts = [start for start in starts if start == latest]
        fitting = (s for s in starts if all(_is(b, truth, s + i) for i, b in enumerate(run)))
        if (start := next(fitting, None)) is None:
            return None
        found += range(start, start + len(run))
    return found


def audit_pile(pile, truth, faults):
    name, blows = pile.summary.pile, pile.drives[0].blows
    found = match(runs_of(pile), truth)
    assert found is not None, f"{name}: the stored blows are not the true ones, less those in gaps"
    if pile.summary.verdict.state == "met":
        assert faults is None, f"{name} is met, in spite of {faults}"
        for series in pile.summary.final_series:
            true = [
                truth[i]
                for i, blow in zip(found, blows, strict=True)
                if blow.series == series.number
            ]
            resistance = kafka_kn(fmean(b.set_mm for b in true), fmean(b.rebound_mm for b in true))
            assert resistance >= REQUIRED_KN * (1 - NOISE), f"{name} is met at {resistance:.0f} kN"


def audit_office(site, office):
    # What `verify` says of signatures depends on whose key the record has.
    at_site, in_office = ((v.entries, v.traces, v.seals) for v in map(verify, (site, office)))
    assert in_office == at_site, "the office has other entries, traces or seals than the site"
    with site.read() as ours, office.read() as theirs:
        assert ours.origins() == theirs.origins()
        for pile in ours.register():
            documents = [pile_document(view.pile(pile.key), Words()) for view in (ours, theirs)]
            assert documents[0] == documents[1], f"{pile.pile} differs in the office"
