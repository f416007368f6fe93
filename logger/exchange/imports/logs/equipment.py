"""The hammer and the pile that a log is judged with, and how sure that is."""

import math
from dataclasses import dataclass, field
from typing import Any

from logger.engineering.judging.possible_steps import RAISED_DROP
from logger.engineering.plant.hammer import STROKE_TOLERANCE, Hammer
from logger.engineering.plant.pile import Pile
from logger.exchange.imports.logs.model import Log, StatedHammer
from logger.exchange.imports.notes import Note
from logger.exchange.imports.tabular.headers import plain
from logger.settings import Settings
from logger.words import Measure, Words

_SAME_WITHIN = 0.02  # relative: a file's figures are rounded, and often converted from other units
# These only let a figure be shown. A log that needs one of them is never "met".
_USUAL_EFFICIENCY = 0.7
_USUAL_MODULUS = {"concrete": 35e9, "timber": 10e9}
_STEEL_MODULUS = 210e9
_MEASURES = ("width", "wall", "height", "web", "flange", "area")


@dataclass
class Provenance:
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # each keeps the verdict from "met"


def choose_hammer(
    log: Log, settings: Settings, named: str | None, found: Provenance, words: Words
) -> tuple[str, Hammer]:
    """Chooses the hammer: the user's comes first, then the file's, then the rig's own."""
    stated, rigs = log.hammer, settings.site()[1].hammer
    name = named or _recognised(stated, settings)
    if name:
        hammer = settings.hammer_named(name)
        found.notes.append(
            Note("Hammer: {name}, as you say.", name=name)
            if named
            else Note("Hammer: {name}, as the file says.", name=name)
        )
        if stated.ram and not is_same(stated.ram, hammer.ram):
            ram = words.quantity(stated.ram, Measure.MASS)
            found.doubts.append(
                Note("The file's ram of {ram} is not that of {name}.", ram=ram, name=name)
            )
    elif stated.ram:
        name = (stated.name or "from the file")[:80]
        hammer = _stated_hammer(log, settings.hammers[rigs], found, words)
    else:
        name, hammer = rigs, settings.hammers[rigs]
        found.notes.append(
            Note("Hammer: {name} is assumed, as the rig's own. --hammer names another.", name=name)
        )
        if stated.name:
            found.doubts.append(
                Note(
                    'The file names the hammer "{stated}", not {name}.',
                    stated=stated.name,
                    name=name,
                )
            )
        elif not any(count.drop for count in log.counts):
            found.doubts.append(
                Note("The file gives no ram and no drop that would point to {name}.", name=name)
            )
    _check_strokes(log, name, hammer, found, words, vouched=bool(named))
    return name, _for_these_rows(log, hammer, found)


def is_same(one: Any, other: Any) -> bool:
    return other is not None and math.isclose(one, other, rel_tol=_SAME_WITHIN)


def _recognised(stated: StatedHammer, settings: Settings) -> str | None:
    by_name = [name for name in settings.hammers if plain(name) == plain(stated.name or "")]
    by_ram = [
        name
        for name, hammer in settings.hammers.items()
        if is_same(hammer.ram, stated.ram) and stated.kind in (None, hammer.kind)
    ]
    matches = by_name or by_ram
    return matches[0] if len(matches) == 1 else None


def _stated_hammer(log: Log, rigs: Hammer, found: Provenance, words: Words) -> Hammer:
    stated = log.hammer
    strokes = [count.drop for count in log.counts if count.drop]
    kind = f"({stated.kind})" if stated.kind else None
    title = " ".join(part for part in (stated.name, kind) if part)
    found.notes.append(
        Note(
            "Hammer: {name} with a ram of {ram}, from the file.",
            name=title or Note("an unnamed one"),
            ram=words.quantity(stated.ram, Measure.MASS),
        )
    )
    if not stated.efficiency:
        found.doubts.append(
            Note(
                "The settings have no such hammer: its efficiency is assumed as {share}.",
                share=words.number(_USUAL_EFFICIENCY, 1),
            )
        )
    hammer = Hammer.model_validate(
        {
            "kind": stated.kind or rigs.kind,
            "ram": stated.ram,
            "drop": stated.stroke or max(strokes, default=rigs.drop),
            "efficiency": stated.efficiency or _USUAL_EFFICIENCY,
            "helmet": stated.helmet or 0.0,
            "drop_from": "gauge",  # a rated stroke is never that of a blow
        }
    )
    return hammer if stated.restitution is None else hammer.changed(restitution=stated.restitution)


