"""Piles, hammers and driving records as DIGGS 3.0, always in SI and in English."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from lxml import etree

from logger.errors import InputError
from logger.exchange.exports.diggs.driving import activity
from logger.exchange.exports.diggs.elements import DIGGS, GML, NAMESPACES, Element, node, parameter
from logger.exchange.exports.diggs.piles import features
from logger.exchange.exports.export import Export, software
from logger.presentation.tabular.formats import iso_time
from logger.record.models.details import PileDetail
from logger.settings.model import Project


def write_diggs(export: Export, path: Path) -> None:
    if not any(pile.drive for pile in export.piles):
        raise InputError("DIGGS holds driving records, and none of these piles has one yet.")
    # Opened here, so that a full disk is an OSError and not one of lxml's own.
    with path.open("wb") as target, etree.xmlfile(target, encoding="UTF-8") as file:
        file.write_declaration()
        with file.element(f"{{{DIGGS}}}Diggs", {f"{{{GML}}}id": "document"}, nsmap=NAMESPACES):
            file.write("\n")
            for element in _members(export):
                file.write(element, pretty_print=True)


def _members(export: Export) -> Iterator[Element]:
    """The document's parts. The schema's order takes two passes over the piles."""
    words = replace(export.words, language="en", units="si")
    ids = dict.fromkeys(pile.project for pile in export.piles)
    projects = {id_: f"project-{number}" for number, id_ in enumerate(ids, 1)}

    def driven() -> Iterator[tuple[PileDetail, str, str]]:
        for number, pile in enumerate(export.details("DIGGS"), 1):
            if pile.drives:
                yield pile, f"pile-{number}", projects[pile.summary.project]

    yield _information(export)
    for id_, ref in projects.items():
        yield _project(export.project(id_), ref)
    for pile, ref, project in driven():
        yield from features(pile, ref, project, words)
    for pile, ref, project in driven():
        for number in range(1, len(pile.drives) + 1):
            yield activity(pile, number, ref, project, words)


def _information(export: Export) -> Element:
    name, version = software().split()
    program = node("SoftwareApplication", node("gml:name", name), node("version", version), id="by")
    warning = (
        "This file holds SIMULATED piles, which are not for acceptance."
        if export.simulated
        else None
    )
    return node(
        "documentInformation/DocumentInformation",
        node("creationDate", iso_time(export.created)),
        node("disclaimer", warning) if warning else None,
        node("sourceSoftware", program),
        id="information",
    )


def _project(project: Project, ref: str) -> Element:
    facts = project.model_dump(exclude={"name"})
    return node(
        "project/Project",
        node("gml:name", project.name or project.id),
        *(parameter("otherProjectProperty", name, value) for name, value in facts.items()),
        id=ref,
    )
