"""What every kind of entry must declare."""

from typing import get_args, get_type_hints

import pytest

from logger.record.journal import entries

KINDS = [*entries.BODIES.values(), entries.StepTaken]
OLD, NEW = "a" * 16, "b" * 16


def holds(annotation, wanted):
    return annotation == wanted or any(holds(each, wanted) for each in get_args(annotation))


def fields_of(kind, wanted):
    hints = get_type_hints(kind, include_extras=True)
    return {name for name in kind.model_fields if holds(hints[name], wanted)}


@pytest.mark.parametrize("kind", KINDS)
def test_each_reference_is_declared(kind):
    assert fields_of(kind, entries.Ref) == {*kind.DRIVES, *kind.ENTRIES, *kind.MENTIONS}
    assert fields_of(kind, entries.Span) == {*kind.SPANS}


def test_a_move_names_and_renumbers_all_that_it_refers_to():
    def move(origin):
        return entries.BlowsMoved(
            target=f"{origin}:2",
            spans=(entries.Span(origin=origin, first=3, last=7),),
            steps=(f"{origin}:5",),
            count=4,
            by="Site engineer",
            reason="Wrong pile",
        )

    assert move(OLD).drives_named() == [f"{OLD}:2"]
    assert move(OLD).entries_named() == [f"{OLD}:7", f"{OLD}:5"]
    renumbered = move(OLD).renumbered(
        lambda ref: ref.replace(OLD, NEW), lambda span: [span.changed(origin=NEW)]
    )
    assert entries.encode(renumbered) == entries.encode(move(NEW))
