"""Running an import as its user would, and what comes of it in a form that is short to compare."""

import re
import shlex
import tempfile
from pathlib import Path

from logger.record import Record
from logger.settings import load_settings
from tests.exchange.imports.files import SAMPLES, saved
from tests.running import rammlog
from tests.sites import WITHOUT_MQTT, pile_of, write_site

SITE_FILES = SAMPLES / "site-files"
SI = WITHOUT_MQTT.replace("[criteria]", '[criteria]\nformula_without_rebound = "danish"')
US = (SITE_FILES / "site-us.toml").read_text(encoding="utf-8")

_PROPOSAL = re.compile(r"""((?:--[a-z-]+ (?:"[^"]*" |'[^']*' |[^\s(]+ ))+)\(""")


def proposals(message):
    return [found.strip() for found in _PROPOSAL.findall(message)]


def file_of(folder, content):
    """A sample by its name, or a file with this text."""
    if isinstance(content, Path):
        return content
    return saved(folder, content) if "\n" in content else SITE_FILES / content


def new_site(folder, text=SI):
    return write_site(Path(tempfile.mkdtemp(dir=folder)), text)


def plans_in(site):
    with Record(load_settings(site)) as record, record.read() as view:
        return {pile.pile: pile.plan for pile in view.register()}


def schedule(*keys):
    """An import whose outcome is each pile with these values of its plan."""

    def run(folder, path, options=""):
        site = new_site(folder)
        done = rammlog("import", "piles", path, *shlex.split(options), config=site)
        if done.status:
            return done, None
        values = {n: [getattr(plan, key) for key in keys] for n, plan in plans_in(site).items()}
        return done, [(name, *map(_rounded, each)) for name, each in values.items()]

    return run


def log(view, settings=SI, own="--type c35 --hammer drop-6t"):
    """An import for pile K1, whose outcome is `view` of that pile."""

    def run(folder, path, options=""):
        site = new_site(folder, settings)
        words = shlex.split(f"--pile K1 {own} {options}")
        done = rammlog("import", "log", path, *words, config=site)
        if done.status:
            return done, None
        with Record(load_settings(site)) as record:
            return done, view(pile_of(record, "K1"))

    return run


def judged(pile):
    """Blows, kN and verdict."""
    summary = pile.summary
    return summary.blow_count, round((summary.resistance or 0) / 1e3), summary.verdict.state.value


def counted(pile):
    return [series.blows for series in pile.drives[-1].series]


def in_feet(pile):
    """Blows, length and depth of each row."""
    rows = pile.drives[-1].series
    return [(s.blows, round(s.penetration / 0.3048, 3), round(s.depth / 0.3048, 3)) for s in rows]


def drops(pile):
    return [series.drop for series in pile.drives[-1].series]


def load_test(*keys):
    def run(_, path, options=""):
        done = rammlog("calc", "load-test", path, "--json", *shlex.split(options))
        return done, None if done.status else tuple(_rounded(done.json[key], 0) for key in keys)

    return run


def _rounded(value, digits=3):
    return round(value, digits) if isinstance(value, float) else value