def _check_strokes(
    log: Log, name: str, hammer: Hammer, found: Provenance, words: Words, *, vouched: bool
) -> None:
    is_set = hammer.drop_from == "setting"
    greatest = max((count.drop or 0.0 for count in log.counts), default=0.0)
    if greatest > hammer.drop * (RAISED_DROP if is_set else STROKE_TOLERANCE):
        remarks = found.notes if vouched and is_set else found.doubts
        remarks.append(
            Note(
                "The log's drop reaches {drop}, and that of {name} is {own}: is it another hammer?",
                drop=words.quantity(greatest, Measure.LENGTH),
                name=name,
                own=words.quantity(hammer.drop, Measure.LENGTH),
            )
        )


def _for_these_rows(log: Log, hammer: Hammer, found: Provenance) -> Hammer:
    drops = [count.drop for count in log.counts if count.blows]
    if not any(drops):
        if hammer.drop_from == "setting":
            found.notes.append(Note("Drop: that of the settings, since the file gives none."))
        return hammer
    if all(drops):
        found.notes.append(Note("Drop: from the file."))
        return hammer
    found.notes.append(
        Note(
            "Drop: from the file in {some} of {count} rows. None is assumed for the others.",
            some=sum(map(bool, drops)),
            count=len(drops),
        )
    )
    return hammer.changed(drop_from="gauge") if hammer.drop_from == "setting" else hammer


def stated_pile(stated: dict[str, Any], typed: Pile | None, found: Provenance) -> Pile | None:
    """The file's pile. A type fills in what the file leaves out, if it is the same section."""
    if typed and is_of_type(stated, typed):
        found.notes.append(
            Note("Pile: {keys} from the file; the rest from its type.", keys=_listed(stated))
        )
        others = {key: value for key, value in stated.items() if key in ("modulus", "density")}
        return typed.with_length(stated.get("length", typed.length)).changed(**others)
    assumed: dict[str, Any] = {}
    if "modulus" not in stated:
        assumed["modulus"] = _USUAL_MODULUS.get(stated["material"], _STEEL_MODULUS)
    if "shape" not in stated and "area" not in stated:
        assumed["shape"] = "round" if stated["material"] == "timber" else "square"
    try:
        pile = Pile.model_validate(stated | assumed)
    except ValueError:
        if typed:
            found.doubts.append(
                Note("The file's pile is not of this type, and is not described in full.")
            )
        return None
    found.notes.append(Note("Pile: {keys} from the file.", keys=_listed(stated)))
    if typed:
        found.notes.append(Note("It is not of this type, which gives the criteria alone."))
    if assumed:
        is_certain = stated["material"] == "steel" and "shape" not in assumed
        remarks = found.notes if is_certain else found.doubts
        remarks.append(
            Note(
                "Assumed as usual for a {material} pile: {keys}.",
                material=stated["material"],
                keys=_listed(assumed),
            )
        )
    return pile


def is_of_type(stated: dict[str, Any], typed: Pile) -> bool:
    measures = {key: getattr(typed, key) for key in _MEASURES} | {"area": typed.section}
    return (
        stated["material"] == typed.material
        and stated.get("shape", typed.shape) == typed.shape
        and all(is_same(stated[key], measures[key]) for key in _MEASURES if key in stated)
    )


def _listed(values: dict[str, Any]) -> str:
    return ", ".join(value if isinstance(value, str) else key for key, value in values.items())
