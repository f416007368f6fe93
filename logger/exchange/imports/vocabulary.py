"""The headings and words that schedules and logs use, in German and English."""

from dataclasses import replace

from logger.exchange.imports.tabular.headers import Field
from logger.validation.units import Dimension

_LONGEST_PILE = 200.0
_HIGHEST_LEVEL = 6000.0
_FARTHEST = 1e8


def _length(key: str, names: str, ceiling: float = _LONGEST_PILE, *, per: bool = False) -> Field:
    return Field(key, names, Dimension.LENGTH, ceiling=ceiling, takes_per=per)


PILE = Field(
    "pile",
    "pile id, pile no, pile nr, pile number, pile name, pile ref, "
    "Pfahl, Pfahl-Nr, Pfahlnummer, Pfahlname, Pfahl-ID, Pfahlbezeichnung",
)
GROUND_LEVEL = _length(
    "ground_level",
    "ground, ground elevation, ground surface elevation, mudline, mudline elevation, GL, "
    "Geländehöhe, Gelände, Geländeoberkante, GOK, OK Gelände, OKG, Ansatzhöhe",
    _HIGHEST_LEVEL,
)
_TOE_LEVELS = (
    "toe elevation, tip elevation, tip level, Fußhöhe, Fußkote, Pfahlfuß, UK Pfahl, Pfahlunterkante"
)

SCHEDULE = (
    replace(PILE, required=True, fallbacks="id, name, Bezeichnung, no, nr, number, Nummer"),
    Field("type", "pile type, Typ, Pfahltyp, Pfahlart"),
    _length("x", "easting, east, Rechtswert, Ostwert, Ost, x coordinate, X-Koordinate", _FARTHEST),
    _length(
        "y", "northing, north, Hochwert, Nordwert, Nord, y coordinate, Y-Koordinate", _FARTHEST
    ),
    GROUND_LEVEL,
    _length(
        "cut_off_level",
        "cut-off, cut-off elevation, Kapphöhe, Kappkote, Kappebene, OK Pfahl",
        _HIGHEST_LEVEL,
    ),
    _length("toe_level", f"{_TOE_LEVELS}, Absetzhöhe", _HIGHEST_LEVEL),
    _length("length", "pile length, Länge, Pfahllänge"),
    Field("rake", "batter, inclination, Neigung, Pfahlneigung", Dimension.ANGLE),
    Field(
        "required_resistance",
        "req resistance, required capacity, erf Widerstand, erforderlicher Widerstand, "
        "erf Tragfähigkeit, erforderliche Tragfähigkeit",
        Dimension.FORCE,
        ceiling=Dimension.FORCE.ceiling,
    ),
    _length(
        "min_depth", "minimum depth, min embedment, Mindesttiefe, min Tiefe, Mindesteinbindetiefe"
    ),
    Field("test_pile", "test, trial pile, Probepfahl, Testpfahl, Proberammung"),
)

DROP = _length(
    "drop", "drop height, stroke, stroke height, fall, Fallhöhe, Hub, Hubhöhe, Sprunghöhe", 6.0
)
RAM = Field(
    "ram",
    "ram weight, ram mass, hammer weight, Bärgewicht, Bärmasse, Fallgewicht",
    Dimension.MASS,
    ceiling=Dimension.MASS.ceiling,
)
HAMMER = Field("hammer", "hammer type, hammer model, Bär, Rammbär, Bärtyp")
DATE = Field("date", "date driven, Datum, Rammdatum")
# What holds for a whole log, whether it stands in a title row or in a column.
FACTS = (PILE, GROUND_LEVEL, DROP, RAM, HAMMER, DATE)

LOG = (
    Field("series", "series no, set no, Hitze, Hitze-Nr, Serie", fallbacks="no, nr, lfd Nr"),
    Field(
        "blows",
        "blow count, number of blows, no of blows, Schläge, Schlagzahl, Schlaganzahl, "
        "Anzahl Schläge, Anzahl der Schläge, Rammschläge",
        number=True,
        takes_per=True,
    ),
    _length(
        "depth",
        "toe depth, tip depth, depth to, to, penetration depth, embedment, "
        "depth below ground, depth below ground level, Tiefe unter GOK, Tiefe u GOK, "
        "Tiefe, Rammtiefe, Eindringtiefe, Tiefe bis, bis",
    ),
    _length("depth_from", "from, Tiefe von, von"),
    _length("toe_level", f"{_TOE_LEVELS}, elevation, elev, level, Kote", _HIGHEST_LEVEL),
    _length("increment", "interval, penetration increment, Intervall, Abschnitt"),
    _length(
        "penetration", "total penetration, Eindringung, Eindringmaß, Gesamteindringung", per=True
    ),
    _length("set", "final set, Setzung, Ziehen", per=True),
    _length("set_per_blow", "mean set, average set, avg set", 1.0),
    _length(
        "rebound",
        "temporary compression, temp compression, mean rebound, Rückfederung, Federung, Rückprall, "
        "elastische Rückfederung, elast Rückfederung, elastic rebound",
        0.2,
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

YES = frozenset({"yes", "y", "ja", "j", "x", "1", "true", "wahr"})
NO = frozenset({"no", "n", "nein", "0", "false", "falsch", ""})
PLUMB = frozenset({"vertical", "plumb", "lotrecht", "senkrecht", "vertikal", "0"})
ONE_BLOW = frozenset({"blow", "schlag"})
ONE_SERIES = frozenset({"series", "hitze", "serie"})
