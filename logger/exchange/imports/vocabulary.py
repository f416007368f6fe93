"""The headings and words that schedules and logs use, in German and English."""

from dataclasses import replace
from typing import Any

from logger.exchange.imports.tabular.headers import Field, plain
from logger.validation.units import Dimension

_LONGEST_PILE = 200.0
_HIGHEST_LEVEL = 6000.0
_FARTHEST = 1e8


def _length(key: str, names: str, ceiling: float = _LONGEST_PILE, **traits: Any) -> Field:
    return Field(key, names, Dimension.LENGTH, ceiling=ceiling, **traits)


def _level(key: str, names: str, **traits: Any) -> Field:
    return Field(key, names, Dimension.POSITION, ceiling=_HIGHEST_LEVEL, measures="level", **traits)


def _coordinate(key: str, names: str) -> Field:
    return Field(key, names, Dimension.POSITION, ceiling=_FARTHEST, may_span=False)


def _count(key: str, names: str, **traits: Any) -> Field:
    return Field(key, names, number=True, takes_per=True, may_span=False, **traits)


PILE = Field(
    "pile",
    "pile id, pile no, pile nr, pile number, pile name, pile ref, pile mark, pile label, "
    "Pfahl, Pfahl-Nr, Pfahlnummer, Pfahlname, Pfahl-ID, Pfahlbezeichnung",
)
GROUND_LEVEL = _level(
    "ground_level",
    "ground, ground elevation, ground surface elevation, mudline, mudline elevation, GL, "
    "Geländehöhe, Gelände, Geländeoberkante, GOK, OK Gelände, OKG, Ansatzhöhe",
    clues=r"ground (?:surface )?(?:level|el)|mudline|gelaende(?:hoe|ober)|^gok\b",
)
REQUIRED_RESISTANCE = Field(
    "required_resistance",
    "req resistance, required capacity, erf Widerstand, erforderlicher Widerstand, "
    "erf Tragfähigkeit, erforderliche Tragfähigkeit",
    Dimension.FORCE,
    ceiling=Dimension.FORCE.ceiling,
    clues=r"resistance|capacity|widerstand|tragfaehig",
)
_TOE_LEVELS = (
    "toe elevation, tip elevation, tip level, Fußhöhe, Fußkote, Pfahlfuß, UK Pfahl, Pfahlunterkante"
)

_TYPE = Field("type", "pile type, Typ, Pfahltyp, Pfahlart")
_TOE_LEVEL = _level(
    "toe_level",
    f"{_TOE_LEVELS}, Absetzhöhe",
    clues=r"\b(?:toe|tip|uk|ukp)\b|fuss|absetz|spitze|unterkante",
    of_toe=True,
    from_ground=True,
)
_MIN_DEPTH = _length(
    "min_depth",
    "minimum depth, min embedment, Mindesttiefe, min Tiefe, Mindesteinbindetiefe",
    clues=r"depth|embed|penetration|tiefe|einbind",
    measures="depth",
    of_toe=True,
)
SCHEDULE = (
    replace(
        PILE,
        required=True,
        fallbacks="id, name, Bezeichnung, no, nr, number, Nummer, point, Punkt, Punktnummer, mark",
        may_span=False,
        orders_rows=True,
    ),
    _TYPE,
    _coordinate("x", "easting, east, Rechtswert, Ostwert, Ost, x coordinate, X-Koordinate"),
    _coordinate("y", "northing, north, Hochwert, Nordwert, Nord, y coordinate, Y-Koordinate"),
    GROUND_LEVEL,
    _level(
        "cut_off_level",
        "cut-off, cut-off elevation, Kapphöhe, Kappkote, Kappebene, OK Pfahl",
        from_ground=True,
    ),
    _TOE_LEVEL,
    _length("length", "pile length, Länge, Pfahllänge"),
    Field("rake", "batter, inclination, Neigung, Pfahlneigung", Dimension.ANGLE),
    REQUIRED_RESISTANCE,
    _MIN_DEPTH,
    Field("test_pile", "test, trial pile, Probepfahl, Testpfahl, Proberammung"),
)
# What a line of a schedule may say of all the piles below it.
FOR_MANY_PILES = (_TYPE, GROUND_LEVEL, _TOE_LEVEL, REQUIRED_RESISTANCE, _MIN_DEPTH)

