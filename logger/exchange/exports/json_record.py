"""Everything as one JSON document. Each pile is a line of its own, so it can be streamed."""

import json
from pathlib import Path

from logger.exchange.exports.export import Export, software
from logger.presentation.tabular.formats import iso_time
from logger.presentation.tabular.json_documents import blow_document, pile_document

FORMAT = 1


def write_json(export: Export, path: Path) -> None:
    scope = export.scope
    ids = dict.fromkeys(pile.project for pile in export.piles)
    head = {
        "format": FORMAT,
        "software": software(),
        "created": iso_time(export.created),
        "language": export.words.language,
        "scope": {"project": scope.project, "pile": scope.pile, "day": scope.day},
        "simulated": export.simulated,
        "projects": [export.project(id_).model_dump(mode="json") for id_ in ids],
        "unassigned_blows": _unassigned(export),
    }
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(_dumped(head).removesuffix("}") + ', "piles": [')
        for index, pile in enumerate(export.details("JSON")):
            document = pile_document(pile, export.words_for(pile.summary.project))
            file.write(("," if index else "") + "\n" + _dumped(document))
        file.write("\n]}\n")


def _unassigned(export: Export) -> list[object] | None:
    if not export.is_whole_record:
        return None
    return [blow_document(blow) for blow in export.view.unassigned() if not blow.struck_out]


def _dumped(document: object) -> str:
    return json.dumps(document, ensure_ascii=False, allow_nan=False, default=str)
