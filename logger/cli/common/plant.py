"""The site's hammer on one of its pile types, for commands that store nothing."""

from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.judging.thresholds import HEAD_BELOW_GROUND
from logger.errors import InputError
from logger.record import Record
from logger.record.operations.mounting import as_mounted
from logger.settings import Settings


def with_rigs_hammer(settings: Settings) -> Settings:
    """The settings, with the hammer that is on the rig."""
    with Record(settings) as record, record.read_any_format() as view:
        return as_mounted(settings, view)


def chosen_type(settings: Settings, name: str | None) -> str:
    """The type that --type names, which may be left out where there is only one."""
    if name is None and len(settings.pile_types) != 1:
        raise InputError(f"Give --type, one of: {', '.join(settings.pile_types) or '–'}")
    return settings.type_named(name or next(iter(settings.pile_types)))


def plant_of(settings: Settings, type_name: str | None, depth: float | None) -> DriveInputs:
    """With no `depth`, the whole pile is in the ground."""
    hammer, name = settings.hammers[settings.site()[1].hammer], chosen_type(settings, type_name)
    pile = settings.pile_types[name].pile
    if depth and hammer.follower is None and depth > pile.length + HEAD_BELOW_GROUND:
        raise InputError(f'--depth: a pile of the type "{name}" is only {pile.length:g} m long.')
    return DriveInputs(
        pile=pile,
        hammer=hammer,
        criteria=settings.criteria_for(name),
        depth=pile.length if depth is None else depth,
    )