DROP = _length(
    "drop",
    "drop height, stroke, stroke height, fall, Fallhöhe, Hub, Hubhöhe, Sprunghöhe",
    6.0,
    clues=r"\b(?:drop(?![ -]?hammer|-\d)|stroke|fall|hub|chute|caída)\b|(?:fall|hub|sprung|val)h",
)
RAM = Field(
    "ram",
    "ram weight, ram mass, hammer weight, Bärgewicht, Bärmasse, Fallgewicht",
    Dimension.MASS,
    ceiling=Dimension.MASS.ceiling,
    clues=r"\bram\b|hammer (?:weight|mass)|baer(?:gewicht|masse)|fallgewicht",
)
HAMMER = Field("hammer", "hammer type, hammer model, Bär, Rammbär, Bärtyp")
DATE = Field("date", "date driven, Datum, Rammdatum")
PILE_LENGTH = _length("pile_length", "Pfahllänge")
INCREMENT = _length(
    "increment", "interval, penetration increment, Intervall, Abschnitt", may_span=False
)
# A log's own figures of resistance are results, and no requirement.
_REQUIRED = replace(REQUIRED_RESISTANCE, clues=r"\b(?:req|erf).*(?:resist|capac|widerst|tragf)")
# What holds for a whole log, whether it stands in a title row or in a column.
FACTS = (PILE, GROUND_LEVEL, DROP, RAM, HAMMER, DATE, PILE_LENGTH, _REQUIRED)

_OF_ROW: dict[str, Any] = {"of_toe": True, "may_span": False, "orders_rows": True}
LOG = (
    Field(
        "series",
        "series no, set no, Hitze, Hitze-Nr, Serie",
        fallbacks="no, nr, lfd Nr",
        orders_rows=True,
    ),
    _count(
        "blows",
        "blow count, number of blows, no of blows, Schläge, Schlagzahl, Schlaganzahl, "
        "Anzahl Schläge, Anzahl der Schläge, Rammschläge",
    ),
    _count(
        "total_blows",
        "cumulative blows, cum blows, cumulative blow count, running total, Summe Schläge, "
        "Schläge kumuliert, Schlagsumme, Gesamtschlagzahl",
    ),
    _count("blows_per_length", "", needs_per=True),
    _length(
        "depth",
        "toe depth, tip depth, depth to, to, penetration depth, embedment, "
        "Tiefe, Rammtiefe, Eindringtiefe, Tiefe bis, bis",
        measures="depth",
        **_OF_ROW,
    ),
    _length("depth_from", "from, Tiefe von, von", measures="depth", may_span=False),
    _level("toe_level", f"{_TOE_LEVELS}, elevation, elev, level, Kote", **_OF_ROW),
    INCREMENT,
    _length(
        "penetration",
        "total penetration, Eindringung, Eindringmaß, Gesamteindringung",
        takes_per=True,
        may_span=False,
    ),
    _length("set", "final set, Setzung, Ziehen", takes_per=True, may_span=False),
    _length("set_per_blow", "mean set, average set, avg set", 1.0),
    _length(
        "rebound",
        "temporary compression, temp compression, mean rebound, Rückfederung, Federung, Rückprall, "
        "elastische Rückfederung, elast Rückfederung, elastic rebound",
        0.2,
        clues=r"rebound|federung|rueckprall",
    ),
    Field(
        "rate",
        "blow rate, Schlagfrequenz, Schlagfolge, Frequenz",
        Dimension.FREQUENCY,
        ceiling=20.0,
    ),
    Field("remark", "remarks, comment, comments, note, notes, Bemerkung, Bemerkungen, Anmerkung"),
    *FACTS,
)

LOAD_TEST = (
    Field(
        "load",
        "force, total load, test load, applied load, axial load, pile load, "
        "Last, Kraft, Belastung, Gesamtbelastung, Prüflast",
        Dimension.FORCE,
        required=True,
    ),
    Field(
        "settlement",
        "avg settlement, average settlement, mean settlement, total settlement, head settlement, "
        "pile head settlement, displacement, movement, deflection, "
        "Setzung, mittlere Setzung, Kopfsetzung, Einsenkung, Eindringung, Verschiebung",
        Dimension.SET,
        required=True,
        may_span=False,
    ),
    replace(PILE, fallbacks="test pile, Probepfahl"),
)

YES = frozenset({"yes", "y", "ja", "j", "x", "1", "true", "wahr", *"✓✔☑✅√"})
NO = frozenset({"no", "n", "nein", "0", "false", "falsch", "", *"-–—☐"})
ONE_BLOW = frozenset({"blow", "schlag"})
ONE_ROW = frozenset({"series", "hitze", "serie", "increment", "interval"})
_NO_BLOW = frozenset(
    {"woh", "wh", "wor", "wop", "weightofhammer", "weightofram", "selfweight", "ownweight"}
    | {"push", "pushed", "eigengewicht", "eg", "gedrueckt"}
)


def is_no_blow(text: str) -> bool:
    """Whether a count says that the pile sank without a blow, as "WOH" does."""
    return plain(text[:40]) in _NO_BLOW
