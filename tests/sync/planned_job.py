"""An office that plans, and two rigs, worked by typed commands and a stick."""

from logger.presentation.live.feed import Feed
from logger.presentation.live.state import live_state
from tests.verdicts.job import Place, office_settings, rig_settings

PROJECT = "--project quay-north"
HEAD = "pile,type,required resistance [kN]"


class Job:
    def __init__(self, folder):
        self.folder = folder
        self.office = Place(office_settings(folder / "office"))
        self.one, self.two = (Place(rig_settings(folder / r, r)) for r in ("rig-1", "rig-2"))

    def plan(self, *rows, project=PROJECT):
        file = self.folder / "schedule.csv"
        file.write_text("\n".join([HEAD, *rows]), encoding="utf-8")
        return self.office.run(f"import piles '{file}' {project}").out

    def carry(self, *rigs, options=""):
        """Returns what the last rig is told."""
        for rig in rigs:
            stick = rig.config.with_name("stick.sync")
            rig.run(f"sync export '{stick}' --force {options}")
            self.office.run(f"sync import '{stick}'")
            told = rig.run(f"sync import '{stick}.receipt'").out
        return told

    def settle(self):
        self.carry(self.one, self.two, self.one)
        assert standings(self.one) == standings(self.office) == standings(self.two)
        return standings(self.office)


def standings(place):
    with place.open() as record, record.read() as view:
        return {
            p.pile: (p.state, p.verdict and p.verdict.state, p.required, p.blow_count, p.seal)
            for p in view.register("quay-north")
        }


def verdicts(found):
    return {name: standing[1] for name, standing in found.items()}


def next_pile(place):
    with place.open() as record:
        (feed := Feed(record)).poll()
        pile = live_state(feed, record.words()).next_pile()
        return pile and pile.pile


def journal(place):
    with place.open() as record, record.read() as view:
        return [entry for _, entry in view.journal()]


def key_of(place):
    return place.run("sync keys --json").json["fingerprint"]
