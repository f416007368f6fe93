"""Which hammer is on the rig.

A change is kept in the record, since the dashboard may not write to the settings, and so that
every command sees it at once. Each drive copies its hammer into the journal when it starts.
"""

from pydantic import Field

from logger.engineering.limits import possible
from logger.engineering.plant.hammer import Hammer
from logger.errors import InputError
from logger.record.admission.gate import in_units
from logger.record.store import Record
from logger.record.view import View
from logger.settings import Settings
from logger.validation.base import Model, Name, clean_name

MOUNTING = "mounting"  # its key among the record's local values


class _Mounting(Model):
    name: Name | None = None
    instead_of: Name | None = None  # the hammer that the settings named then
    added: dict[Name, Hammer] = Field(default_factory=dict)  # those that the settings lack


def _stored(view: View) -> _Mounting:
    text = view.local_value(MOUNTING)
    return _Mounting.model_validate_json(text) if text else _Mounting()


def as_mounted(settings: Settings, view: View) -> Settings:
    """The settings with the hammers that were added on the rig, and with the one that is on it."""
    if settings.rig is None:
        return settings
    name, hammers = mounted_name(settings, view), known_hammers(settings, view)
    if name not in hammers:
        raise InputError(
            'The hammer "{name}" is on the rig, but {file} lacks it. Change the hammer.',
            name=name,
            file=settings.file,
        )
    rig = settings.rig.changed(hammer=name)
    return settings.model_copy(update={"hammers": hammers, "rig": rig})


def mounted_name(settings: Settings, view: View) -> str:
    """The hammer of the last change, unless the settings have named another one since."""
    stored, named = _stored(view), settings.site()[1].hammer
    return stored.name if stored.name and stored.instead_of == named else named


def known_hammers(settings: Settings, view: View) -> dict[str, Hammer]:
    """Those of the settings, and those that were added on the rig."""
    return _stored(view).added | settings.hammers


def hammer_named(settings: Settings, view: View, name: str) -> Hammer:
    return settings.model_copy(update={"hammers": known_hammers(settings, view)}).hammer_named(name)


def change_hammer(record: Record, name: str, new: Hammer | None = None) -> Hammer:
    """Puts a known hammer on the rig, or a `new` one under a new name, for all later drives."""
    settings, name = record.settings, clean_name(name)
    with record.write() as writer:
        view = writer.view
        if drive := view.open_drive():
            raise InputError(
                'Pile "{pile}" is still open. Finish it, change the hammer, and then drive it on.',
                pile=drive.key.pile,
            )
        hammers, added = known_hammers(settings, view), _stored(view).added
        if new is not None:
            # A calibration belongs to a hammer's name, so a name keeps its figures.
            if hammers.get(name, new) != new:
                raise InputError(
                    'There is a hammer "{name}" already. Give the new one another name.', name=name
                )
            for fault in possible.named(possible.hammer_faults(new)):
                raise in_units(fault, settings.display.units)
            added = added | {name: new}
        hammer = new or hammer_named(settings, view, name)
        mounting = _Mounting(name=name, instead_of=settings.site()[1].hammer, added=added)
        writer.set_local_value(MOUNTING, mounting.model_dump_json(exclude_unset=True))
    return hammer
