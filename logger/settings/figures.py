"""The impossible figures of a settings file."""

from collections.abc import Iterator

from logger.engineering.limits import possible
from logger.errors import InputError
from logger.settings.model import Settings
from logger.validation.messages import Place


def impossible_figures(settings: Settings) -> Iterator[tuple[Place, InputError]]:
    tables: dict[tuple[str, ...], possible.Faults] = {}
    for name, hammer in settings.hammers.items():
        tables["hammers", name] = possible.hammer_faults(hammer)
    for name, pile in settings.pile_types.items():
        tables["pile_types", name] = possible.pile_faults(pile)
        if pile.criteria:
            tables["pile_types", name, "criteria"] = possible.criteria_faults(pile.criteria)
    tables["criteria",] = possible.criteria_faults(settings.criteria)
    for table, faults in tables.items():
        for key, cause in faults:
            place = (*table, key)
            yield place, InputError("{key}: {cause}", key=".".join(place), cause=cause)
